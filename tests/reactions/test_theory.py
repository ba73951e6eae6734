import numpy as np
import pytest
import sympy

from mesa_predprey import InputError
from mesa_predprey.papers.reaction_diffusion import theory as by_hand
from mesa_predprey.reactions.classes import declared_model
from mesa_predprey.reactions.kernels.intervals import bounds
from mesa_predprey.reactions.language.formulas import evaluate
from mesa_predprey.reactions.language.parser import parse_reaction
from mesa_predprey.reactions.theory.derivatives import rates_and_jacobian
from tests.reactions.networks import SCHNAKENBERG_TEXT, Holling, Seasons, Voles, template


def theory_of(reactions, **initial):
    species = ", ".join(f"{k} = {{ initial = {v}, diffusion = 1 }}" for k, v in initial.items())
    return declared_model("case", f"reactions = {reactions}\nspecies = {{ {species} }}")().theory()


def summary(theory):
    return [(*np.round([*p.densities.values()], 6), p.kind) for p in theory.fixed_points]


def test_schnakenbergs_turing_band():
    cls = declared_model("schnakenberg", SCHNAKENBERG_TEXT)
    (point,) = cls().theory().fixed_points
    assert point.densities == pytest.approx({"u": 2.01, "v": 2 / 2.01**2})
    assert point.turing_band[:2] == pytest.approx((0.211, 0.951), abs=5e-4)
    assert point.turing_band.wavelength == pytest.approx(12.87, abs=5e-3)
    assert "k from 0.211 to 0.951 grow, fastest at the wavelength 12.87" in cls.description()
    assert cls(v_diffusion=10).theory().fixed_points[0].turing_band is None
    assert cls(u_diffusion=0).theory().fixed_points[0].turing_band.high == np.inf


def test_mckane_and_newmans_noise():
    point = template("quasi_cycles")().theory().fixed_points[0]
    assert point.variances == pytest.approx({"predators": 0.796, "prey": 1.401}, abs=5e-4)
    assert point.peaks["predators"] == pytest.approx(0.125, abs=5e-4)
    omega = np.linspace(0, 60, 30_000)
    area = np.trapezoid(point.spectrum(omega)["prey"], omega) / np.pi
    assert area == pytest.approx(point.variances["prey"], rel=1e-3)


@pytest.mark.parametrize(
    ("beta", "kind"), [(2, "stable focus"), (3, "centre"), (14, "unstable focus")]
)
def test_nagano_and_maeda_as_worked_out_by_hand(beta, kind):
    point = template("reaction_diffusion")(beta=beta).theory().fixed_points[0]
    assert tuple(point.densities.values()) == pytest.approx(by_hand.coexistence_point(beta, 0.5))
    assert point.kind == kind
    k, rates = np.linspace(0, 3, 20), {"alpha": 0.3, "beta": beta, "gamma": 0.5}
    expected = by_hand.dispersion(k, **rates, prey_diffusion=0.01, predator_diffusion=1, dx=1e-4)
    np.testing.assert_allclose(point.dispersion(k).real, expected.real, atol=1e-6)


def test_nullclines():
    curves = Holling().theory().nullclines(1.2, 1.5)
    x, y = curves["prey"].T
    np.testing.assert_allclose(y, (1 - x) * (1 + 5 * x) / 2.5, atol=1e-3)
    np.testing.assert_allclose(curves["predators"][:, 0], 0.2, atol=1e-3)
    with pytest.raises(InputError, match="two species"):
        Voles().theory().nullclines(1, 1)


def test_an_allee_effect_has_two_stable_states_and_no_linear_speed():
    theory = template("allee_invasion")().theory()
    assert set(summary(theory)) == {(0, "stable node"), (0.25, "unstable node"), (1, "stable node")}
    assert theory.fixed_points[-1].invasions[0].speed is None
    assert "2 are stable" in str(theory)


def test_the_speed_of_an_invader_with_two_stages():
    """With equal diffusivities it is 2 √(D λ), and here λ² + 2λ − 3 = 0."""
    births = ["old -> old + young @ 4 * old", "young -> old @ young", "old -> 0 @ old"]
    (invasion,) = theory_of(births, young=1, old=1).fixed_points[0].invasions
    assert invasion == (("young", "old"), pytest.approx(1), pytest.approx(2))


@pytest.mark.parametrize(
    ("reactions", "initial", "expected", "words"),
    [
        (["0 -> x @ 1"], {"x": 1}, [], "no fixed point"),
        (["0 -> x @ exp(-x)"], {"x": 1}, [], "no fixed point"),
        (["2x -> x @ x^2"], {"x": 1}, [(0, "neutral")], "1 fixed point."),
        (["x -> 0 @ sqrt(x)"], {"x": 1}, [(0, "undetermined")], "no derivative"),
        (["0 -> x @ 1e6", "x -> 0 @ x / 100"], {"x": 0}, [(1e8, "stable node")], "1e+08 for x"),
        (["x -> y @ x", "y -> x @ 2y"], {"x": 3, "y": 0}, [(2, 1, "stable node")], "0.6667 for y"),
        (["0 -> x @ 2 + sin(t)", "x -> 0 @ x"], {"x": 1}, [(2, "stable node")], "as at t = 0"),
    ],
)
def test_awkward_cases_are_told(reactions, initial, expected, words):
    theory = theory_of(reactions, **initial)
    assert summary(theory) == expected
    assert words in str(theory)


def test_many_fixed_points_are_told():
    epidemic = theory_of(["S + I -> 2I @ 3 * S * I", "I -> R @ I"], S=0.9, I=0.1, R=0)
    assert "infinitely many" in str(epidemic)
    assert all(point.densities["I"] == 0 for point in epidemic.fixed_points)
    assert "only 12 are listed" in str(theory_of(["0 -> x @ 1 + sin(9x)", "x -> 0 @ 1"], x=1))


def test_sixteen_competitors():
    names = [f"s{i}" for i in range(16)]
    births = [f"{s} -> 2 {s} @ {s}" for s in names]
    deaths = [f"{s} -> 0 @ {s} * ({s} + ({' + '.join(names)}) / 16)" for s in names]
    theory = theory_of(births + deaths, **dict.fromkeys(names, 0.1))
    assert summary(theory)[0] == (*[0.5] * 16, "stable node")
    assert "only some choices" in str(theory)


def test_theory_follows_a_change_and_says_how_it_takes_a_map():
    model = Holling()
    model.update(K=np.linspace(0.2, 0.6, 108).reshape(12, 9))
    assert summary(model.theory())[0] == (0.2, 0.4, "stable focus")
    assert "A map counts as its mean here: K" in str(model.theory())


def test_the_jacobian_is_sympys():
    model = Seasons(g=0.8, rot=3, storm=1)
    names = [sympy.Symbol(name, positive=True) for name in model.species_fields]
    numbers = {k: v for k, v in model.parameters.items() if isinstance(v, float)} | {"t": 2.9}
    known = {sympy.Symbol(k): v for k, v in (numbers | {s.name: s for s in names}).items()}
    exact = sympy.Matrix([*model.theory().equations.values()]).subs(known).jacobian(names)
    for place in ([0.3, 0.5, 0.6], [2.0, 0.9, 1.4]):
        ours = rates_and_jacobian(model.network, np.array(place), numbers, 2.9)[1]
        np.testing.assert_allclose(
            ours, np.array(exact.subs(zip(names, place, strict=True)), float)
        )


@pytest.mark.parametrize(
    "rate",
    [
        "sin(3t) * cos(t^2)",
        "abs(t - 2) / (1 + t)",
        "(t - 2)^3 - 2^-t",
        "max(t, 2) - min(sqrt(t), log(t))",
        "exp(-tanh(t))",
    ],
)
def test_bounds_over_time_hold_and_close_in(rate):
    formula = parse_reaction(f"0 -> x @ {rate}", ["x"], []).rate
    for start in np.linspace(0.1, 5, 20):
        for length in (3, 0.5, 1e-6):
            low, high = bounds(formula, {}, (start, start + length), np)
            values = evaluate(formula, {"t": np.linspace(start, start + length, 200)})
            assert low - 1e-12 <= values.min() <= values.max() <= high + 1e-12
        assert high - low < 1e-3


def test_the_equations_are_typeset():
    theory = template("reaction_diffusion")().theory()
    assert r"\frac{β\,\mathrm{prey}\,\mathrm{predators}}{β\,\mathrm{prey} + 1}" in theory.latex[1]
    assert "∂predators/∂t = ──────────────── - γ⋅predators" in str(theory)
    assert "min(min(plants, 0.7), 2)" in str(Seasons().theory())
