"""An open model: one run, or two side by side on the same seed."""

import time
from collections.abc import Sequence
from typing import Any

from PIL import Image

from mesa_predprey.drawing.charts import Chart
from mesa_predprey.drawing.pixels import Limits
from mesa_predprey.errors import unknown
from mesa_predprey.explorer.runs.run import Run
from mesa_predprey.explorer.setups import gallery
from mesa_predprey.explorer.setups.controls import controls_of
from mesa_predprey.explorer.setups.links import Setup, write_link
from mesa_predprey.explorer.views import pictures, populations
from mesa_predprey.explorer.views.painting import is_map, paintable_fields
from mesa_predprey.explorer.views.panels import dashboard_of

_STEPPING_SECONDS = 0.025  # for one frame, so that a pause never waits long
_PRESET_SECONDS = 25
_THEORY_SECONDS = 0.25  # between renewals of the theory panels, at the least
_THEORY_SHARE = 0.1  # of the time, at the most


class Stage:
    def __init__(self, setup: Setup) -> None:
        self.name, self.cls = setup.name, setup.cls
        self.dashboard = dashboard_of(setup.cls)
        self.view, self.stretch, self.log = (
            self.dashboard.view,
            self.dashboard.stretch,
            self.dashboard.log,
        )
        self.side = 0  # the one that the sliders, the theory and the downloads belong to
        self.restart(setup.sides, setup.seed, setup.preset)

    @property
    def run(self) -> Run:
        return self.runs[self.side]

    @property
    def settings(self) -> list[dict[str, Any]]:
        return [run.settings for run in self.runs]

    def restart(self, sides: Sequence[dict[str, Any]], seed: int, preset: str) -> None:
        """Start anew. If that fails, the old runs go on."""
        self.runs = [Run(self.cls, settings, seed) for settings in sides]
        self.seed, self.preset, self.side = seed, preset, min(self.side, len(sides) - 1)
        self._theory_due = 0.0

    def show(self, view: str, *, stretch: bool, log: bool) -> None:
        if view != pictures.ALL_SPECIES and view not in self.cls.field_names:
            raise unknown("field", view, self.cls.field_names)
        self.view, self.stretch, self.log = view, stretch, log

    def advance(self, steps: int) -> None:
        """Take so many steps, or as many as fit into a frame."""
        deadline = time.perf_counter() + _STEPPING_SECONDS
        for _ in range(steps):
            for run in self.runs:
                run.step()
            if time.perf_counter() > deadline or not any(run.going for run in self.runs):
                break

    def picture(self) -> Image.Image:
        return pictures.draw(self.run.model, self.run.film, self._limits())

    def describe(self) -> dict[str, Any]:
        """What stays the same while the model is open."""
        model = self.run.model
        presets = gallery.offered_presets(self.cls).items()
        return {
            "name": self.name,
            **gallery.heading(self.cls),
            "about": gallery.about(self.cls),
            "presets": [
                {"name": k, "title": p.title or k, "shows": p.shows, "speed": self._speed(k)}
                for k, p in presets
            ],
            "controls": [control.describe() for control in controls_of(self.cls).values()],
            "fields": self.cls.field_names,
            "brushes": [{"name": n, "map": is_map(model, n)} for n in paintable_fields(model)],
            "speed": self._speed(self.preset),
        }

    def frame(self, buffers: list[bytes], *, playing: bool) -> dict[str, Any]:
        """What the page shows now. The pictures go into `buffers`."""
        limits, sides = self._limits(), []
        for run in self.runs:
            image = pictures.draw(run.model, run.film, limits)
            picture = pictures.caption(run.model, image, limits) | {"buffer": len(buffers)}
            buffers.append(pictures.encoded(image, moving=playing and run.going))
            sides.append(run.status() | {"picture": picture})
        models, window = [run.model for run in self.runs], self.dashboard.window
        frame = {
            "sides": sides,
            "seed": str(self.seed),  # JavaScript's numbers hold 53 bits
            "link": write_link(Setup(self.name, self.cls, self.preset, self.seed, self.settings)),
            **{key: getattr(self, key) for key in ("preset", "side", "view", "stretch", "log")},
            "populations": populations.over_time(models, window, self._marks(), log=self.log),
            "phase": populations.phase_plane(models, window),
        }
        if (
            not (playing and any(run.going for run in self.runs))
            or time.perf_counter() >= self._theory_due
        ):
            frame["theory"] = self._theory()
        return frame

    def _speed(self, preset: str) -> float:
        """Steps a second, so that even a slow preset comes to its point soon."""
        steps = self.cls.presets[preset].steps if preset else 0
        return max(self.dashboard.speed, steps / _PRESET_SECONDS)

    def _limits(self) -> dict[str, Limits]:
        for run in self.runs:
            run.expose()
        scenes = [(run.model, run.film) for run in self.runs]
        return pictures.shared_limits(scenes, self.view, stretch=self.stretch)

    def _marks(self) -> list[tuple[int, str]]:
        prefixes = [f"{side}: " for side in populations.SIDES] if len(self.runs) > 1 else [""]
        marks = [
            (step, prefix + label)
            for prefix, run in zip(prefixes, self.runs, strict=True)
            for step, label in run.marks
            if step >= run.model.steps - self.dashboard.window
        ]
        return sorted(marks, key=lambda mark: mark[0])

    def _theory(self) -> list[Chart]:
        start = time.perf_counter()
        panels = self.dashboard.charts(self.run.model, self.run.notes)
        end = time.perf_counter()
        # The first call imports parts of SciPy, which says nothing of the later ones.
        self._theory_due = end + min(max(_THEORY_SECONDS, (end - start) / _THEORY_SHARE), 2)
        return panels
