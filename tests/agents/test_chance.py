"""An agent's random numbers against their distributions, and its bits against NumPy's SFC64."""

import numpy as np
import pytest
from scipy import stats

from mesa_predprey.agents.runtime.primitives import random_bits
from mesa_predprey.toolkit import AgentGridModel, Animal, trait

DISTRIBUTIONS = [
    stats.uniform(),
    stats.uniform(-1, 4),
    stats.norm(1, 2),
    stats.expon(scale=0.25),
    stats.randint(1, 7),
    stats.rv_discrete(values=([0, 1, 2], [0.2, 0, 0.8])),
    stats.randint(0, 3),
    stats.randint(0, 3),
    stats.randint(0, 5),
]


class Die(Animal):
    value: float = trait(default=0)

    def throw(self, case: int):
        random, order = self.random, list(range(5))
        random.shuffle(order)
        self.value = (
            random.random(),
            random.uniform(-1, 3),
            random.gauss(1, 2),
            random.expovariate(4),
            random.randint(1, 6),
            random.choices((0, 1, 2), (1, 0, 4))[0],
            random.randrange(3 * 2**29) % 3,  # a bias of Lemire's method would show here
            random.randrange(3 * 2**59) >> 59,
            order[0],
        )[case]


class Dice(AgentGridModel):
    agent_classes = (Die,)

    def setup(self):
        Die.create_agents(self, 200_000)

    def advance(self):
        self.agents.do("throw", 0)


@pytest.mark.parametrize("case", range(len(DISTRIBUTIONS)))
def test_draws_follow_their_distribution(case):
    values, law = Dice(rng=case).agents.do("throw", case).get("value"), DISTRIBUTIONS[case]
    shares = [1e-4, 1e-3, *np.linspace(0.02, 0.98, 49), 0.999, 0.9999]
    edges = np.unique(law.ppf(shares))
    chances = np.diff([0, *law.cdf(edges), 1])
    counts = np.bincount(np.searchsorted(edges, values), minlength=len(chances))
    is_possible = chances > 1e-12
    assert not counts[~is_possible].any()
    assert stats.chisquare(counts[is_possible], chances[is_possible] * len(values)).pvalue > 1e-4


def test_the_bits_are_those_of_sfc64():
    generator = np.random.SFC64(5)
    stream = np.repeat(generator.state["state"]["state"], 8).data
    assert [random_bits(stream) for _ in range(100)] == (generator.random_raw(100) >> 1).tolist()
