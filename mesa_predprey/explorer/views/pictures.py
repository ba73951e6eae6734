"""A model's state as a picture with a legend."""

import io
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from mesa_predprey.core.bases.continuous import ContinuousModel
from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.drawing.film import Film, is_ring, pictured_fields
from mesa_predprey.drawing.palette import lights, ramp, role
from mesa_predprey.drawing.pixels import (
    Limits,
    colour_limits,
    combined_image,
    field_image,
    png_bytes,
)
from mesa_predprey.explorer.views.painting import is_map
from mesa_predprey.explorer.views.window import WHOLE, Window

ALL_SPECIES = ""

_MOST_EXACT_PIXELS = 400 * 400


def encoded(image: Image.Image, *, moving: bool) -> bytes:
    """A PNG. A large picture in motion is a JPEG, which takes a fifth of the time to make."""
    if not moving or image.mode != "RGB" or image.width * image.height <= _MOST_EXACT_PIXELS:
        return png_bytes(image)
    image.save(buffer := io.BytesIO(), "JPEG", quality=88, subsampling=0)
    return buffer.getvalue()


def shared_limits(
    scenes: Sequence[tuple[PredPreyModel, Film]], view: str, *, stretch: bool = False
) -> dict[str, Limits]:
    """One colour scale for each field in `view`, so that the scenes can be compared."""
    first = scenes[0][0]
    limits = {}
    for name in pictured_fields(first) if view == ALL_SPECIES else [view]:
        lows, highs = zip(*(_limits(*scene, name, stretch) for scene in scenes), strict=True)
        limits[name] = min(lows), max(highs)
    return limits


def size_of(model: PredPreyModel, film: Film, limits: Mapping[str, Limits]) -> tuple[int, int]:
    """Of the whole picture, in pixels."""
    return next((_field(model, film, name).shape for name in limits), (8, 1))


def draw(
    model: PredPreyModel, film: Film, limits: Mapping[str, Limits], window: Window = WHOLE
) -> Image.Image:
    """The fields that `limits` names: one in its own colours, or several laid over each other."""
    fields = {name: _field(model, film, name) for name in limits}
    fields = {name: field[window.sites(field.shape)] for name, field in fields.items()}
    if not fields:
        return Image.new("RGB", (8, 1))  # room for the step counter
    if len(fields) > 1:
        return combined_image(fields, limits)
    ((name, field),) = fields.items()
    return field_image(role(name, model.species_fields), field, limits[name])


def caption(
    model: PredPreyModel, size: tuple[int, int], limits: Mapping[str, Limits]
) -> dict[str, Any]:
    """What the page needs besides the pixels: the shape, the axes and the colour bars."""
    ring, (width, height) = is_ring(model), size
    if not limits:
        axes = "This model has no field to draw."
    elif ring:
        across = "ring" if getattr(model, "periodic", True) else "line"
        axes = f"Across: the {across}. Down: the last {height} steps, the present on top."
    elif isinstance(model, ContinuousModel):
        space = "unit torus" if model._extent == (1, True) else "square"
        axes = f"The {space}, as animals in {width} × {height} bins"
    else:
        axes = f"{width} × {height} sites"
    if len(limits) > 1:
        colours = [["#000000", light] for light in lights(len(limits))]
    else:
        colours = [stops_of(ramp(role(name, model.species_fields))) for name in limits]
    legend = [
        colour_bar(*entry, stops) for entry, stops in zip(limits.items(), colours, strict=True)
    ]
    aspect = 1 if ring else width / height
    return {"aspect": aspect, "ring": ring, "axes": axes, "legend": legend}


def colour_bar(name: str, limits: Limits, colours: list[str]) -> dict[str, Any]:
    return {"name": name.replace("_", " "), "colours": colours, "ends": _spelled(limits)}


def stops_of(colours: NDArray[np.uint8]) -> list[str]:
    places = np.linspace(0, len(colours) - 1, 9).astype(int)
    return [f"#{stop.tobytes().hex()}" for stop in colours[places]]


def _field(model: PredPreyModel, film: Film, name: str) -> Any:
    field = film.field(name) if name in film.limits else model.fields[name]
    return field.reshape(len(field), -1)


def _limits(model: PredPreyModel, film: Film, name: str, stretch: bool) -> Limits:
    if not stretch and name in film.limits:
        return film.limits[name]
    if not stretch and is_map(model, name):
        declared = model.declarations[name]
        if declared.minimum is not None and declared.maximum is not None:
            return declared.minimum, declared.maximum
    return colour_limits(model.fields[name])


def _spelled(limits: Limits) -> list[str]:
    """Both ends, with digits enough to tell them apart."""
    low, high = limits
    closeness = max(abs(low), abs(high)) / (high - low) if high > low else 1
    digits = 2 + math.ceil(math.log10(max(closeness, 1.01)))
    return [
        f"{end:,.0f}" if abs(end) >= 1000 > closeness else f"{end:.{digits}g}" for end in limits
    ]
