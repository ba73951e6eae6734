"""Each idiom that docs/from-mesa-and-netlogo.md offers for a rule compiles, and acts alike."""

import re

import pytest

from scripts.generate_docs import DOCS
from tests.small import assert_same

MODEL = """
from mesa_predprey.toolkit import *

class Sheep(Animal):
    age: int = trait(default=1)
{methods}

class Flock({base}):
    agent_classes = (Sheep,)
    birth: float = probability(default=0.5, meaning="")
    {space}
    def setup(self): Sheep.create_agents(self, 20)
    def advance(self):
        for number in range({count}):
            self.agents.select(at_most=5).do(f"idiom_{{number}}")
"""
SPACES = {
    "AgentGridModel": "grass: float = layer(default=1.0); width = height = 5",
    "AgentSpaceModel": "bins = 4",
}


def idioms():
    page = (DOCS / "from-mesa-and-netlogo.md").read_text("utf-8")
    for row in page.split("## In a rule")[1].split("\n\n")[1].splitlines()[2:]:
        *_, in_mesa, here, _ = row.split("|")
        yield from (
            x for x in re.findall("`(.*?)`", in_mesa * ("the same" in here) + here) if "self" in x
        )


@pytest.mark.parametrize("base", SPACES)
def test_the_idioms_compile(base):
    in_space = base == "AgentSpaceModel"
    lines = [x for x in idioms() if bool(re.search("move_by|within|nearest", x)) == in_space]
    assert len(lines) >= 3
    start = "r = dx = dy = 0.25" if in_space else "cell = self.model.grid[0, 0]"
    methods = "".join(f"    def idiom_{n}(self): {start}; {x}\n" for n, x in enumerate(lines))
    names = {"__name__": __name__}
    exec(MODEL.format(methods=methods, base=base, space=SPACES[base], count=len(lines)), names)
    models = [names["Flock"](rng=1, compiled=way) for way in (True, False)]
    for model in models:
        model.run(2)
    assert_same(*models)
