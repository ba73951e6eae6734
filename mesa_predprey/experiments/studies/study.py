"""Rounds of runs on the sweeps' workers, each run reduced to its outputs."""

import collections
import contextlib
import dataclasses
import hashlib
import io
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mesa_predprey.core.declarations.seeds import DRAWN_SEED_BITS
from mesa_predprey.drawing.figures import house_style
from mesa_predprey.errors import InputError
from mesa_predprey.experiments.studies.folder import Row, RunKey, StudyFolder, held_folder
from mesa_predprey.experiments.studies.outputs import AT_THE_END, Output, extinct_species
from mesa_predprey.experiments.studies.record import Kind, describe, read_record
from mesa_predprey.experiments.studies.space import Levels, Space
from mesa_predprey.experiments.sweeps.planning.observations import Measurement
from mesa_predprey.experiments.sweeps.planning.protocol import Protocol, Run
from mesa_predprey.experiments.sweeps.planning.settings import folder_of
from mesa_predprey.experiments.sweeps.progress import Report, reporting
from mesa_predprey.experiments.sweeps.storage.folders import write_in
from mesa_predprey.experiments.sweeps.storage.outcomes import Failed
from mesa_predprey.experiments.sweeps.workers.executors import Executor, executor
from mesa_predprey.files.safe_csv import write_csv

if TYPE_CHECKING:
    from matplotlib.figure import Figure

EXTINCT = "(extinct)"  # the column of a stored run that names the species that it lost

_STATUSES = ("finished", "extinct", "stopped", "failed")
_MOST_STEPS_IN_ALL = 10**11  # weeks of a core's time, for the smallest of models


class Caveat(UserWarning):
    """Something that a study's own report says too."""


def check_steps_in_all(runs: int, steps: int, remedy: str) -> None:
    if runs * steps > _MOST_STEPS_IN_ALL:
        raise InputError(
            f"{runs:,} runs of {steps:,} steps are past the limit of {_MOST_STEPS_IN_ALL:,} steps "
            f"in all. {remedy}"
        )


def count_statuses(runs: pd.DataFrame) -> dict[str, int]:
    return {status: int((runs["status"] == status).sum()) for status in _STATUSES}


def tally(counts: Mapping[str, int]) -> str:
    """A sentence on the number of runs with each status."""
    parts = ", ".join(f"{count:,} {status}" for status, count in counts.items())
    return f"{sum(counts.values()):,} runs: {parts}."


@dataclasses.dataclass
class Ended:
    """How the runs of a round ended, in the order in which they were asked for.

    An output is indexed [run] or [run, value], and is NaN where a run gave none. `lacking` counts
    the reasons that its summary gave for that. `reasons` has each run's lost species, stop reason
    or error.
    """

    outputs: dict[str, NDArray[np.float64]]
    status: NDArray[np.str_]
    reasons: list[str]
    lacking: dict[str, collections.Counter[str]]

    @classmethod
    def blank(cls, outputs: Sequence[str], runs: int) -> "Ended":
        values = {name: np.full(runs, np.nan) for name in outputs}
        lacking = {name: collections.Counter[str]() for name in outputs}
        return cls(values, np.full(runs, "finished"), [""] * runs, lacking)

    def enter(self, place: int, row: Row | Failed, steps: int) -> None:
        if isinstance(row, Failed):
            self.status[place], self.reasons[place] = "failed", row.error
            return
        lost, reason = row[EXTINCT], row["stop_reason"]
        if not reason and row["step"] < steps:
            reason = "the model set running to False"
        if reason:
            self.status[place] = "stopped"
            self.reasons[place] = f"{reason}, with {lost} extinct" if lost else reason
        elif lost:
            self.status[place], self.reasons[place] = "extinct", lost
        for name, values in self.outputs.items():
            if isinstance(value := row[name], str):
                self.lacking[name][value] += 1
                continue
            shape = (len(value),) if isinstance(value, list) else ()
            if shape and values.ndim == 1 and np.isnan(values).all():
                values = self.outputs[name] = np.full((len(values), *shape), np.nan)
            if values.shape[1:] != shape and (shape or not np.isnan(value)):
                raise InputError(f"The output {name!r} must give as many numbers in every run.")
            values[place] = value


class Study:
    """An open study. Of the runs that have been asked for, `computed` were not in its folder."""

    def __init__(
        self,
        space: Space,
        outputs: Sequence[str],
        steps: int,
        seed: int,
        folder: StudyFolder | None,
        execute: Executor,
        report: Report,
        expected: int,
    ) -> None:
        self.seed, self.expected = seed, expected
        self.done = self.computed = 0
        self._space, self._outputs, self._folder = space, outputs, folder
        self._execute, self._report = execute, report
        self._steps, self._has_a_result = steps, False

    def seed_of(self, *numbers: int) -> int:
        return seed_of(self.seed, *numbers)

    def run(
        self,
        points: Sequence[Mapping[str, Any]],
        seeds: Sequence[int],
        *,
        patience: int | None = None,
    ) -> Ended:
        """A run for each point, which gives the varied values, with the seed beside it.

        If the study's first `patience` runs all fail, it raises InputError.
        """
        runs: dict[RunKey, Run] = {}
        places: dict[RunKey, list[int]] = {}
        for place, (varied, seed) in enumerate(zip(points, seeds, strict=True)):
            run = Run(self._space.point(varied), 0, int(seed))
            runs[key := (run.point.key, run.seed)] = run
            places.setdefault(key, []).append(place)
        ended = Ended.blank(self._outputs, len(points))
        for key, row in self._folder.rows(list(runs)) if self._folder else ():
            del runs[key]
            self._has_a_result = True
            self.done += len(places[key])
            for place in places[key]:
                ended.enter(place, row, self._steps)
        self._tell()
        with contextlib.closing(self._execute(iter(runs.values()), len(runs))) as outcomes:
            for run, outcome in outcomes:
                if self._folder:
                    self._folder.writer.add(run, outcome)
                self.computed += 1
                result: Row | Failed
                if isinstance(outcome, Failed):
                    result = self._endured(outcome, patience)
                else:
                    result = {name: column[0].as_py() for name, column in outcome.columns.items()}
                    result["stop_reason"], self._has_a_result = outcome.stop_reason, True
                for place in places[run.point.key, run.seed]:
                    ended.enter(place, result, self._steps)
                    self.done += 1
                    self._tell()
        return ended

    def write(
        self,
        report: str,
        tables: Mapping[str, pd.DataFrame],
        figures: Mapping[str, Callable[[], "Figure"]],
    ) -> None:
        """Put the results in the folder, if there is one, as report.txt, NAME.csv and NAME.png."""
        if not self._folder:
            return
        folder = self._folder.path
        write_in(folder / "report.txt", f"{report}\n".encode())
        for name, table in tables.items():
            write_csv(table, folder / f"{name}.csv")
        with house_style():
            for name, draw in figures.items():
                draw().savefig(picture := io.BytesIO(), format="png")
                write_in(folder / f"{name}.png", picture.getvalue())

    def _endured(self, failure: Failed, patience: int | None) -> Failed:
        if patience and self.computed >= patience and not self._has_a_result:
            where = f" {self._folder.path / 'failures'} has the details." if self._folder else ""
            raise InputError(
                f"The first {self.computed} runs all failed, so the study ends here.{where} "
                f"Mend the model or the outputs. The last error: {failure.located or failure.error}"
            )
        return failure

    def _tell(self) -> None:
        self._report(self.done, max(self.expected, self.done))


@contextlib.contextmanager
def open_study(
    folder: Path | None,
    kind: Kind,
    space: Space,
    *,
    outputs: Mapping[str, str | Callable[[Any], Any]],
    steps: int,
    seed: int,
    runs: int,
    arrays: bool = True,
    settings: Mapping[str, Any] | None = None,
    notes: Mapping[str, Any] | None = None,
    workers: int | None = None,
    scheduler: Any = None,
    progress: bool | Report = True,
) -> Iterator[Study]:
    """Hold the workers and the folder, if there is one, for a study of about `runs` runs.

    `outputs` are summaries, functions of the model or names of its attributes. They give numbers,
    or if `arrays` also 1-D arrays. `settings` must be the same when the study is resumed, and
    `notes` need not be. Both are plain data.
    """
    taken = {name: Output.taking(source, arrays) for name, source in outputs.items()}
    protocol = Protocol(space.model, steps, 1, space.fields, taken, None, keeps_series=False)
    record = describe(kind, space, protocol, seed, settings or {})
    protocol = dataclasses.replace(
        protocol, measurements={**taken, EXTINCT: Measurement(extinct_species, AT_THE_END)}
    )
    with contextlib.ExitStack() as stack:
        execute = stack.enter_context(executor(protocol, workers, scheduler, _threads(space)))
        held = None
        if folder:
            held = stack.enter_context(held_folder(folder, kind, space, record, notes or {}))
        report = stack.enter_context(reporting(progress, space.model.name))
        study = Study(space, list(outputs), steps, seed, held, execute, report, runs)
        yield study
        if study.done < study.expected:
            report(study.done, study.done)


def checked_folder(out: Any) -> Path | None:
    return None if out is None else folder_of(out)


def recorded_seed(folder: Path | None) -> int | None:
    """The seed of the study that is in `folder`, if one is."""
    record = folder and read_record(folder)
    return record["seed"] if record else None


def seed_of(seed: int, *numbers: int) -> int:
    """The seed of one run of a study. Stored runs depend on this rule, so it must never change."""
    digest = hashlib.sha256(" ".join(map(str, (seed, *numbers))).encode()).hexdigest()
    return int(digest[: DRAWN_SEED_BITS // 4], 16)


def _threads(space: Space) -> list[Any]:
    for factor in space.factors:
        if factor.parameter.name == "threads":
            return factor.values if isinstance(factor, Levels) else [factor.at(1)]
    return [space.fixed.get("threads")]
