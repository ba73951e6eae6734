"""Fits against exact posteriors and pyABC, and how often their intervals cover the truth.

    python -m tests.experiments.fitting.verification [CHECK ...]

It prints a table, and fails if a figure is more than four standard errors off. All checks together
take a quarter of an hour on one core. The check `pyabc` needs `pip install pyabc`, which brings
too much with it to be among the tests' dependencies.
"""

import itertools
import logging
import math
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

from mesa_predprey import LifeCycleModel
from tests.experiments.fitting.toys import Cycles, Drift, between, output_of, quick
from tests.reactions.verification import MOST_ERRORS, Figure, difference, mean_of

ENDS = {"low": 0.025, "value": 0.5, "high": 0.975}
ERROR_SIZES = (0.02, 2.0)  # the documented prior, in roughnesses of the data

VOLES = """
reactions = ["0 -> voles @ arrival", "voles -> 0 @ death * voles"]
species = { voles = { initial = 20 } }
parameters = { arrival = 8.0, death = 0.2 }
defaults = { width = 1, height = 1, level = "individuals", system_size = 1 }
"""


def roughness(values):
    return math.sqrt(np.mean(np.diff(values, 2) ** 2) / 6)


def coverage(label, trials, ranges):
    """From pairs of a truth and its fit. Widths are shares of the ranges."""
    poor = sum(any("poor" in note for note in found.notes) for _, found in trials)
    print(f"{label}: {poor} of {len(trials)} fits were called poor")
    for name, span in ranges.items():
        low, high = np.array([f.estimates.loc[name, ["low", "high"]] for _, f in trials], float).T
        true = np.array([truth[name] for truth, _ in trials])
        share = np.mean((low <= true) & (true <= high))
        width = np.median(high - low) / (span["to"] - span["from"])
        error = math.sqrt(0.95 * 0.05 / len(trials))
        yield Figure(f"{label}: {name} covered (width {width:.2f})", share, 0.95, error)


def life_cycle(trials=100):
    """Each trial draws its truth from the ranges, and fits the series of one run."""
    fixed = {"width": 48, "height": 48}
    ranges = dict.fromkeys(["prey_sigma", "predator_sigma"], between(0.5, 2.0))
    ranges["prey_maturity"] = between(5, 20)
    found = []
    for trial in range(trials):
        rng = np.random.default_rng([1, trial])
        truth = {name: rng.uniform(0.5, 2.0) for name in ("prey_sigma", "predator_sigma")}
        truth["prey_maturity"] = int(rng.integers(5, 21))
        data = output_of(LifeCycleModel, 60, rng=10_000 + trial, **fixed, **truth)
        result = quick("life-cycle", data, fixed | ranges, columns=None, runs=1200, seed=trial)
        found.append((truth, result))
    yield from coverage("life-cycle", found, ranges)


def least_squares(trials=200):
    """Cycles like those of lynx and hare, with unequal relative errors and a tenth missing."""
    ranges = dict.fromkeys(["birth", "death"], between(0.2, 1.5))
    ranges |= dict.fromkeys(["predation", "growth"], between(0.01, 0.06))
    truth = {name: Cycles.declarations[name].default for name in ranges}
    exact, found = output_of(Cycles, 20).set_index("step")[["prey", "predators"]], []
    for trial in range(trials):
        rng = np.random.default_rng([2, trial])
        data = exact * np.exp(rng.normal(0, [0.15, 0.3], exact.shape))
        data = data.mask(rng.random(exact.shape) < 0.1)
        result = quick(Cycles, data, ranges, columns=None, errors="relative", runs=900, seed=trial)
        found.append((truth, result))
    yield from coverage("least squares", found, ranges)


def exact_drift(places):
    """The posterior's quantiles and deviation for a walk that is seen with normal errors."""
    steps, drifts = np.arange(len(places)), np.linspace(-2, 2, 2001)
    misses = places - Drift().place - drifts[:, None] * steps
    of_walk, unit = np.minimum.outer(steps, steps), np.eye(len(steps))
    density = sum(
        stats.multivariate_normal(cov=of_walk + size**2 * unit).pdf(misses)
        for size in roughness(places) * np.geomspace(*ERROR_SIZES, 60)
    )
    return summarised(drifts, density)


def summarised(values, weights):
    order = np.argsort(values)
    below = weights[order].cumsum() / weights.sum()
    deviation = math.sqrt(np.cov(values, aweights=weights))
    return np.interp(list(ENDS.values()), below, values[order]), deviation


def off_the_exact(size, trial, runs):
    """A fit's low, value and high less the exact ones, in the posterior's deviations."""
    data = output_of(Drift, 16, drift=0.4, rng=trial)
    data["prey"] += size * np.random.default_rng([3, trial]).standard_normal(len(data))
    expected, deviation = exact_drift(data["prey"].to_numpy())
    found = quick(Drift, data, {"drift": between(-2, 2)}, runs=runs, seed=trial)
    return (found.estimates.loc["drift", list(ENDS)].to_numpy(float) - expected) / deviation


def analytic(trials=10):
    """A random walk's drift, with and without errors of measurement."""
    for size in (0, 1.5):
        offsets = np.array([off_the_exact(size, trial, 4000) for trial in range(trials)])
        for end, each in zip(ENDS, offsets.T, strict=True):
            yield mean_of(f"drift, errors of {size}: {end} (scatter {each.std():.2f})", each, 0)


def pyabc(repeats=5, runs=15_000):
    """Arrivals and deaths by their mean and spread. pyABC gets a simulator of its own.

    Both get the same budget, since both only approach the posterior as it grows.
    """
    import pyabc

    rng, count = np.random.default_rng(4), 40

    def counts(arrival, death):
        voles, survival = [20], math.exp(-death)
        for _ in range(count):
            newcomers = rng.poisson(arrival / death * (1 - survival))
            voles.append(rng.binomial(voles[-1], survival) + newcomers)
        return np.array(voles, float)

    def summaries(values):
        return {"mean": values.mean(), "spread": values.std(), "rough": math.log(roughness(values))}

    def simulate(point):
        errors = roughness(observed) * math.exp(point["size"]) * rng.standard_normal(count + 1)
        return summaries(abs(counts(point["arrival"], point["death"]) + errors))

    observed = counts(8.0, 0.2)
    ranges = {"arrival": (2.0, 30.0), "death": (0.05, 1.0)}
    priors = ranges | {"size": np.log(ERROR_SIZES)}
    prior = pyabc.Distribution(**{k: pyabc.RV("uniform", a, b - a) for k, (a, b) in priors.items()})
    logging.getLogger("ABC").setLevel(logging.ERROR)
    np.random.seed(4)  # noqa: NPY002, as pyABC draws from it
    data = pd.DataFrame({"step": range(count + 1), "voles": observed})
    ours, theirs = [], []
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "voles.toml")).write_text(VOLES)
        for seed in range(repeats):
            sampler = pyabc.ABCSMC(
                simulate,
                prior,
                pyabc.AdaptivePNormDistance(),
                250,
                sampler=pyabc.SingleCoreSampler(),
            )
            sampler.new(f"sqlite:///{folder}/history.db", summaries(observed))
            points, weights = sampler.run(max_total_nr_simulations=runs).get_distribution()
            theirs.append([summarised(points[name].to_numpy(), weights)[0] for name in ranges])
            found = quick(
                path,
                data,
                {name: between(*ends) for name, ends in ranges.items()},
                columns="voles",
                summaries=["mean(voles)", "spread(voles)"],
                runs=runs,
                seed=seed,
            )
            ours.append(found.estimates[list(ENDS)].to_numpy())
    for (i, name), (j, end) in itertools.product(enumerate(ranges), enumerate(ENDS)):
        yield difference(
            f"pyABC: {name}, {end}", np.array(ours)[:, i, j], np.array(theirs)[:, i, j]
        )


CHECKS = {check.__name__: check for check in (analytic, pyabc, least_squares, life_cycle)}

if __name__ == "__main__":
    worst = 0.0
    for check in sys.argv[1:] or CHECKS:
        for figure in CHECKS[check]():
            worst = max(worst, figure.errors_off)
            print(
                f"{figure.name:60} {figure.measured:8.3f} {figure.expected:8.3f} "
                f"{figure.errors_off:5.1f} errors off",
                flush=True,
            )
    sys.exit(int(worst > MOST_ERRORS))
