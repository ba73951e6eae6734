"""Rule programs that Hypothesis writes, compiled against the same programs run as Python.

PREDPREY_GENERATED_CLASSES=200 makes the search longer, and different each time.
"""

import os
import textwrap

import pytest
from hypothesis import HealthCheck, Phase, given, note, settings
from hypothesis import strategies as st

from tests.agents.harness import outcome, with_cases

LONGER = int(os.environ.get("PREDPREY_GENERATED_CLASSES", 0))
RULES_IN_A_CLASS = 4

# What each kind of thing can be replaced by. The first of each has no further blanks.
GRAMMAR = {
    "INT": [
        "self.whole", "i", "3", "-2", "0", "self.random.randrange(5)", "len(items)", "AGENT.whole",
        "(INT + INT)", "(INT * INT % 1001)", "(INT // INT)", "(INT % 7 << 2)", "(INT ^ INT)",
        "round(max(-99, min(99, NUMBER)))", "CELL.count(Hare)", "CELL.visits", "AGENT.double",
        "CELL.coordinate[1]", "AGENT.unique_id", "len(AGENTS)", "sum(BOOL for _ in range(3))",
        "(i := INT)", "ODD[INT % 3]",
    ],
    "NUMBER": [
        "x", "self.real", "INT", "0.1", "-0.0", "self.random.gauss(0, 2)", "AGENT.worth(INT)",
        "(NUMBER + NUMBER)", "(NUMBER * 1.5 * NUMBER)", "(NUMBER / NUMBER)", "(NUMBER % 2.5)",
        "(NUMBER if BOOL else NUMBER)", "(NUMBER or NUMBER)", "min(NUMBER, NUMBER)", "-abs(NUMBER)",
        "math.sin(NUMBER)", "halve(NUMBER)", "CELL.grass", "CELL.rate", "items[INT % 2]",
        "sum(items)", "sum(a.real * x for a in AGENTS)", "max(items, default=0)",
    ],
    "BOOL": [
        "self.flag", "self.random.random() < 0.5", "(NUMBER < NUMBER)", "(INT == NUMBER)",
        "(not BOOL)", "(BOOL and BOOL)", "(BOOL or 0 <= INT < 3)", "CELL.is_empty",
        "(AGENT is other)", "isinstance(AGENT, Fox)", "AGENT.is_alive", "(CELL != CELL)",
        "any(a.real > NUMBER for a in AGENTS)", "(INT in items)", "(other in AGENTS)",
    ],
    "CELL": [
        "home", "self.random.choice(CELL.neighborhood)", "self.model.grid[INT, INT]", "AGENT.cell",
        "min(CELLS, key=lambda c: c.grass - c.count(Fox), default=home)",
    ],
    "CELLS": [
        "home.neighborhood", "CELL.get_neighborhood(2)", "[c for c in CELLS if c.grass > NUMBER]",
    ],
    "AGENT": ["self", "other", "self.random.choice(AGENTS or [self])", "next(iter(AGENTS), other)"],
    "AGENTS": [
        "home.agents", "CELL.agents_of(Hare)", "[a for c in CELLS for a in c.agents]",
        "sorted(AGENTS, key=lambda a: a.real)[:3]",
    ],
    "ACTION": [
        "self.note(x)", "self.note(NUMBER)", "self.note_all(AGENTS)", "x = NUMBER", "x += NUMBER",
        "i = INT", "i, x = INT, i", "other = AGENT", "items.append(NUMBER)", "AGENT.real = NUMBER",
        "items = [NUMBER * k for k in items[:4] if BOOL] + [1, x]", "AGENT.whole += INT % 5",
        "AGENT.flag = BOOL", "CELL.grass *= NUMBER", "CELL.visits += 1", "self.model.kills += BOOL",
        "AGENT.move_to(CELL)", "AGENT.remove()", "other = AGENT.spawn(real=NUMBER)",
        "self.spawn(Fox, cell=CELL)", "for _ in range(12): self.spawn().remove()",
        "if BOOL: return",
    ],
}  # fmt: skip
HEADS = [
    "if BOOL:", "if BOOL:", "for i in range(INT % 4):", "for other in AGENTS[:3]:",
    "for home in CELLS[:2]:", "while self.random.random() < 0.5:",
]  # fmt: skip
START = "i, x, other, home, items = 1, 0, self, self.cell, [2, 0.5]\n"


def filled(random, text, depth):
    """The text with its blanks filled in. `:=` is not allowed everywhere within a comprehension."""
    for blank in sorted(GRAMMAR, key=len, reverse=True):
        while (start := text.find(blank)) >= 0:
            options = GRAMMAR[blank] if depth else GRAMMAR[blank][:1]
            part = filled(random, random.choice(options), depth - 1 if depth else 0)
            if " for " in text or "lambda" in text:
                part = part.replace("i := ", "")
            text = text[:start] + part + text[start + len(blank) :]
    return text


def block(random, depth, in_loop=False):
    lines = []
    for _ in range(random.randint(1, 3)):
        if depth and random.random() < 0.4:
            head = filled(random, random.choice(HEADS), 2)
            lines += [head, textwrap.indent(block(random, depth - 1, head[0] != "i"), "    ")]
            if random.random() < 0.3:
                lines += ["else:", textwrap.indent(block(random, depth - 1, in_loop), "    ")]
        elif in_loop and random.random() < 0.2:
            lines.append(filled(random, f"if BOOL: {random.choice(['break', 'continue'])}", 1))
        else:
            lines.append(filled(random, "ACTION", 3))
    return "\n".join(lines)


def run(case):
    """An error ends an activation, and the next one goes on from what it left."""
    return lambda model: [
        outcome(model, lambda model, way=way: getattr(model.agents, way)("act", case))
        for way in ("do", "shuffle_do", "random_do")
    ]


@pytest.mark.slow
@pytest.mark.timeout(600 + 60 * LONGER)
@settings(
    max_examples=LONGER or 3,
    derandomize=not LONGER,
    database=None,
    deadline=None,
    phases=[Phase.generate],
    suppress_health_check=list(HealthCheck),
)
@given(st.randoms(use_true_random=True), st.sampled_from(["", "moore = True"]))
def test_generated_rules_run_alike(random, grid):
    rules = [START + block(random, 2) + "\n" + block(random, 1) for _ in range(RULES_IN_A_CLASS)]
    cls = with_cases([rule + "\nself.note(x); self.note(i)" for rule in rules], grid)
    for case, rule in enumerate(rules):
        note(rule)
        compiled, as_python = (
            run(case)(cls(rng=case, compiled=way, max_population=150)) for way in (True, False)
        )
        assert compiled == as_python
