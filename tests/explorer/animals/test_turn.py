import html
import re
import sys

import numpy as np
import pytest

from tests.explorer.visiting import Visitor, small_link
from tests.small import assert_same

FOX = """
from mesa_predprey.toolkit import AgentGridModel, Animal, layer, tally, trait

def half(amount):
    return amount / 2

class Hen(Animal):
    def step(self):
        pass

class Fox(Animal):
    energy: float = trait(default=4.0)

    def step(self):
        hens = [cell for cell in self.cell.neighborhood if cell.count(Hen)]
        self.move_to(self.random.choice(hens))
        self.cell.agents_of(Hen)[0].remove()
        self.model.kills += 1
        self.cell.scent = 3.0
        self.energy = half(self.energy)
        self.spawn()
        LAST

class Farm(AgentGridModel):
    agent_classes = (Hen, Fox)
    width = height = 8
    compiled = False
    scent = layer(default=0.0)
    kills: int = tally()

    def setup(self):
        Hen.create_agents(self, 1, cell=(4, 5))
        Fox.create_agents(self, 1, cell=(4, 4))

    def advance(self):
        ADVANCE
"""


def turn_of_the_fox(folder, last="pass", advance='self.agents.shuffle_do("step")'):
    (file := folder / "farm.py").write_text(FOX.replace("LAST", last).replace("ADVANCE", advance))
    visitor = Visitor(first=str(file))
    visitor.succeed("inspect", side=0, x=4.5 / 8, y=4.5 / 8)
    return visitor.do("turn")


def told(turn):
    """Each line's text, with what it did."""
    for line in turn["lines"]:
        code = turn["functions"][line["function"]]
        text = re.sub("<.*?>", "", code["lines"][line["line"] - code["first"]])
        yield html.unescape(text).strip(), line["notes"]


@pytest.mark.parametrize(
    "advance",
    [
        'self.agents.shuffle_do("step")',
        'self.agents_by_type[Fox].random_do("step")',
        'self.agents.select(agent_type=Fox).do("step")',
        "[fox.step() for fox in list(self.agents_by_type[Fox])]",
    ],
)
def test_each_line_tells_what_it_changed(advance, tmp_path):
    tracer = sys.gettrace()
    turn = turn_of_the_fox(tmp_path, advance=advance)["turn"]
    assert [(text[:14], notes) for text, notes in told(turn)] == [
        ("def step(self)", []),
        ("hens = [cell f", ["hens = [cell (4, 5)]"]),
        ("self.move_to(s", ["By chance, choice gives cell (4, 5).", "It moves to (4, 5)."]),
        ("self.cell.agen", ["Hen 1 is removed."]),
        ("self.model.kil", ["The tally kills goes from 0 to 1."]),
        ("self.cell.scen", ["On the cell (4, 5), scent goes from 0 to 3."]),
        ("self.energy = ", []),
        ("def half(amoun", ["amount = 4"]),
        ("return amount ", ["half gives 2."]),
        ("self.energy = ", ["Its energy goes from 4 to 2."]),
        ("self.spawn()", ["Fox 3 is born, with energy 2."]),
        ("pass", []),
    ]
    assert turn["lines"][-1]["place"] == [4.5 / 8, 5.5 / 8]
    assert sys.gettrace() is tracer


@pytest.mark.parametrize(
    ("last", "end"),
    [
        ("self.energy /= 0", "fails here with ZeroDivisionError"),
        ("while True:\n            self.energy += 1", "only the first"),
        ("while True: self.energy += 1", "only the first"),
        ("self.remove()", "the end of its turn"),
    ],
)
def test_a_turn_that_fails_or_never_ends_is_shown_as_far_as_it_goes(last, end, tmp_path):
    assert end in turn_of_the_fox(tmp_path, last)["turn"]["end"]


def test_an_agent_that_gets_no_turn_is_told_so(tmp_path):
    reply = turn_of_the_fox(tmp_path, advance='self.agents_by_type[Hen].do("step")')
    assert "no turn in the next step" in reply["error"]


def test_the_trial_is_what_the_compiled_rule_does_and_leaves_the_run_alone():
    link = small_link("template-wolf-sheep")
    visitor, blind = Visitor(link), Visitor(link)
    visitor.succeed("inspect", side=0, x=0.5, y=0.5)
    unique_id = int(visitor.status["inspection"]["title"].split()[-1])
    turns = [visitor.do("turn", attempt=attempt)["turn"] for attempt in (0, 0, 1)]
    assert turns[0]["lines"] == turns[1]["lines"] != turns[2]["lines"]
    assert not visitor.model._population._agents
    assert_same(visitor.model, blind.model)

    alone = blind.model.agents.select(lambda agent: agent.unique_id == unique_id)
    (agent,) = alone
    alone.do("step")
    assert turns[0]["lines"][-1]["place"] == (np.add(agent.pos, 0.5) / (20, 16)).tolist()
    energies = [note for _, notes in told(turns[0]) for note in notes if "Its energy" in note]
    assert energies[-1].endswith(f"to {agent.energy:.4g}.")


@pytest.mark.slow
def test_a_turn_of_several_phases_in_continuous_space():
    visitor = Visitor("?model=template-finite-range&initial_prey=800&initial_predators=800")
    visitor.succeed("show", show="prey")
    visitor.succeed("inspect", side=0, x=0.5, y=0.5)
    lines = dict(told(visitor.do("turn")["turn"]))
    methods = [text[4 : text.index("(")] for text in lines if text.startswith("def ")]
    assert methods == ["jump", "breed", "risk_death"]
    assert any(note.startswith("threat = ") for notes in lines.values() for note in notes)
