"""The runs as they were before each of the latest strokes."""

import contextlib
from collections.abc import Iterator, Sequence

from mesa_predprey.errors import InputError
from mesa_predprey.explorer.runs.run import Run

MOST_UNDOS = 10
_MOST_BYTES = 200e6  # but the latest is always kept
_BYTES_PER_ANIMAL = 100


class Undo:
    def __init__(self) -> None:
        self._moments: list[tuple[list[Run], float]] = []

    def __len__(self) -> int:
        return len(self._moments)

    @contextlib.contextmanager
    def remembering(self, runs: Sequence[Run]) -> Iterator[None]:
        """Keep the runs as they are before the block, if it succeeds."""
        try:
            before = [run.branch() for run in runs]
        except InputError:  # such a model can still be painted, and Undo stays grey
            before = []
        yield
        if before:
            self._moments.append((before, sum(map(_bytes_of, before))))
        while len(self) > 1 and (
            len(self) > MOST_UNDOS or sum(size for _, size in self._moments) > _MOST_BYTES
        ):
            del self._moments[0]

    def take_back(self) -> list[Run]:
        if not self._moments:
            raise InputError("There is no stroke to undo.")
        return self._moments.pop()[0]


def _bytes_of(run: Run) -> float:
    model = run.model
    heads = sum(model.fields[name].sum() for name in model.species_fields if run.kinds.exist)
    return model.memory_needed() + _BYTES_PER_ANIMAL * float(heads)
