"""All that one model's rules can reach, and the running of the runtime's loops on it."""

import bisect
import threading
from collections.abc import Callable, Mapping
from types import SimpleNamespace
from typing import Any

import numba
import numpy as np
from numpy.typing import NDArray

from mesa_predprey.agents.compiler.machine import Machine
from mesa_predprey.agents.runtime.chance import Random
from mesa_predprey.agents.runtime.table import NOBODY, LimitReached, Table
from mesa_predprey.core.declarations.memory import GIGABYTE
from mesa_predprey.errors import InputError, brief

_BYTES_PER_ROW_BESIDE_THE_TABLE = 16  # the queue of turns, and a space's index


class World:
    """The root from which compiled code finds each array and parameter, by its attributes."""

    def __init__(self, model: Any, make_agent: Callable[[int, type, int], Any]) -> None:
        self.model, self._make_agent = model, make_agent
        self.classes: tuple[Any, ...] = tuple(model.agent_classes)
        self.table = Table([model._columns_of(cls) for cls in self.classes], self.has_memory_for)
        self.place = model._new_place(self.table)
        self.random = Random(model._stream)
        self.layers = _arrays_for(model._layers, model._sites)
        self.layer_arrays = {  # the same memory, indexed [x, y]
            name: np.asarray(sites).reshape(model.shape)
            for name, sites in vars(self.layers).items()
        }
        self.tallies = _arrays_for(model._tallies, 1)
        self.chosen = np.zeros(len(self.classes), bool).data
        self.joining = np.zeros(len(self.classes), bool).data
        self.is_edited = False
        self.lock = threading.RLock()  # other threads run meanwhile, and must not move the arrays
        # Models that agree on this can run the same machine code.
        self.layout = type(model), self.classes, self.table.dtype
        self._machine = Machine(self)
        self._kinds: dict[Any, tuple[int, ...]] = {}

    # Running loops.

    @property
    def is_compiled(self) -> bool:
        return self.model.compiled and not numba.config.DISABLE_JIT

    def run(self, function: Callable[..., Any], *args: Any) -> Any:
        """`function(world, *args)`, compiled unless the model says otherwise."""
        return self._machine.run(function, *args) if self.is_compiled else function(self, *args)

    def prepare(self, function: Callable[..., Any], *args: Any) -> None:
        """Compile that now, so that a mistake shows before the run."""
        self._machine.prepare(function, *args)

    def note_edit(self) -> None:
        self.is_edited |= not self.model._is_at_work

    def check_room(self, more_living: int, more_rows: int) -> None:
        """Raise, before anything changes, if so many more agents would pass a limit."""
        if more_living > 0 and self.table.living[0] + more_living > self.model.max_population:
            raise LimitReached("max_population")
        self.table.reserve(more_rows)

    def has_memory_for(self, rows: float, more_bytes: float = 0) -> bool:
        per_row = self.table.dtype.itemsize + _BYTES_PER_ROW_BESIDE_THE_TABLE
        growing = 2.5 * per_row * max(rows, self.table.used[0])  # the old table beside the new
        needed = self.model.memory_needed() + growing + more_bytes
        return needed <= self.model.memory_limit_gb * GIGABYTE

    # Classes, and their numbers in the table.

    def kind_of(self, cls: Any) -> int:
        if cls not in self.classes:
            raise self._not_listed(cls)
        return self.classes.index(cls)

    def kinds_of(self, cls: Any) -> tuple[int, ...]:
        """Of a class and its subclasses, or of a tuple of classes."""
        if cls not in self._kinds:
            wanted = cls if isinstance(cls, tuple) else (cls,)
            for one in wanted or [cls]:
                if not (isinstance(one, type) and any(issubclass(c, one) for c in self.classes)):
                    raise self._not_listed(one)
            self._kinds[cls] = tuple(i for i, c in enumerate(self.classes) if issubclass(c, wanted))
        return self._kinds[cls]

    def _not_listed(self, cls: Any) -> InputError:
        owner, names = type(self.model).__name__, [c.__name__ for c in self.classes]
        if not isinstance(cls, type):
            return InputError(f"This needs a class, such as {names[0]}, not {brief(cls)}.")
        if cls.__name__ in names:
            return InputError(
                f"{owner} lists an earlier definition of {cls.__name__}. Run the definitions of "
                "all the agents and of the model again."
            )
        return InputError(
            f"{cls.__name__} is not among the agent_classes of {owner}: {', '.join(names)}. Add it."
        )

    # From the numbers of compiled code to Python's objects, and back.

    def agent(self, row: int, cls: type | None = None) -> Any:
        return self._make_agent(self.table.id[row], cls or self.classes[self.table.kind[row]], row)

    def cell(self, site: int) -> Any:
        return self.model.grid._cells[divmod(site, self.place.height)]

    def row_of(self, unique_id: int) -> int:
        """NOBODY for an agent whose row has been given up."""
        ids, used = self.table.id, self.table.used[0]
        row = bisect.bisect_left(ids, unique_id, 1, used)
        return row if row < used and ids[row] == unique_id else NOBODY

    def rows_of(self, unique_ids: NDArray[np.int64]) -> NDArray[np.intp]:
        ids = self.column("id")
        if 64 * len(unique_ids) < len(ids):  # NumPy would copy the whole column first
            return np.array([self.row_of(one) for one in unique_ids.tolist()], np.intp)
        rows = np.searchsorted(ids, unique_ids).clip(max=len(ids) - 1)
        return np.where(ids[rows] == unique_ids, rows, NOBODY)

    def living_rows(self, kind: int | None = None) -> NDArray[np.intp]:
        kinds = self.column("kind")
        return np.flatnonzero(kinds >= 0 if kind is None else kinds == kind)

    def column(self, name: str) -> NDArray[Any]:
        """A column of the rows in use. It is a view, until the table grows."""
        return self.table.rows[name][: self.table.used[0]]


def _arrays_for(declarations: Mapping[str, Any], size: int) -> SimpleNamespace:
    return SimpleNamespace(
        **{name: np.full(size, one.default, one.kind).data for name, one in declarations.items()}
    )
