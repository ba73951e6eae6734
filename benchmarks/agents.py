"""Compiled agents beside plain Mesa and the tuned kernels: python -m benchmarks.agents

A run is timed whole, from its constructor to its last collected row. It takes about two minutes.
"""

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from mesa.examples.advanced.wolf_sheep import model as mesas_example

from benchmarks.cases import crowd, square
from benchmarks.measure import PeakMemory, heading, judged, ratio, row, seconds
from mesa_predprey import LifeCycleModel
from mesa_predprey.templates import disordered_lattice, finite_range, life_cycle, wolf_sheep
from mesa_predprey.toolkit import AgentGridModel, AgentSpaceModel, Animal, parameter, trait
from models.disordered_lattice.model import DisorderedLattice
from models.finite_range.model import FiniteRange
from models.life_cycle.model import LifeCycle

Maker = Callable[[], Any]


def whole_run(make: Maker, steps: int) -> float:
    """Seconds for a run, in which both species must survive for the time to mean anything."""
    models = []

    def run() -> None:
        models.append(make())
        for _ in range(steps):
            models[0].step()

    elapsed = seconds(run)
    last = models[0].datacollector.get_model_vars_dataframe().iloc[-1, :2]
    if models[0].steps != steps or not last.all():
        raise SystemExit(f"{type(models[0]).__name__} ends with {last.to_dict()}.")
    return elapsed


def race(label: str, peer: str, ours: Maker, theirs: Maker, steps: int, target: float) -> None:
    whole_run(ours, 1)
    whole_run(theirs, 1)

    def typical_run() -> float:  # ours are short, so that one alone would be at chance's mercy
        return float(np.median([whole_run(ours, steps) for _ in range(3)]))

    times = ratio(partial(whole_run, theirs, steps), typical_run, rounds=3)
    shown = f"{times:,.0f}" if times >= 30 else f"{times:.2f}"
    row(f"{label}, {steps} steps", peer, judged(shown, times >= target), f"{round(target, 2):g}")


def mesas_wolf_sheep() -> Any:
    """With the parameters that are the template's defaults."""
    counts = {"initial_sheep": 1000, "initial_wolves": 500, "grass_regrowth_time": 10}
    births = {"sheep_reproduce": 0.4, "wolf_reproduce": 0.2}
    gains = {"sheep_gain_from_food": 5, "wolf_gain_from_food": 13}
    scenario = mesas_example.WolfSheepScenario(rng=1, **square(100), **counts, **births, **gains)
    return mesas_example.WolfSheep(scenario)


def against_peers() -> None:
    heading("Templates against peers", "template", "peer", "times faster", "target")
    ours = partial(wolf_sheep.WolfSheep, rng=1)
    race("wolf-sheep, 100²", "Mesa's example", ours, mesas_wolf_sheep, 100, 200)
    lattices = disordered_lattice.DisorderedLattice, DisorderedLattice
    spaces = finite_range.FiniteRange, FiniteRange
    for label, classes, settings, steps in (
        ("life-cycle, 100²", (life_cycle.LifeCycle, LifeCycle), square(100), 100),
        ("disordered-lattice, 64²", lattices, square(64), 30),
        ("finite-range, 1D, 20,000 + 20,000", spaces, crowd(20_000, 1, 0.05, 0.1), 5),
        ("finite-range, 2D, 20,000 + 20,000", spaces, crowd(20_000, 2, 0.05, 0.1), 5),
    ):
        template, twin = (partial(cls, rng=1, **settings) for cls in classes)
        race(label, "Mesa twin", template, twin, steps, 50)
    ours, tuned = partial(life_cycle.LifeCycle, rng=1), partial(LifeCycleModel, rng=1)
    race("life-cycle, 200²", "our tuned kernel", ours, tuned, 300, 1 / 3)


class Counter(Animal):
    seen: int = trait(default=0)

    def count(self, radius: float) -> None:
        self.seen = self.count_within(Counter, radius)


class Crowd(AgentSpaceModel):
    agent_classes = (Counter,)
    members: int = parameter(default=1, meaning="Agents")

    def setup(self) -> None:
        Counter.create_agents(self, self.members)

    def advance(self) -> None:
        """Nobody moves."""


class Wanderer(Animal):
    energy: float = trait(default=1.0)
    appetite: float = trait(default=0.5)
    age: int = trait(default=0)

    def step(self) -> None:
        self.move_to(self.random.choice(self.cell.neighborhood))
        self.energy += self.appetite
        self.age += 1
        luck = self.random.random()
        if luck < 0.05:
            self.remove()
        elif luck < 0.1:
            self.spawn()


class Wanderers(AgentGridModel):
    """An agent for each cell, of which a twentieth are replaced in each step."""

    agent_classes = (Wanderer,)

    def setup(self) -> None:
        Wanderer.create_agents(self, self.width * self.height)

    def advance(self) -> None:
        self.agents.shuffle_do("step")


def time_per_count(model: Crowd, radius: float) -> float:
    return seconds(model.agents.do, "count", radius) / model.members


def time_per_agent(side: float) -> float:
    return seconds(lambda: Wanderers(rng=1, **square(side)).run(20)) / round(side) ** 2


def first_step(template: Any, cache: str) -> float:
    """Seconds for the constructor and one step in a new process, once all is imported."""
    program = (
        f"import time; from {template.__module__} import {template.__name__} as Model; "
        "start = time.perf_counter(); Model().step(); print(time.perf_counter() - start)"
    )
    environment = os.environ | {"NUMBA_CACHE_DIR": cache}
    return float(subprocess.check_output([sys.executable, "-c", program], env=environment))


def scaling() -> None:
    heading("Scaling, memory and compiling", "measure", "result", "target")
    for dimensions in (1, 2):
        few, many = (Crowd(rng=1, members=n, dimensions=dimensions) for n in (10_000, 100_000))
        for way, other, radius in (
            ("denser", few, 0.1),
            ("wider", many, 0.1 / 10 ** (1 / dimensions)),
        ):
            cost = ratio(partial(time_per_count, many, 0.1), partial(time_per_count, other, radius))
            label = f"count_within, {dimensions}D: cost of ten times the neighbours ({way})"
            row(label, judged(f"{cost:.2f}×", cost < 4), "under 4×")
    time_per_agent(30)
    with PeakMemory() as memory:
        time_per_agent(1000)
    result = judged(f"{memory.megabytes:.0f} MB", memory.megabytes < 150)
    row("peak memory of a million agents with three traits", result, "under 150 MB")
    cost = ratio(partial(time_per_agent, 1000), partial(time_per_agent, 316), rounds=3)
    row("time for each of a million over each of 100,000", judged(f"{cost:.2f}×", cost <= 3), "3×")
    for template in (wolf_sheep.WolfSheep, life_cycle.LifeCycle, finite_range.FiniteRange):
        with tempfile.TemporaryDirectory() as cache:
            cold, warm = first_step(template, cache), first_step(template, cache)
        result = judged(f"{cold:.1f} s, and {warm:.2f} s once cached", cold <= 10)
        row(f"{template.__name__}: building the model, and its first step", result, "10 s")


if __name__ == "__main__":
    against_peers()
    scaling()
