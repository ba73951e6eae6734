"""What it takes to write a model of your own. docs/own-model.md is the tutorial and reference.

Subclass a base, declare parameters, and fill in `setup`, `advance`, `measure` and `read_field`.
All randomness comes from `self.rng`, a NumPy generator that a kernel takes as an argument.
To write the rules as agents instead, see docs/agents.md.
"""

from mesa_predprey.agents.animal import Animal
from mesa_predprey.agents.compiler.refusals import RuleError
from mesa_predprey.agents.declarations import layer, tally, trait
from mesa_predprey.agents.models.grid import AgentGridModel
from mesa_predprey.agents.models.space import AgentSpaceModel
from mesa_predprey.core.bases.grids import DensityModel, GridModel
from mesa_predprey.core.bases.model import Diverged, PredPreyModel
from mesa_predprey.core.declarations.parameters import parameter, probability
from mesa_predprey.core.declarations.presets import Preset
from mesa_predprey.core.kernels.users_kernel import kernel
from mesa_predprey.errors import InputError

__all__ = [
    "AgentGridModel",
    "AgentSpaceModel",
    "Animal",
    "DensityModel",
    "Diverged",
    "GridModel",
    "InputError",
    "PredPreyModel",
    "Preset",
    "RuleError",
    "kernel",
    "layer",
    "parameter",
    "probability",
    "tally",
    "trait",
]
