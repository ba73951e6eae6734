"""Each slip of a newcomer gets one message that names it, or simply works."""

import random
from pathlib import Path

import numpy as np
import pytest
from numpy.random import normal

import mesa_predprey as mp
from mesa_predprey.catalogue.lookup import find_model
from mesa_predprey.toolkit import (
    DensityModel,
    Diverged,
    GridModel,
    InputError,
    PredPreyModel,
    kernel,
    parameter,
)
from tests.small import assert_same, series
from tests.toolkit.newcomer import Grass, predprey, variant

BARE = """
from mesa_predprey.toolkit import PredPreyModel

class Debt(PredPreyModel):
    species_fields = {fields}
    def setup(self): self.owed = 0
    def advance(self): self.owed -= {rate}
    def measure(self): return {{"mood": "grim", "owed": self.owed}}
"""


@pytest.mark.parametrize("hook", ["setup", "advance", "measure"])
def test_a_forgotten_hook_is_named_before_any_run(hook):
    others = {name: vars(Grass)[name] for name in {"setup", "advance", "measure"} - {hook}}
    for use in (lambda cls: cls(), lambda cls: mp.sweep(cls, out="study")):
        with pytest.raises(InputError, match=f"Mine has no {hook} method. Define {hook}"):
            use(variant(GridModel, **others))
    assert not Path("study").exists()


def test_a_forgotten_read_field_stops_the_command_before_the_run():
    Path("debt.py").write_text(BARE.format(fields=("owed",), rate=1))
    assert "Debt has no read_field method" in predprey("run debt.py --out run", exit_code=2)
    assert not Path("run").exists()


def test_a_field_cannot_be_set_without_write_field():
    with pytest.raises(InputError, match="Grass has no write_field"):
        Grass().set_field("grass", np.ones((6, 4)))


@pytest.mark.parametrize("name", ["steps", "seed", "name", "grid", "run", "time", "_hidden"])
def test_a_parameter_cannot_take_a_name_in_use(name):
    with pytest.raises(InputError, match=f"parameter called '{name}'"):
        variant(**{name: parameter(default=1, meaning="")})


@pytest.mark.parametrize("name", ["grid", "fields", "agents", "run"])
def test_state_cannot_take_a_name_in_use(name):
    with pytest.raises(InputError, match=f"Mine.setup assigns self.{name},"):
        variant(setup=lambda self: setattr(self, name, np.zeros(3)))()


@pytest.mark.parametrize("annotation", [float, "float"])
def test_a_float_may_have_a_whole_default(annotation):
    cls = variant(rate=parameter(default=1, meaning=""), __annotations__={"rate": annotation})
    assert cls(rate=0.5).rate == 0.5


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (
            {"rate": parameter(default=0.5, meaning=""), "__annotations__": {"rate": int}},
            "Mine.rate is annotated as int, but its default is 0.5",
        ),
        ({"rate": parameter(default=None, meaning="")}, "default of Mine.rate must be a number"),
        ({"rate": parameter(default=2, meaning="", maximum=1)}, "Mine.rate is not allowed"),
        ({"species_fields": "grass"}, "must be a tuple of names"),
        ({"field_names": ("soil",)}, "lacks the species 'grass'"),
        ({"presets": {"lush": {"growth": 1}}}, "must be a dict of Preset"),
        ({"plotted_measures": ("gras",)}, "Did you mean 'grass'"),
        ({"measure": lambda self: None}, "must return a dict"),
        ({"measure": lambda self: {"grass": self.blades}}, "one number or text as 'grass'"),
        ({"measure": lambda self: {"seed": 1}}, "returns 'seed', which every run has"),
        ({"read_field": lambda self, name: self.blades.T}, r"of shape \(6, 4\), not .*\(4, 6\)"),
        ({"read_field": lambda self, name: None}, "must return an array of numbers .* not None"),
    ],
)
def test_a_faulty_class_is_explained(body, message):
    with pytest.raises(InputError, match=message):
        variant(**body)().fields["grass"]


def test_a_plain_attribute_is_told_from_a_parameter():
    with pytest.raises(InputError, match=r"Mine\.rate is a plain attribute"):
        variant(rate=0.5, __annotations__={"rate": float})(rate=0.2)


def test_read_field_may_return_the_state_itself():
    model = Grass()
    start = model.fields["grass"]
    model.step()
    assert not start.any()
    assert model.fields["grass"].all()


def test_the_memory_limit_holds_without_an_estimate():
    with pytest.raises(InputError, match="memory limit"):
        Grass.validate({"width": 60_000, "height": 60_000})
    hoard = {"setup": lambda self: setattr(self, "blades", np.zeros(10**6))}
    cls = variant(PredPreyModel, advance=Grass.advance, measure=Grass.measure, **hoard)
    with pytest.raises(InputError, match=r"needs about 0\.008 GB"):
        cls(memory_limit_gb=0.001)


def test_numpy_scalars_pass_through_checkpoints_and_sweeps():
    row = {"count": np.uint8(3), "share": np.float32(0.5), "alive": np.True_}
    cls = variant(measure=lambda self: dict(row))
    cls().save("run.ckpt")
    assert series(mp.load("run.ckpt", cls)).iloc[0].to_dict() == row
    mp.sweep(cls, steps=1, out="study", workers=0, progress=False)
    assert mp.read_results("study")[list(row)].iloc[-1].to_dict() == row


@pytest.mark.parametrize("base", [Grass, mp.LifeCycleModel])
def test_private_state_is_warned_of_until_get_state_answers_for_it(base, recwarn):
    class Forgetful(base):
        def advance(self):
            super().advance()
            self._tally = self.steps

    class Careful(Forgetful):
        def get_state(self):
            return super().get_state() | {"tally": self._tally}

        def set_state(self, state):
            super().set_state(state)
            self._tally = state["tally"]

    forgetful, careful = Forgetful(width=8, height=8), Careful(width=8, height=8)
    forgetful.run(2)
    careful.run(2)
    with pytest.warns(UserWarning, match="without the private '_tally', which"):
        forgetful.save("run.ckpt")
    careful.save("run.ckpt")
    assert mp.load("run.ckpt", Careful)._tally == 2
    assert not recwarn


def test_a_density_model_needs_only_advance_and_measure_and_may_diverge():
    class Doubling(DensityModel):
        width = height = 2

        def advance(self):
            if self.densities.max() > 5:
                raise Diverged
            self.densities = 2 * self.densities

        def measure(self):
            return {"prey": self.densities[0].mean()}

    model = Doubling()
    model.set_field("prey", np.ones((2, 2)))
    model.run(10)
    assert (series(model)["prey"].tolist(), model.stop_reason) == ([1, 2, 4, 8], "diverged")
    model.save("run.ckpt")
    assert_same(mp.load("run.ckpt"), model)


def test_a_model_with_no_fields_and_no_prey_runs():
    Path("debt.py").write_text(BARE.format(fields=(), rate=1))
    assert "0 at the start, -3 now" in predprey("run debt.py --steps 3 --out run")
    assert Path("run/overview.png").stat().st_size
    assert "no species_fields to film" in predprey("run debt.py --video a.gif", exit_code=2)


def test_an_edit_of_the_same_length_in_the_same_second_is_seen():
    for rate in (1, 2):
        Path("debt.py").write_text(BARE.format(fields=(), rate=rate))
        model = find_model("debt.py")()
        model.step()
        assert model.owed == -rate


def test_a_kernel_sees_a_changed_constant_from_another_file():
    Path("rule.py").write_text("def value(): return RATE")
    for rate in (1, 2):
        names = {"RATE": rate, "__name__": __name__}
        exec(compile(Path("rule.py").read_text(), Path("rule.py").resolve(), "exec"), names)
        assert kernel(names["value"])() == rate


def test_a_kernel_checks_its_indices():
    with pytest.raises(IndexError):
        kernel(lambda values: values[3])(np.zeros(3))


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda: np.random.random(), "uses np.random, which ignores"),  # noqa: NPY002
        (lambda: random.random(), "uses random, which ignores"),
        (lambda: normal(), "uses normal, which ignores"),  # noqa: NPY002
        (lambda self: self.blades, "outside the class"),
    ],
)
def test_a_kernel_that_cannot_work_is_refused(function, message):
    with pytest.raises(InputError, match=message):
        kernel(function)
