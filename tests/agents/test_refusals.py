"""A mistake is named before the run, with the user's file and line and what to write instead."""

import linecache
import re

import pytest

from mesa_predprey.toolkit import InputError, RuleError
from tests.agents.harness import FILE, define

SOURCE = """
import enum, functools, random, statistics, pandas as pd
from mesa_predprey.agents.cells import Cell
from numpy import sqrt
TABLE, WEIGHTS, SCALE, NAMES = {{1: 2}}, np.ones(3), np.float64(2), [1, 2]
GENERATOR = np.random.default_rng()
MAZE, State, cached = [[0] * 30] * 30, enum.IntEnum('State', 'WELL ILL'), functools.cache(lambda: 1)
ILL = State.ILL

def down(n):
    return down(n - 1) if n else 0

class Stranger(Animal):
    pass

class Sheep(Animal):
    energy: float = trait(default=1.0)
    age: int = trait(default=0)
    speed = 2.0

    def step(self):
        {rule}

    def feed(self, amount):
        self.energy += amount

class Farm({base}):
    agent_classes = (Sheep,)
    birth: float = probability(default=0.5, meaning="")
    kills: int = tally()
    {layer}

    def setup(self):
        self.season = 1
        raise AssertionError("the mistake was not found before the run")

    def advance(self):
        self.agents.shuffle_do("step")
"""

ON_A_GRID = {
    "self.enrgy += 1": "Did you mean 'energy'?",
    "self.hunger = 0": "hunger: float = trait(",
    "self.spawn(enegry=1)": "Did you mean 'energy'?",
    "self.unique_id = 3": "cannot be set",
    "self.energy = 'full'": "holds a float, not a str",
    "self.age = self.energy": "Use round()",
    "self.age /= 2": "Use round()",
    "self.energy = self.feed(1)": "not None",
    "self.energy = len('ab' * self.age)": "cannot work with text",
    "self.energy = {'a': 1}['a']": "dict or a set",
    "self.energy = TABLE[1]": "dict or a set",
    "self.energy = WEIGHTS[0]": "layer",
    "self.energy = SCALE": "float()",
    "self.energy = np.random.rand()": "self.random",
    "self.energy = GENERATOR.random()": "self.random",
    "self.energy = random.random()": "self.random",
    "self.energy = self.model.random.random()": "self.random",
    "self.energy = self.rng.random()": "self.random",
    "self.energy = self.cell.random.random()": "self.random",
    "self.energy = self.random.normal()": "gauss",
    "self.energy = np.exp(1)": "use math",
    "self.energy = sqrt(2)": "use math",
    "self.energy = math.sqr(2)": "Did you mean 'sqrt'?",
    "self.energy = pd.Series([1]).sum()": "advance()",
    "self.energy = statistics.mean([1])": "advance()",
    "self.energy = enrgy": "not defined",
    "self.energy = down(3)": "Use a loop",
    "self.energy = self.model.brith": "Did you mean 'birth'?",
    "self.energy = self.model.season": "Declare it with parameter",
    "self.energy = self.model.grass[0, 0]": "self.cell.grass",
    "self.energy = len(self.model.agents)": "cannot go through all agents",
    "self.energy = self.cell.gras": "Did you mean 'grass'?",
    "self.energy = self.cell + 1": "does not work on a cell and an int",
    "self.energy = self.cell.is_empty()": "Drop the parentheses",
    "self.energy = self.cell.count(Stranger)": "agent_classes",
    "self.energy = self.cell.count('Sheep')": "such as Sheep",
    "self.energy = self.count_within(Sheep, 1)": "AgentSpaceModel",
    "self.energy = NAMES[0.5]": "whole number",
    "self.energy = self._row": "cannot use _row",
    "self._x = 1e9": "cannot be set",
    "self.model.birth = 0.1": "only the model's tallies",
    "self.model.kills += 0.5": "holds an int",
    "self.model.step()": "advance()",
    "self.cell.food = 1": "layer(default=0.0)",
    "self.feed()": "missing a required argument: 'amount'",
    "self.move_to(3)": "needs a cell",
    "self.move_by(0.5, 0)": "whole number",
    "self.cell = self.cell.neighborhood": "needs a cell, not a neighbourhood",
    "self.cell = self.model.grid.all_cells.select_random_cell()": "grid[x, y]",
    "Sheep(self.model)": "self.spawn(",
    "Sheep.create_agents(self.model, 1)": "self.spawn(",
    "NAMES.append(3)": "constant",
    "print(self.energy)": "compiled=False",
    "if self.feed: pass": "add ()",
    "if self.age is self.age: pass": "Use ==",
    "for _ in range(self.energy): pass": "whole number",
    "for _ in self.cell: pass": "has no items",
    "x, y, z = self.cell.coordinate": "2 values into 3 names",
    "pairs = zip(NAMES, NAMES)": "make a list",
    "n = 1; f = lambda: n; n = 2; f()": "Pass it",
    "if self.age: x = 1\n        self.age = x": "x may have no value",
    "x = 1\n        while self.age: x = (x, x)": "nested more deeply",
    "x = [1]; x.append((x[0], 1))": "nested more deeply",
    "global SCALE; SCALE = 1": "tally",
    "try: self.feed(1)\n        except ValueError: pass": "Test for the case",
    "import math": "top of the file",
    "self.speed -= 1": "speed: float = trait(default=2.0)",
    "self.age = 'old'": "a code can stand for a text",
    "self.age = State.ILL": "plain class",
    "self.age = ILL": "plain class",
    "self.age = MAZE[self.age][0]": "400 items in all",
    "self.age = cached()": "Drop the decorator",
    "self.age = self.age in {1, 2}": "dict or a set",
    "self.energy = self.random()": "self.random.random()",
    "print(f'{self.energy:.2f}')": "compiled=False",
    "self.remove": "add ()",
    "self.die()": "remove()",
    "self.model.grid.move_agent(self, (0, 0))": "move_to(place)",
    "self.age = self.cell.x": "cell.coordinate",
    # The engine's own code checks no index, so it must get only what it was written for.
    "Cell.agents_of(self, Sheep)": "Ask an instance",
    "type(self.cell.neighborhood)([1], self)": "cannot make an object",
    "self._world.table.clear()": "cannot use _world",
}
IN_SPACE = {
    "self.cell": "AgentGridModel",
    "self.get_neighbors_in_radius(1)": "agents_within",
    "self.spawn(cell=3)": "no cells",
    "self.move_by((0.1, 0.1))": "move_by(dx, dy)",
    "self.position[0] = 1.0": "assign a whole new value",
    "self.distance_to(self.position)": "takes an agent",
    "self.nearest(Sheep).enrgy": "Did you mean 'energy'?",
}


def farm(rule, base="AgentGridModel"):
    layer = "grass: float = layer(default=1.0)" * (base == "AgentGridModel")
    return define(SOURCE.format(rule=rule, base=base, layer=layer))["Farm"]


@pytest.mark.parametrize("rule", ON_A_GRID | IN_SPACE)
def test_a_mistake_gets_its_line_and_a_remedy(rule):
    cls = farm(rule, "AgentSpaceModel" if rule in IN_SPACE else "AgentGridModel")
    with pytest.raises(RuleError) as raised:
        cls()
    message = str(raised.value)
    assert (ON_A_GRID | IN_SPACE)[rule] in message
    numbers = re.findall(rf'ile "{FILE}", line (\d+), in ', message)
    assert linecache.getline(FILE, int(numbers[0])).strip() in message
    assert linecache.getline(FILE, int(numbers[-1])).strip() in rule
    assert "numba" not in message.lower()


PHASES = """
class Sheep(Animal):
    def walk(self, target):
        self.move_to(target)
    def eat(self, amount):
        self.{rule}

class Wolf(Animal):
    def walk(self, steps):
        self.move_by(steps, 0)

class Farm(AgentGridModel):
    agent_classes = (Sheep, Wolf)
    def setup(self):
        self.pair = Sheep(self), Wolf(self, cell=(0, 0))
    def advance(self):
        self.agents_by_type[Sheep].do("walk", self.grid[1, 1])
        self.agents_by_type[Wolf].do("walk", 2)
        for phase in ("eat",):
            self.agents_by_type[Sheep].do(phase, 1)
"""


def test_a_method_with_arguments_is_checked_before_the_run_but_never_refused_on_a_guess():
    with pytest.raises(RuleError, match="no 'energy'"):
        define(PHASES.format(rule="energy += amount"))["Farm"]()
    model = define(PHASES.format(rule="move_by(amount, amount)"))["Farm"](width=4, height=4)
    model.step()
    assert [agent.pos for agent in model.pair] == [(2, 2), (2, 0)]


HERD = """
class Beast(Animal):
    def hunt(self):
        self.fangs += 1
    def weigh(self, numbers):
        self.model.total += numbers[-1]

class Sheep(Beast):
    pass

class Wolf(Beast):
    fangs: int = trait(default=0)

class Farm(AgentGridModel):
    agent_classes = (Sheep, Wolf)
    width = height = 3
    total: int = tally()
    def setup(self):
        Sheep(self), Wolf(self)
        {setup}
    def advance(self):
        {advance}
"""


def herd(setup="pass", advance="pass"):
    return define(HERD.format(setup=setup, advance=advance))["Farm"]


def test_an_inherited_method_is_checked_only_for_the_classes_that_act_on_it():
    model = herd(advance="self.agents_by_type[Wolf].do('hunt')")()
    model.run(2)
    assert model.agents[1].fangs == 2
    with pytest.raises(RuleError, match="A Sheep has no 'fangs'"):
        herd(advance="self.agents.do('hunt')")()


@pytest.mark.parametrize("members", ["agents", "agents_by_type[Wolf]"])
def test_a_misspelt_activation_is_found_before_the_run(members):
    with pytest.raises(RuleError, match=r"(?s)line 22, in Farm.advance.*Did you mean 'hunt'"):
        herd(advance=f"self.{members}.shuffle_do('hnut')")()
    herd(advance=f"self.{members}.shuffle_do('hu' + self.ending)")()


def test_long_arguments_are_refused_and_never_overrun_their_memory():
    model = herd()()
    for length in (401, 503, 5000):
        with pytest.raises(RuleError, match="400 numbers in all"):
            model.agents.do("weigh", [7] * length)
    model.agents.do("weigh", [7] * 399 + [8])
    assert model.total == 16


@pytest.mark.parametrize(
    "change", ["self.capacity = 1", "self.moore = True", "self.periodic = False"]
)
def test_a_setting_that_comes_too_late_is_not_ignored(change):
    with pytest.raises(InputError, match="in the body of Farm"):
        herd(setup=change)()
    model = herd()()
    exec(change, {"self": model})
    with pytest.raises(InputError, match="cannot change"):
        model.step()


@pytest.mark.parametrize("change", ["Wolf.fangs = 3", "Sheep.wool = trait(default=1.0)"])
def test_a_trait_that_comes_too_late_is_not_ignored(change):
    with pytest.raises(InputError, match="after the class was defined"):
        herd(setup=change)()


DECLARATIONS = {
    "class A(Animal):\n    def __init__(self, model): pass": "would never run",
    "class A(Animal):\n    def __eq__(self, other): pass": "plain name",
    "class A(Animal):\n    cell: int = trait(default=0)": "hides what every agent has",
    "class A(Animal):\n    name: str = trait(default='x')": "float, an int or a bool",
    "class A(Animal):\n    age: int = trait(default=0.5)": "The default of A.age",
    "class A(Animal):\n    grass: float = layer(default=0)": "model's class",
    "import mesa\nclass A(Animal, mesa.discrete_space.CellAgent): pass": "needs no CellAgent",
    "class M(AgentGridModel):\n    agent_classes = (int,)": "subclasses of Animal",
    "class M(AgentGridModel):\n    energy: float = trait(default=0)": "agent's class",
    "class M(AgentGridModel):\n    steps: int = tally()": "needs that name",
    "class M(AgentGridModel):\n    width: int = layer(default=0)": "width",
    "class M(AgentGridModel):\n    count: int = layer(default=0)": "each cell needs that name",
    "class M(AgentSpaceModel):\n    grass: int = layer(default=0)": "needs cells",
    "class A(Animal): pass\nclass M(AgentGridModel):\n    agent_classes = (A, A)": "two of its",
}


@pytest.mark.parametrize("source", DECLARATIONS)
def test_a_class_that_cannot_work_is_refused_where_it_is_defined(source):
    with pytest.raises(InputError, match=re.escape(DECLARATIONS[source])):
        define(source)
