"""The folder of a reproduction: its runs, figures, verdicts and report."""

import contextlib
import io
import json
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from mesa_predprey import papers
from mesa_predprey.claims.declarations import Figure
from mesa_predprey.drawing.figures import house_style
from mesa_predprey.errors import InputError
from mesa_predprey.experiments.reproduction.data import StudyResults, reproduction_of
from mesa_predprey.experiments.reproduction.report import render
from mesa_predprey.experiments.reproduction.verdicts import is_record, judge
from mesa_predprey.experiments.sweeps.storage.store import RESUMES
from mesa_predprey.files.atomic import clear_drafts, make_folder, write_file
from mesa_predprey.files.locks import folder_lock
from mesa_predprey.files.provenance import versions
from mesa_predprey.files.write_errors import adding_advice

FORMAT = "mesa-predprey reproduction"
VERSION = 1

_OWN_FILES = ("report.html", "claims.json", "figures", "reproduction.json")


class ReproductionFolder:
    """It holds one scale and one seed. Papers can be added to it one at a time."""

    def __init__(self, path: Path, scale: str, seed: int) -> None:
        self.path = path
        self.report, self.claims = path / "report.html", path / "claims.json"
        self._manifest = {"format": FORMAT, "version": VERSION, "scale": scale, "seed": seed}
        self._check_contents()

    def results_of(self, model: str, **options: Any) -> StudyResults:
        options["seed"] = self._manifest["seed"]
        is_paper_scale = self._manifest["scale"] == "paper"
        return StudyResults(model, is_paper_scale, self.path / "runs" / model, options)

    @contextlib.contextmanager
    def writing(self) -> Iterator[None]:
        """Hold the folder, and clear what a killed writer left."""
        make_folder(self.path)
        with folder_lock(self.path, "reproduction"):
            self._check_contents()  # another may have taken it since
            clear_drafts(self.path, _OWN_FILES, is_held=True)
            for model in papers.MODELS:
                clear_drafts(self.path / "figures" / model, is_held=True)
            _write_json(self.path / "reproduction.json", self._manifest | {"versions": versions()})
            yield

    @adding_advice(RESUMES)
    def conclude(self, model: str, data: StudyResults) -> list[dict[str, Any]]:
        """Judge one paper and draw its figures, and bring the report up to date."""
        declared = reproduction_of(model)
        own = [judge(model, claim, data) for claim in declared.claims]
        for figure in declared.figures:
            _draw(figure, data, self.path / "figures" / model)
        records = [r for r in self._earlier_records() if r["model"] != model] + own
        records.sort(key=lambda record: list(papers.MODELS).index(record["model"]))
        _write_json(self.claims, records)
        page = render(self._manifest | {"versions": versions()}, records, self.path / "figures")
        write_file(self.report, page.encode())
        return own

    def _earlier_records(self) -> list[dict[str, Any]]:
        records = _read_json(self.claims)
        if isinstance(records, list) and all(map(is_record, records)):
            return records
        if self.claims.exists():
            warnings.warn(
                f"{self.claims} is damaged, and is begun again. To get the other papers back into "
                "the report, reproduce them into this folder again: their runs are kept.",
                stacklevel=2,
            )
        return []

    def _check_contents(self) -> None:
        found = _read_json(self.path / "reproduction.json")
        if not isinstance(found, dict) or found.get("format") != FORMAT:
            if taken := [name for name in _OWN_FILES if (self.path / name).exists()]:
                raise InputError(f"{self.path} holds another {taken[0]}. Choose another --out.")
        elif found.get("version") != VERSION:
            raise InputError(f"{self.path} is from a later release. Upgrade mesa-predprey.")
        elif any(found.get(key) != self._manifest[key] for key in ("scale", "seed")):
            raise InputError(
                f"{self.path} holds a reproduction with --scale {found.get('scale')} and --seed "
                f"{found.get('seed')}. Give those to resume it, or choose another --out."
            )


def _draw(figure: Figure, data: StudyResults, folder: Path) -> None:
    make_folder(folder)
    with house_style():
        try:
            drawn = figure.draw(data)
        except ValueError:  # as for a claim that cannot be measured; the report says so
            return
        for kind in ("png", "pdf"):
            drawn.figure.savefig(picture := io.BytesIO(), format=kind, bbox_inches="tight")
            write_file(folder / f"{figure.key}.{kind}", picture.getvalue())
    table = drawn.table().to_csv(index=False, float_format="%.7g")
    write_file(folder / f"{figure.key}.csv", table.encode())


def _read_json(path: Path) -> Any:
    try:
        return json.loads(path.read_bytes())
    except (OSError, ValueError):
        return None


def _write_json(path: Path, data: Any) -> None:
    write_file(path, json.dumps(data, indent=2, ensure_ascii=False).encode() + b"\n")
