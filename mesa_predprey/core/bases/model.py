"""The base of every model: parameters, seed, step loop, data collection and fields."""

import copy
import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, Self

import mesa
import numpy as np
from numpy.typing import NDArray

from mesa_predprey.core.bases import class_checks
from mesa_predprey.core.bases.parts.clock import Clock
from mesa_predprey.core.bases.parts.generators import Generators, Reseeding
from mesa_predprey.core.bases.parts.own_state import OwnState
from mesa_predprey.core.bases.parts.recorder import Recorder
from mesa_predprey.core.bases.parts.updates import Update, UpdateLog
from mesa_predprey.core.bases.scenarios import with_scenario
from mesa_predprey.core.checkpoints.checkpoint import Part, write_checkpoint
from mesa_predprey.core.declarations.arrays import ArraysOnDemand
from mesa_predprey.core.declarations.memory import DEFAULT_LIMIT_GB, check_memory, make_room
from mesa_predprey.core.declarations.model_class import Declared
from mesa_predprey.core.declarations.parameters import argument, parameter
from mesa_predprey.core.declarations.seeds import SeedLike, resolve_seed
from mesa_predprey.core.declarations.signature import spelled_out
from mesa_predprey.core.mesa_views import versions
from mesa_predprey.core.mesa_views.agent_sets import AllAgents
from mesa_predprey.core.mesa_views.agents import ArrayAgent
from mesa_predprey.core.mesa_views.collector import Reporters, named_reporters
from mesa_predprey.core.mesa_views.population import Population
from mesa_predprey.core.mesa_views.views import MesaViews
from mesa_predprey.errors import InputError, warn


class Diverged(Exception):
    """Raised by `advance`, which has left the state as it was before the step."""

    _stop_reason = "diverged"


class PredPreyModel(Declared, mesa.Model):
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

    _population_class = Population  # how the model's arrays show as agents

    if not TYPE_CHECKING:
        rng, random, seed = Reseeding(), Reseeding(), Reseeding()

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
        class_checks.check_hooks(type(self), PredPreyModel)
        given = parameters | {"rng": rng, "seed": seed}
        if (scenario := given.pop("scenario", None)) is not None:
            given = with_scenario(scenario, given, self.declarations)
        self.seed: int = resolve_seed(given.pop("rng", None), given.pop("seed", None))
        self.__dict__.update(self.validate(given))
        make_room(self.memory_needed())
        early_collector = self.__dict__.pop("datacollector", None)

        users_own = set(vars(self))
        mesa.Model.__init__(self, rng=self.seed)
        if scenario is not None:
            versions.attach_scenario(self, scenario)
        self.stop_reason: str | None = None
        self.updates: list[Update] = []
        self._mesa_clock = Clock(self, self._take_step)
        self._mesa_generators = Generators(self)
        self._mesa_views = MesaViews(self, self._population_class, self._note_changes)
        self._mesa_recorder = Recorder(self)
        self._update_log = UpdateLog(self)
        self._stream = self._mesa_generators.stream
        self._own_state = OwnState(self, machinery=set(vars(self)) - users_own)

        self.datacollector.add_agent_reporters(agent_reporters, agenttype_reporters)
        if early_collector is not None:
            self.datacollector = early_collector
        self._set_up()
        self._mesa_views.forget_fields()  # setup may have read one, and then changed its arrays
        self._mesa_recorder.begin(class_checks.checked_measures(self))
        for name, reporter in named_reporters(model_reporters).items():
            self.add_reporter(name, reporter)

    def _set_up(self) -> None:
        class_checks.checked_setup(self)

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        if "species_fields" in vars(cls) and "field_names" not in vars(cls):
            cls.field_names = cls.species_fields
        class_checks.check_class(cls)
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
        raise class_checks.missing_hook(type(self), "read_field")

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
        self._mesa_views.advancing(self.advance)
        self._mesa_clock.note_advance()
        if reason := self.limit_reached():
            self._stop(reason)
        self._mesa_recorder.collect()

    def run(self, steps: int) -> None:
        """Take `steps` steps, or fewer if the model stops. Ctrl-C ends it after a whole step."""
        self._mesa_clock.run(steps)

    def _wrapped_step(self) -> None:
        """What Mesa installs as `model.step`, having kept the class's own as `_user_step`."""
        self._mesa_clock.step()

    def _advance_time(self, until: float) -> None:
        """What Mesa's `run_for` and `run_until` call."""
        self._mesa_clock.run_until(until)

    def _take_step(self) -> None:
        self.stop_reason = None
        self._mesa_recorder.begin_step()
        self._mesa_clock.begin_step()
        try:
            self._user_step()
        except Diverged as error:
            self._mesa_clock.take_back()
            self._stop(error._stop_reason)
            self._mesa_recorder.collect()
            return
        if not self._mesa_clock.has_advanced:  # a subclass's step did not call ours
            self._mesa_views.move_on()
            self._mesa_clock.note_advance()
        self._mesa_views.forget_fields()
        self._mesa_recorder.end_step()

    def _stop(self, reason: str | None) -> None:
        self.stop_reason = reason
        self.running = reason is None

    # Changing a running model.

    def update(self, **changes: Any) -> None:
        """Change parameters between steps: all of them or, on an error, none.

        Each change is noted in `updates`. A stopped model goes on if its cause is gone.
        """
        before = self.parameters
        values = self.validate({**before, **changes})
        changes = {k: values[k] for k in changes if not np.array_equal(values[k], before[k])}
        for name in changes:
            if "_own_state" not in vars(self):
                raise InputError(f"The model is not built yet. Pass {name} to super().__init__.")
            if not self.declarations[name].live:
                raise InputError(f"{name} cannot change during a run. Make a new model with it.")
        if changes:
            self._mesa_views.flush()
            self.__dict__.update(changes)
            self.apply_update(changes)
            self._note_changes(changes)

    def reset_rng(self, rng: SeedLike | None = None) -> None:
        """Restart all randomness from the seed `rng`, by default the model's own."""
        self._mesa_generators.reset(self.seed if rng is None else resolve_seed(rng))

    def reset_randomizer(self, seed: SeedLike | None = None) -> None:
        """Mesa's older name for `reset_rng`."""
        self.reset_rng(seed)

    if versions.HAS_SCENARIOS:

        @property
        def scenario(self) -> Any:
            """The Mesa scenario. Assigning one applies its parameters and seed from here on."""
            return self._scenario

        @scenario.setter
        def scenario(self, scenario: Any) -> None:
            if "_own_state" in vars(self):
                given = with_scenario(scenario, {}, self.declarations)
                seeds = given.pop("rng", None), given.pop("seed", None)
                seed = self.seed if seeds == (None, None) else resolve_seed(*seeds)
                self.update(**given)
                if seed != self.seed:
                    self.reset_rng(seed)
            versions.attach_scenario(self, scenario)

    def _note_changes(self, changes: Mapping[str, Any]) -> None:
        self._update_log.note(changes)
        self._mesa_views.forget_fields()
        self._mesa_recorder.note_change()
        if self.stop_reason:
            self._stop(self.limit_reached())

    # Mesa's agents.

    @property
    def agents(self) -> AllAgents:
        """All agents as they are now."""
        return self._mesa_views.agents()

    @property
    def agent_types(self) -> list[type]:
        return [*self._population_class.kinds_in(self), *self._agents_by_type]

    @property
    def agents_by_type(self) -> Mapping[type, AllAgents]:
        return self._mesa_views.agents_by_type()

    def register_agent(self, agent: mesa.Agent) -> None:
        """Take in a user's own Mesa agent."""
        if not isinstance(agent, ArrayAgent):
            super().register_agent(agent)
            self._mesa_views.number_users_agent(agent)
        elif agent not in self.agents:
            raise InputError(f"{agent!r} cannot join the model: only the model makes such agents.")

    def deregister_agent(self, agent: mesa.Agent) -> None:
        if isinstance(agent, ArrayAgent):
            agent.remove()
        else:
            super().deregister_agent(agent)

    def remove_all_agents(self) -> None:
        self.agents.do("remove")
        super().remove_all_agents()

    def observe(self, observable_name: Any, *args: Any, **kwargs: Any) -> None:
        super().observe(observable_name, *args, **kwargs)
        if "agents" in self._process_name(observable_name) and self._population_class.kinds_in(
            self
        ):
            warn("Only your own Mesa agents signal their births and deaths. Count the others.")

    # Looking at a model.

    @property
    def fields(self) -> Mapping[str, NDArray[Any]]:
        """Each field as a read-only copy, indexed [x, y]."""
        return ArraysOnDemand("field", self.field_names, self._field)

    @property
    def datacollector(self) -> Any:
        """The `mesa.DataCollector`, with a row at the start and after each step."""
        return self._mesa_recorder.collector

    @datacollector.setter
    def datacollector(self, collector: Any) -> None:
        if "_mesa_recorder" in vars(self):
            self._mesa_recorder.assign(collector)
        else:  # before super().__init__()
            self.__dict__["datacollector"] = collector

    def add_reporter(self, name: str, reporter: Any) -> None:
        """Collect one more column from now on: a function of the model, or an attribute's name."""
        self._mesa_recorder.ours("A further reporter").add_reporter(self, name, reporter)

    def __repr__(self) -> str:
        if "_own_state" not in vars(self):  # a debugger may ask before the model is built
            return object.__repr__(self)
        return f"<{self._as_call(rng=self.seed)} at step {self.steps:,}>"

    def _repr_html_(self) -> str:
        from mesa_predprey.drawing.card import model_card

        return model_card(self)

    def _field(self, name: str) -> NDArray[Any]:
        return self._mesa_views.field(name, class_checks.checked_field)

    # Storing a model.

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a checkpoint, which `mesa_predprey.load` continues bit for bit."""
        write_checkpoint(self, path)

    def checkpoint_parts(self) -> Sequence[Part]:
        """In the order in which they are stored and restored."""
        return (
            self._mesa_views,
            self._own_state,
            self._mesa_generators,
            self._mesa_clock,
            self._update_log,
            self._mesa_recorder,
        )

    def __copy__(self) -> Self:
        """A shallow copy would share its arrays, and step the original."""
        return copy.deepcopy(self)
