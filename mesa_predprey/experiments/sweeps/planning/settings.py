"""Checks that the settings of a sweep share, and its limits."""

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from mesa_predprey.core.declarations.parameters import Parameter
from mesa_predprey.errors import InputError, brief, unknown

MOST_POINTS = 100_000
MOST_RUNS = 1_000_000
MOST_STEPS = 10_000_000  # a model keeps a row for each

# The columns that say which run a row is from, and how that run ended.
RUN_COLUMNS = ("run", "point", "replicate", "seed", "step", "label", "stop_reason")


def whole_number(name: str, value: Any, minimum: int, maximum: int | None = None) -> int:
    """`value` as an int within the bounds."""
    rule = Parameter(name=name, default=0, meaning="", minimum=minimum, maximum=maximum)
    return rule.validate(value)


def folder_of(out: Any) -> Path:
    if not isinstance(out, str | os.PathLike) or not os.fspath(out):
        raise InputError(f"out must be the path of a folder, not {brief(out)}.")
    return Path(out)


def options_of(
    what: str, given: Any, allowed: Sequence[str], required: Sequence[str] = ()
) -> Mapping[str, Any]:
    """`given`, if it is a table with only the `allowed` keys."""
    for key in table_of(what, given):
        if key not in allowed:
            raise unknown(f"key of {what}:", key, allowed)
    for key in required:
        if key not in given:
            raise InputError(f"{what} lacks the key {key!r}. Add it.")
    return given


def table_of(what: str, given: Any) -> Mapping[str, Any]:
    """`given`, if it is a table of values by name. None is an empty one."""
    if given is None:
        return {}
    if not isinstance(given, Mapping) or not all(isinstance(key, str) for key in given):
        raise InputError(f"{what} must be a table (a dict) of values by name, not {brief(given)}.")
    return given


def is_series(value: Any) -> bool:
    """Whether `value` holds several values, as a list, a range or a 1-D array does."""
    is_one_thing = isinstance(value, str | bytes | Mapping) or getattr(value, "ndim", 1) != 1
    return isinstance(value, Iterable) and not is_one_thing


def check_points(count: int, replicates: int = 1) -> None:
    """Refuse an absurd design before it is built."""
    if count > MOST_POINTS:
        raise InputError(
            f"The design has {count:,} points, past the limit of {MOST_POINTS:,}. Use fewer "
            "values, or sample the ranges with a Sobol or Latin hypercube design."
        )
    if count * replicates > MOST_RUNS:
        raise InputError(
            f"{count:,} points with {replicates:,} replicates are past the limit of "
            f"{MOST_RUNS:,} runs. Use fewer, or split the experiment."
        )
