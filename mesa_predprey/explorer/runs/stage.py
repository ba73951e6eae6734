"""An open model: one run, or two side by side. Each `do_` method is a command of the page."""

import time
from collections.abc import Sequence
from typing import Any

from PIL import Image

from mesa_predprey.agents.models.base import AgentModel
from mesa_predprey.core.declarations.seeds import resolve_seed
from mesa_predprey.drawing.charts import Chart
from mesa_predprey.drawing.film import pictured_fields
from mesa_predprey.drawing.palette import lights
from mesa_predprey.errors import InputError, brief
from mesa_predprey.explorer.animals import inspection, traits
from mesa_predprey.explorer.runs.camera import Camera
from mesa_predprey.explorer.runs.run import MOST_STEPS, Run
from mesa_predprey.explorer.runs.undo import Undo
from mesa_predprey.explorer.setups import gallery
from mesa_predprey.explorer.setups.controls import control, controls_of, typed_number
from mesa_predprey.explorer.setups.links import Setup, left_out_of_link, preset_settings, write_link
from mesa_predprey.explorer.setups.settings import Landscape
from mesa_predprey.explorer.setups.sources import reactions_text
from mesa_predprey.explorer.views import populations
from mesa_predprey.explorer.views.painting import is_map, paintable_fields
from mesa_predprey.explorer.views.panels import dashboard_of

_STEPPING_SECONDS = 0.025  # for one frame, so that a pause never waits long
_PRESET_SECONDS = 25
_THEORY_SECONDS = 0.25  # between renewals of the theory panels, at the least
_THEORY_SHARE = 0.1  # of the time, at the most
_LONGEST_PATH = 200


class Stage:
    def __init__(self, setup: Setup, runs: list[Run] | None = None) -> None:
        self.name, self.cls, self.seed, self.preset = (
            setup.name,
            setup.cls,
            setup.seed,
            setup.preset,
        )
        self.dashboard = dashboard_of(setup.cls)
        self.runs = runs or [Run.new(self.cls, settings, self.seed) for settings in setup.sides]
        self.side = len(self.runs) - 1  # the sliders, the theory and the downloads are its
        self.camera, self._undo = Camera(self.run), Undo()
        self.goal: int | None = None  # the step to stop at
        self._pointer: tuple[int, float, float] | None = None
        self._theory_due = 0.0
        self._theory: tuple[object, list[Chart]] = None, []  # and the state that it is of

    @property
    def run(self) -> Run:
        return self.runs[self.side]

    @property
    def settings(self) -> list[dict[str, Any]]:
        return [run.settings for run in self.runs]

    @property
    def setup(self) -> Setup:
        return Setup(self.name, self.cls, self.preset, self.seed, self.settings, self.camera.view)

    @property
    def uses_of_a_landscape(self) -> list[str]:
        per_site = [name for name, declared in self.cls.declarations.items() if declared.per_site]
        names = [*paintable_fields(self.run.model), *per_site]
        return list(dict.fromkeys(names)) if self.run.animals.on_grid else []

    def restart(self, sides: Sequence[dict[str, Any]], seed: int, preset: str) -> None:
        """Start anew. If that fails, the old runs go on."""
        self._show([Run.new(self.cls, settings, seed) for settings in sides])
        self.seed, self.preset, self._undo = seed, preset, Undo()
        self.camera.start_anew()

    def advance(self, steps: int) -> None:
        """Take so many steps, or as many as fit into a frame."""
        deadline = time.perf_counter() + _STEPPING_SECONDS
        for _ in range(steps):
            if self._has_arrived:
                break
            for run in self.runs:
                run.step()
            if time.perf_counter() > deadline or not any(run.going for run in self.runs):
                break

    # Commands.

    def do_set(self, name: str, value: Any) -> None:
        self.run.set(name, control(self.cls, name).read(value))

    def do_preset(self, name: str) -> None:
        sides = self.settings
        sides[self.side] = preset_settings(self.cls, name)
        self.restart(sides, self.seed, self.preset if self.side else name)

    def do_reset(self, seed: str | None = None) -> None:
        """Start again: with the same seed, with a given one, or for "" with a new one."""
        self.restart(self.settings, self.seed if seed is None else resolve_seed(seed), self.preset)

    def do_run_to(self, step: Any) -> None:
        """Stop at that step, or with None wherever the visitor does."""
        self.goal = None
        if step is not None:
            goal, now = typed_number("the step", step, 1, MOST_STEPS), self._step
            if goal <= now:
                raise InputError(f"The run is at step {now:,}. Choose a later one, or reset first.")
            self.goal = goal

    def do_compare(self, on: bool, branch: bool = False, keep: int = 0) -> None:
        """Make side B, from the start or from the present state. Or go on with one side."""
        first = self.runs[self.checked_side(keep)]
        if not on:
            self._show([first])
        elif branch:
            self._show([first, first.branch()])
        else:
            self.restart([first.settings] * 2, self.seed, self.preset)
        self.side, self._undo = len(self.runs) - 1, Undo()

    def do_choose(self, side: int) -> None:
        self.side = self.checked_side(side)

    def do_show(self, **changes: Any) -> None:
        self.camera.change(changes, self.run)

    def do_paint(
        self, side: int, field: str, path: Any, radius: float, erase: bool, begins: bool = True
    ) -> None:
        """A drag comes in pieces, of which the first `begins` what one undo takes back."""
        run = self.runs[self.checked_side(side)]
        with self._undo.remembering(self.runs if begins else []):
            run.paint(field, path[:_LONGEST_PATH], radius=radius, erase=bool(erase))

    def do_undo(self) -> None:
        self._show(self._undo.take_back())

    def do_drop_landscape(self, name: str) -> None:
        sides, usual = self.settings, preset_settings(self.cls, self.preset)
        if not isinstance(sides[self.side].get(name), Landscape):
            raise InputError(f"{brief(name)} has no landscape.")
        rest = {key: value for key, value in sides[self.side].items() if key != name}
        sides[self.side] = rest | ({name: usual[name]} if name in usual else {})
        self.restart(sides, self.seed, self.preset)

    def do_point(self, side: int | None, x: float = 0, y: float = 0) -> None:
        """Where the pointer rests, or None once it has left."""
        self._pointer = None if side is None else (self.checked_side(side), *_shares(x, y))

    def do_inspect(self, side: int | None, x: float = 0, y: float = 0) -> None:
        for run in self.runs:
            run.inspection = None
        if side is not None and self._has_places:
            run, camera = self.runs[self.checked_side(side)], self.camera
            where = *_shares(x, y), camera.window(run), camera.dots(run), camera.species_shown(run)
            run.inspection = inspection.inspection_at(run.animals, *where)

    def checked_side(self, side: Any) -> int:
        if side not in range(len(self.runs)):
            raise InputError(f"There is no side {brief(side)}.")
        return int(side)

    # What the page shows.

    def picture(self) -> Image.Image:
        """The whole field, with a pixel for each site."""
        return self.camera.image(self.run, self.camera.limits(self.runs))

    def describe(self) -> dict[str, Any]:
        """What stays the same while the model is open."""
        model, cls = self.run.model, self.cls
        species = pictured_fields(model) if model.species_fields else model.field_names[:1]
        return {
            "name": self.name,
            **gallery.heading(cls),
            "about": gallery.about(cls),
            "presets": [
                {"name": k, "title": p.title or k, "shows": p.shows, "speed": self._speed(k)}
                for k, p in gallery.offered_presets(cls).items()
            ],
            "controls": [control.describe() for control in controls_of(cls).values()],
            "fields": cls.field_names,
            "species": list(zip(species, lights(max(len(species), 2)), strict=False)),
            "traits": traits.trait_names(self.run.kinds),
            "brushes": [{"name": n, "map": is_map(model, n)} for n in paintable_fields(model)],
            "landscapes": self.uses_of_a_landscape,
            "speed": self._speed(self.preset),
            "steps": cls.presets[self.preset].steps if self.preset else cls.default_steps,
            "reactions": reactions_text(cls),
            "hasTurns": isinstance(model, AgentModel),
        }

    def frame(self, buffers: list[bytes], *, playing: bool) -> dict[str, Any]:
        """What the page shows now. The pictures go into `buffers`."""
        camera, going = self.camera, any(run.going for run in self.runs)
        if stops := self._has_arrived or not going:
            self.goal, playing = None, False
        limits = camera.limits(self.runs)
        shots = camera.shoot(self.runs, limits, buffers, playing)
        models, window = [run.model for run in self.runs], self.dashboard.window
        frame = {
            "sides": [run.status() | shot for run, shot in zip(self.runs, shots, strict=True)],
            "seed": str(self.seed),  # JavaScript's numbers hold 53 bits
            "link": write_link(self.setup),
            "unlinked": left_out_of_link(self.setup),
            **{"preset": self.preset, "side": self.side, "view": camera.view, "goal": self.goal},
            "stops": stops,
            "undos": len(self._undo),
            "populations": populations.over_time(
                models, window, self._marks(), log=camera.view["log"]
            ),
            "phase": populations.phase_plane(models, window),
        }
        if camera.trait:
            frame["histogram"] = traits.histogram(self.run.animals, camera.trait, *limits.values())
        if not playing or time.perf_counter() >= self._theory_due:
            frame["theory"] = self._theory_panels()
        return frame

    def reading(self, *, playing: bool) -> dict[str, Any] | None:
        """What is under the pointer. A derived field may cost a pass over the grid, so it waits."""
        if self._pointer is None or self._pointer[0] >= len(self.runs) or not self._has_places:
            return None
        side, x, y = self._pointer
        run, shown = self.runs[side], self.camera.view["show"]
        if run.is_ring and shown in ("", *run.film.limits) and not self.camera.shows_animals:
            past = inspection.past_reading(run.animals, run.film, x, y)
            return past and past | {"side": side}
        names = [
            name
            for name in run.model.field_names
            if not playing or name in (shown, *pictured_fields(run.model))
        ]
        return inspection.reading(run.animals, x, y, names) | {"side": side}

    @property
    def _step(self) -> int:
        return max(run.model.steps for run in self.runs)

    @property
    def _has_arrived(self) -> bool:
        return self.goal is not None and self._step >= self.goal

    @property
    def _has_places(self) -> bool:
        return hasattr(self.run.animals, "sides") and bool(self.cls.field_names)

    def _show(self, runs: list[Run]) -> None:
        self.runs, self.side, self._theory_due = runs, min(self.side, len(runs) - 1), 0.0

    def _speed(self, preset: str) -> float:
        """Steps a second, so that even a slow preset comes to its point soon."""
        steps = self.cls.presets[preset].steps if preset else 0
        return max(self.dashboard.speed, steps / _PRESET_SECONDS)

    def _marks(self) -> list[tuple[int, str]]:
        prefixes = [f"{side}: " for side in populations.SIDES] if len(self.runs) > 1 else [""]
        marks = [
            (step, prefix + label)
            for prefix, run in zip(prefixes, self.runs, strict=True)
            for step, label in run.marks
            if step >= run.model.steps - self.dashboard.window
        ]
        return sorted(marks, key=lambda mark: mark[0])

    def _theory_panels(self) -> list[Chart]:
        """Not worked out again for a state that has only been looked at in another way."""
        state, panels = self._theory
        if state is not self.run.animals:
            start = time.perf_counter()
            panels = self.dashboard.charts(self.run.model, self.run.notes)
            end = time.perf_counter()
            # The first call imports parts of SciPy, which says nothing of the later ones.
            self._theory_due = end + min(max(_THEORY_SECONDS, (end - start) / _THEORY_SHARE), 2)
            self._theory = self.run.animals, panels
        return panels


def _shares(x: Any, y: Any) -> tuple[float, float]:
    return typed_number("x", x, 0, 1, is_whole=False), typed_number("y", y, 0, 1, is_whole=False)
