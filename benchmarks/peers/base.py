"""What the peers share."""

from collections.abc import Mapping
from types import SimpleNamespace
from typing import Any


class Peer:
    def __init__(self, parameters: Mapping[str, Any], seed: int) -> None:
        self.p = SimpleNamespace(**parameters)
        self.series: list[tuple[float, float]] = []
        self.setup(seed)

    def setup(self, seed: int) -> None:
        raise NotImplementedError

    def step(self) -> tuple[float, float]:
        """Advance, and give the prey and the predators."""
        raise NotImplementedError

    def run(self, steps: int) -> None:
        self.series += [self.step() for _ in range(steps)]

    def totals(self) -> tuple[float, float]:
        return self.series[-1]
