"""A model's successive states as pictures with a steady colour scale."""

from collections import deque
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from mesa_predprey.drawing.pixels import Limits, colour_limits, combined_image, field_image

RING_HISTORY = 192  # frames in a space-time diagram
_FADE = 0.98  # per frame; the scale rises at once and sinks slowly, so that cycles show as cycles


def pictured_fields(model: Any) -> tuple[str, ...]:
    """The fields that make up a model's picture: its species, or else all that it has."""
    return tuple(model.species_fields or model.field_names)


def is_ring(model: Any) -> bool:
    return any(is_line(model.fields[name]) for name in pictured_fields(model))


def is_line(field: NDArray[Any]) -> bool:
    """Whether it is a ring's, or that of a grid that is one site high."""
    return field.ndim == 1 or field.size == len(field) > 1


class Film:
    """Call `record` for each frame. A ring becomes a space-time diagram, the present on top."""

    def __init__(self) -> None:
        self.limits: dict[str, Limits] = {}
        self._frames: dict[str, deque[NDArray[Any]]] = {}

    def record(self, model: Any) -> None:
        for name in pictured_fields(model):
            field = model.fields[name]
            frames = self._frames.get(name)
            if frames is None or frames[-1].shape != field.shape:
                length = RING_HISTORY if is_line(field) else 1
                frames = self._frames[name] = deque([np.zeros_like(field)] * length, length)
            frames.append(field)
            _, earlier_top = self.limits.get(name, (0.0, 0.0))
            low, top = colour_limits(field)
            if field.dtype.kind == "f" or top > 1:  # not a field of one animal a cell
                top = max(top, 2 * float(field.mean()))  # an even field is half lit, not white
            bottom = low if low < -1e-6 * top else 0.0  # a user's field may be signed
            self.limits[name] = (bottom, max(top, _FADE * earlier_top))

    def branch(self) -> "Film":
        """A film with the same past, for a copy of the model."""
        twin = Film()
        twin.limits = dict(self.limits)
        twin._frames = {name: frames.copy() for name, frames in self._frames.items()}
        return twin

    def retake(self, model: Any) -> None:
        """Replace the latest frame, for a model that was changed without a step."""
        for frames in self._frames.values():
            frames.rotate()  # `record` pushes out the leftmost
        self.record(model)

    def image(self, name: str | None = None) -> Image.Image:
        """The latest frame of one species, or of all of them together."""
        if name is not None:
            return field_image(name, self.field(name), self.limits[name])
        return combined_image({name: self.field(name) for name in self._frames}, self.limits)

    def field(self, name: str) -> NDArray[Any]:
        """A species' latest frame, or for a ring its history, indexed [x, time]."""
        frames = self._frames[name]
        return np.column_stack(frames) if is_line(frames[-1]) else frames[-1]
