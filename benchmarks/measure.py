"""Clocks, memory, and the table that the results go in."""

import ctypes
import gc
import math
import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

ROUNDS = 7


def seconds(action: Callable[..., Any], *arguments: Any) -> float:
    start = time.perf_counter()
    action(*arguments)
    return time.perf_counter() - start


def ratio(*turns: Callable[[], float], rounds: int = ROUNDS) -> float:
    """The median of the first over the second in alternation, so that a busy moment hits both."""
    slow, fast = turns
    return statistics.median(slow() / fast() for _ in range(rounds))


def time_per_update(model: Any, steps: int) -> float:
    """Run the model on, and divide the time by the picks, animals or cell updates in it."""
    first = model.steps
    elapsed = seconds(model.run, steps)
    if hasattr(model, "head_counts"):
        columns = model.datacollector.model_vars
        return elapsed / sum(columns["prey"][first:-1] + columns["predators"][first:-1])
    return elapsed / (steps * model.width * model.height / model.parameters.get("dt", 1))


class PeakMemory:
    """The megabytes by which the process grows at most within the block. Needs Linux and glibc."""

    megabytes = math.nan

    def __enter__(self) -> "PeakMemory":
        if sys.platform == "linux":
            gc.collect()
            ctypes.CDLL(None).malloc_trim(0)
            Path("/proc/self/clear_refs").write_text("5")  # resets the peak
            self._before = self._peak()
        return self

    def __exit__(self, *exception: object) -> None:
        if sys.platform == "linux":
            self.megabytes = self._peak() - self._before

    @staticmethod
    def _peak() -> float:
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1000


def heading(title: str, *columns: str) -> None:
    print(f"\n### {title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def judged(text: str, is_met: bool) -> str:
    return text if is_met else f"**{text}, missed**"
