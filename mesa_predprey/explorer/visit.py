"""One visitor's requests, and the replies to them. No model runs between two requests."""

import logging
from typing import Any

from mesa_predprey.core.declarations.parameters import Parameter
from mesa_predprey.core.declarations.seeds import resolve_seed
from mesa_predprey.errors import InputError, brief, unknown
from mesa_predprey.explorer.runs.downloads import download
from mesa_predprey.explorer.runs.run import in_explorer_terms
from mesa_predprey.explorer.runs.stage import Stage
from mesa_predprey.explorer.setups.controls import control
from mesa_predprey.explorer.setups.gallery import Gallery, opening_preset
from mesa_predprey.explorer.setups.links import Setup, preset_settings, read_link
from mesa_predprey.explorer.views.populations import SIDES

_STEPS = Parameter(name="steps", default=0, meaning="", minimum=0, maximum=100_000)
_MOST_COMMANDS = 100
_LONGEST_PATH = 200


class Visit:
    """A request is {"commands": [{"do": "set", ...}], "steps": n}; "set" calls `do_set`."""

    def __init__(self, gallery: Gallery) -> None:
        self._gallery = gallery
        self.stage: Stage | None = None
        self._reply: dict[str, Any] = {}
        self._buffers: list[bytes] = []

    def answer(self, request: dict[str, Any]) -> tuple[dict[str, Any], list[bytes]]:
        """The reply, and the pictures and files that it points to. It never raises."""
        self._reply, self._buffers = {"id": request.get("id")}, []
        commands = request.get("commands", [])[:_MOST_COMMANDS]
        for command in commands:
            self._attempt(self._carry_out, command)
        self._attempt(self._next_frame, request)
        return self._reply, self._buffers

    def do_arrive(self, link: str) -> None:
        """The page has loaded, perhaps from a link. It finds a model that is open already."""
        self._reply["gallery"] = self._gallery.cards
        if self.stage and not link:
            self._reply["model"] = self.stage.describe()
            return
        self.do_open(link)
        if self.stage is None and self._gallery.first and "error" not in self._reply:
            cls = self._gallery.model(self._gallery.first)
            preset = opening_preset(cls)
            self._open(Setup(self._gallery.first, cls, preset, 1, [preset_settings(cls, preset)]))

    def do_open(self, link: str) -> None:
        """Go where a link leads: to a model, or else to the gallery."""
        self.stage = self._reply["model"] = None
        try:
            if setup := read_link(link, self._gallery):
                self._open(setup)
        except InputError as error:
            self._reply["error"] = f"This link does not open. {in_explorer_terms(error)}"

    def do_look(self) -> None:
        """Change nothing: the reply holds the present frame."""

    def do_set(self, name: str, value: Any) -> None:
        self._stage.run.set(name, control(self._stage.cls, name).read(value))

    def do_preset(self, name: str) -> None:
        stage, sides = self._stage, self._stage.settings
        sides[stage.side] = preset_settings(stage.cls, name)
        stage.restart(sides, stage.seed, stage.preset if stage.side else name)

    def do_reset(self, seed: str | None = None) -> None:
        """Start again: with the same seed, with a given one, or for "" with a new one."""
        stage = self._stage
        stage.restart(
            stage.settings, stage.seed if seed is None else resolve_seed(seed), stage.preset
        )

    def do_compare(self, on: bool) -> None:
        stage, first = self._stage, self._stage.settings[0]
        if on:
            stage.restart([first, first], stage.seed, stage.preset)
        else:
            del stage.runs[1:]
        stage.side = len(stage.runs) - 1

    def do_choose(self, side: int) -> None:
        self._stage.side = self._side(side)

    def do_show(self, view: str, stretch: bool, log: bool) -> None:
        self._stage.show(view, stretch=bool(stretch), log=bool(log))

    def do_paint(self, side: int, field: str, path: Any, radius: float, erase: bool) -> None:
        run = self._stage.runs[self._side(side)]
        run.paint(field, path[:_LONGEST_PATH], radius=radius, erase=bool(erase))

    def do_script(self) -> None:
        self._reply["script"] = self._stage.run.journal.script()

    def do_download(self, kind: str) -> None:
        stage = self._stage
        self._buffers.append(download(kind, stage.run, stage.picture))
        side = f"-{SIDES[stage.side]}" if len(stage.runs) > 1 else ""
        name = f"{stage.name}{side}-step-{stage.run.model.steps}.{kind}"
        self._reply.setdefault("files", []).append({"name": name, "buffer": len(self._buffers) - 1})

    @property
    def _stage(self) -> Stage:
        if self.stage is None:
            raise InputError("No model is open. Choose one from the gallery.")
        return self.stage

    def _side(self, side: Any) -> int:
        if side not in range(len(self._stage.runs)):
            raise InputError(f"There is no side {brief(side)}.")
        return int(side)

    def _open(self, setup: Setup) -> None:
        self.stage = Stage(setup)
        self._reply["model"] = self.stage.describe()

    def _carry_out(self, command: dict[str, Any]) -> None:
        arguments = dict(command)
        known = [name.removeprefix("do_") for name in vars(Visit) if name.startswith("do_")]
        if (action := arguments.pop("do", None)) not in known:
            raise unknown("command", action, known)
        getattr(self, f"do_{action}")(**arguments)

    def _next_frame(self, request: dict[str, Any]) -> None:
        if self.stage:
            self.stage.advance(_STEPS.validate(request.get("steps", 0)))
            playing = bool(request.get("playing"))
            self._reply["frame"] = self.stage.frame(self._buffers, playing=playing)

    def _attempt(self, action: Any, argument: Any) -> None:
        try:
            action(argument)
        except InputError as error:
            self._reply["error"] = in_explorer_terms(error)
        except Exception as error:  # a user's own model may raise anything
            logging.getLogger(__name__).exception("A request failed")
            self._reply["error"] = f"That failed with {type(error).__name__}: {error}"
