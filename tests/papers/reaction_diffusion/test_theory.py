"""Against the appendix of Nagano and Maeda, and against plain numerics."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from mesa_predprey.papers.reaction_diffusion import theory

LATTICE = {"alpha": 0.3, "beta": 14.0, "gamma": 0.5}
DIFFUSION = {"prey_diffusion": 0.01, "predator_diffusion": 1.0}


def test_the_domains_of_fig_2():
    assert [theory.domain(beta, 0.5) for beta in (0.5, 1, 2, 3, 5)] == ["I", "I", "II", "II", "III"]
    assert theory.domain(1e6, 1.0) == "I"
    with pytest.raises(ValueError, match="gamma"):
        theory.domain(2, 0)


@pytest.mark.parametrize("gamma", [0.2, 0.7])
def test_stability_changes_at_the_borders(gamma):
    for beta, at in zip(theory.domain_borders(gamma), [(1, 0), None], strict=True):
        below, above = (
            theory.eigenvalues(alpha=0.3, beta=beta * factor, gamma=gamma, at=at)[0].real
            for factor in (0.999, 1.001)
        )
        assert below < 0 < above


def test_fixed_points_are_at_rest_where_the_nullclines_cross():
    points = theory.fixed_points(14, 0.5)
    assert np.abs(theory.reaction(*np.transpose(points), **LATTICE)).max() < 1e-15
    prey = theory.predator_nullcline(14, 0.5)
    assert points[2] == pytest.approx((prey, theory.prey_nullcline(prey, 14)))
    assert len(theory.fixed_points(0.5, 0.5)) == 2


def test_jacobian_is_eq_a1_and_the_derivative_of_the_reaction():
    printed = [[0.3 * 0.5 * (14 - 3) / 14, -0.3 * 0.5 / 14], [0.5 * (14 - 1), 0]]
    assert theory.jacobian(**LATTICE) == pytest.approx(np.array(printed))
    point, nudge = np.array([[0.3], [0.9]]), 1e-6 * np.eye(2)
    up, down = (np.array(theory.reaction(*(point + d), **LATTICE)) for d in (nudge, -nudge))
    assert theory.jacobian(**LATTICE, at=(0.3, 0.9)) == pytest.approx((up - down) / 2e-6)


@pytest.mark.parametrize("k", [0.0, 0.3, 1.5, 3.0])
def test_dispersion_is_the_leading_eigenvalue(k):
    for dx, curvature in (0, k**2), (1, 2 - 2 * np.cos(k)):
        roots = np.linalg.eigvals(theory.jacobian(**LATTICE) - curvature * np.diag([0.01, 1]))
        found = theory.dispersion(k, **LATTICE, **DIFFUSION, dx=dx)
        assert (found.real, found.imag) == pytest.approx((roots.real.max(), roots.imag.max()))


def test_the_turing_band_ends_where_an_eigenvalue_is_zero():
    band = theory.turing_band(**LATTICE, **DIFFUSION)
    assert band[0] < band[1]
    assert theory.dispersion(2 * np.pi / np.array(band), **LATTICE, **DIFFUSION) == pytest.approx(
        [0, 0]
    )
    assert theory.turing_band(**LATTICE | {"beta": 2}, **DIFFUSION) is None
    assert theory.turing_band(**LATTICE, prey_diffusion=1, predator_diffusion=1) is None


@pytest.mark.parametrize("beta", [0.5, 2.0, 14.0])
def test_the_ode_agrees_with_direct_integration(beta):
    setting, times = LATTICE | {"beta": beta}, np.arange(0, 150, 5)

    def change(_, y):
        return theory.reaction(*y, **setting)

    direct = solve_ivp(change, (0, 150), [0.5, 0.5], "DOP853", times, rtol=1e-11, atol=0).y
    assert np.array(theory.solve_ode(0.5, 0.5, times, **setting)) == pytest.approx(direct, rel=1e-5)
