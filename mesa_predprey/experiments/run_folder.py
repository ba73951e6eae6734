"""The folder that holds the results of one run."""

import contextlib
import itertools
import json
from collections.abc import Mapping
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, Self

import numpy as np

from mesa_predprey.core.errors import InputError
from mesa_predprey.core.files import atomic_write
from mesa_predprey.core.model import PredPreyModel
from mesa_predprey.core.provenance import versions
from mesa_predprey.drawing.overview import write_overview
from mesa_predprey.experiments.sweeps.summaries import write_csv

FORMAT = "mesa-predprey run"
VERSION = 1


class RunFolder:
    """`run.json` is written first, which claims the folder; the other files when the run ends."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.record = path / "run.json"
        self.series = path / "series.csv"
        self.state = path / "state.npz"
        self.picture = path / "overview.png"
        self.checkpoint = path / "model.ckpt"

    @classmethod
    def numbered(cls, parent: Path, stem: str) -> Self:
        """A new folder `stem-1`, or `stem-2` and so on."""
        make_folder(parent)
        for number in itertools.count(1):
            with contextlib.suppress(FileExistsError):
                (path := parent / f"{stem}-{number}").mkdir()
                break
        return cls(path)

    @property
    def files(self) -> list[Path]:
        return [self.series, self.state, self.picture, self.checkpoint, self.record]

    def check_vacant(self) -> None:
        if found := [file.name for file in self.files if file.exists()]:
            raise InputError(
                f"{self.path} holds results already ({', '.join(found)}). Choose another --out, "
                "continue them with --resume, or replace them with --overwrite."
            )

    def claim(self, *, overwrite: bool) -> None:
        make_folder(self.path)
        try:
            for file in self.files if overwrite else []:
                file.unlink(missing_ok=True)
            self.record.touch(exist_ok=False)
        except OSError as error:
            self.check_vacant()  # another run may just have taken it
            raise InputError(f"Cannot write in {self.path}: {error.strerror}.") from error

    def read_record(self) -> dict[str, Any]:
        """`run.json`, or nothing if it is missing or damaged: the checkpoint alone can resume."""
        try:
            record = json.loads(self.record.read_bytes())
        except (OSError, ValueError):
            return {}
        return record if isinstance(record, dict) and record.get("format") == FORMAT else {}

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
        with atomic_write(self.record) as file:
            file.write(json.dumps(record, indent=2).encode() + b"\n")

    def write_results(self, model: PredPreyModel) -> None:
        """The data first, so that a failure to draw loses nothing."""
        model.save(self.checkpoint)
        write_csv(model.datacollector.get_model_vars_dataframe(), self.series)
        arrays: dict[str, Any] = dict(model.fields)
        arrays |= {f"{k}_positions": v for k, v in getattr(model, "positions", {}).items()}
        with atomic_write(self.state) as file:
            np.savez_compressed(file, **arrays)
        with atomic_write(self.picture) as file:
            write_overview(model, file)


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"Cannot make the folder {path}: {error.strerror}. Choose another place."
        ) from error
