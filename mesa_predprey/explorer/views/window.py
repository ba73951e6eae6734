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
    def around(cls, x: float, y: float, zoom: float, *, is_line: bool = False) -> "Window":
        """As near to that centre as the edges allow. A line is enlarged along x only."""
        side = 1 / max(zoom, 1)
        left, bottom = (min(max(centre - side / 2, 0), 1 - side) for centre in (x, y))
        if is_line:
            return cls(left, 0, left + side, 1)
        return cls(left, bottom, left + side, bottom + side)

    @property
    def zoom(self) -> float:
        return 1 / (self.right - self.left)

    def widened(self, share: float) -> "Window":
        """With a margin, so that a drag has something to show before the next frame comes."""
        margin = share / self.zoom
        low = [max(edge - margin, 0) for edge in self[:2]]
        return Window(*low, *(min(edge + margin, 1) for edge in self[2:]))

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
