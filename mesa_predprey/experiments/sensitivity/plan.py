"""The runs of a sensitivity analysis, all checked before any of them starts."""

import dataclasses
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.core.declarations.seeds import resolve_seed
from mesa_predprey.errors import InputError, unknown
from mesa_predprey.experiments.sensitivity.method import Method
from mesa_predprey.experiments.sensitivity.morris import MORRIS
from mesa_predprey.experiments.sensitivity.outputs import Source, parse_outputs
from mesa_predprey.experiments.sensitivity.sobol import SOBOL
from mesa_predprey.experiments.studies.conventions import Floats
from mesa_predprey.experiments.studies.space import Levels, Space, plan_space
from mesa_predprey.experiments.studies.study import check_steps_in_all, seed_of
from mesa_predprey.experiments.sweeps.planning.designs import place_of
from mesa_predprey.experiments.sweeps.planning.ranges import Range
from mesa_predprey.experiments.sweeps.planning.settings import MOST_RUNS, MOST_STEPS, whole_number
from mesa_predprey.files.study_files import OWN_SETTINGS

METHODS = {"sobol": SOBOL, "morris": MORRIS}


@dataclasses.dataclass(frozen=True)
class Plan:
    """`shares` is indexed [block, run, factor], and `values` has each factor's, run after run.

    `shares` has the factors in the order of their names, so that the user's order changes no run.
    """

    space: Space
    method: str
    outputs: dict[str, Source]
    steps: int
    seed: int
    shares: Floats
    values: dict[str, NDArray[Any]]
    seeds: NDArray[np.int64]

    def points(self, runs: slice) -> Iterator[dict[str, Any]]:
        for row in zip(*(column[runs] for column in self.values.values()), strict=True):
            yield dict(zip(self.values, row, strict=True))


def plan(
    folder: Path,
    model: Any,
    *,
    parameters: Any = None,
    outputs: Any = None,
    method: Any = "sobol",
    samples: Any = None,
    preset: Any = None,
    steps: Any = None,
    seed: Any = None,
    fields: Any = None,
) -> Plan:
    """Check the settings of `sensitivity`. The files that they name are relative to `folder`."""
    if (name := str(method).strip().lower()) not in METHODS:
        raise unknown("method", method, METHODS)
    own = OWN_SETTINGS["sensitivity"]
    space = plan_space(
        folder, model, parameters, preset=preset, fields=fields, levels=True, settings=own
    )
    steps = whole_number("steps", space.default_steps if steps is None else steps, 0, MOST_STEPS)
    chosen, seed, count = METHODS[name], resolve_seed(seed), len(space.factors)
    blocks = _blocks(chosen, samples, count, steps)
    sources = parse_outputs(outputs, space, steps)
    shares = chosen.shares(blocks, count, seed)
    factors = {factor.parameter.name: factor for factor in space.factors}
    columns = dict(zip(sorted(factors), shares.reshape(-1, count).T, strict=True))
    values = {name: _values(factor, columns[name]) for name, factor in factors.items()}
    roles = chosen.seeds(count)
    drawn = [
        [seed_of(seed, block, role) for role in range(max(roles) + 1)] for block in range(blocks)
    ]
    planned = Plan(
        space, name, sources, steps, seed, shares, values, np.array(drawn)[:, roles].ravel()
    )
    _check_points(planned)
    return planned


def _blocks(method: Method, samples: Any, factors: int, steps: int) -> int:
    blocks = whole_number("samples", method.default_blocks if samples is None else samples, 1)
    each = len(method.seeds(factors))
    if blocks < method.least_blocks:
        screening = ', or screen with method = "morris"' * (method is SOBOL)
        raise InputError(
            f"samples = {blocks} is too few for {method.title} to tell an effect from chance. "
            f"Give at least {method.least_blocks}{screening}."
        )
    if blocks * each > MOST_RUNS:
        raise InputError(
            f"{blocks:,} samples of {each} runs each are past the limit of {MOST_RUNS:,} runs. "
            f"Give at most {MOST_RUNS // each:,}. A thousand are usually enough."
        )
    check_steps_in_all(blocks * each, steps, "Use fewer samples, or shorter runs.")
    return blocks


def _values(factor: Range | Levels, shares: Floats) -> NDArray[Any]:
    distinct, places = np.unique(shares, return_inverse=True)
    return np.array([factor.at(share) for share in distinct.tolist()], dtype=object)[places]


def _check_points(planned: Plan) -> None:
    """The indices assume that a parameter can take any of its values, whatever the others are."""
    refused, first = 0, ""
    for point in planned.points(slice(None)):
        try:
            planned.space.check(point)
        except InputError as error:
            refused, first = refused + 1, first or f"{place_of('', point)}: {error}"
    if refused:
        raise InputError(
            f"The model refuses {refused:,} of the {len(planned.seeds):,} runs. Choose ranges in "
            f"which every combination is allowed. The first is at {first}"
        )
