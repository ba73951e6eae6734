"""A run's settings, the landscapes among them, and the explorer's limits on any model."""

import dataclasses
import os
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.core.kernels.origins import with_users_line
from mesa_predprey.errors import InputError
from mesa_predprey.reactions.model import ReactionModel

# One server holds many visitors' models.
LIMITS = {"memory_limit_gb": 0.5, "max_population": 5_000_000, "threads": os.cpu_count() or 1}
_MOST_WORK = 2e8  # events of reactions in one step, which nothing can interrupt


@dataclasses.dataclass(frozen=True, eq=False)
class Landscape:
    """A visitor's file, as the setting of a per-site parameter or of a field at the start."""

    file: str
    options: Mapping[str, Any]
    values: NDArray[np.float64]


def parameters_in(cls: type[PredPreyModel], settings: Mapping[str, Any]) -> dict[str, Any]:
    """The model's arguments, within the limits."""
    _check_landscapes(settings)
    given = {
        name: value.values if isinstance(value, Landscape) else value
        for name, value in settings.items()
        if name in cls.declarations
    }
    return given | limited(cls, given)


def fields_in(cls: type[PredPreyModel], settings: Mapping[str, Any]) -> dict[str, Landscape]:
    """In the order in which a sweep sets them."""
    return {name: settings[name] for name in sorted(settings) if name not in cls.declarations}


def is_same(one: Any, other: Any) -> bool:
    return one is other or np.array_equal(one, other)


def limited(cls: type[PredPreyModel], parameters: Mapping[str, Any]) -> dict[str, Any]:
    return {
        name: min(most, parameters.get(name, cls.declarations[name].default))
        for name, most in LIMITS.items()
        if name in cls.declarations
    }


def started(cls: type[PredPreyModel], settings: Mapping[str, Any], seed: int) -> Any:
    """The model at step 0."""
    model: Any = cls(**parameters_in(cls, settings), rng=seed)
    if fields := fields_in(cls, settings):
        model.set_fields({name: landscape.values for name, landscape in fields.items()})
    return bounded(model)


def bounded(model: PredPreyModel) -> Any:
    model.update(**limited(type(model), model.parameters))
    if isinstance(model, ReactionModel):
        model._level.most_work = _MOST_WORK
    return model


def _check_landscapes(settings: Mapping[str, Any]) -> None:
    for each in settings.values():
        if isinstance(each, Landscape):
            width, height = each.values.shape
            wanted = settings.get("width", width), settings.get("height", height)
            if wanted != (width, height):
                raise InputError(
                    f"{each.file} has {width:,} × {height:,} sites, and does not fit a grid of "
                    f"{wanted[0]:,} × {wanted[1]:,}. First remove it in the settings."
                )


def in_explorer_terms(error: BaseException) -> str:
    """An error's message, less the advice to raise a limit, which a visitor cannot do."""
    opening = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
    message = with_users_line(error, opening)
    for limit in LIMITS:
        message = message.replace(f", or raise {limit}", "")
    return message
