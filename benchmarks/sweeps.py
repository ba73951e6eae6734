"""How sweeps scale: two workers against one, and peak memory at 100 and 1,000 runs.

Run it on an idle machine with at least two cores. Each sweep is a whole `predprey sweep` command,
so start-up and storage count.
"""

import argparse
import contextlib
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import psutil

from mesa_predprey import DisorderedLatticeModel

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
LEAST_SPEED_UP = 1.7
MOST_MEMORY_GROWTH = 0.2


class Cost(NamedTuple):
    seconds: float
    parent_bytes: int
    all_bytes: int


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
        if len(list(Path(folder).glob("out/runs/*.parquet"))) != runs:
            sys.exit("The sweep did not finish.")
        return Cost(time.perf_counter() - began, parent_peak, peak)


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
    parser.add_argument("--few", type=int, default=100, help="runs in the smaller test of memory")
    options = parser.parse_args()

    steps = steps_lasting(options.seconds)
    one, two = (cost_of(runs=options.runs, steps=steps, side=SIDE, workers=n) for n in (1, 2))
    print(
        f"{options.runs} runs of {steps} steps: one worker {one.seconds:.1f} s, two "
        f"{two.seconds:.1f} s, ratio {one.seconds / two.seconds:.2f} "
        f"(aim: {LEAST_SPEED_UP} or more)"
    )

    counts = options.few, 10 * options.few
    few, many = (cost_of(runs=runs, steps=500, side=32, workers=2) for runs in counts)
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
