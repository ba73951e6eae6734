"""From the runs of a sensitivity analysis to its tables, and to sentences on what went amiss."""

import collections
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from mesa_predprey.experiments.sensitivity.method import ROUNDING, Analysis, Method
from mesa_predprey.experiments.sensitivity.outputs import TAKEN_NAMES
from mesa_predprey.experiments.sensitivity.plan import METHODS, Plan
from mesa_predprey.experiments.studies.conventions import Floats
from mesa_predprey.experiments.studies.outputs import Summary
from mesa_predprey.experiments.studies.study import Ended
from mesa_predprey.experiments.sweeps.planning.maps import Map

_WIDE = 0.4  # of an interval of a share


class Tables:
    """`notes` are for the reader, and `caveats` are those of them that call for a warning."""

    def __init__(self, plan: Plan, rounds: Sequence[Ended]) -> None:
        self._plan, self._method = plan, METHODS[plan.method]
        self.notes: list[str] = []
        self.caveats: list[str] = []
        self.runs = _runs(plan, rounds)
        self._note_endings()
        indices, outputs = [], {}
        for name in plan.outputs:
            lacking = sum((ended.lacking[name] for ended in rounds), collections.Counter[str]())
            self._count_survivors(name)
            analysis, outputs[name] = self._analyse(name, lacking)
            indices.append(self._index_rows(name, analysis))
        self.indices = pd.concat(indices, ignore_index=True)
        self.outputs = pd.DataFrame.from_dict(outputs, orient="index").rename_axis("output")
        self._note_wide_intervals()

    def _analyse(
        self, name: str, lacking: collections.Counter[str]
    ) -> tuple[Analysis, dict[str, Any]]:
        plan, method = self._plan, self._method
        values = self.runs[name].to_numpy().reshape(plan.shares.shape[:2])
        is_known = np.isfinite(values)
        is_whole = is_known.all(axis=1)
        blocks, missing = int(is_whole.sum()), int((~is_known).sum())
        analysis = _no_analysis(method, len(plan.values) + 1)
        if missing:
            self._note_gaps(name, missing, blocks, lacking)
        if blocks >= method.least_blocks and _varies(values[is_whole]):
            analysis = method.analyse(values[is_whole], plan.shares[is_whole], plan.seed)
        elif blocks >= method.least_blocks:
            self._warn(
                f"{name} is {np.median(values[is_whole]):.4g} in all runs or nearly all, so it has "
                "no indices."
            )
        known = values[is_known] if is_known.any() else np.array([math.nan])
        unit = np.abs(known).max() or 1.0  # against overflow
        moments = {"mean": (known / unit).mean() * unit, "spread": (known / unit).std() * unit}
        return analysis, moments | analysis.overall | {"samples": blocks, "missing": missing}

    def _index_rows(self, output: str, analysis: Analysis) -> pd.DataFrame:
        names = list(self._plan.values)
        rows = pd.DataFrame(analysis.indices | {"significant": analysis.significant})
        rows = rows.take([*map(sorted(names).index, names), len(names)]).reset_index(drop=True)
        rows.loc[len(names), "significant"] = False
        rows.insert(0, "parameter", [*names, "(dummy)" if "dummy" in names else "dummy"])
        rows.insert(0, "output", output)
        return rows.assign(noise=analysis.overall["noise"])

    def _note_wide_intervals(self) -> None:
        if "total" in self.indices:
            is_wide = self.indices["total_high"] - self.indices["total_low"] > _WIDE
            if names := ", ".join(self.indices["output"][is_wide].unique()):
                self.notes.append(
                    f"The intervals of {names} are wide. Four times the samples would halve them."
                )

    def _note_endings(self) -> None:
        reasons = {status: part["reason"] for status, part in self.runs.groupby("status")}
        if "extinct" in reasons:
            lost = collections.Counter(s for text in reasons["extinct"] for s in text.split(", "))
            runs, species = self._of_all(len(reasons["extinct"])), _commonest(lost)
            self.notes.append(f"A species died out in {runs} ({species}). They count like others.")
        if "stopped" in reasons:
            causes = _commonest(collections.Counter(reasons["stopped"]))
            self._warn(
                f"{self._of_all(len(reasons['stopped']))} stopped early ({causes}). They count, "
                "with the outputs that they had when they stopped."
            )
        if "failed" in reasons:
            self._warn(
                f"{self._of_all(len(reasons['failed']))} failed, and the same study tries them "
                f"again. The first: {reasons['failed'].iloc[0]}"
            )

    def _count_survivors(self, name: str) -> None:
        """A time to extinction that was never reached counts as the longest that could be."""
        source = self._plan.outputs[name]
        if isinstance(source, Summary) and source.name == "extinction_time":
            end = self._plan.steps if source.end is None else source.end
            survived = self.runs[name] == math.inf
            self.runs.loc[survived, name] = float(end)
            if survived.any():
                self.notes.append(
                    f"{name} counts as {end:,} in the {self._of_all(int(survived.sum()))} without "
                    "an extinction by then."
                )
            if stopped := int((survived & (self.runs["status"] == "stopped")).sum()):
                self._warn(f"{stopped:,} of those stopped early, so their {name} may be too long.")

    def _note_gaps(
        self, name: str, missing: int, blocks: int, lacking: collections.Counter[str]
    ) -> None:
        failed = int((self.runs["status"] == "failed").sum())
        others = {
            "the run failed": failed,
            "not a finite number": missing - failed - lacking.total(),
        }
        effect = (
            f"Its indices rest on the {blocks:,} of {len(self._plan.shares):,} samples that have "
            "every value, so they describe only that part of the ranges."
            if blocks >= self._method.least_blocks
            else f"Too few samples have every value ({blocks}), so it has no indices."
        )
        causes = _commonest(lacking + collections.Counter(others))
        self._warn(f"{name} has no value in {self._of_all(missing)} ({causes}). {effect}")

    def _warn(self, caveat: str) -> None:
        self.notes.append(caveat)
        self.caveats.append(caveat)

    def _of_all(self, runs: int) -> str:
        return f"{runs:,} of {len(self.runs):,} runs"


def _runs(plan: Plan, rounds: Sequence[Ended]) -> pd.DataFrame:
    blocks, each, _ = plan.shares.shape
    columns: dict[str, Any] = {"sample": np.arange(blocks).repeat(each), "seed": plan.seeds}
    for name, values in plan.values.items():
        is_taken = name in plan.outputs or name in TAKEN_NAMES
        shown = [value.name if isinstance(value, Map) else value for value in values]
        columns[f"{name}_parameter" if is_taken else name] = shown
    for name in plan.outputs:
        columns[name] = np.concatenate([ended.outputs[name] for ended in rounds])
    columns["status"] = np.concatenate([ended.status for ended in rounds])
    columns["reason"] = [reason for ended in rounds for reason in ended.reasons]
    return pd.DataFrame(columns)


def _varies(values: Floats) -> bool:
    """Each method takes the variance from runs that include the last two of a block."""
    return bool(np.ptp(values[:, -2:]) > ROUNDING * np.abs(values).max())


def _no_analysis(method: Method, rows: int) -> Analysis:
    overall = ("noise", "noise_low", "noise_high", *method.floor_names)
    indices = {name: np.full(rows, math.nan) for name in method.index_names}
    return Analysis(indices, np.zeros(rows, bool), dict.fromkeys(overall, math.nan))


def _commonest(causes: collections.Counter[str]) -> str:
    ranked = sorted(causes.items(), key=lambda item: (-item[1], item[0]))
    parts = [cause.partition("; ")[0] + f": {n:,}" * (len(ranked) > 1) for cause, n in ranked[:3]]
    return "; ".join(parts + ["and others"] * (len(ranked) > 3))
