"""What a rule may use: each case gives the same run, or the same error, compiled and as Python."""

import functools

import pytest

from mesa_predprey.toolkit import InputError
from tests.agents.harness import both_ways, with_cases

WORKING = [
    "self.note(self.worth()); self.note(self.worth(2, extra=1)); self.note(self.double)",
    "self.note(halve(self.whole)); self.note(halve(by=4, value=LIMIT)); self.note(self.third(2))",
    "self.note_all((self.REACH, Fox.REACH, type(self).REACH, self.model.BONUS, self.model.steps))",
    "self.note(self.model.is_rich(self.cell)); self.note(self.cell.rate * self.model.gain)",
    "self.note(self.model.mode == 'calm'); self.note(self.model.mode in ('wild',))",
    "self.cell = self.cell.neighborhood.select_random_cell()",
    "self.move_by(*self.random.choice(STEPS)); self.note(ODD[self.whole % 3] in ODD)",
    "self.move_to(self.model.grid[self.whole, -1]); self.note(self.model.grid.width)",
    "self.cell = self.model.grid.select_random_empty_cell()",
    "self.note_all(self.cell.get_neighborhood(self.REACH, include_center=True))",
    "self.note_all(self.cell.neighborhood.select(lambda c: not c.is_empty, at_most=2).agents)",
    "self.note_all([a for c in self.cell.neighborhood for a in c.agents if isinstance(a, Hare)])",
    "self.note_all([a.ears for a in self.cell.neighborhood.agents if type(a) is Hare])",
    "self.note_all([other is self for other in self.cell.agents_of(Beast)])",
    "self.note(self.cell.count((Hare, Fox))); self.note(hasattr(self, 'ears'))",
    "self.move_to(max(self.cell.neighborhood, key=lambda c: (c.count(Hare), -c.coordinate[0])))",
    "self.note(min((a.real for a in self.cell.neighborhood.agents), default=None))",
    "self.note(sum(a.real for a in self.cell.neighborhood.agents)); self.note(sum([0.1] * 10))",
    "self.note(any(self.random.random() < 0.3 for _ in range(5))); self.note(all([]))",
    "self.note(next((a for a in self.cell.neighborhood.agents if a.real > 0), None))",
    "near = self.cell.get_neighborhood(2).agents;"
    "self.note_all(sorted(near, key=lambda a: a.whole % 3, reverse=True))",
    "self.note_all(sorted([1.0, math.nan, 0.5, self.real, -1.0]))",
    "self.note_all([i * x for i, (x, _) in enumerate(zip(ODD, reversed(range(9))), 1)])",
    "self.note_all(list(map(abs, filter(lambda x: x % 2, range(3, -6, -1)))))",
    "r = self.random; self.note_all([r.uniform(1, 2), r.gauss(1, 2), r.expovariate(3)])",
    "r = self.random; self.note_all([r.randrange(2**40), r.randrange(9, 0, -2), r.randint(1, 6)])",
    "r = self.random; self.note_all(r.sample(ODD, 2) + r.choices(ODD, [1, 0, 2.5], k=3))",
    "cells = list(self.cell.neighborhood); self.random.shuffle(cells); self.note_all(cells[::-2])",
    "x = 5; squares = [x * x for x in range(3)]; self.note(x); self.note(squares[-1])",
    "a, b = 1, 2.5; a, b = b, a; self.note(a + (a := 3) + a); self.note(b)",
    "self.note(0 < self.whole < 5); self.note(self.flag or self.whole and self.real)",
    "total = 0; total += self.real if self.whole % 2 else -0; self.note(total * -1)",
    "self.cell.grass -= 0.25; self.cell.visits += True; self.model.kills += self.cell.visits",
    "young = self.spawn(real=0); young.whole += 1; self.note(young.spawn(Fox, flag=True))",
    "self.spawn(Hare, cell=self.random.choice(self.cell.neighborhood)).move_by(1, 0)",
    "self.remove(); self.remove(); self.model.kills += self.whole + (self.cell is None)",
    """
    items = [3, 1]
    items += [4.5, None, self]
    items.insert(-1, 7); items.remove(1); items.append(items.pop(0)); items.reverse()
    del items[1]
    items[0] = items.index(7) + items.count(None)
    items.extend(items)
    self.note_all(items)
    """,
    """
    best, most = None, -math.inf
    for cell in self.cell.neighborhood:
        if best is not None and cell.grass < best.grass:
            continue
        for other in cell.agents:
            if other.real > most:
                best, most = cell, other.real
                break
        else:
            self.note(cell)
    self.note(best)
    """,
    """
    def score(other, weight=2):
        return other.real * weight + bias
    """.replace("def score", "bias = self.real\n    def score")
    + "self.note_all([score(a) for a in self.cell.agents])",
    """
    def evens(limit):
        number = 0
        while number < limit:
            yield number
            yield -0.5
            number += 2
    self.note_all(list(evens(self.whole % 7)))
    """,
    """
    rows = [[i * j for j in range(i)] for i in range(40)]
    self.note(sum(sum(row) for row in rows)); self.note(rows[3] == [0, 3, 6])
    self.note_all([any(c.count(Fox) > n for n in ODD) for c in self.cell.neighborhood])
    """,
    """
    others = self.cell.agents
    for _ in range(70):
        self.spawn().remove()
    for other in others:
        other.whole += 1
    """,
]

FAILING = [
    ("self.random.choice([c for c in self.cell.neighborhood if c.grass > 5])", IndexError),
    ("self.remove(); self.real = 1", InputError),
    ("self.remove(); self.spawn()", InputError),
    ("cell = self.cell; self.remove(); self.cell = cell", InputError),
    ("self.remove(); self.cell.grass = 0", AttributeError),
    ("self.note(ODD[self.whole])", IndexError),
    ("self.note([1][-2 - self.whole])", IndexError),
    ("items = [1]; items[self.whole + 1] = 2", IndexError),
    ("[1].remove(self.whole + 2)", ValueError),
    ("self.note(self.real / (self.whole - self.whole))", ZeroDivisionError),
    ("self.note(halve(1, self.whole * 0))", ZeroDivisionError),
    ("self.note(math.sqrt(-1 - self.whole))", ValueError),
    ("self.whole = [1, self.real][self.whole > 3]", TypeError),
    ("self.whole = 2**62; self.whole *= 2", OverflowError),
    ("self.note([a.ears for a in self.cell.get_neighborhood(9).agents][0])", AttributeError),
    ("x = None if self.whole > 3 else 1; self.note(x + 1)", TypeError),
    ("x = 1; x += [1, None][self.whole > 3]", TypeError),
    ("a, b = list(range(self.whole))", ValueError),
    ("self.note(max([a.real for a in self.cell.agents if a.real > 99]))", ValueError),
    ("self.note(next(c for c in self.cell.neighborhood if c.grass > 5))", StopIteration),
    ("self.random.randrange(self.whole, 0)", ValueError),
    ("self.cell.get_neighborhood(-self.whole)", ValueError),
    ("assert self.whole < 4, f'{self.whole} is over {LIMIT}'", AssertionError),
    ("if self.whole > 3: raise KeyError", KeyError),
]

WALLED = [
    ("self.move_by(5, 0)", "beyond the walls"),
    ("self.cell = self.model.grid[-1, 0]", "beyond the walls"),
    ("self.move_to(self.random.choice(self.cell.neighborhood))", "is full"),
    ("self.spawn()", "is full"),
]


@functools.cache
def model_of(cases, settings=""):
    return with_cases(cases, settings)


def act(case):
    return lambda model: [model.agents.shuffle_do("act", case) for _ in range(2)]


@pytest.mark.parametrize("case", range(len(WORKING)))
def test_a_rule_gives_the_same_run_both_ways(case):
    assert both_ways(model_of(tuple(WORKING)), act(case)) is None, WORKING[case]


@pytest.mark.parametrize("case", range(len(FAILING)))
def test_a_rule_raises_the_same_error_at_the_same_line_and_leaves_the_same_state(case):
    kind, _, lines = both_ways(model_of(tuple(rule for rule, _ in FAILING)), act(case))
    assert kind is FAILING[case][1]
    assert lines


@pytest.mark.parametrize("case", range(len(WALLED)))
def test_walls_and_full_cells_stop_a_move(case):
    cls = model_of(tuple(rule for rule, _ in WALLED), "periodic, capacity = False, 1")
    kind, words, _ = both_ways(cls, act(case))
    assert kind is InputError
    assert WALLED[case][1] in words
    assert words.startswith('File "rules.py", line ')


def test_a_model_goes_on_after_an_error():
    cls = model_of(tuple(rule for rule, _ in FAILING))
    model = cls(rng=1)
    for _ in range(3):
        with pytest.raises(IndexError, match="empty sequence"):
            model.step()
    assert (model.steps, len(model.agents), model.fields["hare"].sum()) == (0, 13, 9)
