"""The papers. Each has a folder named after it, and a line in MODELS."""

import importlib
from typing import TYPE_CHECKING

from mesa_predprey.errors import unknown

if TYPE_CHECKING:
    from mesa_predprey.core.bases.model import PredPreyModel

MODELS = {
    "finite-range": "FiniteRangeModel",
    "disordered-lattice": "DisorderedLatticeModel",
    "life-cycle": "LifeCycleModel",
    "reaction-diffusion": "ReactionDiffusionModel",
    "noisy-map": "NoisyMapModel",
}


def model_class(name: str) -> "type[PredPreyModel]":
    """The model that goes by `name` on the command line and in files."""
    if not isinstance(name, str) or name not in MODELS:
        raise unknown("model", name, MODELS)
    module = importlib.import_module(f"{__name__}.{name.replace('-', '_')}.model")
    return getattr(module, MODELS[name])
