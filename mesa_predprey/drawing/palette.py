"""Colours. Blue against orange stays distinct with every common kind of colour blindness."""

import functools
import itertools
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

PREY, PREDATORS = "#0072b2", "#d55e00"
OTHERS = ("#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#666666")  # from Okabe and Ito's set

_NIGHT = "#0b0e17"
_RAMPS = {
    "prey": (_NIGHT, "#12407a", "#1f82c8", "#7cc8f0", "#eefaff"),
    "predators": (_NIGHT, "#6e2410", "#d55e00", "#f7b04a", "#fff6dc"),
}
_PLAIN_RAMP = (_NIGHT, "#17463c", "#1c9470", "#8fd6a8", "#f4fdf0")
_TRAIT_RAMP = ("#6a4fd8", "#2f8fc4", "#2cb889", "#9bd64a", "#f5d927")

# Lights that add up to white, for several fields in one picture.
_LIGHTS = {1: ("#ffffff",), 2: ("#1496ff", "#ff7d0a"), 3: ("#146eff", "#00b478", "#ff5a00")}


def rgb(colour: str) -> NDArray[np.uint8]:
    """The three bytes of a colour written as #rrggbb."""
    return np.frombuffer(bytes.fromhex(colour[1:]), np.uint8)


@functools.cache
def ramp(field: str) -> NDArray[np.uint8]:
    """256 colours for a field, from dark (least) to light (most); shape (256, 3)."""
    if field.startswith("prey_") and not field[5:].isdecimal():  # a rate, such as prey_birth
        return ramp("")
    return _blend(_RAMPS.get(field.partition("_")[0], _PLAIN_RAMP), 256)


@functools.cache
def trait_ramp() -> NDArray[np.uint8]:
    """256 colours: the first for no animal, and the others, all brighter, for a trait's values."""
    return np.vstack([rgb(_NIGHT), _blend(_TRAIT_RAMP, 255)])


def _blend(colours: Sequence[str], count: int) -> NDArray[np.uint8]:
    stops = np.array([rgb(colour) for colour in colours])
    shares = np.linspace(0, len(stops) - 1, count)
    channels = [np.interp(shares, range(len(stops)), channel) for channel in stops.T]
    return np.rint(np.column_stack(channels)).astype(np.uint8)


def role(field: str, species: Sequence[str]) -> str:
    """The name to colour a field by. Sheep and wolves look like prey and predators."""
    if field not in species[:2] or any(name.partition("_")[0] in _RAMPS for name in species):
        return field
    return list(_RAMPS)[species.index(field)]


def line_colours(names: Iterable[str]) -> dict[str, str]:
    """Prey and predators have their own colours, and other lines take those that are left."""
    own, names = {"prey": PREY, "predators": PREDATORS}, list(names)
    left = itertools.cycle([*(c for name, c in own.items() if name not in names), *OTHERS])
    return {name: own.get(name) or next(left) for name in names}


def lights(count: int) -> tuple[str, ...]:
    """The colours in which so many fields are laid over each other."""
    return _LIGHTS.get(count) or tuple((_LIGHTS[3] + OTHERS)[i % 8] for i in range(count))
