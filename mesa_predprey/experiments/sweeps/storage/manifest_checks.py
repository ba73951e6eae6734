"""Whether experiment.json still describes the runs beside it."""

import contextlib
import warnings
from collections.abc import Iterator, Mapping
from typing import Any

from mesa_predprey import papers
from mesa_predprey.errors import InputError, brief
from mesa_predprey.experiments.sweeps.planning.points import RESOURCES
from mesa_predprey.experiments.sweeps.storage.batch_files import Batch, read_batch
from mesa_predprey.experiments.sweeps.storage.layout import Layout
from mesa_predprey.experiments.sweeps.storage.manifest import (
    FILE_NAME,
    SEALED,
    Manifest,
    another_experiment,
    digest,
    has_own_key,
    is_of_a_paper,
)
from mesa_predprey.experiments.sweeps.storage.run_checks import Rows, RunChecker
from mesa_predprey.experiments.sweeps.storage.run_files import BadFile, read_rows


def check_unedited(manifest: Manifest, files: Layout) -> None:
    """Raise InputError if the manifest would put wrong labels on the runs."""
    if "checksums" in manifest:
        edits = _broken_seals(manifest)
    else:
        edits = _own_contradictions(manifest) or _contradictions_by_runs(manifest, files)
    if edits:
        raise InputError(
            f"{_edited(files, edits)} Undo the edit, or run the sweep again as it was begun, which "
            "puts the folder right. Labels, points and replicates are changed in the experiment."
        )
    if "checksums" not in manifest:
        _warn_of_renamed_maps(manifest, files)


def restored(old: Manifest, new: Manifest, files: Layout) -> tuple[Manifest, str]:
    """`old` with whatever was edited taken from `new`, and a sentence on it if anything was.

    Raises InputError if `new` is not the experiment that the runs are from either.
    """
    if "checksums" in old:
        edits = _broken_seals(old)
        fixed = set(edits) - {"points", "replicates"}
        fits = all(digest(new[name]) == old["checksums"].get(name) for name in fixed)
        mended = old | {name: new[name] for name in edits}
    else:
        edits = _own_contradictions(old)
        mended = old | {name: new[name] for name in edits}
        by_runs = _contradictions_by_runs(mended, files)
        candidate = mended | {name: new[name] for name in by_runs}
        fits = not by_runs or not _contradictions_by_runs(candidate, files)
        if fits:
            edits, mended = edits | by_runs, candidate
        elif len(files.listing("runs")) == 1:  # one file is as likely to be the stranger
            fits = True
        else:
            edits |= by_runs
    if not fits:
        raise InputError(
            f"{_edited(files, edits)} This experiment is not that of the runs either. Undo the "
            "edit, run the sweep as it was begun, or choose a new folder."
        )
    if not edits:
        return old, ""
    listing = files.listing("runs")
    listing.update((run.key, run.replicate) for batch in _batches(files) for run in batch.runs)
    lost = {entry["key"] for entry in old["points"]} - {entry["key"] for entry in new["points"]}
    if lost := lost & {key for key, _ in listing}:
        raise another_experiment(files.folder, f"this one lacks its point {min(lost)}")
    if "replicates" in edits:
        mended["replicates"] = max([new["replicates"], *(1 + number for _, number in listing)])
    return mended, f"{_edited(files, edits)} It is written again from this experiment."


def true_seed(manifest: Manifest, files: Layout) -> int:
    """The experiment's seed. If that was edited, the runs may be the only ones to know it."""
    if "checksums" in manifest and digest(manifest["seed"]) != manifest["checksums"].get("seed"):
        for settings in _recorded_settings(files):
            seed: Any = settings.get("seed")
            if digest(seed) == manifest["checksums"].get("seed"):
                return seed
    return manifest["seed"]


def _batches(files: Layout) -> Iterator[Batch]:
    for path in files.batches("runs"):
        with contextlib.suppress(BadFile):
            yield read_batch(path, with_rows=False)


def _recorded_settings(files: Layout) -> Iterator[dict[str, Any]]:
    yield from (batch.about["settings"] for batch in _batches(files))
    for name in files.listing("runs"):
        with contextlib.suppress(BadFile):
            yield read_rows(files.path("runs", *name))[1].get("settings", {})


def _edited(files: Layout, edits: Mapping[str, str]) -> str:
    path = files.folder / FILE_NAME
    return f"{path} was edited, or does not belong to these runs: {'; '.join(edits.values())}."


def _broken_seals(manifest: Manifest) -> dict[str, str]:
    broken = [name for name in SEALED if digest(manifest[name]) != manifest["checksums"].get(name)]
    return {name: f'"{name}" is not as the sweep wrote it' for name in broken}


# A manifest of 0.1.0 has no checksums, so it is held against its keys, its model and its runs.


def _own_contradictions(manifest: Manifest) -> dict[str, str]:
    edits, defaults = {}, manifest["defaults"]
    if len({entry["key"] for entry in manifest["points"]}) < len(manifest["points"]):
        edits["points"] = "a point is listed twice"
    for entry in manifest["points"]:
        if not has_own_key(entry):
            edits["points"] = f"the values of the point {entry['key']} do not give its key"
            continue
        for name, value in entry["values"].items():  # they are those that differ from the default
            if defaults.get(name, value) == value:
                edits["defaults"] = f"the default of {name} does not fit the points"
    if is_of_a_paper(manifest):
        for name, declared in papers.model_class(manifest["model"]).declarations.items():
            if name not in RESOURCES and defaults.get(name, declared.default) != declared.default:
                edits["defaults"] = f"the model's default of {name} is {brief(declared.default)}"
    return edits


def _warn_of_renamed_maps(manifest: Manifest, files: Layout) -> None:
    """A map's name labels its runs. It also changes, rightly, if its file is renamed."""
    for entry in manifest["points"]:
        names = {k: v["name"] for k, v in entry["values"].items() if isinstance(v, dict)}
        for parameter, name in names.items():
            with contextlib.suppress(BadFile, KeyError, TypeError):
                about = read_rows(files.path("runs", entry["key"], 0))[1]
                if (first := about["parameters"][parameter]["name"]) != name:
                    warnings.warn(
                        f"{files.folder / FILE_NAME} calls {brief(name)} a map that its runs call "
                        f"{brief(first)}. Run the sweep again, which settles the names.",
                        stacklevel=5,
                    )


def _contradictions_by_runs(manifest: Manifest, files: Layout) -> dict[str, str]:
    """What no run agrees with. If one does, it is the others that are out of place."""
    checker, edits = RunChecker(manifest), dict[str, str]()
    for name in sorted(files.listing("runs")):
        path = files.path("runs", *name)
        try:
            rows = Rows(*read_rows(path)) if checker.is_planned(*name) else None
        except BadFile:
            continue
        if rows and checker.is_run(rows, *name):
            found = dict(checker.differences(rows, *name))
            if not found:
                return {}
            edits = edits or {k: f"{path.name} has {text}" for k, text in found.items()}
    return edits
