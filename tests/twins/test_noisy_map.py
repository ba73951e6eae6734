"""The noisy map against its twin: to rounding without noise, in distribution with it."""

import math
from functools import cache, partial

import numpy as np
import pytest

from mesa_predprey import NoisyMapModel
from models.noisy_map.agents import Patch
from models.noisy_map.model import NoisyMap
from tests.twins.comparison import (
    disagreements,
    history,
    oracle_runs,
    package_runs,
    per_cell,
    run_twin,
)

FIELDS = ("prey_1", "prey_2", "predators")
ROUNDING = 1e-10
RUNS = 100

# Quick seasons, so that a β of the wrong step shows, and no coefficient at its default.
SETTINGS = {
    "mu": 2.1,
    "nu": 0.9,
    "alpha": 0.04,
    "mu_z": 0.025,
    "gamma": 150.0,
    "diffusion": 0.12,
    "epsilon": 0.05,
    "eta": 0.3,
    "omega": 0.4,
    "phase": 0.7,
}
NOISY_CASES = {
    "faint noise": {"noise": 1e-9},
    "noise that clips": {"noise": 0.5},
    "random start": {"noise": 1e-3, "initial_spread": 0.2},
}


def package_fields(model):
    return np.array([model.fields[name] for name in FIELDS])


def twin_fields(twin):
    return np.array(
        [per_cell(twin.grid, lambda cell, i=i: cell.agents[0].densities[i]) for i in range(3)]
    )


def rough_start(shape):
    """Some sites are so crowded that the map takes them below zero."""
    return np.random.default_rng(0).uniform(0, 0.8, (3, *shape))


def noiseless_gap(shape=(7, 5), steps=25, settings=SETTINGS):
    """The largest difference in any field or collected mean, at any step."""
    given = settings | {"width": shape[0], "height": shape[1], "noise": 0.0}
    model, twin, start = NoisyMapModel(**given), NoisyMap(**given), rough_start(shape)
    for name, field in zip(FIELDS, start, strict=True):
        model.set_field(name, field)
    for patch in twin.agents:
        patch.densities = start[:, *patch.cell.coordinate].tolist()
    gaps = []
    for _ in range(steps):
        model.step()
        twin.step()
        gaps.append(np.abs(package_fields(model) - twin_fields(twin)).max())
    gaps.append(np.abs(history(model)[1:] - history(twin)[1:]).max())
    return np.max(gaps)


@pytest.mark.parametrize("shape", [(7, 5), (4, 37), (1, 9), (9, 1), (2, 2), (1, 1)], ids=str)
def test_equals_twin_without_noise(shape):
    assert noiseless_gap(shape) < ROUNDING


def test_equals_twin_at_the_default_coefficients():
    assert noiseless_gap(settings={}) < ROUNDING


def test_equals_twin_with_32_bit_storage():
    """ROUNDING is far below the spacing of such floats, so both round at the same places."""
    assert noiseless_gap(settings=SETTINGS | {"storage_bits": 32}) < ROUNDING


@pytest.mark.parametrize("bits", [64, 32])
def test_32_bit_storage_holds_only_such_floats_from_the_start(bits):
    given = {"width": 6, "height": 5, "initial_spread": 0.1, "storage_bits": bits, "rng": 1}
    model, twin = NoisyMapModel(**given), NoisyMap(**given)
    for _ in range(3):
        for fields in (package_fields(model), twin_fields(twin)):
            assert np.array_equal(fields, fields.astype(np.float32)) == (bits == 32)
        model.step()
        twin.step()


def beta_of_the_next_step(self, n):
    return 1 + self.epsilon + self.eta * math.cos(self.omega * (n + 1) + self.phase)


def settle_without_clipping(self):
    self.densities = self.upcoming


def settle_by_reflecting(self):
    self.densities = [abs(density) for density in self.upcoming]


def meet_across_the_edges(self):
    grid, (x, y) = self.model.grid, self.cell.coordinate
    places = ((x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1))
    self.neighbours = [grid[i % grid.width, j % grid.height].agents[0] for i, j in places]


@pytest.mark.parametrize(
    ("owner", "name", "rule"),
    [
        (NoisyMap, "competition", beta_of_the_next_step),
        (Patch, "settle", settle_without_clipping),
        (Patch, "settle", settle_by_reflecting),
        (Patch, "meet_neighbours", meet_across_the_edges),
    ],
)
def test_a_wrong_rule_is_noticed(monkeypatch, owner, name, rule):
    monkeypatch.setattr(owner, name, rule)
    assert noiseless_gap(steps=2) > 1e6 * ROUNDING


def statistics(run):
    """Moments and correlations within a run, which is an array (step, species, x, y)."""
    found = {}
    ripples = run - run.mean(axis=(2, 3), keepdims=True)
    for step in range(len(run)):
        for species, name in enumerate(FIELDS):
            ripple, label = ripples[step, species], f"{name} in snapshot {step}"
            found[label] = run[step, species].mean()
            found[f"zeros of {label}"] = np.sum(run[step, species] == 0)
            found[f"spread of {label}"] = ripple.std()
            found[f"kurtosis of {label}"] = np.mean(ripple**4) / ripple.var() ** 2
            found[f"{label} along x"] = np.mean(ripple[1:] * ripple[:-1])
            found[f"{label} along y"] = np.mean(ripple[:, 1:] * ripple[:, :-1])
            found[f"{label} with another species"] = np.mean(ripple * ripples[step, species - 1])
            found[f"{label} with the other snapshot"] = np.mean(ripple * ripples[step - 1, species])
    return found


def noisy_run(model_class, read, case, seed):
    model = model_class(width=8, height=6, **SETTINGS, **NOISY_CASES[case], rng=seed)
    snapshots = []
    for steps in (1, 2):
        run_twin(model, steps)
        snapshots.append(read(model))
    return statistics(np.array(snapshots))


@cache
def package_sample(case):
    return package_runs(partial(noisy_run, NoisyMapModel, package_fields, case), RUNS)


def compare(case):
    twin_sample = oracle_runs(partial(noisy_run, NoisyMap, twin_fields, case), RUNS)
    return disagreements(package_sample(case), twin_sample)


@pytest.mark.slow
@pytest.mark.parametrize("case", NOISY_CASES)
def test_agrees_with_twin_under_noise(case):
    assert compare(case) == {}


def noise_of_strength_q(self):
    for species, density in enumerate(self.densities):
        self.upcoming[species] += self.model.noise * density * self.random.gauss(0, 1)


def noise_shared_by_the_species(self):
    kick = math.sqrt(self.model.noise) * self.random.gauss(0, 1)
    for species, density in enumerate(self.densities):
        self.upcoming[species] += kick * density


def noise_on_the_new_density(self):
    for species in range(3):
        self.upcoming[species] *= 1 + math.sqrt(self.model.noise) * self.random.gauss(0, 1)


def noise_that_is_uniform(self):
    half_width = math.sqrt(3 * self.model.noise)  # which gives the right variance
    for species, density in enumerate(self.densities):
        self.upcoming[species] += density * self.random.uniform(-half_width, half_width)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("case", "rule"),
    [
        ("noise that clips", noise_of_strength_q),
        ("faint noise", noise_shared_by_the_species),
        ("faint noise", noise_on_the_new_density),
        ("faint noise", noise_that_is_uniform),
    ],
)
def test_wrong_noise_is_noticed(monkeypatch, case, rule):
    monkeypatch.setattr(Patch, "fluctuate", rule)
    assert compare(case)
