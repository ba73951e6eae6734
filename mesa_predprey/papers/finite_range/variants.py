"""Other readings of the paper's update order, for the reproduction report to compare."""

import numpy as np

from mesa_predprey.core.declarations.parameters import parameter
from mesa_predprey.core.kernels.compiler import kernel
from mesa_predprey.core.kernels.random import Stream, fill_words, to_index, to_unit
from mesa_predprey.errors import InputError
from mesa_predprey.papers.finite_range.kernels import breed, cull, diffuse
from mesa_predprey.papers.finite_range.model import FiniteRangeModel
from mesa_predprey.papers.finite_range.neighbours import (
    Neighbours,
    Points,
    copy_point,
    find_neighbours,
    happens,
)

ORDERS = {
    "ours": "draws counted at the step's start",
    "recounted": "draws recounted in each phase",
    "simultaneous": "both species from the old state",
    "newborn-parents": "newborns can be parents",
}


@kernel
def _breed_among_all(
    animals: Points, count: int, rate: float, food: Neighbours | None, stream: Stream
) -> int:
    words, living = np.empty(2 * count, np.uint64), count
    fill_words(stream, words)
    for k in range(count):
        parent, luck = to_index(words[2 * k], living), to_unit(words[2 * k + 1])
        copy_point(animals, parent, animals, np.uint64(living))
        living += luck < rate if food is None else happens(food, animals, parent, rate, luck)
    return living


class ReorderedModel(FiniteRangeModel):
    """With `order="ours"` this is `FiniteRangeModel`, draw for draw."""

    order: str = parameter(default="ours", meaning="The update order", choices=tuple(ORDERS))

    def check_parameters(self) -> None:
        if self.phase_draws != "random":
            raise InputError("These orders draw at random. Use FiniteRangeModel for phase_draws.")
        super().check_parameters()

    def advance(self) -> None:
        prey, predators = self._with_room("prey"), self._with_room("predators")
        n, p = self.head_counts()
        stream, recounts = self._stream, self.order == "recounted"
        multiply = _breed_among_all if self.order == "newborn-parents" else breed

        diffuse(predators, p, self.predator_sigma, stream)
        diffuse(prey, n, self.prey_sigma, stream)
        before = predators[:p].copy() if self.order == "simultaneous" else None

        food = find_neighbours(prey[:n], self.feeding_range)
        hunters = multiply(predators, p, self.conversion, food, stream)
        draws = hunters if recounts else p
        hunters = cull(predators, hunters, draws, self.predator_death, None, stream)

        foes = find_neighbours(predators[:hunters] if before is None else before, self.kill_range)
        hunted = multiply(prey, n, self.prey_birth, None, stream)
        hunted = cull(prey, hunted, hunted if recounts else n, self.predation, foes, stream)

        self._counts = {"prey": hunted, "predators": hunters}
