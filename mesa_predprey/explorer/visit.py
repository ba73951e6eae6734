"""One visitor's requests, and the replies to them. No model runs between two requests."""

import contextlib
import logging
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.core.declarations.parameters import Parameter
from mesa_predprey.errors import InputError, unknown
from mesa_predprey.explorer.animals.turn import trial_turn
from mesa_predprey.explorer.runs import repeats, uploads
from mesa_predprey.explorer.runs.downloads import download
from mesa_predprey.explorer.runs.stage import Stage
from mesa_predprey.explorer.serving.time_limit import time_limit
from mesa_predprey.explorer.setups import declarations, links, sources
from mesa_predprey.explorer.setups.gallery import Gallery
from mesa_predprey.explorer.setups.links import Setup
from mesa_predprey.explorer.setups.settings import in_explorer_terms, started

_STEPS = Parameter(name="steps", default=0, meaning="", minimum=0, maximum=100_000)
_MOST_COMMANDS = 100
_NEED_NO_FRAME = ("point", "wait", "work", "receive", "check", "sources", "turn")


class Visit:
    """A request is {"commands": [{"do": "set", ...}], "steps": n}.

    "set" calls `do_set`, of the visit or else of its stage.
    """

    def __init__(self, gallery: Gallery) -> None:
        self._gallery = gallery
        self.stage: Stage | None = None
        self._repeats: repeats.Repeats | None = None
        self._left: tuple[Stage, repeats.Repeats | None] | None = None  # for the gallery
        self._upload = uploads.Upload()
        self._agreed: set[str] = set()  # reactions that this visitor has chosen to run
        self._reply: dict[str, Any] = {}
        self._buffers: list[bytes] = []
        self._pieces: Sequence[Any] = ()
        self._tried: type[PredPreyModel] | None = None  # a saved class that did not start
        self._misfit = ""  # and why not

    def answer(
        self, request: dict[str, Any], pieces: Sequence[Any] = ()
    ) -> tuple[dict[str, Any], list[bytes]]:
        """The reply, and the pictures and files that it points to. It never raises."""
        self._reply, self._buffers, self._pieces = {"id": request.get("id")}, [], pieces
        self._attempt(self._follow_the_file)
        for command in request.get("commands", [])[:_MOST_COMMANDS]:
            self._attempt(self._carry_out, command)
        self._attempt(self._next_frame, request)
        return self._reply, self._buffers

    # Going places.

    def do_arrive(self, link: str) -> None:
        """The page has loaded, perhaps from a link. It finds a model that is open already."""
        self._reply["gallery"] = self._gallery.cards
        if self.stage and not link:
            self._reply["model"] = self.stage.describe()
            return
        self.do_open(link)
        if (first := self._gallery.first) and not (
            self.stage or {"error", "offer"} & {*self._reply}
        ):
            self._open(links.opening_setup(first, self._gallery.model(first)))

    def do_open(self, link: str, agreed: bool = False) -> None:
        """Go where a link leads: to a model, or else to the gallery.

        Reactions in a link are checked and shown, but compiled only once the visitor has agreed.
        """
        if self.stage:
            self._left = (self.stage, self._repeats) if not link else None
        elif link and self._left and link == links.write_link(self._left[0].setup):
            (self.stage, self._repeats), self._left = self._left, None  # the browser's Back
            self._reply |= {"model": self.stage.describe() | {"resumed": True}, "paused": True}
            self.do_work()
            return
        self.stage = self._repeats = self._reply["model"] = None
        try:
            if (text := links.reactions_in(link)) is not None:
                if mistake := declarations.check_reactions(text)["mistake"]:
                    raise InputError(mistake)
                if not (agreed or text in self._agreed):
                    self._reply["offer"] = {"text": text, "link": link}
                    return
                self._agree_to(text)
            if setup := links.read_link(link, self._gallery):
                self._open(setup)
        except InputError as error:
            self.stage = self._reply["model"] = None
            self._reply["error"] = f"This link does not open. {in_explorer_terms(error)}"

    def do_look(self) -> None:
        """Change nothing: the reply holds the present frame."""

    def do_wait(self) -> None:
        """Change nothing: the reply tells if the model's file has been saved."""

    # Rules.

    def do_sources(self) -> None:
        self._reply["sources"] = sources.listings(self._stage.cls)

    def do_check(self, text: str) -> None:
        self._reply["check"] = declarations.check_reactions(text)

    def do_declare(self, text: str) -> None:
        """Run these reactions, with the present settings. On a mistake the old ones go on."""
        self.do_check(text)
        if not self._reply["check"]["mistake"]:
            try:
                self._agree_to(text)
                cls = declarations.class_of_reactions(text)
                self._open(links.carried_over(self._stage.setup, "", cls), is_edit=True)
            except InputError as error:
                self._reply["check"] = declarations.mistake_in_place(in_explorer_terms(error))

    def do_turn(self, attempt: int = 0) -> None:
        run = next((run for run in (self._stage.run, *self._stage.runs) if run.inspection), None)
        if not (
            run and run.inspection and run.inspection.is_alive and hasattr(run.model, "_world")
        ):
            raise InputError("Only a living agent with rules of its own has a turn. Inspect one.")
        texts = sources.texts_of(self._stage.cls)
        turn = trial_turn(run.model, run.inspection.unique_id, _STEPS.validate(attempt), texts)
        for line in turn["lines"]:
            line["place"] = run.animals.shares(line["place"]).tolist()
        self._reply["turn"] = sources.with_code(turn, texts) | {"attempt": attempt}

    # Many runs.

    def do_repeat(self, seeds: Any, steps: Any, along: dict[str, Any] | None = None) -> None:
        stage = self._stage
        varied = repeats.along(stage.cls, **along) if along else None
        self._repeats = repeats.Repeats(
            stage.cls, stage.run.settings, stage.seed, seeds, steps, varied
        )
        self.do_work()

    def do_work(self) -> None:
        if self._repeats:
            self._repeats.work()
        self._reply["repeats"] = self._repeats and self._repeats.describe()

    def do_cancel(self) -> None:
        if self._repeats:
            self._repeats.cancel()
        self.do_work()

    # Files.

    def do_script(self) -> None:
        self._reply["script"] = self._stage.run.journal.script()

    def do_download(self, kind: str) -> None:
        self._send_file(*download(kind, self._stage, self._repeats))

    def do_receive(self, start: int) -> None:
        self._upload.add(start, b"".join(self._pieces))

    def do_take(self, name: str, size: int, target: str = "", options: str = "") -> None:
        """Open the file that has been received."""
        content, suffix = self._upload.take(size), Path(name).suffix.lower()
        if suffix == ".py":
            raise InputError(f"The page runs no Python. Start it with: predprey explore {name}")
        with uploads.as_file(name, content) as path, declarations.caught_warnings() as guesses:
            if suffix == ".toml":
                self._agree_to(text := uploads.reactions_of(path))
                self._open(links.opening_setup("", declarations.class_of_reactions(text)))
            elif suffix == ".ckpt":
                self._enter(uploads.stage_of_checkpoint(path, name, self._gallery))
                self._reply["paused"] = True
            else:
                self._tell(uploads.start_on_landscape(self._stage, path, name, target, options))
        self._tell(*(guess.replace(str(path), name) for guess in guesses))

    def do_gif(self, name: str, sizes: list[int]) -> None:
        self._send_file(name, uploads.gif_of(self._upload.take(sum(sizes)), sizes))

    @property
    def _stage(self) -> Stage:
        if self.stage is None:
            raise InputError("No model is open. Choose one from the gallery.")
        return self.stage

    def _open(self, setup: Setup, *, is_edit: bool = False) -> None:
        stage = Stage(setup)
        try:
            stage.do_show(**setup.view)
        except InputError:
            if not is_edit:
                raise
            stage.do_show(**setup.view | {"show": ""})  # the edit has taken that field away
        self._enter(stage, is_edit=is_edit)
        self._tell(*dict.fromkeys(setup.remarks))

    def _enter(self, stage: Stage, *, is_edit: bool = False) -> None:
        self._reply["model"] = stage.describe() | {"edited": is_edit}
        self.stage, self._repeats, self._left = stage, self._repeats if is_edit else None, None

    def _follow_the_file(self) -> None:
        gallery, stage = self._gallery, self.stage
        gallery.refresh()
        if not (gallery.watched and stage and stage.name == gallery.first):
            return
        file, cls = gallery.watched, gallery.watched.cls
        if cls is not stage.cls and cls is not self._tried:
            self._tried = cls
            try:
                setup = links.carried_over(stage.setup, stage.name, cls)
                for settings in setup.sides:
                    started(cls, settings, setup.seed).run(1)
                self._open(setup, is_edit=True)
                self._tell(f"{file.name} has been read again.")
            except Exception as error:  # it works at its defaults, but not at these settings
                self._misfit = f"At the present settings: {in_explorer_terms(error)}"
        if cls is self._stage.cls:
            self._tried = None

    def _agree_to(self, text: str) -> None:
        self._gallery.admit(text)
        self._agreed.add(text)

    def _tell(self, *remarks: str) -> None:
        if remarks:
            self._reply.setdefault("remarks", []).extend(remarks)

    def _send_file(self, name: str, content: bytes) -> None:
        self._reply.setdefault("files", []).append({"name": name, "buffer": len(self._buffers)})
        self._buffers.append(content)

    def _carry_out(self, command: dict[str, Any]) -> None:
        arguments = dict(command)
        known = [name[3:] for name in (*vars(Visit), *vars(Stage)) if name.startswith("do_")]
        if (action := arguments.pop("do", None)) not in known:
            raise unknown("command", action, known)
        method = f"do_{action}"
        if method in vars(Visit):
            getattr(self, method)(**arguments)
            return
        before = self._stage.run.landscapes
        getattr(self._stage, method)(**arguments)
        if action in ("set", "preset"):
            for name, file in before.items() - self._stage.run.landscapes.items():
                self._tell(f"{file} no longer gives {name}. To go back to it, open it again.")

    def _next_frame(self, request: dict[str, Any]) -> None:
        if not (stage := self.stage):
            return
        if (file := self._gallery.watched) and stage.name == self._gallery.first:
            mistake = file.mistake or (self._misfit if self._tried else "")
            self._reply["watched"] = {"name": file.name, "mistake": mistake}
        steps, playing = _STEPS.validate(request.get("steps", 0)), bool(request.get("playing"))
        actions = [command.get("do") for command in request.get("commands", [])] or ["look"]
        if steps or "model" in self._reply or not all(each in _NEED_NO_FRAME for each in actions):
            stage.advance(steps)
            self._reply["frame"] = stage.frame(self._buffers, playing=playing)
        self._reply["reading"] = stage.reading(playing=playing)
        if self._repeats:
            self._reply["changed"] = self._repeats.changes_since(
                stage.cls, stage.run.settings, stage.seed
            )

    def _attempt(self, action: Any, *arguments: Any) -> None:
        try:
            with time_limit() if self._gallery.has_users_python else contextlib.nullcontext():
                action(*arguments)
        except InputError as error:
            self._reply["error"] = in_explorer_terms(error)
        except Exception as error:  # a user's own model may raise anything
            logging.getLogger(__name__).exception("A request failed")
            self._reply["error"] = f"That failed. {in_explorer_terms(error)}"
