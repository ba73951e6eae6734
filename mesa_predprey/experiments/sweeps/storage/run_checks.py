"""Whether a folder's files are whole, and hold the runs that they should of its experiment."""

import functools
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from mesa_predprey.errors import brief
from mesa_predprey.experiments.sweeps.planning.points import RESOURCES
from mesa_predprey.experiments.sweeps.storage.batch_files import (
    Batch,
    StoredRun,
    read_batch,
    read_batch_snapshots,
)
from mesa_predprey.experiments.sweeps.storage.folders import first_few
from mesa_predprey.experiments.sweeps.storage.layout import Layout, is_batch, run_named
from mesa_predprey.experiments.sweeps.storage.manifest import (
    FILE_NAME,
    Manifest,
    digest,
    is_of_a_paper,
    point_of,
    settings_of,
)
from mesa_predprey.experiments.sweeps.storage.run_files import (
    Arrays,
    BadFile,
    arrays_in,
    content_of,
    file_digest,
    read_rows,
)


class Rows(NamedTuple):
    """The file of a single run: its rows, and its provenance."""

    table: pa.Table
    about: dict[str, Any]


class RunChecker:
    """It reads the files of runs, or raises BadFile.

    A file names the settings that its runs were computed with. One from 0.1.0 has only its model,
    parameters, replicate and seed, and the other settings must be told from its rows.
    """

    def __init__(self, manifest: Manifest) -> None:
        self.manifest, self.settings = manifest, settings_of(manifest)
        self.entries = {entry["key"]: entry for entry in manifest["points"]}
        self.count = len(manifest["points"]) * manifest["replicates"]
        self._places = {entry["key"]: place for place, entry in enumerate(manifest["points"])}
        self._is_of_a_paper = is_of_a_paper(manifest)
        self._point = functools.cache(lambda key: point_of(self.entries[key]))

    def is_planned(self, key: str, replicate: int) -> bool:
        return key in self.entries and replicate < self.manifest["replicates"]

    def number(self, key: str, replicate: int) -> int:
        """Numbers go replicate by replicate, so more of those change none."""
        return replicate * len(self.manifest["points"]) + self._places[key]

    def has_snapshots(self, replicate: int) -> bool:
        return replicate < self.manifest["snapshots"].get("replicates", 0)

    def seed(self, key: str, replicate: int) -> int:
        return self._point(key).seed(self.manifest["seed"], replicate)

    def own_files(self, files: Layout, kind: str) -> list[str]:
        """Those named for a batch or for a run of this experiment. It warns of the others."""
        own, strays = [], []
        for file in files.files(kind):
            if is_batch(file) or ((name := run_named(file)) and self.is_planned(*name)):
                own.append(file)
            elif kind != "failures":
                path = files.folder / kind / file
                strays.append(f"{path} is named for no run of this experiment.")
        if strays:
            warnings.warn(
                f"{first_few(strays)} Such files are left out. Move them elsewhere, or, if "
                f"{FILE_NAME} was edited, run the sweep again as it was begun.",
                stacklevel=4,
            )
        return own

    def batch(self, path: Path, *, with_rows: bool = True) -> Batch:
        """What a file of runs holds. That of a single run is a batch of one."""
        if name := run_named(path.name):
            table, about = self._rows(path, *name)
            run = StoredRun(*name, about["seed"], len(table), about["stop_reason"], None)
            return Batch(about, [run], table)
        batch = read_batch(path, with_rows=with_rows)
        for _, difference in self._recorded_differences(batch.about):
            raise BadFile(path, f"is from another experiment ({difference})")
        return batch

    def snapshots(self, path: Path, batch: Batch, runs: Sequence[StoredRun]) -> Iterator[Arrays]:
        """Those that some `runs` of the batch took."""
        if is_batch(path.name):
            yield from read_batch_snapshots(path, runs)
            return
        by_step = arrays_in(content := content_of(path), path)
        if "snapshots" in batch.about:
            is_own = batch.about["snapshots"] == file_digest(content)
        else:
            is_own = self._fit(by_step, Rows(batch.table, batch.about))
        if not is_own:
            raise BadFile(path, "holds other snapshots than its run took")
        yield by_step

    def _rows(self, path: Path, key: str, replicate: int) -> Rows:
        rows = Rows(*read_rows(path))
        if not self.is_run(rows, key, replicate):
            values = rows.about["parameters"].items()
            point = ", ".join(f"{k} = {brief(v)}" for k, v in values) or "the defaults"
            raise BadFile(
                path, f"holds another run (replicate {rows.about['replicate']} of {point})"
            )
        for _, difference in self.differences(rows, key, replicate):
            raise BadFile(path, f"is from another experiment ({difference})")
        return rows

    def may_be_short(self, batch: Batch) -> bool:
        """Whether rows of 0.1.0 end early, and nothing tells if a user's model chose to."""
        is_explained = "settings" in batch.about or batch.about["stop_reason"]
        return not is_explained and batch.table["step"][-1].as_py() < self.manifest["steps"]

    def is_run(self, rows: Rows, key: str, replicate: int) -> bool:
        """Whether the rows have this run's parameters and replicate."""
        own, expected = _identity(rows.about["parameters"]), _identity(self.entries[key]["values"])
        return rows.about["replicate"] == replicate and own == expected

    def differences(self, rows: Rows, key: str, replicate: int) -> Iterator[tuple[str, str]]:
        """Each setting of the manifest that the rows were not computed with, and how it shows."""
        yield from self._recorded_differences(rows.about)
        if "settings" not in rows.about:
            yield from self._visible_differences(rows)
        if rows.about["seed"] != self.seed(key, replicate):
            yield "seed", "another seed"

    def _recorded_differences(self, about: dict[str, Any]) -> Iterator[tuple[str, str]]:
        if about["model"] != self.manifest["model"]:
            yield "model", f"the model {brief(about['model'])}"
        for name, value in self.settings.items() if "settings" in about else ():
            own = about["settings"].get(name)
            if name == "defaults" and isinstance(own, dict):  # a model may gain parameters
                for other in (k for k in value if k in own and value[k] != own[k]):
                    if digest(value[other]) != digest(own[other]):  # as for two NaNs
                        yield name, f"the default {other} = {brief(own[other])}"
            elif own != value:
                yield name, f"{name} = {own}" if isinstance(own, int) else f"other {name}"

    def _visible_differences(self, rows: Rows) -> Iterator[tuple[str, str]]:
        manifest, steps = self.manifest, rows.table["step"].to_numpy()
        last = int(steps[-1])
        # A user's model may stop without giving a reason.
        must_finish = self._is_of_a_paper and not rows.about["stop_reason"]
        if last > manifest["steps"] or (must_finish and last < manifest["steps"]):
            yield "steps", f"steps = {last}"
        if lacking := set(manifest["measurements"]) - set(rows.table.column_names):
            yield "measurements", f"no measurement {min(lacking)}"
        schedules = [*manifest["measurements"].values()]
        schedules += [manifest["snapshots"]] * self.has_snapshots(rows.about["replicate"])
        chosen = {last}.union(*(_due(each["at"], last) for each in schedules))
        kept = np.union1d(np.arange(0, last + 1, manifest["every"]), list(chosen))
        if np.setdiff1d(steps, kept).size or (self._is_of_a_paper and len(steps) < len(kept)):
            yield "every", "rows at other steps"

    def _fit(self, by_step: Arrays, rows: Rows) -> bool:
        """Snapshots of 0.1.0 have no digest, but their steps, sizes and populations must fit."""
        wanted, steps = self.manifest["snapshots"], rows.table["step"].to_numpy()
        taken, due = set(by_step), _due(wanted["at"], int(steps[-1]))
        if any(set(arrays) != set(wanted["fields"]) for arrays in by_step.values()):
            return False
        if not self._is_of_a_paper:  # it may have stopped a step after its last row
            return due - {steps[-1]} <= taken and len(taken - due) <= 1
        values = self.manifest["defaults"] | rows.about["parameters"]
        shape = (values["width"], values["height"]) if "width" in values else None
        return taken == due and all(
            shape in (None, array.shape) and _has_population(array, rows.table, name, step)
            for step, arrays in by_step.items()
            for name, array in arrays.items()
        )


def _identity(values: dict[str, Any]) -> dict[str, Any]:
    """A map's file may be renamed, and the resources changed, between two parts of a sweep."""
    return {
        name: value.get("map") if isinstance(value, dict) else value
        for name, value in values.items()
        if name not in RESOURCES
    }


def _due(at: list[int | str], last: int) -> set[int]:
    steps = {step for step in at if isinstance(step, int) and step <= last}
    return steps | {last} if "last" in at else steps


def _has_population(field: NDArray[Any], table: pa.Table, name: str, step: int) -> bool:
    """Each paper collects either the total or the mean of a species' field."""
    if name not in ("prey", "predators") or name not in table.column_names:
        return True
    collected = table[name].to_numpy()[table["step"].to_numpy() == step]
    return bool(np.isclose([field.sum(), field.mean()], collected[:, None], 1e-6, 1e-300).any())


def unplanned_in(path: Path) -> str:
    return f"{path} holds runs that this experiment does not ask for, which are left out."
