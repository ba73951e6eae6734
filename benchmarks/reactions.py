"""Declared reactions beside their peers, and against themselves at other sizes."""

import os
import statistics
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import mesa_predprey as mp
from benchmarks.cases import Case, Rival, square
from benchmarks.kernels import footprint, race
from benchmarks.measure import heading, judged, ratio, row, seconds
from benchmarks.peers import reactions as peers

TEMPLATES = Path(mp.__file__).with_name("templates")
NAGANO_AND_MAEDA = mp.reaction_model(TEMPLATES / "reaction_diffusion.toml")
LOTKA_AND_VOLTERRA = mp.reaction_model(TEMPLATES / "lotka_volterra.toml")

_INDIVIDUALS = {"level": "individuals", "initial": "uniform", "boundary": "periodic"}
_WELL_MIXED = _INDIVIDUALS | square(1) | {"system_size": 100_000, "step_time": 1}


def _case(name: str, size: str, model: Any, parameters: dict[str, Any], *rivals: Rival) -> Case:
    return Case(name, size, model, parameters, {}, 1, "", rivals)


def _races() -> list[Case]:
    cases = []
    for side, steps, over_devito in ((256, 100, 1), (2048, 2, 2)):
        tuned = Rival("our tuned model", peers.TunedModel, 0.8, steps)
        devito = [Rival("Devito", peers.StencilInDevito, over_devito, steps, rounds=5)]
        devito *= bool(peers.DEVITO_PYTHON)
        cases += [
            _case("fields", f"{side}²", NAGANO_AND_MAEDA, square(side), tuned, *devito),
            _case("the tuned model", f"{side}²", mp.ReactionDiffusionModel, square(side), *devito),
        ]
    lattice = _INDIVIDUALS | square(256) | {"system_size": 5}
    in_c = Rival("next-subvolume method in C", peers.SubvolumesInC, 2, 1, rounds=5)
    mass_action = Rival("rebop, mass action", peers.MassActionInRebop, 1, 15, rounds=5)
    formulas = Rival("rebop, formulas", peers.FormulasInRebop, 1, 10, rounds=5)
    return [
        *cases,
        _case("individuals", "256², 9 a site", NAGANO_AND_MAEDA, lattice, in_c),
        _case(
            "individuals", "one site, Lotka-Volterra", LOTKA_AND_VOLTERRA, _WELL_MIXED, mass_action
        ),
        _case("individuals", "one site, Holling", NAGANO_AND_MAEDA, _WELL_MIXED, formulas),
    ]


def against_peers() -> None:
    heading("Declared reactions against peers", "case", "peer", "times faster", "target")
    for case in _races():
        for rival in case.rivals:
            speedup, _ = race(case, rival)
            result = judged(f"{speedup:.2f}", speedup >= rival.target)
            row(f"{case.name}, {case.size}", rival.label, result, f"{rival.target:g}")
    if not peers.DEVITO_PYTHON:
        print(
            "\nDevito is left out. Set DEVITO_PYTHON to the Python of an environment that has it."
        )


def _nanoseconds(model: Any) -> float:
    """For an event, or for a cell and time step."""
    if model.level == "field":
        steps = max(1, 1000**2 // model.width**2)
        return 1e9 * seconds(model.run, steps) * model.dt / (steps * model.width**2)
    before, elapsed = model._level.events, seconds(model.step)
    return 1e9 * elapsed / (model._level.events - before)


def scaling() -> None:
    heading("Declared reactions at three sizes", "level", "sites", "ns per update", "bytes a site")
    for level, settings in {"fields": {}, "individuals": _INDIVIDUALS | {"system_size": 5}}.items():
        for side in (64, 256, 1024):
            short = {"step_time": min(1, (256 / side) ** 2 * 4)} if settings else {}
            case = _case(level, "", NAGANO_AND_MAEDA, settings | short | square(8))
            model, megabytes = footprint(case, **square(side))
            cost = statistics.median(_nanoseconds(model) for _ in range(3))
            row(level, f"{side}²", f"{cost:.3g}", f"{1e6 * megabytes / side**2:.0f}")


def particulars() -> None:
    heading("Declared reactions: threads and compiling", "measure", "result", "target")
    classes: dict[str, Any] = {"fields": NAGANO_AND_MAEDA, "tuned model": mp.ReactionDiffusionModel}
    on_two = []
    for name, cls in classes.items():
        one, two = (partial(seconds, cls(threads=n, **square(1024)).run, 8) for n in (1, 2))
        speedup = ratio(one, two)
        result = judged(f"{speedup:.2f}", speedup >= 1.5)
        row(f"{name}, 1024²: two threads over one", result, "≥ 1.5")
        on_two.append(two)
    speedup = ratio(*reversed(on_two))
    result = judged(f"{speedup:.2f}", speedup >= 0.8)
    row("fields over the tuned model, both on two threads", result, "≥ 0.8")
    program = (
        "import sys, time, mesa_predprey as m; model = m.reaction_model(sys.argv[1])"
        "(level=sys.argv[2], width=8, height=8); start = time.perf_counter(); model.step(); "
        "print(time.perf_counter() - start)"
    )
    for level in ("field", "individuals"):
        command = [sys.executable, "-c", program, str(TEMPLATES / "food_chain.toml"), level]
        with tempfile.TemporaryDirectory() as cache:
            environment = os.environ | {"NUMBA_CACHE_DIR": cache}
            cold, warm = (float(subprocess.check_output(command, env=environment)) for _ in "12")
        result = judged(f"{cold:.1f} s", cold <= 10) + f", and {warm:.1f} s from the cache"
        row(f"the food chain's first step, as {level}", result, "≤ 10 s")


def main() -> None:
    against_peers()
    scaling()
    particulars()
