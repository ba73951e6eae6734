"""Small models whose right answers are known, and helpers for the tests of fitting."""

import math
import warnings

import numpy as np
import pandas as pd

from mesa_predprey import InputError, fit
from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.core.declarations.parameters import parameter


class Line(PredPreyModel):
    """Prey on a straight line, and predators on a wave. It stops or fails on request."""

    level: float = parameter(default=10.0, meaning="Prey at the start")
    slope: float = parameter(default=1.0, meaning="Gain in a step")
    factor: float = parameter(default=1.0, meaning="Multiplies the slope", minimum=0)
    idle: float = parameter(default=0.0, meaning="Changes nothing")
    period: float = parameter(default=8.0, meaning="Of the predators")
    litter: int = parameter(default=0, meaning="Added to the slope")
    steepest: float = parameter(default=1e9, meaning="A steeper slope stops the run")
    highest: float = parameter(default=1e9, meaning="A higher level fails")
    lowest: float = parameter(default=-1e9, meaning="A lower level is refused")

    def check_parameters(self):
        if self.level < self.lowest:
            raise InputError("level is too low.")

    def setup(self):
        pass

    def advance(self):
        if self.level > self.highest:
            raise ZeroDivisionError("as asked")

    def limit_reached(self):
        return "too steep" if self.slope > self.steepest else None

    def measure(self):
        return {
            "prey": self.level + (self.slope * self.factor + self.litter) * self.steps,
            "predators": 2 + math.sin(2 * math.pi * self.steps / self.period),
            "mood": "calm",
        }


class Drift(PredPreyModel):
    """A random walk, whose steps have a standard deviation of 1."""

    drift: float = parameter(default=0.0, meaning="Mean of a step")
    idle: float = parameter(default=0.0, meaning="Changes nothing")

    def setup(self):
        self.place = -5.0

    def advance(self):
        self.place += self.drift + self.rng.normal()

    def measure(self):
        return {"prey": self.place, "predators": 1}


class Cycles(PredPreyModel):
    """Lotka and Volterra's equations by leapfrog steps, which cost next to nothing."""

    birth: float = parameter(default=0.55, meaning="Of hares")
    predation: float = parameter(default=0.028, meaning="Of hares")
    death: float = parameter(default=0.8, meaning="Of lynx")
    growth: float = parameter(default=0.024, meaning="Of lynx")

    def setup(self):
        self.hares, self.lynx = 34.0, 6.0

    def advance(self):
        for _ in range(5):
            self.hares *= math.exp(0.1 * (self.birth - self.predation * self.lynx))
            self.lynx *= math.exp(min(0.2 * (self.growth * self.hares - self.death), 5))
            self.hares *= math.exp(0.1 * (self.birth - self.predation * self.lynx))

    def measure(self):
        return {"prey": self.hares, "predators": self.lynx}


def between(low, high, **more):
    return {"from": low, "to": high, **more}


def output_of(model, steps, **parameters):
    run = model(**{"rng": 1} | parameters)
    run.run(steps)
    return run.datacollector.get_model_vars_dataframe().reset_index()


def noisy_line(count=15, error=1.0, seed=0):
    prey = 10 + np.arange(count) + error * np.random.default_rng(seed).standard_normal(count)
    return pd.DataFrame({"step": range(count), "prey": prey})


def quick(model, data, parameters, **settings):
    """A small, silent fit in this process. What it would warn of is in its `notes`."""
    defaults = {"time": "step", "columns": "prey", "errors": "absolute", "runs": 400, "seed": 1}
    defaults |= {"workers": 0, "progress": False}
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        return fit(model, data, parameters, **defaults | settings)
