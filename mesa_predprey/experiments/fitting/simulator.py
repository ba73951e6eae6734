"""The model as the methods of fitting see it: rounds of a study's runs, within a budget."""

import dataclasses
from typing import Any

import numpy as np
import pandas as pd

from mesa_predprey.errors import InputError
from mesa_predprey.experiments.fitting.planning import Plan
from mesa_predprey.experiments.fitting.shares import part_around
from mesa_predprey.experiments.studies.conventions import Floats
from mesa_predprey.experiments.studies.study import Study
from mesa_predprey.experiments.sweeps.planning.series import series_of

_PATIENCE = 100  # if so many runs fail from the start, the rest would too


@dataclasses.dataclass(frozen=True)
class Course:
    """What a run reports: `columns` at each of `steps`, with NaN for a step that it never took.

    Stored fits know their output by this class's name, so that must stay.
    """

    columns: tuple[str, ...]
    steps: tuple[int, ...]

    def __call__(self, model: Any) -> Floats:
        taken, collected = series_of(model)
        rows = np.searchsorted(taken, self.steps).clip(max=len(taken) - 1)
        course = np.array([collected[name] for name in self.columns], float).T[rows]
        course[np.asarray(taken)[rows] != self.steps] = np.nan
        return course.ravel()


class StudySimulator:
    """Gives each run a seed of its own, and notes how each ends."""

    def __init__(self, plan: Plan, study: Study) -> None:
        self._plan, self._study, self._ranges = plan, study, plan.ranges
        self._rounds: list[pd.DataFrame] = []
        self._with_gaps = 0

    @property
    def dimensions(self) -> int:
        return len(self._ranges)

    @property
    def runs_left(self) -> int:
        return self._plan.runs - self._study.done

    def courses(self, shares: Floats) -> Floats:
        points = [
            {
                span.parameter.name: span.at(share)
                for span, share in zip(self._ranges, row, strict=True)
            }
            for row in shares.tolist()
        ]
        seeds = [self._study.seed_of(self._study.done + number) for number in range(len(points))]
        ended = self._study.run(points, seeds, patience=_PATIENCE)
        about = {"round": len(self._rounds) + 1, "seed": seeds}
        about |= {"status": ended.status, "reason": ended.reasons}
        for name in self._plan.names:
            about[name + "_parameter" * (name in about)] = [point[name] for point in points]
        self._rounds.append(pd.DataFrame(about))
        shape = len(points), len(self._plan.data.steps), len(self._plan.data.columns)
        if (courses := ended.outputs["course"]).ndim == 1:  # every run failed
            return np.full(shape, np.nan)
        courses = np.where(abs(courses) < 1e100, courses, np.nan).reshape(shape)
        has_gap = np.isnan(self._plan.data.misses(courses)).any(axis=(1, 2))
        self._with_gaps += int((has_gap & np.isin(ended.status, ["finished", "extinct"])).sum())
        return courses

    def centred(self, shares: Floats) -> Floats:
        parts = [part_around(span, each) for span, each in zip(self._ranges, shares.T, strict=True)]
        return np.mean(parts, axis=1).T

    def nothing_fits(self, cause: str) -> InputError:
        return InputError(
            " ".join([cause, *self.losses(), "Check the ranges and the fixed parameters."])
        )

    @property
    def runs(self) -> pd.DataFrame:
        return pd.concat(self._rounds, ignore_index=True)

    def losses(self) -> list[str]:
        """A sentence for each kind of run that could not be compared with the data."""
        runs, sentences = self.runs, []
        for status, verb in {"failed": "failed", "stopped": "stopped early"}.items():
            if len(reasons := runs["reason"][runs["status"] == status]):
                sentences.append(
                    f"{len(reasons):,} of {len(runs):,} runs {verb}, and so could not match the "
                    f"data. The first: {reasons.iloc[0].rstrip('.')}."
                )
        if self._with_gaps:
            sentences.append(
                f"{self._with_gaps:,} of {len(runs):,} runs have no finite number at a time when "
                "the data have one, and so could not match them."
            )
        return sentences
