"""Each model beside its peers, and against itself at other sizes."""

import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from benchmarks.cases import Case, Rival, crowd, square
from benchmarks.measure import (
    ROUNDS,
    PeakMemory,
    heading,
    judged,
    ratio,
    row,
    seconds,
    time_per_update,
)

_REFERENCE_RUNS = 12


def check_agreement(case: Case, peer: Any) -> None:
    """The peer's populations must be ours: to rounding, or within the scatter of our own runs.

    Seven standard deviations from twelve runs is a false alarm once in 30,000 (Student's t).
    """
    ours = []
    for seed in range(_REFERENCE_RUNS):
        model = case.make(seed)
        model.run(len(peer.series))
        ours.append([model.measure()[species] for species in ("prey", "predators")])
        if len(ours) == 2 and ours[0] == ours[1]:
            break  # it is deterministic
    mean, spread = np.mean(ours, axis=0), np.std(ours, axis=0, ddof=1)
    if not (np.abs(peer.totals() - mean) <= 7 * spread + 1e-9 * mean).all():
        raise SystemExit(f"{type(peer).__name__} gives {peer.totals()}, we give {mean} ± {spread}.")


def race(case: Case, rival: Rival) -> tuple[float, float]:
    """How many times faster we are over the same steps, and the peer's memory."""
    model = case.make()
    if rival.rounds > 1:
        rival.peer(model.parameters, 2).run(1)  # compiles, if it must
    with PeakMemory() as memory:
        peer = rival.peer(model.parameters, 99)
        first = seconds(peer.run, 1)
    if rival.rounds == 1:
        speedup = first / statistics.median(seconds(case.make().run, 1) for _ in range(ROUNDS))
    else:
        model.run(1)
        turns = (partial(seconds, each.run, rival.steps) for each in (peer, model))
        speedup = ratio(*turns, rounds=rival.rounds)
    check_agreement(case, peer)
    return speedup, memory.megabytes


def footprint(case: Case, **changes: Any) -> tuple[Any, float]:
    """A model that has taken a few steps, and the most memory that this took."""
    case.make().run(1)
    with PeakMemory() as memory:
        model = case.make(**changes)
        model.run(3)
    return model, memory.megabytes


def against_peers(cases: Sequence[Case]) -> None:
    heading("Against peers", "model", "peer", "times faster", "target", "our MB", "peer's MB")
    for case in cases:
        _, ours = footprint(case)
        for rival in case.rivals:
            speedup, theirs = race(case, rival)
            times = f"{speedup:,.0f}" if speedup >= 30 else f"{speedup:.1f}"
            result = judged(times, speedup >= rival.target), f"{rival.target:g}"
            row(f"{case.name}, {case.size}", rival.label, *result, f"{ours:.1f}", f"{theirs:.1f}")


def overhead(case: Case) -> float:
    """The share of `run` that is not `advance`: Mesa, measuring and collecting."""
    spent: list[float] = []

    class Timed(case.model):  # type: ignore[name-defined]
        def advance(self) -> None:
            spent.append(seconds(super().advance))

    model = Timed(rng=1, **case.parameters)
    total = seconds(model.run, ROUNDS * case.steps)
    return 1 - sum(spent) / total


def first_step(case: Case, cache: str) -> float:
    """Seconds from starting Python to the end of the first step."""
    program = f"import mesa_predprey as m; m.{case.model.__name__}(**{case.parameters}).step()"
    environment = os.environ | {"NUMBA_CACHE_DIR": cache}
    return seconds(
        lambda: subprocess.run([sys.executable, "-c", program], env=environment, check=True)
    )


def scaling(cases: Sequence[Case]) -> None:
    heading(
        "Scaling, overhead and start-up",
        "model",
        "ns per update",
        "at 10× the size: time per update (≤ 2×)",
        "memory (≤ 11×)",
        "overhead (< 10%)",
        "first step, cached (≤ 3 s)",
        "compiling (≤ 20 s)",
    )
    for case in cases:
        (small, small_memory), (large, large_memory) = (
            footprint(case),
            footprint(case, **case.tenfold),
        )
        turns = (partial(time_per_update, model, case.steps) for model in (large, small))
        slowdown, growth, share = (
            ratio(*turns, rounds=3),
            large_memory / small_memory,
            overhead(case),
        )
        cost = statistics.median(time_per_update(small, case.steps) for _ in range(ROUNDS))
        with tempfile.TemporaryDirectory() as cache:
            cold, *warm_runs = (first_step(case, cache) for _ in range(4))
        warm = statistics.median(warm_runs)
        row(
            f"{case.name}, {case.size}",
            f"{cost * 1e9:.3g} per {case.unit}",
            judged(f"{slowdown:.2f}×", slowdown <= 2),
            judged(f"{growth:.1f}×", not growth > 11),
            judged(f"{share:.1%}", share < 0.1),
            judged(f"{warm:.1f} s", warm <= 3),
            judged(f"{cold:.1f} s", cold <= 20),
        )


def particulars(cases: Sequence[Case]) -> None:
    heading("Threads and ranges", "comparison", "ratio", "target")
    for case in cases:
        if case.name == "reaction-diffusion":
            one, two = (case.make(threads=threads, **square(1024)) for threads in (1, 2))
            speedup = ratio(partial(seconds, one.run, 8), partial(seconds, two.run, 8))
            if not np.array_equal(one.fields["prey"], two.fields["prey"]):
                raise SystemExit("Two threads give another field than one.")
            result = judged(f"{speedup:.2f}", speedup >= 1.5)
            row("reaction-diffusion, 1024²: speed of two threads over one", result, "≥ 1.5")
        if case.parameters.get("dimensions") == 1:
            for reach in (0.005, 0.2):
                models = case.make(**crowd(40_000, 1, reach, 2 * reach)), case.make()
                cost = ratio(*(partial(time_per_update, model, 4) for model in models))
                result = judged(f"{cost:.2f}", 0.8 < cost < 1.25)
                row(f"finite-range, 1D: cost at L1 = {reach} over L1 = 0.05", result, "about 1")
