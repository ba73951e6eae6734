"""Code is compiled once, kept on disk, and never stale."""

import numba
import pytest

from mesa_predprey.agents.compiler import native
from mesa_predprey.toolkit import RuleError
from tests.agents.harness import define

SOURCE = """
import types
SCALE, TERMS, settings = 2, [10, 20], types.ModuleType("settings")
settings.OFFSET = 0

def helper(value, more=100):
    return value + more

class Counter(Animal):
    total: int = trait(default=0)
    OWN = 1000

    def step(self):
        self.total = helper(SCALE) + TERMS[1] + self.own() + self.model.given + settings.OFFSET

    def own(self):
        return self.OWN + self.model.FIXED

class Heir(Counter):
    pass

class Counting(AgentGridModel):
    agent_classes = (Heir,)
    given: int = parameter(default=0, meaning="", live=True)
    FIXED = 0
    def setup(self): Heir(self)
    def advance(self): self.agents.do("step")
"""
EDITS = {
    "SCALE = 3": 1123,
    "TERMS[1] = 21": 1123,
    "settings.OFFSET = 1": 1123,
    "def helper(value): return 0": 1020,
    "helper.__defaults__ = (0,)": 1022,
    "helper.__code__ = (lambda value, more: 0).__code__": 1020,
    "Counter.OWN = 0": 122,
    "Heir.own = lambda self: 1": 123,
    "Counting.FIXED = 1": 1123,
}


def total_after_a_step(model):
    model.step()
    return model.agents[0].total


@pytest.mark.parametrize("edit", EDITS)
def test_an_edit_takes_effect_at_the_next_activation(edit):
    names = define(SOURCE)
    model = names["Counting"]()
    assert total_after_a_step(model) == 1122
    exec(edit, names)
    assert total_after_a_step(model) == EDITS[edit]


def test_a_model_that_hides_a_class_constant_is_not_run_with_the_old_one():
    model = define(SOURCE)["Counting"]()
    model.FIXED = 5
    with pytest.raises(RuleError, match="parameter"):
        model.step()


@pytest.fixture
def compilations(tmp_path, monkeypatch):
    texts, optimised = [], native._optimised
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(native, "_optimised", lambda text: texts.append(text) or optimised(text))
    return texts


def test_the_same_rules_are_compiled_once_and_a_damaged_file_again(compilations):
    define(SOURCE)["Counting"]()
    count = len(compilations)
    moved = define("\n\n# A comment.\n" + SOURCE)["Counting"]
    assert total_after_a_step(moved(given=7, width=3)) == 1129
    assert len(compilations) == count > 0

    for path in native.cache_folder().iterdir():
        path.write_bytes(path.read_bytes()[:-40])
    assert total_after_a_step(define(SOURCE)["Counting"]()) == 1122
    assert len(compilations) == 2 * count


def test_it_runs_where_nothing_can_be_written(compilations):
    native.cache_folder().write_text("A file in the folder's place.")
    assert total_after_a_step(define(SOURCE)["Counting"]()) == 1122
