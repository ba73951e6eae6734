"""The part of a field that is in view."""

import math
from typing import NamedTuple


class Window(NamedTuple):
    """Its edges, as shares of the field, with y upward."""

    left: float = 0.0
    bottom: float = 0.0
    right: float = 1.0
    top: float = 1.0

    @classmethod
    def around(cls, x: float, y: float, zoom: float, aspect: float = 1) -> "Window":
        """As near to that centre as the edges allow, and as square as the field does.

        `aspect` is the field's width over its height, which for a line is infinite.
        """
        wide, high = (min(max(ratio, 1) / max(zoom, 1), 1) for ratio in (1 / aspect, aspect))
        left = min(max(x - wide / 2, 0), 1 - wide)
        bottom = min(max(y - high / 2, 0), 1 - high)
        return cls(left, bottom, left + wide, bottom + high)

    @property
    def zoom(self) -> float:
        return 1 / min(self.right - self.left, self.top - self.bottom)

    def widened(self, share: float) -> "Window":
        """With a margin, so that a drag has something to show before the next frame comes."""
        left, bottom, right, top = self
        across, up = share * (right - left), share * (top - bottom)
        return Window(
            max(left - across, 0), max(bottom - up, 0), min(right + across, 1), min(top + up, 1)
        )

    def sites(self, shape: tuple[int, int]) -> tuple[slice, slice]:
        """The sites that it touches."""
        (left, bottom, right, top), (width, height) = self, shape
        return _span(left, right, width), _span(bottom, top, height)

    def on_whole_sites(self, shape: tuple[int, int]) -> "Window":
        (x, y), (width, height) = self.sites(shape), shape
        return Window(x.start / width, y.start / height, x.stop / width, y.stop / height)


WHOLE = Window()


def _span(low: float, high: float, count: int) -> slice:
    start = min(math.floor(low * count + 1e-9), count - 1)
    return slice(start, min(max(math.ceil(high * count - 1e-9), start + 1), count))
