"""One model in the explorer, with its sliders' settings and a record of what was done to it."""

import copy
import logging
import time
from collections import deque
from collections.abc import Mapping
from typing import Any, Self

import numpy as np

from mesa_predprey.analysis.summaries import NOTHING_LEFT
from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.core.kernels.origins import with_users_line
from mesa_predprey.drawing.film import Film, is_ring
from mesa_predprey.errors import InputError
from mesa_predprey.explorer.animals.inspection import Inspection
from mesa_predprey.explorer.animals.tables import Animals, kinds_of
from mesa_predprey.explorer.runs.journal import Journal
from mesa_predprey.explorer.setups.controls import controls_of
from mesa_predprey.explorer.setups.settings import Landscape, parameters_in, started
from mesa_predprey.explorer.views.painting import paint

MOST_STEPS = 200_000  # a model keeps a row for each

_DRAG_SECONDS = 0.7
_STOPS = {
    "diverged": "The densities ran away, so the run stopped. Take back the last change, or reset.",
    "max_population": "The animals multiplied past the explorer's limit, so the run stopped. "
    "Erase some, or change the rates and reset.",
    "memory_limit": "The run outgrew the explorer's memory limit. Make it smaller, and reset.",
}


class Run:
    def __init__(self, model: PredPreyModel, settings: Mapping[str, Any], journal: Journal) -> None:
        self.model, self.settings, self.journal = model, dict(settings), journal
        self.kinds = kinds_of(model)
        self.animals = Animals(model, self.kinds)  # a new one after each step or change
        self.inspection: Inspection | None = None
        self.film = Film()
        self.film.record(self.model)
        self.marks: deque[tuple[int, str]] = deque(maxlen=200)  # a step, and what changed there
        self.notes: dict[str, Any] = {}  # what theory panels keep between frames
        self.is_ring = is_ring(self.model)
        self._filmed = True
        self._once_alive = self._living()
        self._failure = ""
        self._changed_at = 0.0
        self._strokes = 0

    @classmethod
    def new(cls, model: type[PredPreyModel], settings: Mapping[str, Any], seed: int) -> Self:
        return cls(started(model, settings, seed), settings, Journal.of_new(model, settings, seed))

    def branch(self) -> Self:
        """A run of its own that has the same past, and the same future until one is changed."""
        twin = copy.copy(self)
        try:
            twin.model = copy.deepcopy(self.model)
        except Exception as error:  # a user's own model may hold anything
            raise InputError(
                f"This model cannot be copied ({error}). Keep its state in numbers and arrays."
            ) from error
        twin.journal, twin.film = self.journal.branch(), self.film.branch()
        twin.marks, twin.notes, twin._once_alive = self.marks.copy(), {}, list(self._once_alive)
        twin.animals = Animals(twin.model, self.kinds)
        twin.inspection = self.inspection and self.inspection.branch()
        return twin

    @property
    def going(self) -> bool:
        return bool(self.model.running) and not self._failure and self.model.steps < MOST_STEPS

    @property
    def landscapes(self) -> dict[str, str]:
        """The file of each setting that has one."""
        return {n: each.file for n, each in self.settings.items() if isinstance(each, Landscape)}

    def step(self) -> None:
        if not self.going:
            return
        self.journal.note_step()
        self._filmed = False
        try:
            self.model.run(1)
        except Exception as error:  # a user's own model
            logging.getLogger(__name__).exception("The model failed")
            kind = "" if isinstance(error, InputError) else f" with {type(error).__name__}"
            self._failure = with_users_line(error, f"The model failed{kind}: ")
        self._move_on()
        if self.is_ring:  # its picture has a row for each step
            self.expose()

    def expose(self) -> None:
        """Bring the film up to date."""
        if not self._filmed:
            self.film.record(self.model)
            self._filmed = True

    def set(self, name: str, value: Any) -> None:
        """Change a setting: at once if the model allows that, or else at the next reset."""
        cls = type(self.model)
        settings = self.settings | {name: value}
        cls.validate(parameters_in(cls, settings))
        if cls.declarations[name].live:
            changes = self._replacing_maps(name) | {name: value}
            self.model.update(**changes)
            self.journal.note_update(changes)
            declared = cls.declarations[name]
            self._changed(f"{declared.symbol or name} = {declared.spell(value)}")
        self.settings = settings

    def paint(self, field: str, path: Any, *, radius: float, erase: bool) -> None:
        paint(self.model, field, path, radius=radius, erase=erase)
        self.journal.note_stroke(field, path, radius=radius, erase=erase)
        self._strokes += 1
        self._changed("painted")

    def status(self) -> dict[str, Any]:
        """What the page shows of the settings, and of how the run is doing."""
        names, actual = controls_of(type(self.model)), self.model.parameters
        wanted = parameters_in(type(self.model), self.settings)
        differing = [n for n in names if not np.array_equal(actual[n], wanted[n])]
        return {
            "step": self.model.steps,
            "going": self.going,
            "message": self._message(),
            "values": {n: self.settings[n] for n in names if np.isscalar(self.settings[n])},
            "landscapes": list(self.landscapes.items()),
            "strokes": self._strokes,
            "pending": [n for n in differing if not names[n].declared.live],
            "painted": [n for n in differing if names[n].declared.live],
        }

    def _move_on(self) -> None:
        self.animals = Animals(self.model, self.kinds)
        if self.inspection:
            self.inspection.follow(self.animals)

    def _replacing_maps(self, name: str) -> dict[str, Any]:
        """A rate's sliders (`predation`, `predation_spread`) take over from its painted map."""
        maps = [k for k, v in self.model.parameters.items() if isinstance(v, np.ndarray)]
        rates = tuple(rate for rate in maps if name.startswith(rate))
        return {
            key: value
            for key, value in self.settings.items()
            if key.startswith(rates) and np.isscalar(value) and self.model.declarations[key].live
        }

    def _changed(self, label: str) -> None:
        self._move_on()
        self.expose()
        self.film.retake(self.model)
        # A drag sends a value for each frame; one mark, where it ended, stands for them all.
        now = time.monotonic()
        if self.marks:
            step, earlier = self.marks[-1]
            same_control = earlier.partition(" = ")[0] == label.partition(" = ")[0]
            if same_control and (
                step == self.model.steps or now - self._changed_at < _DRAG_SECONDS
            ):
                self.marks.pop()
        self.marks.append((self.model.steps, label))
        self._changed_at = now

    def _living(self) -> list[str]:
        fields = self.model.fields
        return [s for s in self.model.species_fields if np.abs(fields[s]).max() > NOTHING_LEFT]

    def _message(self) -> str:
        if self._failure:
            return self._failure
        if not self.model.running:
            reason = self.model.stop_reason
            return _STOPS.get(reason or "", f"The model has stopped: {reason or 'it is done'}.")
        if self.model.steps >= MOST_STEPS:
            return f"A run in the explorer ends after {MOST_STEPS:,} steps. Reset to go on."
        if not all(np.isfinite(ends).all() for ends in self.film.limits.values()):
            return (
                "The fields hold values that are not finite. Take back the last change, and reset."
            )
        living = self._living()
        self._once_alive += [name for name in living if name not in self._once_alive]
        if lost := [name.replace("_", " ") for name in self._once_alive if name not in living]:
            return f"Extinct: {' and '.join(lost)}. Paint some back in, or reset."
        return ""
