"""Building classes from text, and running a rule both compiled and as Python."""

import linecache
import math
import textwrap
import traceback

import numpy as np

from mesa_predprey import toolkit

FILE = "rules.py"

ON_A_GRID = '''
LIMIT, STEPS, ODD = 3, ((1, 0), (0, 1), (-1, 0)), [1, 3, 5]

def halve(value, by=2):
    return value / by

class Beast(Animal):
    real: float = trait(default=1.5)
    whole: int = trait(default=2)
    flag: bool = trait(default=False)
    REACH = 2

    def note(self, value):
        """Fold a value into the traits, with its type."""
        if value is None:
            self.whole = (self.whole * 3 + 1) % 1009
        elif isinstance(value, bool):
            self.flag = self.flag != value
            self.whole = (self.whole * 5 + value) % 1013
        elif isinstance(value, int):
            self.whole = (self.whole * 7 + value % 1019) % 1019
        elif isinstance(value, float):
            self.real = self.real / 3 + value if math.isfinite(self.real) else value
        elif isinstance(value, Animal):
            self.whole = (self.whole * 11 + value.unique_id) % 1021
        else:
            x, y = value.coordinate
            self.whole = (self.whole * 13 + 31 * x + y) % 1031

    def note_all(self, values):
        for value in values:
            self.note(value)

    def worth(self, factor=1, *, extra=0.0):
        return self.real * factor + extra

    @property
    def double(self):
        return 2 * self.whole

    @staticmethod
    def third(value):
        return value / 3

    def act(self, case):
{cases}

class Hare(Beast):
    ears: int = trait(default=2)

class Fox(Beast):
    whole = 7
    REACH = 1

    def worth(self, factor=1, *, extra=0.0):
        return -super().worth(factor, extra=extra + 1)

class Stranger(Beast):
    pass

class Field(AgentGridModel):
    agent_classes = (Hare, Fox)
    width, height = 5, 4
    {settings}
    rate: float = probability(default=0.25, meaning="", per_site=True)
    gain: float = parameter(default=2.5, meaning="", live=True)
    mode: str = parameter(default="calm", meaning="", choices=("calm", "wild"), live=True)
    grass: float = layer(default=1.0)
    visits: int = layer(default=0)
    kills: int = tally()
    BONUS = 4

    def setup(self):
        Hare.create_agents(self, 9, real=self.rng.normal(size=9), whole=np.arange(9))
        Fox.create_agents(self, 4, real=self.rng.normal(size=4))

    def advance(self):
        self.agents.shuffle_do("act", 0)

    def is_rich(self, cell):
        return cell.grass > self.gain / 10
'''.replace("case):\n{cases}", "case: int):\n{cases}")


def define(source):
    """The names that some text defines. As in a notebook, its file is known only to linecache."""
    source = textwrap.dedent(source)
    linecache.cache[FILE] = (len(source), None, source.splitlines(keepends=True), FILE)
    names = {name: getattr(toolkit, name) for name in toolkit.__all__}
    names |= {"np": np, "math": math, "__name__": "rules"}
    exec(compile(source, FILE, "exec"), names)
    return names


def with_cases(cases, settings="", template=ON_A_GRID):
    """The model of a template, whose agents do `cases[i]` when they get `act(i)`."""
    calls = [f"        if case == {i}: self.case_{i}()" for i in range(len(cases))]
    methods = [
        f"    def case_{i}(self):\n{textwrap.indent(textwrap.dedent(case).strip(), ' ' * 8)}"
        for i, case in enumerate(cases)
    ]
    return define(template.format(cases="\n".join(calls + methods), settings=settings))["Field"]


def state_of(model):
    """All that a rule can change. Each float counts by its bits, but all NaNs are one."""

    def plain(value):
        if isinstance(value, dict):
            return {name: plain(item) for name, item in value.items()}
        return repr(value.tolist() if isinstance(value, np.ndarray) else value)

    data = {"stream": model._stream}
    model.checkpoint_parts()[0].store(data)
    return plain(data)


def outcome(model, action):
    """The error's type, words and line in the user's file, if there is one; and the state."""
    try:
        action(model)
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == FILE]
        return (type(error), str(error), lines[-1:]), state_of(model)
    return None, state_of(model)


def both_ways(cls, action, **parameters):
    """The error that `action` raises, or None, once both ways of running are seen to agree."""
    compiled, as_python = (
        outcome(cls(**{"rng": 1} | parameters, compiled=way), action) for way in (True, False)
    )
    assert compiled == as_python
    return compiled[0]
