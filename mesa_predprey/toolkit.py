"""What it takes to write a model of your own. docs/own-model.md is the tutorial and reference.

Subclass a base, declare parameters, and fill in `setup`, `advance`, `measure` and `read_field`.
All randomness comes from `self.rng`, a NumPy generator that a kernel takes as an argument.
"""

from mesa_predprey.core.errors import InputError
from mesa_predprey.core.grids import DensityModel, GridModel
from mesa_predprey.core.guarded_kernel import kernel
from mesa_predprey.core.model import Diverged, PredPreyModel
from mesa_predprey.core.parameters import parameter, probability
from mesa_predprey.core.presets import Preset

__all__ = [
    "DensityModel",
    "Diverged",
    "GridModel",
    "InputError",
    "PredPreyModel",
    "Preset",
    "kernel",
    "parameter",
    "probability",
]
