"""Each paper's main result, at its own size, through the public interface."""

import json
import subprocess
import sys

import numpy as np
import pytest

import mesa_predprey as mp
from mesa_predprey import analysis
from mesa_predprey.papers.reaction_diffusion import observe
from tests.small import series

pytestmark = pytest.mark.slow


def in_a_fresh_process(program):
    """What the program leaves in `result`, and its peak memory in MB."""
    if sys.platform != "linux":
        pytest.skip("peak memory is read from /proc")
    report = """
peak = next(line for line in open("/proc/self/status") if line.startswith("VmHWM"))
print(json.dumps([result, int(peak.split()[1]) / 1000]))"""
    source = "import json, mesa_predprey as mp\n" + program + report
    return json.loads(subprocess.check_output([sys.executable, "-c", source]))


def test_finite_range_has_six_peaks_at_step_600():
    (steps, peaks), megabytes = in_a_fresh_process("""
model = mp.FiniteRangeModel.from_preset("fig3-bottom", rng=1)
model.run(600)
result = model.steps, model.peaks""")
    assert (steps, peaks) == (600, 6)
    assert megabytes < 1000


def test_lattice_densities_gain_a_quarter_from_disorder():
    (uniform, disordered), megabytes = in_a_fresh_process("""
result = []
for spread in (0, 0.9):
    model = mp.DisorderedLatticeModel.from_preset("fig1", predation_spread=spread, rng=1)
    model.run(500)
    late = model.datacollector.get_model_vars_dataframe()[300:].mean()
    result.append([late.prey_density, late.predator_density])""")
    assert uniform == pytest.approx([1.03, 1.03], abs=0.01)
    assert np.divide(disordered, uniform) == pytest.approx([1.25, 1.25], abs=0.025)
    assert megabytes < 500


def test_noisy_map_alternates_between_exclusion_and_coexistence():
    model = mp.NoisyMapModel(noise=1e-9, rng=1)
    model.run(1400)
    assert series(model)["r12"][[800, 1400]].tolist() == pytest.approx([-1, 1], abs=0.02)


def test_life_cycle_prey_alone_grow_logistically():
    model = mp.LifeCycleModel.from_preset("logistic", rng=1)
    model.run(200)
    fit = analysis.fit_logistic(series(model)["prey"])
    assert fit.ok
    assert 0.9 < fit.capacity / 200**2 <= 1


def test_life_cycle_cycles_last_with_the_predators_behind():
    model = mp.LifeCycleModel(rng=1)
    model.run(2000)
    late = series(model)[1000:]
    period = analysis.period(late["prey"]).value
    assert 0 < analysis.lag(late["prey"], late["predators"]).value < period / 2
    assert late["prey"].std() > 0.1 * late["prey"].mean()


@pytest.mark.parametrize(
    ("beta", "label", "is_frozen"), [(5, "spiral", False), (14, "lattice", True)]
)
def test_reaction_diffusion_patterns(beta, label, is_frozen):
    model, frames = mp.ReactionDiffusionModel(beta=beta), []
    model.run(3000)
    for _ in range(64):
        model.run(3)
        frames.append([model.fields[species] for species in ("prey", "predators")])
    prey, predators = np.swapaxes(frames, 0, 1)
    assert analysis.classify_pattern(prey, predators).label == label
    assert (np.std(prey[-1] - prey[0]) < 0.01 * prey[-1].std()) == is_frozen


def test_rings_that_are_still_spreading_are_not_taken_for_spirals():
    model = mp.ReactionDiffusionModel.from_preset("fig7")
    model.run(300)
    assert observe.pattern(model) == "concentric"
