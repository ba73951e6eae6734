"""Whatever the parameters, a model refuses them or keeps its invariants, within bounds."""

import numpy as np
import pytest
from hypothesis import HealthCheck, given, reject, settings
from hypothesis import strategies as st

import mesa_predprey as mp
from mesa_predprey.papers import model_class
from mesa_predprey.papers.disordered_lattice import kernels as lattice
from tests.papers.finite_range.test_neighbours import brute_force, counts
from tests.small import every_model, series

seeded = settings(
    max_examples=150,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)

# Only what sets the cost is kept small. All else ranges over its whole declared domain.
SIZES = {
    "width": st.integers(1, 9),
    "height": st.integers(1, 40),
    "initial_prey": st.integers(0, 600),
    "initial_predators": st.integers(0, 600),
    "initial_prey_density": st.floats(0, 0.5) | st.floats(0, 12),
    "initial_predator_density": st.floats(0, 0.5),
    "dt": st.floats(0.01, 0.2),
    "bins": st.integers(1, 9),
    "threads": st.integers(1, 3),
    "max_population": st.just(20_000),
    "memory_limit_gb": st.just(1.0),
}


def values_of(declared):
    if declared.choices:
        return st.sampled_from(declared.choices)
    if isinstance(declared.default, bool):
        return st.booleans()
    numbers = st.integers if isinstance(declared.default, int) else st.floats
    modest = numbers(declared.minimum, min(declared.maximum, declared.minimum + 12))
    return modest | numbers(declared.minimum, declared.maximum)


def parameters_of(cls, *, live_only=False):
    declared = {k: p for k, p in cls.declarations.items() if p.live or not live_only}
    free = {name: values_of(p) for name, p in declared.items() if name not in SIZES}
    return st.fixed_dictionaries({k: SIZES[k] for k in declared if k in SIZES}, optional=free)


def test_bounds_checks_are_on():
    one = np.ones(1, np.uint32)
    stream = np.arange(128, dtype=np.uint64)
    with pytest.raises(IndexError):
        lattice.monte_carlo_step(
            one, one[:0], 1, 1, 1, 9, True, lattice.Chances(one, one, one), stream
        )


@every_model
@seeded
@given(data=st.data(), seed=st.integers(0, 2**64))
def test_invariants(name, data, seed):
    cls = model_class(name)
    try:
        model = cls(rng=seed, **data.draw(parameters_of(cls)))
        model.run(4)
        model.update(**data.draw(parameters_of(cls, live_only=True)))
    except mp.InputError:
        reject()
    model.run(4)

    assert len(series(model)) == model.steps + 1
    assert model.steps == 8 or model.stop_reason or model.updates
    for species in ("prey", "predators"):
        field = model.fields[species]
        assert np.isfinite(field).all()
        assert field.min() >= -1e-9
        total = field.mean() if field.dtype.kind == "f" else field.sum()
        assert total == pytest.approx(series(model)[species].iloc[-1], abs=1e-9 * field.max())
    if name == "finite-range":
        assert all(((p >= 0) & (p < 1)).all() for p in model.positions.values())
    elif name in ("disordered-lattice", "life-cycle"):
        crowd = model.fields["prey"] + model.fields["predators"]
        assert crowd.max() <= model.parameters.get("site_capacity", 1)
        model.set_state(model.get_state())  # this checks the list of animals against the sites
        np.testing.assert_array_equal(model.fields["prey"] + model.fields["predators"], crowd)


def test_a_full_site_does_not_overflow_its_16_bits():
    model = mp.DisorderedLatticeModel(
        width=1, height=2, site_capacity=65_535, prey_birth=1, predation=1, predator_death=0, rng=1
    )
    model.set_fields({"prey": [[65_000, 65_535]], "predators": [[1, 0]]})
    model.run(12)
    assert model.fields["predators"].max() == 65_535
    assert sum(field.sum() for field in map(model.fields.get, model.species_fields)) <= 2 * 65_535


@seeded
@given(data=st.data(), dimensions=st.sampled_from([1, 2]), reach=st.floats(0, 0.499))
def test_neighbour_counts(data, dimensions, reach):
    coordinate = st.floats(0, 1, exclude_max=True)
    point = st.lists(coordinate, min_size=dimensions, max_size=dimensions)
    points = np.array(data.draw(st.lists(point, min_size=1, max_size=40)) * 8)
    assert counts(points, points[:40], reach) == brute_force(points, points[:40], reach)
