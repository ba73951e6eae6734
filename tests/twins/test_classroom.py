"""What a student relies on: the apps start, seeds repeat, and a twin needs only Mesa."""

import ast
import importlib
import inspect
from pathlib import Path

import ipyvuetify
import ipywidgets
import numpy as np
import pytest
import solara
from mesa.visualization import SolaraViz
from mesa.visualization.utils import force_update

import mesa_predprey
import models
from tests.twins.comparison import history, run_twin

SMALL = {"width": 8, "height": 6}
TWINS = {
    "finite_range": ("FiniteRange", {"initial_prey": 200, "initial_predators": 200}),
    "disordered_lattice": ("DisorderedLattice", SMALL | {"predation_spread": 0.5}),
    "life_cycle": ("LifeCycle", {"width": 20, "height": 15}),
    "reaction_diffusion": ("ReactionDiffusion", SMALL | {"initial": "random"}),
    "noisy_map": ("NoisyMap", SMALL),
}


def twin_class(folder):
    return getattr(importlib.import_module(f"models.{folder}.model"), TWINS[folder][0])


@pytest.mark.parametrize("folder", TWINS)
def test_a_seed_decides_the_run(folder):
    def run(seed):
        twin = twin_class(folder)(**TWINS[folder][1], rng=seed)
        run_twin(twin, 5)
        return history(twin)

    assert run(1).shape == (6, 2)
    assert np.array_equal(run(1), run(1))
    assert not np.array_equal(run(1), run(2))


@pytest.mark.parametrize("folder", TWINS)
def test_parameters_have_the_names_of_the_package(folder):
    package_class = getattr(mesa_predprey, f"{TWINS[folder][0]}Model")
    names = set(inspect.signature(twin_class(folder)).parameters)
    assert names <= set(inspect.signature(package_class).parameters)


@pytest.mark.parametrize(
    ("folder", "given", "message"),
    [
        ("finite_range", {"dimensions": 3}, "dimensions"),
        ("finite_range", {"phase_draws": "twice"}, "phase_draws"),
        ("noisy_map", {"storage_bits": 16}, "storage_bits"),
        ("disordered_lattice", SMALL | {"predation": 1.5}, "predation"),
        ("disordered_lattice", SMALL | {"site_capacity": 1}, "site_capacity"),
        ("life_cycle", SMALL | {"initial_prey_density": 1}, "densities"),
        ("reaction_diffusion", {"boundary": "open"}, "boundary"),
        ("reaction_diffusion", {"initial": "stripes"}, "initial"),
        ("reaction_diffusion", {"dt": 0.3}, "unstable"),
    ],
)
def test_impossible_settings_are_refused(folder, given, message):
    with pytest.raises(ValueError, match=message):
        twin_class(folder)(**given)


def test_twins_import_neither_the_package_nor_numba():
    imported = set()
    for path in Path(models.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                imported.update(alias.name.split(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                imported.add(node.module.split(".")[0])
    assert "mesa" in imported
    assert not imported & {"mesa_predprey", "numba"}


# Not marked slow, although it takes seconds: it is what differs most between versions of Mesa.
@pytest.mark.parametrize("folder", TWINS)
def test_app_draws_steps_and_resets(folder):
    page = importlib.import_module(f"models.{folder}.app").page
    _, screen = solara.render(solara.AppLayout(children=[page]), handle_error=False)

    def pictures():
        return [bytes(image.value) for image in screen.find(ipywidgets.Image).widgets]

    def press(label):
        screen.find(ipyvuetify.Btn, children=[label]).widget.click()

    try:
        start = pictures()
        assert len(start) == 2  # the space and the plot
        press("Step")
        assert all(now != before for now, before in zip(pictures(), start, strict=True))
        press("Reset")  # the same pictures, if the sliders start at the model's own values
        assert pictures() == start
    finally:
        screen.close()


@pytest.mark.parametrize(
    "app",
    [f"models.{name}.app" for name in ("finite_range", "disordered_lattice", "life_cycle")]
    + ["visualization.stock"],
)
def test_an_app_outlives_its_last_animal(app):
    module = importlib.import_module(app)
    model = type(module.page.args[0])(rng=1, **({} if "range" in app else SMALL))
    page = SolaraViz(model, components=[module.draw_animals])
    _, screen = solara.render(solara.AppLayout(children=[page]), handle_error=False)
    peopled = bytes(screen.find(ipywidgets.Image).widget.value)
    for animal in list(model.agents):
        getattr(animal, "die", animal.remove)()
    force_update()
    assert bytes(screen.find(ipywidgets.Image).widget.value) != peopled
    screen.close()
