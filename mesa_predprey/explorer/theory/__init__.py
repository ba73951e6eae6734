"""Theory beside simulation: each paper's live panels, and plain ones for any other model."""

from mesa_predprey import papers
from mesa_predprey.core.model import PredPreyModel
from mesa_predprey.explorer.theory import (
    disordered_lattice,
    finite_range,
    generic,
    life_cycle,
    noisy_map,
    reaction_diffusion,
)
from mesa_predprey.explorer.theory.exhibit import Exhibit

_EXHIBITS = {
    "finite-range": finite_range.EXHIBIT,
    "disordered-lattice": disordered_lattice.EXHIBIT,
    "life-cycle": life_cycle.EXHIBIT,
    "reaction-diffusion": reaction_diffusion.EXHIBIT,
    "noisy-map": noisy_map.EXHIBIT,
}


def exhibit_for(cls: type[PredPreyModel]) -> Exhibit:
    """A subclass of one of our models is shown as that model is."""
    for name, exhibit in _EXHIBITS.items():
        if issubclass(cls, papers.model_class(name)):
            return exhibit
    return generic.EXHIBIT
