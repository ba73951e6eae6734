"""What each lesson's text claims, as checks of the variables that its cells leave behind."""

from types import SimpleNamespace

import numpy as np
import pytest


def finite_range(n):
    def rows_of_three(world, species):
        places = np.array([animal.pos[0] for animal in n.worlds[world].living(species)])
        return np.exp(6j * np.pi * places).mean()

    colonies = rows_of_three("unequal ranges", n.Prey)
    assert abs(colonies) > 1.5 * abs(rows_of_three("equal ranges", n.Prey))
    assert (colonies / rows_of_three("unequal ranges", n.Predator)).real < 0  # in the gaps
    assert 5 <= np.abs(np.fft.rfft(n.history[-1]))[1:].argmax() + 1 <= 7
    assert round(n.limit, 3) == 0.014
    contrast = n.runs.groupby("prey_sigma")["contrast"].mean()
    assert contrast[0.008] > contrast[0.010] > contrast[0.012]
    assert contrast.loc[0.014:].max() < 0.25
    assert n.before > 1
    assert n.contrast(n.model) < 0.5
    assert n.colonies[0.1] == 3
    assert 9 <= n.colonies[0.03] <= 11
    assert n.bins["prey"].corr(n.bins["predators"]) > 0.5


def disordered_lattice(n):
    assert n.per_site["prey"].is_monotonic_decreasing
    assert n.gain.between(0.2, 0.3).all()
    assert (n.runs.sem() < 0.02).all(axis=None)
    assert 1.28 < n.outer / n.middle < 1.38
    assert n.even["predator_density"].is_monotonic_decreasing
    assert all(change.abs().max() < 0.05 for change in n.others.values())
    assert 0.13 < n.scatter[128] / n.scatter[32] < 0.42


def life_cycle(n):
    assert abs(n.drifts["shuffled"].iloc[-1]) < 1
    assert -3 < n.drifts["left to right"].iloc[-1] < -1
    assert 105 < n.period < 125
    assert 0.2 < n.lag / n.period < 0.3
    prey, predators = n.means["prey"], n.means["predators"]
    assert predators[2] == 0
    assert predators[8] < 1.2 * predators[4]
    assert prey[8] < 0.8 * prey[4]
    assert prey[12] == 0 < predators[12]
    starved, lasting, teeming = n.unfed.iloc[-1]
    assert starved == 0
    assert 500 < lasting < 1500
    assert teeming > 200 * 200 / 2
    assert (len(n.mended.agents), n.mended.steps) == (0, 25)
    booms = n.growth["all clocks at zero"].pct_change().nlargest(5).index
    assert sorted(booms) == [10, 20, 30, 40, 50]


def reaction_diffusion(n):
    assert n.gap < 1e-10
    assert (n.swing["max"] - n.swing["min"]).loc[:3].max() < 0.01
    assert n.swing["min"].is_monotonic_decreasing
    assert 0 < n.swing["min"][14] < 1e-6
    assert n.lone["β = 5"].min() > 1e-3
    assert n.lone["β = 14"].iloc[-1] == n.cell.fields["predators"].item() == 0
    assert n.survivors.min(axis=None) > 0.01
    assert 1.8 < n.errors[0.1] / n.errors[0.05] < 2.2
    assert 1.8 < n.errors[0.05] / n.errors[0.025] < 2.2


def noisy_map(n):
    beta = n.noisy.datacollector.get_model_vars_dataframe()["beta"]
    assert (beta > 1).idxmax() == 167
    assert not n.leads["no noise"].any()
    assert n.leads["faint noise"][800] > 300 * n.leads["faint noise"][167]
    assert n.order(n.models[1e-9]) > n.order(n.models[0.1]) > n.order(n.models[0]) == 0
    assert n.means.max() > 5 * max(n.means.iloc[0], n.means.iloc[-1])
    assert 0.9 < n.order(n.hushed) / n.order(n.noisy) < 1.1
    assert n.order(n.noisy) > 100 * n.order(n.mild)
    assert n.analysis.site_correlation(n.weak, n.strong) > 0.99
    assert round(n.strong.std() / n.weak.std()) == 10
    assert abs(n.analysis.site_correlation(n.strong, n.other)) < 0.7


def evolution(n):
    assert n.run["efficiency"].iloc[-1] > 0.85 > 0.5 > n.run["colour"].max()
    assert n.run["predators"].iloc[-100:].mean() < n.run["predators"].iloc[:50].mean() / 2
    assert n.reached[0] == pytest.approx(0.2)
    assert n.reached.loc[:0.03].is_monotonic_increasing
    assert n.reached.loc[0.03:].is_monotonic_decreasing
    assert abs(n.lacking["no inheritance"].iloc[-1] - 0.2) < 0.005
    assert 0.28 < n.lacking["no mutation"].iloc[-1] <= 0.3
    assert n.settled.iloc[-100:].mean().between(0.41, 0.47).all()


def mean_field(n):
    gaps = n.prey.sub(n.prey["equations"], axis=0).loc[50:].std()
    assert gaps["system_size 100,000"] < 0.03 < gaps["system_size 1,000"]
    assert n.prey["equations"].loc[50:].std() < 0.003
    assert all(0.7 < each / n.steady.variances["prey"] < 1.4 for each in n.scaled.values())
    assert n.lost[10] > 0.9
    assert n.lost[160] < 0.1
    assert n.means[0.25] > n.means[1] > n.means[4] > n.steady.densities["prey"]
    assert n.speeds[2] < n.speeds[64] < 2 < n.speeds["equations"] < 2.1
    assert n.meeting < 0.95 * n.if_mixed
    assert 3.5 < n.points[20].variances["prey"] / n.points[5].variances["prey"] < 4.5


def check(lesson, variables):
    globals()[lesson](SimpleNamespace(**variables))
