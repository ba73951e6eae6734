"""The same claim, on the same small runs, holds for the true model and differs for a broken one."""

import dataclasses

import numpy as np
import pytest

import mesa_predprey as mp
from mesa_predprey.experiments.reproduction.data import StudyResults, reproduction_of
from mesa_predprey.experiments.reproduction.verdicts import judge

pytestmark = pytest.mark.slow


def overriding(base, **wrong):
    """A model that steps with other values than those that it reports."""

    class Broken(base):
        def advance(self):
            true = {name: vars(self)[name] for name in wrong}
            vars(self).update({k: v(self) if callable(v) else v for k, v in wrong.items()})
            super().advance()
            vars(self).update(true)

    return Broken


class EvenLattice(mp.DisorderedLatticeModel):
    def _rates_of(self, rate):
        return np.full(self.shape, getattr(self, rate))


SMALL_LATTICE = {
    "parameters": {"width": 48, "height": 48, "predation_spread": [0.0, 0.9]},
    "replicates": 6,
    "measurements": None,
}
CASES = {
    "jumps too long": (
        "life-cycle",
        "diffusion",
        {},
        overriding(mp.LifeCycleModel, prey_sigma=lambda m: 1.2 * m.prey_sigma),
    ),
    "disorder ignored": ("disordered-lattice", "prey-gain", SMALL_LATTICE, EvenLattice),
    "cosine forcing": (
        "noisy-map",
        "alternation-sine",
        {"steps": 1400, "replicates": 3},
        overriding(mp.NoisyMapModel, phase=0.0),
    ),
    "prey as quick as predators": (
        "reaction-diffusion",
        "lattice",
        {"parameters": {"beta": 14.0, "width": 64, "height": 64}},
        overriding(mp.ReactionDiffusionModel, prey_diffusion=1.0),
    ),
    "well mixed": (
        "finite-range",
        "spikes",
        {},
        overriding(mp.FiniteRangeModel, prey_sigma=0.3, predator_sigma=0.3),
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_broken_dynamics_turn_a_verdict(case, tmp_path):
    name, key, smaller, broken = CASES[case]
    [claim] = [claim for claim in reproduction_of(name).claims if claim.key == key]
    verdicts = []
    for number, model in enumerate((None, broken)):
        data = StudyResults(name, False, tmp_path / str(number), {"seed": 1, "workers": 0}, model)
        data.studies = {
            label: dataclasses.replace(study, settings={**study.settings, **smaller})
            for label, study in data.studies.items()
        }
        verdicts.append(judge(name, claim, data)["verdict"])
    assert verdicts == ["reproduced", "differs"]
