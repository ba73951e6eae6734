"""How sweeps scale: small runs against `batch_run`, two workers against one, and peak memory.

Run it on an idle machine with at least two cores. Storage always counts. But for the small runs,
each sweep is a whole `predprey sweep` command, so start-up counts too.
"""

import argparse
import contextlib
import gc
import subprocess
import sys
import tempfile
import time
import timeit
from pathlib import Path
from typing import Any, NamedTuple

import mesa
import psutil

from mesa_predprey import DisorderedLatticeModel, sweep

EXPERIMENT = """
model = "disordered-lattice"
steps = {steps}
replicates = {runs}
seed = 1
[parameters]
width = {side}
height = {side}
"""
SIDE = 256
SMALL = {"width": 4, "height": 4}
SMALL_STEPS = 20
IN_PROCESS: dict[str, Any] = {"workers": 0, "progress": False}
MOST_OVER_BATCH_RUN = 1.5
LEAST_SPEED_UP = 1.7
MOST_MEMORY_GROWTH = 0.2


class Cost(NamedTuple):
    seconds: float
    parent_bytes: int
    all_bytes: int
    files: int


def cost_of(*, runs: int, steps: int, side: int, workers: int) -> Cost:
    """Wall time, and the peak resident memory of the command alone and with its workers."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "study.toml").write_text(EXPERIMENT.format(steps=steps, runs=runs, side=side))
        command = [sys.executable, "-m", "mesa_predprey.cli", "sweep", "study.toml", "--quiet"]
        command += ["--out", "out", "--workers", str(workers)]
        began, parent_peak, peak = time.perf_counter(), 0, 0
        process = psutil.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):
                sizes = [p.memory_info().rss for p in (process, *process.children(recursive=True))]
                parent_peak, peak = max(parent_peak, sizes[0]), max(peak, sum(sizes))
            time.sleep(0.1)
        seconds = time.perf_counter() - began
        if process.returncode:
            sys.exit("The sweep did not finish.")
        return Cost(seconds, parent_peak, peak, len(list(Path(folder).glob("out/*/*"))))


def small_runs(parameters: dict[str, Any], replicates: int) -> tuple[float, float]:
    """Seconds for `sweep` and for `batch_run`, in this process: the best of three turns each."""

    def ours() -> None:
        with tempfile.TemporaryDirectory() as folder:
            settings: dict[str, Any] = {"steps": SMALL_STEPS, "replicates": replicates, "seed": 1}
            sweep(DisorderedLatticeModel, parameters, out=folder, **settings, **IN_PROCESS)

    def mesas() -> None:
        settings = {"max_steps": SMALL_STEPS, "data_collection_period": 1}
        seeded = parameters | {"rng": range(replicates)}
        mesa.batch_run(DisorderedLatticeModel, seeded, **settings, display_progress=False)

    turns = [[timeit.timeit(each, gc.enable, number=1) for each in (ours, mesas)] for _ in range(3)]
    return min(turn[0] for turn in turns), min(turn[1] for turn in turns)


def steps_lasting(seconds: float) -> int:
    model = DisorderedLatticeModel(width=SIDE, height=SIDE, rng=1)
    model.run(100)  # compiles, and lets the first cycles die down
    began = time.perf_counter()
    model.run(100)
    return max(round(100 * seconds / (time.perf_counter() - began)), 1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=60, help="runs in the test of speed")
    parser.add_argument("--seconds", type=float, default=1.0, help="length of each of those")
    parser.add_argument("--small", type=int, default=2000, help="runs against batch_run")
    parser.add_argument(
        "--few", type=int, default=10_000, help="runs in the smaller test of memory"
    )
    options = parser.parse_args()

    rates = [n / options.small for n in range(options.small)]
    designs: dict[str, tuple[dict[str, Any], int]] = {
        "one point": (SMALL, options.small),
        "a point each": (SMALL | {"predation": rates}, 1),
    }
    for name, design in designs.items():
        ours, mesas = (1000 * seconds / options.small for seconds in small_runs(*design))
        print(
            f"{options.small:,} small runs, {name}: sweep {ours:.2f} ms a run, batch_run "
            f"{mesas:.2f} ms, ratio {ours / mesas:.2f} (aim: {MOST_OVER_BATCH_RUN} or less)"
        )

    steps = steps_lasting(options.seconds)
    one, two = (cost_of(runs=options.runs, steps=steps, side=SIDE, workers=n) for n in (1, 2))
    print(
        f"{options.runs} runs of {steps} steps: one worker {one.seconds:.1f} s, two "
        f"{two.seconds:.1f} s, ratio {one.seconds / two.seconds:.2f} "
        f"(aim: {LEAST_SPEED_UP} or more)"
    )

    counts = options.few, 10 * options.few
    few, many = (cost_of(runs=runs, steps=SMALL_STEPS, side=4, workers=2) for runs in counts)
    print(f"{counts[1]:,} small runs on two workers: {many.seconds:.0f} s, {many.files} files")
    peaks = {
        "the parent": (few.parent_bytes, many.parent_bytes),
        "all processes": (few.all_bytes, many.all_bytes),
    }
    for whose, (before, after) in peaks.items():
        print(
            f"Peak memory of {whose}: {before / 1e6:.0f} MB at {counts[0]:,} runs, "
            f"{after / 1e6:.0f} MB at {counts[1]:,}, growth {after / before - 1:+.1%} "
            f"(aim: under {MOST_MEMORY_GROWTH:.0%})"
        )


if __name__ == "__main__":
    main()
