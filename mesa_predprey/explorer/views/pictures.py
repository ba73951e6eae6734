"""A model's state as a picture with a legend."""

import io
import math
from collections.abc import Mapping, Sequence
from typing import Any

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


def draw(model: PredPreyModel, film: Film, limits: Mapping[str, Limits]) -> Image.Image:
    """The fields that `limits` names: one in its own colours, or several laid over each other."""
    fields = {}
    for name in limits:
        field = film.field(name) if name in film.limits else model.fields[name]
        fields[name] = field.reshape(len(field), -1)
    if not fields:
        return Image.new("RGB", (8, 1))  # room for the step counter
    if len(fields) > 1:
        return combined_image(fields, limits)
    ((name, field),) = fields.items()
    return field_image(role(name, model.species_fields), field, limits[name])


def caption(
    model: PredPreyModel, image: Image.Image, limits: Mapping[str, Limits]
) -> dict[str, Any]:
    """What the page needs besides the pixels: the shape, the axes and the colour bars."""
    ring = is_ring(model)
    if not limits:
        axes = "This model has no field to draw."
    elif ring:
        across = "ring" if getattr(model, "periodic", True) else "line"
        axes = f"Across: the {across}. Down: the last {image.height} steps, the present on top."
    elif isinstance(model, ContinuousModel):
        space = "unit torus" if model._extent == (1, True) else "square"
        axes = f"The {space}, as animals in {image.width} × {image.height} bins"
    else:
        axes = f"{image.width} × {image.height} sites"
    if len(limits) > 1:
        colours = [["#000000", light] for light in lights(len(limits))]
    else:
        ramps = [ramp(role(name, model.species_fields)) for name in limits]
        colours = [[f"#{stop.tobytes().hex()}" for stop in each[::51]] for each in ramps]
    legend = [
        {"name": name.replace("_", " "), "colours": stops, "ends": _spelled(ends)}
        for (name, ends), stops in zip(limits.items(), colours, strict=True)
    ]
    aspect = 1 if ring else image.width / image.height
    return {"aspect": aspect, "ring": ring, "axes": axes, "legend": legend}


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
