"""Five papers on spatial predator-prey dynamics, as fast Mesa models."""

import importlib
from typing import TYPE_CHECKING, Any

from mesa_predprey._version import __version__

if TYPE_CHECKING:
    from mesa_predprey.catalogue.loading import load
    from mesa_predprey.core.mesa_views.patches import Patch
    from mesa_predprey.core.mesa_views.snapshot import Predator, Prey
    from mesa_predprey.errors import InputError
    from mesa_predprey.experiments.fitting.runner import fit
    from mesa_predprey.experiments.sensitivity.runner import sensitivity
    from mesa_predprey.experiments.sweeps.ensembles import ensemble_means
    from mesa_predprey.experiments.sweeps.results import read_failures, read_results, read_snapshots
    from mesa_predprey.experiments.sweeps.runner import sweep
    from mesa_predprey.files.landscapes.reader import read_field
    from mesa_predprey.files.safe_csv import write_csv
    from mesa_predprey.papers.disordered_lattice.model import DisorderedLatticeModel
    from mesa_predprey.papers.finite_range.model import FiniteRangeModel
    from mesa_predprey.papers.life_cycle.model import LifeCycleModel
    from mesa_predprey.papers.noisy_map.model import NoisyMapModel
    from mesa_predprey.papers.reaction_diffusion.model import ReactionDiffusionModel
    from mesa_predprey.reactions.classes import reaction_model

__all__ = [
    "DisorderedLatticeModel",
    "FiniteRangeModel",
    "InputError",
    "LifeCycleModel",
    "NoisyMapModel",
    "Patch",
    "Predator",
    "Prey",
    "ReactionDiffusionModel",
    "__version__",
    "ensemble_means",
    "fit",
    "load",
    "reaction_model",
    "read_failures",
    "read_field",
    "read_results",
    "read_snapshots",
    "sensitivity",
    "sweep",
    "write_csv",
]

# Names load on first use: Mesa and Numba take seconds to import, and `predprey --help` must not.
_HOMES = {
    "InputError": "errors",
    "Patch": "core.mesa_views.patches",
    "Predator": "core.mesa_views.snapshot",
    "Prey": "core.mesa_views.snapshot",
    "ensemble_means": "experiments.sweeps.ensembles",
    "fit": "experiments.fitting.runner",
    "load": "catalogue.loading",
    "reaction_model": "reactions.classes",
    "read_failures": "experiments.sweeps.results",
    "read_field": "files.landscapes.reader",
    "read_results": "experiments.sweeps.results",
    "read_snapshots": "experiments.sweeps.results",
    "sensitivity": "experiments.sensitivity.runner",
    "sweep": "experiments.sweeps.runner",
    "write_csv": "files.safe_csv",
}

if not TYPE_CHECKING:  # so that type checkers still notice a misspelt name

    def __getattr__(name: str) -> Any:
        if name in _HOMES:
            return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)
        papers = importlib.import_module(f"{__name__}.papers")
        for model, class_name in papers.MODELS.items():
            if name == class_name:
                return papers.model_class(model)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
