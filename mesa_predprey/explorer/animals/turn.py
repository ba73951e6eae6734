"""One agent's turn, line by line. It is taken on a copy of the model, with the rules as Python."""

import copy
import sys
from collections.abc import Iterable
from types import CodeType, FrameType
from typing import Any

import numpy as np

from mesa_predprey.agents.animal import Animal
from mesa_predprey.agents.cells import Cell, Neighborhood
from mesa_predprey.agents.runtime.chance import Random
from mesa_predprey.agents.runtime.primitives import call_method
from mesa_predprey.agents.runtime.table import REMOVED
from mesa_predprey.core.bases.grids import GridModel
from mesa_predprey.core.kernels.origins import is_users_file
from mesa_predprey.core.mesa_views.population import Activation, Members
from mesa_predprey.errors import InputError, brief, is_library
from mesa_predprey.explorer.animals.inspection import spelt, spelt_place

MOST_LINES = 500
_MOST_EVENTS = 300_000  # lines, and calls of any function
_MOST_NOTES = 40  # for one line
_MOST_LISTED = 6


class _TooLong(BaseException):
    """Not an Exception, so that no rule can catch it."""


def trial_turn(model: Any, unique_id: int, attempt: int, files: Iterable[str]) -> dict[str, Any]:
    """What the agent would do if it alone acted in the next step. `files` hold the user's rules.

    Each attempt but the first has other random numbers.
    """
    trial = copy.deepcopy(model)
    if attempt:
        trial.reset_rng(np.random.SeedSequence([trial.seed, trial.steps, attempt]))
    agent = trial._population.agent(unique_id)
    own = None, type(agent)
    if isinstance(trial, GridModel):
        _ = trial.grid  # built now, so that no line seems to do it

    def activate_it_alone(members: Members, activation: Activation) -> bool:
        is_listed = isinstance(members, np.ndarray)
        if agent.is_alive and (np.any(members == unique_id) if is_listed else members in own):
            call_method(agent, activation.method, activation.args, activation.kwargs)
        return True

    trial._population.activate, trial.running = activate_it_alone, True
    tracer, outer, end = _Tracer(agent, set(files)), sys.gettrace(), "That is the end of its turn."
    sys.settrace(tracer.on_call)
    try:
        trial.run(1)
    except _TooLong:
        end = "Its turn goes on, and only the first part is shown."
    except Exception as error:  # a user's own rule
        end = f"The step fails here with {type(error).__name__}: {error}"
    finally:
        sys.settrace(outer)
    if not tracer.lines:
        raise InputError(
            "The model gives this agent no turn in the next step. Inspect another, or take a step."
        )
    return {"lines": tracer.lines, "end": end}


class _Tracer:
    """Notes each line of the user's that runs within one of the agent's methods."""

    def __init__(self, agent: Animal, files: set[str]) -> None:
        self._agent, self._files = agent, files
        self.lines: list[dict[str, Any]] = []
        self._events = 0
        self._frames: list[FrameType] = []
        self._locals: list[dict[str, str]] = []
        self._owner: FrameType | None = None  # of the latest line
        self._latest_lines: dict[FrameType, int] = {}

    def on_call(self, frame: FrameType, event: str, _: Any) -> Any:
        code = frame.f_code
        self._spend()
        if self._frames and code.co_qualname.startswith(f"{Random.__name__}."):
            return self._on_draw if frame.f_back and self._is_rule(frame.f_back) else None
        if code.co_name[0] == "<" or not self._is_rule(frame):  # a comprehension is part of a line
            return None
        if self._frames:
            self._take_stock()
        elif code.co_argcount and frame.f_locals[code.co_varnames[0]] is self._agent:
            self._changes = _Changes(self._agent)
        else:
            return None
        self._frames.append(frame)
        self._locals.append({})
        self._begin_line(frame, code.co_firstlineno)
        return self._on_line

    def _spend(self) -> None:
        """A loop within one line begins no new one."""
        self._events += bool(self._frames)
        if self._events > _MOST_EVENTS:
            raise _TooLong

    def _is_rule(self, frame: FrameType) -> bool:
        file = frame.f_code.co_filename
        is_users = is_users_file(file) and not is_library(frame.f_globals.get("__name__"))
        return file in self._files or (is_users and file != "<string>")

    def _on_line(self, frame: FrameType, event: str, result: Any) -> Any:
        self._spend()
        if event == "line" and (self._owner, self.lines[-1]["line"]) != (frame, frame.f_lineno):
            self._take_stock()
            self._begin_line(frame, frame.f_lineno)
        elif event == "return":
            self._take_stock()
            if result is not None:
                self._note([f"{frame.f_code.co_name} gives {_shown(result)}."])
            del self._frames[-1], self._locals[-1]
        return self._on_line

    def _on_draw(self, frame: FrameType, event: str, result: Any) -> Any:
        if event == "return" and result is not None:
            self._note([f"By chance, {frame.f_code.co_name} gives {_shown(result)}."])
        return self._on_draw

    def _begin_line(self, frame: FrameType, number: int) -> None:
        if len(self.lines) >= MOST_LINES:
            raise _TooLong
        code, self._owner = frame.f_code, frame
        where = {"file": code.co_filename, "line": number, "span": _span(code)}
        self.lines.append(where | {"notes": [], "place": self._changes.place})
        self._latest_lines[frame] = number

    def _take_stock(self) -> None:
        """Put down to the latest line what has changed since it began."""
        frame, known = self._frames[-1], self._locals[-1]
        is_own = {*frame.f_code.co_varnames, *frame.f_code.co_cellvars} - {"self"}
        now = {name: _shown(value) for name, value in frame.f_locals.items() if name in is_own}
        assigned = [f"{name} = {text}" for name, text in now.items() if known.get(name) != text]
        known.update(now)
        self._note([*assigned, *self._changes.since_last()])

    def _note(self, notes: list[str]) -> None:
        frame = self._frames[-1]
        if notes and self._owner is not frame:  # back from a call, in the line that made it
            self._begin_line(frame, self._latest_lines[frame])
        if notes:
            self.lines[-1]["notes"] = [*self.lines[-1]["notes"], *notes][-_MOST_NOTES:]
            self.lines[-1]["place"] = self._changes.place


class _Changes:
    """What happens to agents, layers and tallies, in words."""

    def __init__(self, agent: Any) -> None:
        self._agent, self._model, self._world = agent, agent.model, agent._world
        self._rows = self._world.table.rows[: self._world.table.used[0]].copy()
        self._known: dict[int, Any] = {}
        self._arrays = self._layers_and_tallies()
        self.place = list(agent.pos)

    def since_last(self) -> list[str]:
        # A rule can change only the agents that it has been handed, as objects.
        handed = list(self._model._population._agents.values())
        notes = [note for agent in handed for note in self._of_agent(agent)]
        arrays, before = self._layers_and_tallies(), self._arrays
        for name, values in arrays.items():
            is_changed = (values != before[name]) & (values == values)
            for site in np.flatnonzero(is_changed)[:_MOST_LISTED].tolist():
                where = f"The tally {name}"
                if name in self._model._layers:
                    where = f"On the cell {spelt_place(divmod(site, self._model.height))}, {name}"
                notes.append(_went(where, before[name][site], values[site]))
        self._arrays = arrays
        if self._agent.is_alive:
            self.place = list(self._agent.pos)
        return notes

    def _layers_and_tallies(self) -> dict[str, Any]:
        arrays = vars(self._world.layers) | vars(self._world.tallies)
        return {name: np.array(values) for name, values in arrays.items()}

    def _of_agent(self, agent: Any) -> list[str]:
        row, is_self = agent._row, agent is self._agent
        old = self._known.get(row, self._rows[row] if row < len(self._rows) else None)
        new = self._known[row] = self._world.table.rows[row].copy()
        if old is not None and old.tobytes() == new.tobytes():
            return []
        who, traits = "It" if is_self else _shown(agent), agent._declares
        if old is None:
            listed = ", ".join(f"{k} {spelt(new[t.column].item())}" for k, t in traits.items())
            return [f"{who} is born{', with ' * bool(listed)}{listed}."]
        notes = [
            _went(
                f"Its {name}" if is_self else f"The {name} of {who}", old[t.column], new[t.column]
            )
            for name, t in traits.items()
            if old[t.column].tobytes() != new[t.column].tobytes()
        ]
        if new["kind"] == REMOVED:
            return notes + [f"{who} is removed."] * int(old["kind"] != REMOVED)
        if any(old[axis] != new[axis] for axis in ("site", "x", "y") if axis in new.dtype.names):
            notes.append(f"{who} moves to {spelt_place(agent.pos)}.")
        return notes


def _went(what: str, old: Any, new: Any) -> str:
    return f"{what} goes from {spelt(old.item())} to {spelt(new.item())}."


def _span(code: CodeType) -> tuple[int, int]:
    """A function's first and last line."""
    return code.co_firstlineno, max(end or 0 for _, end, _, _ in code.co_positions())


def _shown(value: Any) -> str:
    if isinstance(value, Animal):
        return f"{type(value).__name__} {value.unique_id}"
    if isinstance(value, Cell):
        return f"cell {spelt_place(value.coordinate)}"
    if isinstance(value, list | tuple | Neighborhood):
        items = [_shown(item) for item in value[:_MOST_LISTED]]
        more = [f"and {len(value) - _MOST_LISTED:,} more"] * (len(value) > _MOST_LISTED)
        return f"[{', '.join(items + more)}]"
    if isinstance(value, int | float):
        return spelt(value)
    return value.__name__ if isinstance(value, type) else brief(value)
