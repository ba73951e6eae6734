"""The reaction-diffusion model against its twin and against py-pde."""

import numpy as np
import pytest

from mesa_predprey import ReactionDiffusionModel
from models.reaction_diffusion.agents import Patch
from models.reaction_diffusion.model import ReactionDiffusion
from tests.twins.comparison import SPECIES, history, per_cell, run_twin

ROUNDING = 1e-11
STEPS = 3
SHAPE = (9, 6)
BOUNDARIES = ("no-flux", "periodic")

# Nothing is 1 or at its default, so that a missing factor shows.
SETTINGS = {
    "alpha": 0.7,
    "beta": 6.0,
    "gamma": 0.4,
    "prey_diffusion": 0.06,
    "predator_diffusion": 0.9,
    "dx": 0.8,
    "dt": 0.04,
}


def rough_start(shape):
    rng = np.random.default_rng(0)
    return np.array([rng.uniform(0.05, 1, shape), rng.uniform(0.05, 2, shape)])


def package_fields(model):
    return np.array([model.fields[name] for name in SPECIES])


def twin_fields(twin):
    return np.array(
        [per_cell(twin.grid, lambda cell, n=name: getattr(cell.agents[0], n)) for name in SPECIES]
    )


def run_package(shape, **changes):
    model = ReactionDiffusionModel(width=shape[0], height=shape[1], **SETTINGS | changes)
    for name, field in zip(SPECIES, rough_start(shape), strict=True):
        model.set_field(name, field)
    model.run(STEPS)
    return model


def gap_to_twin(shape=SHAPE, **changes):
    """The largest difference in the final fields, or in the means collected on the way."""
    model = run_package(shape, **changes)
    twin = ReactionDiffusion(width=shape[0], height=shape[1], **SETTINGS | changes)
    start = rough_start(shape)
    for patch in twin.agents:
        patch.prey, patch.predators = start[:, *patch.cell.coordinate].tolist()
    run_twin(twin, STEPS)
    fields = np.abs(package_fields(model) - twin_fields(twin)).max()
    return np.max([fields, np.abs(history(model)[1:] - history(twin)[1:]).max()])


def test_equals_twin_with_the_slow_prey_of_fig_8():
    slow = ReactionDiffusionModel.preset("fig8-slow-prey").parameters
    assert gap_to_twin(**slow) < ROUNDING


def test_both_scatter_each_species_by_itself_over_one_cell_in_200():
    given = {"width": 100, "height": 100, "initial": "scattered", "rng": 1}
    starts = (
        package_fields(ReactionDiffusionModel(**given)),
        twin_fields(ReactionDiffusion(**given)),
    )
    for start in starts:
        assert set(np.unique(start)) == {0, 1}
        assert start.sum(axis=(1, 2)) == pytest.approx([50, 50], abs=4 * 50**0.5)
        assert start.prod(axis=0).sum() <= 3  # a quarter is expected


@pytest.mark.parametrize("boundary", BOUNDARIES)
@pytest.mark.parametrize(
    "shape", [SHAPE, (3, 37), (61, 3), (1, 8), (8, 1), (2, 2), (1, 1)], ids=str
)
def test_equals_twin(shape, boundary):
    assert gap_to_twin(shape, boundary=boundary) < ROUNDING


@pytest.mark.parametrize("dt", [0.05, 0.03, 1 / 49])
def test_cuts_a_step_into_the_same_parts_as_twin(dt):
    assert gap_to_twin(dt=dt) < ROUNDING


def test_equals_twin_from_the_default_start():
    model, twin = ReactionDiffusionModel(width=9, height=6), ReactionDiffusion(width=9, height=6)
    model.run(STEPS)
    run_twin(twin, STEPS)
    assert np.abs(package_fields(model) - twin_fields(twin)).max() < ROUNDING


right_react, right_grow = Patch.react, Patch.grow


def mirror_about_the_edge_cell(self):
    """No flux on a grid whose edge runs through the outer cells, rather than beside them."""
    links = self.cell.connections
    directions = ((1, 0), (-1, 0), (0, 1), (0, -1))
    self.neighbours = [(links.get((x, y)) or links[-x, -y]).agents[0] for x, y in directions]


def grow_from_updated_neighbours(self, dt):
    self.react()
    self.diffuse()
    right_grow(self, dt)


def leave_alpha_out_of_predation(self):
    right_react(self)
    u, v = self.prey, self.predators
    self.prey_rate = self.model.alpha * u * (1 - u) - u * v / (1 + self.model.beta * u)


def divide_by_dx_once(self):
    for other in self.neighbours:
        self.prey_rate += self.model.prey_diffusion * (other.prey - self.prey) / self.model.dx
        inflow = other.predators - self.predators
        self.predator_rate += self.model.predator_diffusion * inflow / self.model.dx


@pytest.mark.parametrize(
    ("name", "rule"),
    [
        ("meet_neighbours", mirror_about_the_edge_cell),
        ("grow", grow_from_updated_neighbours),
        ("react", leave_alpha_out_of_predation),
        ("diffuse", divide_by_dx_once),
    ],
)
def test_a_wrong_rule_is_noticed(monkeypatch, name, rule):
    monkeypatch.setattr(Patch, name, rule)
    assert gap_to_twin() > 1e6 * ROUNDING


def solve_with_py_pde(boundary, **solver):
    import pde  # takes seconds, which the quick tests need not wait for

    alpha, beta, gamma, prey_diffusion, predator_diffusion, dx, _ = SETTINGS.values()
    grid = pde.CartesianGrid(
        [(0, cells * dx) for cells in SHAPE], SHAPE, periodic=boundary == "periodic"
    )
    # SciPy's operator, since compiling the default one costs more than these runs.
    laplace = grid.make_operator("laplace", bc="auto_periodic_neumann", backend="scipy")

    class RosenzweigMacArthur(pde.PDEBase):
        def evolution_rate(self, state, t=0):
            u, v = state.data
            rate = state.copy()
            rate.data[0] = alpha * u * (1 - u - v / (1 + beta * u)) + prey_diffusion * laplace(u)
            rate.data[1] = v * (beta * u / (1 + beta * u) - gamma) + predator_diffusion * laplace(v)
            return rate

    start = pde.FieldCollection([pde.ScalarField(grid, field) for field in rough_start(SHAPE)])
    return RosenzweigMacArthur().solve(start, STEPS, tracker=None, backend="numpy", **solver).data


@pytest.mark.slow
@pytest.mark.parametrize("boundary", BOUNDARIES)
def test_euler_equals_py_pde(boundary):
    expected = solve_with_py_pde(boundary, solver="euler", dt=SETTINGS["dt"], adaptive=False)
    found = package_fields(run_package(SHAPE, boundary=boundary))
    assert np.abs(found - expected).max() < ROUNDING


@pytest.mark.slow
@pytest.mark.parametrize("boundary", BOUNDARIES)
def test_each_scheme_converges_to_py_pde_at_its_order(boundary):
    exact = solve_with_py_pde(boundary, solver="scipy", method="DOP853", rtol=1e-13, atol=1e-14)
    for scheme, order in (("euler", 1), ("rk4", 4)):
        runs = [
            run_package(SHAPE, boundary=boundary, scheme=scheme, dt=1 / n) for n in (20, 40, 80)
        ]
        errors = np.array([np.abs(package_fields(model) - exact).max() for model in runs])
        assert np.log2(errors[:-1] / errors[1:]) == pytest.approx([order, order], abs=0.25), scheme
