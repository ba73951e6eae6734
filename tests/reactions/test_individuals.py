import itertools

import numpy as np
import pytest
from scipy import linalg, stats

from mesa_predprey.core.kernels.random import fill_words
from tests.reactions import verification
from tests.reactions.networks import ONE_SITE, Holling, Voles, after, template

HEADS = verification.HEADS


@pytest.mark.slow
@pytest.mark.parametrize("check", verification.CHECKS)
def test_against_an_outside_truth(check):
    figures = list(check(1))
    assert figures
    assert [f for f in figures if not f.errors_off < verification.MOST_ERRORS] == []


def walk_generator(shape, boundary, rates):
    """Of one walker, with a last state for one that is lost."""
    sites = list(np.ndindex(shape))
    generator = np.zeros((len(sites) + 1,) * 2)
    for (row, site), axis, way in itertools.product(enumerate(sites), (0, 1), (-1, 1)):
        there = list(site)
        there[axis] += way
        if boundary == "periodic" or shape[axis] == 1:
            there[axis] %= shape[axis]
        edge = -1 if boundary == "absorbing" else row
        generator[row, sites.index(tuple(there)) if tuple(there) in sites else edge] += rates[site]
        generator[row, row] -= rates[site]
    return generator


@pytest.mark.parametrize("boundary", ["periodic", "no-flux", "absorbing"])
@pytest.mark.parametrize("shape", [(4, 3), (5, 1), (1, 5), (2, 2)])
def test_hops_spread_as_the_exact_walk_and_the_fields_do(shape, boundary):
    diffusion, start = np.random.default_rng(0).uniform(0.05, 0.4, shape), np.zeros(shape)
    start[0, -1] = walkers = 20_000
    chances = linalg.expm(walk_generator(shape, boundary, diffusion / 0.5**2))[shape[1] - 1]
    settings = {"width": shape[0], "height": shape[1], "boundary": boundary, "dx": 0.5}
    settings |= {"voles_diffusion": diffusion, "initial_voles": start}
    counts = after(1, Voles, **HEADS, **settings).densities.ravel()
    counts, possible = np.append(counts, walkers - counts.sum()), chances > 1e-12
    assert not counts[~possible].any()
    assert stats.chisquare(counts[possible], walkers * chances[possible]).pvalue > 1e-4
    fields = after(1, Voles, **settings).densities.ravel()
    np.testing.assert_allclose(fields, walkers * chances[:-1], rtol=1e-4)


def test_rates_a_million_times_apart_are_each_kept():
    arrival = np.full((40, 40), 0.02)
    arrival[3, 4] = 20_000
    heads = after(
        5, Voles, **HEADS, width=40, height=40, initial_voles=0, arrival=arrival
    ).densities[0]
    for count, mean in ((heads[3, 4], 100_000), (heads.sum() - heads[3, 4], 159.9)):
        assert abs(count - mean) < 4 * mean**0.5


def test_growth_that_outruns_the_tickets_is_still_exact():
    """In one step the rates grow 150-fold. A Yule process has the variance m (m − 1)."""
    heads = after(1, Voles, **HEADS, width=60, height=50, birth=5).densities
    mean = np.exp(5)
    assert abs(heads.mean() - mean) < 4 * np.sqrt(mean * (mean - 1) / heads.size)


def test_the_start_rounds_each_site_by_chance():
    model = Holling(
        level="individuals", width=100, height=100, system_size=10, initial_prey=0.23, rng=1
    )
    heads = np.rint(10 * model.densities)
    assert set(heads[0].flat) == {2, 3}
    assert abs(heads[0].mean() - 2.3) < 4 * np.sqrt(0.3 * 0.7) / 100
    assert (heads[1] == 2).all()


@pytest.mark.parametrize("grid", [ONE_SITE, {"width": 5, "height": 4}])
def test_a_reaction_waits_for_its_reactants(grid):
    assert not after(5, Voles, **HEADS, **grid, initial_voles=3, harvest=50).densities.any()
    assert (after(5, Voles, **HEADS, **grid, pairing=50).densities == 1).all()


def test_a_rate_that_is_zero_but_for_rounding_is_no_fault():
    model = after(
        30, Voles, level="individuals", system_size=10, initial_voles=0.1, logistic=2, K=0.3
    )
    assert model.running
    assert model.head_counts() == (3,)


@pytest.mark.parametrize("size", [30, 3000])
def test_one_site_follows_the_direct_method_event_by_event(size):
    # With few animals, the rates soon leave those that the kernel's guesses rest on.
    model = template("lotka_volterra")(
        level="individuals", system_size=size, step_time=3.0, rng=2, **ONE_SITE
    )
    stream, words = model._stream.copy(), np.empty(256, np.uint64)
    heads, time, events = np.array(model.head_counts()), 0.0, 0
    while time < 3:
        fill_words(stream, words)
        for share, wait in ((words >> np.uint64(11)) * 2.0**-53).reshape(2, -1).T:
            sums = np.cumsum([heads[0], heads.prod() / size, heads[1]])
            if (time := time - np.log1p(-wait) / sums[-1]) < 3:
                heads += [(1, 0), (-1, 1), (0, -1)][np.searchsorted(sums, share * sums[-1])]
                events += 1
    model.step()
    assert events > 128
    assert (model.head_counts(), model._level.events) == (tuple(heads), events)
