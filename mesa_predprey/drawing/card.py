"""A model as a notebook shows it: a picture of each species, and its parameters."""

from html import escape
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.drawing.film import is_line
from mesa_predprey.drawing.palette import role
from mesa_predprey.drawing.pixels import colour_limits, data_uri, enlarged, field_image, png_bytes

_SIDE = 256  # pixels


def model_card(model: Any) -> str:
    """HTML that needs no script and no file. Parameters off their default are bold."""
    stopped = f", stopped: {model.stop_reason}" if model.stop_reason else ""
    status = f"step {model.steps:,}, seed {model.seed}{stopped}"
    species = model.species_fields
    pictures = "".join(_picture(name, role(name, species), model.fields[name]) for name in species)
    settings = ", ".join(_setting(model.declarations[k], v) for k, v in model.parameters.items())
    return (
        # The classes keep MathJax from reading a user's dollar signs as a formula.
        '<div class="tex2jax_ignore mathjax_ignore" style="max-width:54em">'
        f"<div><b>{escape(type(model).__name__)}</b>, {escape(status)}</div>"
        f'<div style="display:flex;flex-wrap:wrap;gap:8px;margin:6px 0">{pictures}</div>'
        f'<div style="font-size:90%">{settings}</div></div>'
    )


def _picture(name: str, colours: str, field: NDArray[Any]) -> str:
    if is_line(field):
        limits = 0.0, float(field.max()) or 1.0
        bars = field.reshape(-1, 1) > np.linspace(*limits, 1 + field.size // 2, endpoint=False)
        image = field_image(colours, bars * 0.6, (0, 1))
    else:
        limits = colour_limits(field)
        is_occupancy = field.dtype.kind != "f" and limits == (0, 1)  # in colour, not in white
        image = field_image(colours, field, (0, 1.6) if is_occupancy else limits)
    source = data_uri(png_bytes(enlarged(image, 2 * _SIDE)))
    width = max(1, round(_SIDE * image.width / max(image.size)))
    return (
        f'<figure style="margin:0"><img src="{source}" alt="{escape(name)}" '
        f'width="{width}" style="image-rendering:pixelated">'
        f"<figcaption>{escape(name)}: {limits[0]:.3g} to {limits[1]:.3g}</figcaption></figure>"
    )


def _setting(declared: Any, value: Any) -> str:
    text = escape(f"{declared.name}={declared.spell(value)}")
    tag = "span" if np.array_equal(value, declared.default) else "b"
    return f'<{tag} title="{escape(declared.meaning)}">{text}</{tag}>'
