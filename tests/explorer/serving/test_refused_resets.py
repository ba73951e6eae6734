"""A Reset in Mesa's SolaraViz with settings that the model refuses."""

import contextlib

import ipyvuetify
import pytest
import solara
from mesa.visualization import SolaraViz

from mesa_predprey import LifeCycleModel
from mesa_predprey.errors import InputError
from mesa_predprey.explorer import model_params
from mesa_predprey.toolkit import parameter


class Named(LifeCycleModel):
    habitat: str = parameter(default="meadow", meaning="Any word")

    def check_parameters(self):
        if self.habitat == "bug":
            raise KeyError("a fault of the model's own")
        if not self.habitat.isalpha():
            raise InputError("habitat must be one word.")
        super().check_parameters()


class Page:
    def __init__(self):
        self.model = solara.reactive(Named(width=8, height=8, rng=1))
        page = SolaraViz(self.model, model_params=model_params(self.model.value))
        self.screen = solara.render(solara.AppLayout(children=[page]), handle_error=False)[1]

    def press(self, label):
        self.screen.find(ipyvuetify.Btn, children=[label]).widget.click()

    def reset_with(self, label, value):
        control = self.screen.find(ipyvuetify.VuetifyWidget, label=label).widget
        control.v_model = value
        if isinstance(control, ipyvuetify.TextField):
            control.fire_event("keyup.enter")
        self.press("Reset")
        return " ".join(alert.children[0] for alert in self.screen.find(ipyvuetify.Alert).widgets)


@pytest.fixture
def page():
    page = Page()
    yield page
    with contextlib.suppress(KeyError):  # a page that has failed says so once more
        page.screen.close()


@pytest.mark.parametrize(
    ("label", "bad", "told", "good"),
    [
        ("seed", "banana", "not 'banana'", "7"),
        ("seed", "-1", "not '-1'", " 7 "),
        ("seed", "1.5", "not '1.5'", ""),
        ("seed", "9" * 50, "from 0 to 2**128 - 1", "7"),
        ("habitat", "two words", "must be one word", "forest"),
        ("initial_prey_density", 1.0, "initial_predator_density", 0.5),
    ],
)
def test_the_page_says_why_keeps_its_run_and_takes_a_correction(label, bad, told, good, page):
    run = page.model.value
    assert told in page.reset_with(label, bad)
    page.press("Step")
    assert (page.model.value, run.steps) == (run, 1)
    assert page.reset_with(label, good) == ""
    assert page.model.value.steps == 0


def test_a_second_mistake_replaces_the_first(page):
    page.reset_with("seed", "one")
    assert page.reset_with("seed", "two").endswith("not 'two'.")


def test_a_fault_in_the_model_is_not_hidden(page):
    with pytest.raises(KeyError, match="of the model's own"):
        page.reset_with("habitat", "bug")
