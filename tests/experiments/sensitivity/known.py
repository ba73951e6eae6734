"""Functions whose indices are known, as arrays and as a model."""

import math

import numpy as np

from mesa_predprey import sensitivity
from mesa_predprey.toolkit import PredPreyModel, parameter

# Of sin(x1) + 7 sin²(x2) + 0.1 x3⁴ sin(x1), with each x uniform from −π to π.
_V1, _V2 = (1 + 0.1 * math.pi**4 / 5) ** 2 / 2, 49 / 8
_V13 = 0.01 * math.pi**8 * (1 / 18 - 1 / 50)
ISHIGAMI_VARIANCE = _V1 + _V2 + _V13
ISHIGAMI_FIRST = np.array([_V1, _V2, 0]) / ISHIGAMI_VARIANCE
ISHIGAMI_TOTAL = np.array([_V1 + _V13, _V2, _V13]) / ISHIGAMI_VARIANCE

CIRCLE = {"from": -math.pi, "to": math.pi}
UNIT = {"from": 0, "to": 1}


def ishigami(x1, x2, x3):
    return np.sin(x1) + 7 * np.sin(x2) ** 2 + 0.1 * x3**4 * np.sin(x1)


class Formula(PredPreyModel):
    """It holds numbers for an output to combine, and one draw of noise."""

    species_fields = ()

    x1: float = parameter(default=0.0, meaning="")
    x2: float = parameter(default=0.0, meaning="")
    x3: float = parameter(default=0.0, meaning="")
    shuffler: float = parameter(default=0.0, meaning="It only puts the random numbers out of step")

    def setup(self):
        self.noise = self.rng.normal(size=1000)[int(999 * self.shuffler)]

    def advance(self):
        pass

    def measure(self):
        return {"y": ishigami(self.x1, self.x2, self.x3), "word": "text"}


def study(model=Formula, parameters=None, **settings):
    """A small, silent one in this process."""
    usual = {"outputs": "y", "samples": 16, "steps": 0, "seed": 1, "workers": 0, "progress": False}
    parameters = {"x1": CIRCLE, "x2": CIRCLE} if parameters is None else parameters
    return sensitivity(model, parameters, **usual | settings)
