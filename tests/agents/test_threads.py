"""Compiled rules let other threads run. Whatever those do to the agents waits for the loop."""

import threading

import numpy as np
import pytest

from mesa_predprey.toolkit import InputError
from tests.agents.pasture import Grazer, Pasture
from tests.agents.test_space import Dots, Spot

EDITS = {
    "create": (Pasture, lambda model, agent: Grazer.create_agents(model, 5000)),
    "spawn": (Pasture, lambda model, agent: agent.spawn()),
    "remove": (Pasture, lambda model, agent: agent.remove()),
    "move": (Pasture, lambda model, agent: agent.move_by(1, 0)),
    "activate": (Pasture, lambda model, agent: model.agents.do(id)),
    "set_field": (Pasture, lambda model, agent: model.set_field("grazer", np.ones(model.shape))),
    "set_positions": (Dots, lambda model, agent: model.set_positions("spot", [])),
    "count": (Dots, lambda model, agent: agent.count_within(Spot, 0.1)),
}


@pytest.mark.parametrize("edit", EDITS)
def test_an_edit_from_another_thread_waits_for_the_activation(edit):
    cls, action = EDITS[edit]
    model, done = cls(rng=1, compiled=False), threading.Event()
    agent = model.agents[0]
    assert agent.pos  # Mesa's grid is built beforehand, as that takes time
    thread = threading.Thread(target=lambda: (action(model, agent), done.set()))

    def turn(_):
        thread.start()
        assert not done.wait(0.05)

    model.agents.random_do(turn, picks=1)
    thread.join()
    assert done.is_set()


def test_nothing_is_undone_under_the_feet_of_an_activation():
    model = Pasture(rng=1)
    with pytest.raises(InputError, match="while agents take their turns"):
        model.agents.do(lambda agent: model.set_fields({"grass": model.grass}))
