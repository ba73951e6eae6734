"""Fields as pixels, without Matplotlib. x runs to the right and y upward."""

import base64
import io
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from mesa_predprey.drawing.palette import lights, ramp, rgb

Limits = tuple[float, float]


def colour_limits(field: NDArray[Any]) -> Limits:
    """The values that the darkest and the lightest colour stand for."""
    if field.dtype.kind != "f" and field.min() >= 0:
        # Head counts have a long tail, and a few crowded sites would leave the rest dark.
        occupied = field[field > 0]
        return 0.0, float(np.ceil(np.percentile(occupied, 97))) if occupied.size else 1.0
    low, high = float(field.min()), float(field.max())
    if low < 0 and high < 1e-30:  # a layer may lie wholly below zero
        return (low, 0.0) if low < -1e-30 else (0.0, 1.0)
    if high - low <= 1e-9 * abs(high) or high < 1e-30:  # rounding errors are not a pattern
        return 0.0, 2 * high if high >= 1e-30 else 1.0
    return low, high


def field_image(name: str, field: NDArray[Any], limits: Limits) -> Image.Image:
    """One field in its own colours, a pixel for each site."""
    image = Image.fromarray(_levels(field, limits))
    image.putpalette(ramp(name).tobytes())
    return image


def combined_image(fields: Mapping[str, NDArray[Any]], limits: Mapping[str, Limits]) -> Image.Image:
    """Several fields as coloured lights that add up; see `palette.lights`."""
    levels = [_levels(field, limits[name]).astype(np.uint16) for name, field in fields.items()]
    colours = np.array([rgb(colour) for colour in lights(len(levels))])
    channels = [
        sum(level * share >> 8 for level, share in zip(levels, shares, strict=True))
        for shares in colours.T
    ]
    return Image.merge("RGB", [Image.fromarray(np.minimum(c, 255).astype("u1")) for c in channels])


def enlarged(image: Image.Image, side: int) -> Image.Image:
    """The image at a whole multiple of its size, or reduced, so as to fit `side` pixels."""
    longest = max(image.size)
    scale = side // longest or side / longest
    size = (max(1, round(image.width * scale)), max(1, round(image.height * scale)))
    return image.resize(size, Image.Resampling.NEAREST)


def png_bytes(image: Image.Image) -> bytes:
    buffer = io.BytesIO()
    image.save(buffer, "PNG", compress_level=1)
    return buffer.getvalue()


def _levels(field: NDArray[Any], limits: Limits) -> NDArray[np.uint8]:
    low, high = limits
    scaled = (field - low) * (255 / (high - low))
    return np.ascontiguousarray(np.clip(scaled, 0, 255, out=scaled).astype(np.uint8).T[::-1])


def data_uri(content: bytes, kind: str = "png") -> str:
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"
