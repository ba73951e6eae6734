"""Write what a run gave. If its folder will not take it, keep it elsewhere and say how to go on."""

import contextlib
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import click
from PIL.Image import Image

from mesa_predprey.cli.one_run.request import Request
from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.core.bases.parts.interrupts import DeferredInterrupt
from mesa_predprey.core.declarations.memory import DEFAULT_LIMIT_GB
from mesa_predprey.drawing.video import encode_video
from mesa_predprey.errors import InputError
from mesa_predprey.experiments.run_folder import RunFolder
from mesa_predprey.files.atomic import write_file

_WRITE_ERRORS = (OSError, InputError)  # `save` takes a place that it may not write for bad input


class NotSaved(Exception):
    """A checkpoint could not be written, so the run should not go on."""


class Keeper:
    """The `keep` methods tell the user of any trouble, and return whether there was none."""

    def __init__(
        self, request: Request, model: PredPreyModel, folder: RunFolder, noted: Mapping[str, Any]
    ) -> None:
        self._request, self._model, self._folder, self._noted = request, model, folder, noted
        self._saved_step = model.steps if request.resume else None
        self._stopped_by: list[Exception] = []

    def save_checkpoint(self) -> None:
        try:
            self._model.save(self._folder.checkpoint)
        except _WRITE_ERRORS as error:
            self._stopped_by = [error]
            raise NotSaved from error
        self._saved_step = self._model.steps

    def keep_results(self, status: str) -> bool:
        """The checkpoint comes first, since `--resume` can write all the rest from it."""
        step, errors = f"step {self._model.steps:,}", self._stopped_by
        while True:
            try:
                with DeferredInterrupt():
                    self.save_checkpoint()
                    errors = self._write_the_rest(self._folder, status) or errors
                break
            except NotSaved:
                _report(self._stopped_by)
            if spare := _elsewhere(lambda place: self._write_all(RunFolder(place), status)):
                _advise(
                    f"The run is kept up to {step} in {spare} instead. Move that folder to where "
                    f"you want it, or go on there: {self.resuming(RunFolder(spare))}"
                )
                return False
            if status == "interrupted" or not _asks_to_retry():
                _advise(self._repeating())
                return False
        if errors:
            _report(errors)
            _advise(
                f"The run is kept up to {step} in {self._folder.checkpoint}. Once that is mended, "
                f"this completes its folder: {self.resuming(self._folder)}"
            )
        return not errors

    def keep_video(self, frames: Sequence[Image], path: Path) -> bool:
        content = b""
        try:
            content = encode_video(frames, path.suffix)
            write_file(path, content)
        except OSError as error:
            _report([error])
            if content and (spare := _elsewhere(lambda to: write_file(to / path.name, content))):
                _advise(f"The video is in {spare / path.name} instead. Move it to where you want.")
            else:
                _advise(
                    f"{path} is not written. To film the run again, start it in a new --out with "
                    f"the same settings and --seed {self._model.seed}."
                )
            return False
        click.echo(f"Video:   {path.resolve()}")
        return True

    def resuming(self, folder: RunFolder) -> str:
        """The whole command, as the one that was given may have options that `--resume` refuses."""
        words = ["predprey", "run", self._request.model, "--out", str(folder.path), "--resume"]
        words += ["--steps", str(self._noted["steps"])]
        if self._model.memory_limit_gb > DEFAULT_LIMIT_GB:  # a checkpoint cannot raise it
            words += ["--set", f"memory_limit_gb={self._model.memory_limit_gb}"]
        return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)

    def _repeating(self) -> str:
        if self._saved_step is None:
            return (
                "No step could be stored. Once that is mended, the same command with "
                f"--seed {self._model.seed} repeats the run."
            )
        return (
            f"The run is kept up to step {self._saved_step:,}. Once that is mended, this repeats "
            f"the steps since: {self.resuming(self._folder)}"
        )

    def _write_all(self, folder: RunFolder, status: str) -> None:
        self._model.save(folder.checkpoint)
        _report(self._write_the_rest(folder, status))

    def _write_the_rest(self, folder: RunFolder, status: str) -> list[Exception]:
        errors: list[Exception] = [*folder.write_results(self._model)]
        try:  # "finished" must not stand beside an older series
            folder.write_record(self._model, "failed" if errors else status, self._noted)
        except OSError as error:
            errors.append(error)
        return errors


def _elsewhere(write: Callable[[Path], None]) -> Path | None:
    """A new folder in which `write` has succeeded. Home comes first: temporary files get wiped."""
    for parent in (Path.home, tempfile.gettempdir):
        with contextlib.suppress(*_WRITE_ERRORS, RuntimeError), contextlib.ExitStack() as undo:
            place = Path(tempfile.mkdtemp(prefix="predprey-rescued-", dir=parent()))
            undo.callback(shutil.rmtree, place, ignore_errors=True)
            with DeferredInterrupt():
                write(place)
                undo.pop_all()
            return place
    return None


def _asks_to_retry() -> bool:
    """The steps are in memory only, so someone at the terminal gets time to make room."""
    if not (sys.stdin and sys.stdin.isatty() and sys.stderr.isatty()):
        return False
    try:
        return click.confirm("The run is still in memory. Try again?", default=True, err=True)
    except click.Abort:
        return False


def _report(errors: Sequence[Exception]) -> None:
    for error in errors:
        click.echo(f"Error: {getattr(error, 'strerror', None) or error}", err=True)


def _advise(text: str) -> None:
    click.echo(text, err=True)
