"""The base of every model: parameters, seed, step loop, data collection and fields."""

import os
import random
from collections.abc import Mapping
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.core import contract
from mesa_predprey.core.arrays import ArraysOnDemand
from mesa_predprey.core.checkpoint import write_checkpoint
from mesa_predprey.core.collector import Collector, Reporters, named_reporters
from mesa_predprey.core.described import Described
from mesa_predprey.core.errors import InputError
from mesa_predprey.core.interrupts import DeferredInterrupt
from mesa_predprey.core.kernels.random import new_stream
from mesa_predprey.core.memory import DEFAULT_LIMIT_GB, check_memory, make_room
from mesa_predprey.core.parameters import Parameter, argument, parameter
from mesa_predprey.core.roster import RosterModel
from mesa_predprey.core.seeds import SeedLike, resolve_seed
from mesa_predprey.core.signature import spelled_out

STEPS = Parameter(name="steps", default=0, meaning="Number of steps", minimum=0)


class Update(NamedTuple):
    """A change made after `step` steps. `value` is None where a whole array was set."""

    step: int
    name: str
    value: Any


class Diverged(Exception):
    """Raised by `advance`, which has left the state as it was before the step."""


class PredPreyModel(Described, RosterModel):
    """A Mesa model that keeps its state in arrays.

    A subclass declares parameters and fills in `setup`, `advance`, `measure` and `read_field`.
    """

    field_names: ClassVar[tuple[str, ...]] = ("prey", "predators")
    species_fields: ClassVar[tuple[str, ...]] = ("prey", "predators")  # one for each species
    plotted_measures: ClassVar[tuple[str, ...]] = ()  # columns to draw beside the populations

    memory_limit_gb: float = parameter(
        default=DEFAULT_LIMIT_GB,
        meaning="Most memory that the model may take, in GB",
        above=0,
        live=True,
    )

    _rng_argument: SeedLike | None = argument(alias="rng", default=None)
    _seed_argument: SeedLike | None = argument(alias="seed", default=None)
    _model_reporters: Reporters | None = argument(alias="model_reporters", default=None)
    _agent_reporters: Reporters | None = argument(alias="agent_reporters", default=None)
    _type_reporters: Mapping[type, Any] | None = argument(alias="agenttype_reporters", default=None)

    def __init__(
        self,
        *,
        rng: SeedLike | None = None,
        seed: SeedLike | None = None,
        model_reporters: Reporters | None = None,
        agent_reporters: Reporters | None = None,
        agenttype_reporters: Mapping[type, Any] | None = None,
        **parameters: Any,
    ) -> None:
        """rng, seed : a whole number
            Two names for the seed. With neither, one is drawn; `model.seed` holds it.
        model_reporters, agent_reporters, agenttype_reporters : dict
            More to collect, as for `mesa.DataCollector`.
        """
        contract.check_hooks(type(self), PredPreyModel)
        parameters.pop("scenario", None)  # SolaraViz sends an empty one to any **kwargs
        self.__dict__.update(self.validate(parameters))
        given_earlier = set(vars(self))
        self.seed = resolve_seed(rng, seed)
        make_room(self.memory_needed())
        RosterModel.__init__(self, self.seed)
        self.stop_reason: str | None = None
        self.updates: list[Update] = []
        self._initial_parameters = dict(self.parameters)
        self._stream = new_stream(self.rng)
        self._field_copies: dict[str, NDArray[Any]] = {}
        self._start_row_is_stale = False
        self._machinery = set(vars(self)) - given_earlier
        contract.checked_setup(self)
        columns = contract.checked_measures(self)
        self._collector = Collector(columns, agent_reporters, agenttype_reporters)
        self._collector.collect(self)
        for name, reporter in named_reporters(model_reporters).items():
            self.add_reporter(name, reporter)

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        if "species_fields" in vars(cls) and "field_names" not in vars(cls):
            cls.field_names = cls.species_fields
        contract.check_class(cls)
        if cls.__init__ is PredPreyModel.__init__ or hasattr(cls.__init__, "generated"):
            cls.__init__ = spelled_out(PredPreyModel.__init__, cls.declarations)  # type: ignore[method-assign]

    # What a model fills in.

    def setup(self) -> None:
        """Build the starting state."""
        raise NotImplementedError

    def advance(self) -> None:
        """Move the arrays on by one step. Work through agents belongs in `step`, not here."""
        raise NotImplementedError

    def measure(self) -> dict[str, Any]:
        """The row to collect: populations and other cheap measures, the same ones each step."""
        raise NotImplementedError

    def read_field(self, name: str) -> NDArray[Any]:
        """The field `name`, indexed [x, y]."""
        raise contract.missing_hook(type(self), "read_field")

    def memory_needed(self) -> float:
        """Bytes that the model takes at its start, from the parameters alone."""
        return 0

    def apply_update(self, changes: Mapping[str, Any]) -> None:
        """Renew whatever is derived from the parameters that have just changed."""

    def limit_reached(self) -> str | None:
        """The reason why the model must not take another step, if there is one."""
        return None

    def get_state(self) -> dict[str, Any]:
        """For a checkpoint, the state that is not in public attributes; those are stored anyway."""
        return {}

    def set_state(self, state: Mapping[str, Any]) -> None:
        """Take back what `get_state` gave, raising ValueError if a kernel could not trust it."""

    # Making a model.

    @classmethod
    def validate(cls, given: Mapping[str, Any]) -> dict[str, Any]:
        values = super().validate(given)
        needed = cls._holding(values).memory_needed()
        check_memory("This model", needed, values["memory_limit_gb"], "Make it smaller")
        return values

    # Running.

    def step(self) -> None:
        """Take one step and collect a row. A model that has stopped stays as it is."""
        self._write_back()
        self._advancing = True
        try:
            self.advance()
        finally:
            self._advancing = False
            self._forget_views()
        self._advanced_to = self.steps
        if reason := self.limit_reached():
            self._stop(reason)
        self._collector.collect(self)

    def run(self, steps: int) -> None:
        """Take `steps` steps, or fewer if the model stops. Ctrl-C ends it after a whole step."""
        if type(steps) is not int or steps < 0:
            steps = STEPS.validate(steps)
        with DeferredInterrupt() as interrupt:
            for _ in range(steps):
                if not self.running or interrupt.pending:
                    break
                self._tick_among_events()

    def _tick(self) -> None:
        if not self.steps:
            self._settle()
        self._advanced_to = self.steps
        self._set_clock(self.steps + 1)
        try:
            self._user_step()
        except Diverged:
            self._set_clock(self._advanced_to)
            self._stop("diverged")
            self._collector.collect(self)
        except BaseException:
            self._set_clock(self._advanced_to)
            raise

    def _stop(self, reason: str | None) -> None:
        self.stop_reason = reason
        self.running = reason is None

    # Changing a running model.

    def update(self, **changes: Any) -> None:
        """Change parameters between steps: all of them or, on an error, none.

        Each change is noted in `updates`. A stopped model goes on if its cause is gone.
        """
        values = self.validate({**self.parameters, **changes})
        changes = {k: values[k] for k in changes if not np.array_equal(values[k], vars(self)[k])}
        for name in changes:
            if not self.declarations[name].live:
                raise InputError(f"{name} cannot change during a run. Make a new model with it.")
        if changes:
            self._settle()
            self.__dict__.update(changes)
            self.apply_update(changes)
            self._note_changes(changes)

    def reset_rng(self, rng: SeedLike | None = None) -> None:
        """Restart all randomness from the seed `rng`, by default the model's own."""
        seed = self.seed if rng is None else resolve_seed(rng)
        self.rng = np.random.default_rng(seed)
        self.random.setstate(random.Random(seed).getstate())
        self._stream = new_stream(self.rng)
        self.updates.append(Update(self.steps, "rng", seed))

    def _note_changes(self, changes: Mapping[str, Any]) -> None:
        for name, value in changes.items():
            update = Update(self.steps, name, None if isinstance(value, np.ndarray) else value)
            if self.updates[-1:] != [update]:
                self.updates.append(update)
        self._field_copies.clear()
        self._start_row_is_stale = self.steps == 0
        if self.stop_reason:
            self._stop(self.limit_reached())

    # Looking at a model.

    @property
    def fields(self) -> Mapping[str, NDArray[Any]]:
        """Each field as a read-only copy, indexed [x, y]."""
        return ArraysOnDemand("field", self.field_names, self._field)

    @property
    def datacollector(self) -> Any:
        """The `mesa.DataCollector`, with a row at the start and after each step."""
        self._settle()
        return self._collector

    @datacollector.setter
    def datacollector(self, collector: Any) -> None:
        self._collector = collector

    def add_reporter(self, name: str, reporter: Any) -> None:
        """Collect one more column from now on: a function of the model, or an attribute's name."""
        self.datacollector.add_reporter(self, name, reporter)

    def __repr__(self) -> str:
        if "_collector" not in vars(self):  # a debugger may ask before the model is built
            return object.__repr__(self)
        return f"<{self._as_call(rng=self.seed)} at step {self.steps:,}>"

    def _repr_html_(self) -> str:
        from mesa_predprey.drawing.card import model_card

        return model_card(self)

    def _field(self, name: str) -> NDArray[Any]:
        self._write_back()
        if self._advancing or name not in self._field_copies:
            self._field_copies[name] = contract.checked_field(self, name)
        return self._field_copies[name]

    def _measure_now(self) -> dict[str, Any]:
        self._write_back()
        return self.measure()

    def _write_back(self) -> None:
        """Bring the arrays up to date with what was written through agents."""

    def _settle(self) -> None:
        self._write_back()
        if self._start_row_is_stale:
            self._start_row_is_stale = False
            self._collector.collect(self)

    def _forget_views(self) -> None:
        """The arrays have changed: drop what was built from them."""
        self._field_copies.clear()

    # Storing a model.

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a checkpoint, which `mesa_predprey.load` continues bit for bit."""
        self._settle()
        write_checkpoint(self, path)

    def __getstate__(self) -> dict[str, Any]:
        self._settle()
        return vars(self) | {"_field_copies": {}, "_rosters": {}}

    def _check_stored_array(self, name: str, stored: Any, fresh: NDArray[Any]) -> None:
        if (stored.dtype, stored.ndim) != (fresh.dtype, fresh.ndim):
            raise ValueError(f"{name} is not an array of {fresh.dtype} in {fresh.ndim} dimensions")

    def _restore_run(self, data: Mapping[str, Any]) -> None:
        self._set_clock(STEPS.validate(data["steps"]))
        self.running, self.stop_reason = bool(data["running"]), data["stop_reason"]
        self._initial_parameters = self.validate(data["initial_parameters"])
        self.updates = [Update(*update) for update in data["updates"]]
        self._forget_views()
        self._start_row_is_stale = False
