"""The folder that holds the results of one run."""

import contextlib
import io
import itertools
import json
from collections.abc import Mapping
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, Self

import numpy as np

from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.drawing.overview import write_overview
from mesa_predprey.errors import InputError
from mesa_predprey.files.atomic import (
    atomic_write,
    check_writable,
    clear_drafts,
    make_folder,
    remove_file,
    write_file,
)
from mesa_predprey.files.locks import folder_lock
from mesa_predprey.files.provenance import versions
from mesa_predprey.files.safe_csv import csv_parts
from mesa_predprey.files.write_errors import as_bad_input, cannot

FORMAT = "mesa-predprey run"
VERSION = 1

_REQUEST_KINDS: dict[str, Any] = {
    "steps": int,
    "checkpoint_every": int | None,
    "fields": dict,
    "field_digests": dict,
}


class RunFolder:
    """`run.json` is written when the run begins; all files when it ends.

    Whoever reads in order to write calls `hold` first, and `release` at the end.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self.record = path / "run.json"
        self.series = path / "series.csv"
        self.state = path / "state.npz"
        self.picture = path / "overview.png"
        self.checkpoint = path / "model.ckpt"
        self._lock: contextlib.ExitStack | None = None

    @classmethod
    def numbered(cls, parent: Path, stem: str) -> Self:
        """A new folder `stem-1`, or `stem-2` and so on."""
        make_folder(parent)
        for number in itertools.count(1):
            try:
                (path := parent / f"{stem}-{number}").mkdir()
                break
            except FileExistsError:
                continue
            except OSError as error:
                raise as_bad_input(cannot("make the folder", path, error)) from error
        return cls(path)

    @property
    def files(self) -> list[Path]:
        """The one that is likeliest to be open in another program comes first."""
        return [self.series, self.picture, self.state, self.checkpoint, self.record]

    def hold(self) -> None:
        """Keep other writers out, and clear what a killed one left."""
        if self._lock is None:
            lock = contextlib.ExitStack()
            lock.enter_context(folder_lock(self.path, "run"))
            self._lock = lock
            clear_drafts(self.path, [file.name for file in self.files], is_held=True)

    def release(self) -> None:
        if self._lock is not None:
            self._lock.close()
            self._lock = None

    def results(self) -> list[str]:
        """The files that a new run would replace. One that stored no step has left none."""
        found = [file.name for file in self.files if file.exists()]
        if found == [self.record.name]:
            record = self.read_record()
            has_just_begun = (record.get("status"), record.get("steps")) == ("running", 0)
            if has_just_begun or not self.record.stat().st_size:
                return []
        return found

    def check_vacant(self) -> None:
        if found := self.results():
            resume = "continue them with --resume, " if self.checkpoint.exists() else ""
            raise InputError(
                f"{self.path} holds results already ({', '.join(found)}). Choose another --out, "
                f"{resume}or replace them with --overwrite."
            )

    def claim(self, *, overwrite: bool) -> None:
        """Hold the folder for a new run."""
        make_folder(self.path)
        self.hold()
        if not overwrite:
            self.check_vacant()
        check_writable(self.record)
        for file in self.files:
            remove_file(file)

    def read_record(self) -> dict[str, Any]:
        """`run.json`, or nothing if it is missing or damaged: the checkpoint alone can resume."""
        try:
            record = json.loads(self.record.read_bytes())
        except (OSError, ValueError, RecursionError):
            return {}
        if not isinstance(record, dict) or record.get("format") != FORMAT:
            return {}
        if isinstance(record.get("version"), int) and record["version"] > VERSION:
            raise InputError(f"{self.path} is from a later release. Upgrade mesa-predprey.")
        return record

    def read_request(self) -> dict[str, Any]:
        """What the run was asked for, as far as `run.json` still tells."""
        request = self.read_record().get("request")
        if not isinstance(request, dict):
            return {}
        return {k: v for k, v in request.items() if isinstance(v, _REQUEST_KINDS.get(k, object))}

    def write_record(self, model: PredPreyModel, status: str, request: Mapping[str, Any]) -> None:
        record = {
            "format": FORMAT,
            "version": VERSION,
            "model": model.name,
            "status": status,
            "seed": model.seed,
            "steps": model.steps,
            "stop_reason": model.stop_reason,
            "parameters": {
                name: f"{self.state.name}:{name}" if isinstance(value, np.ndarray) else value
                for name, value in model.parameters.items()
            },
            "updates": [update._asdict() for update in model.updates],
            "request": request,
            "versions": versions(),
            "written": datetime.now(UTC).isoformat(timespec="seconds"),
        }
        write_file(self.record, json.dumps(record, indent=2).encode() + b"\n")

    def write_results(self, model: PredPreyModel) -> list[OSError]:
        """The files beside the checkpoint. One that cannot be written does not stop the others."""
        errors = []
        for write in (self._write_series, self._write_state, self._write_picture):
            try:
                write(model)
            except OSError as error:
                errors.append(error)
        return errors

    def _write_series(self, model: PredPreyModel) -> None:
        with atomic_write(self.series) as file:
            file.writelines(csv_parts(model.datacollector.get_model_vars_dataframe()))

    def _write_state(self, model: PredPreyModel) -> None:
        arrays: dict[str, Any] = dict(model.fields)
        arrays |= {f"{k}_positions": v for k, v in getattr(model, "positions", {}).items()}
        with atomic_write(self.state) as file:
            np.savez_compressed(file, **arrays)

    def _write_picture(self, model: PredPreyModel) -> None:
        write_overview(model, picture := io.BytesIO())
        write_file(self.picture, picture.getvalue())
