"""Turn whatever was given as `rng` or `seed` into one whole number that replays the run."""

import numbers
from typing import Any, TypeAlias

import numpy as np

from mesa_predprey.errors import InputError, brief

SeedLike: TypeAlias = (
    int | str | np.integer | np.random.Generator | np.random.SeedSequence | np.random.BitGenerator
)

# At most 15 digits, so that a seed survives a float column and a spreadsheet.
DRAWN_SEED_BITS = 48
_MOST_SEED_BITS = 128


def resolve_seed(rng: Any = None, seed: Any = None) -> int:
    """The seed that the two arguments name. With neither, a fresh one is drawn."""
    given = {_as_seed(value) for value in (rng, seed) if not _is_blank(value)}
    if len(given) > 1:
        raise InputError(
            f"rng={brief(rng)} and seed={brief(seed)} differ. They are one thing: give one only."
        )
    return given.pop() if given else _as_seed(np.random.default_rng())


def _is_blank(value: Any) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


def _as_seed(value: Any) -> int:
    if isinstance(value, np.random.Generator | np.random.SeedSequence | np.random.BitGenerator):
        return int(np.random.default_rng(value).integers(2**DRAWN_SEED_BITS))
    number = value
    if isinstance(value, str) and value.strip().isdecimal() and len(value) < 100:
        number = int(value)  # as SolaraViz's seed box sends it
    elif isinstance(value, float) and value.is_integer() and value < 2**53:
        number = int(value)  # as a row of a DataFrame holds it
    is_whole = isinstance(number, numbers.Integral) and not isinstance(number, bool)
    if not is_whole or not 0 <= int(number) < 2**_MOST_SEED_BITS:
        raise InputError(
            f"The seed must be a whole number from 0 to 2**{_MOST_SEED_BITS} - 1, "
            f"not {brief(value)}."
        )
    return int(number)
