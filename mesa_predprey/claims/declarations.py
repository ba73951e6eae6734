"""How a paper declares its runs, claims and figures, for `experiments.reproduction` to run."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Protocol

from numpy.typing import NDArray

from mesa_predprey.claims.evidence import Measured

if TYPE_CHECKING:
    from mesa_predprey.drawing.data_figures import DataFigure

Verdict = Literal["reproduced", "differs", "inconclusive"]
Basis = Literal["as-printed", "chosen-afterwards", "by-construction", "our-question"]


@dataclass(frozen=True)
class Study:
    """A sweep. `settings` are those of `sweep`; `seconds` is about what one run takes."""

    seconds: float
    settings: Mapping[str, Any]
    model: Any = None  # a variant of the paper's model
    fresh_seeds: bool = False  # seeds of its own, even at the points of another study

    @property
    def runs(self) -> int:
        lists = [v for v in self.settings.get("parameters", {}).values() if isinstance(v, list)]
        points = math.prod(map(len, lists)) * len(self.settings.get("design", [{}]))
        return points * self.settings.get("replicates", 1)


def study(
    seconds: float, *, model: type | None = None, fresh_seeds: bool = False, **settings: Any
) -> Study:
    """Stored folders resume by name: a study may gain points and runs, and else needs a new one."""
    return Study(seconds, settings, model, fresh_seeds)


class Data(Protocol):
    """The results of a paper's studies. `where` selects runs by their parameters or label."""

    def levels(self, study: str, parameter: str) -> list[Any]:
        """The values that a parameter takes, in order."""

    def parameters(self, study: str, **where: Any) -> dict[str, Any]:
        """The parameters of the first run."""

    def series(self, study: str, column: str, **where: Any) -> tuple[NDArray[Any], NDArray[Any]]:
        """Steps, and values of shape (runs, steps, ...). They are NaN after a run has stopped."""

    def last(self, study: str, column: str, **where: Any) -> NDArray[Any]:
        """Each run's value at the last step that it reached."""

    def at(self, study: str, column: str, step: int, **where: Any) -> NDArray[Any]:
        """Each run's value at a step."""

    def snapshot(self, study: str, field: str, **where: Any) -> NDArray[Any]:
        """The first run's field, at its last snapshot unless `step` is given."""


class Criterion(NamedTuple):
    """The range in which a measurement agrees with the paper, and where that range comes from."""

    low: float
    high: float
    reason: str

    def judge(self, measured: Measured) -> Verdict:
        """Decided only if the whole 95% interval lies inside the range, or outside it."""
        if self.low <= measured.low and measured.high <= self.high:
            return "reproduced"
        if measured.high < self.low or measured.low > self.high:
            return "differs"
        return "inconclusive"

    def __str__(self) -> str:
        if self.low == self.high:
            return f"{self.low:.7g} ({self.reason})"
        if math.isinf(self.high):
            return f"at least {self.low:.7g} ({self.reason})"
        if math.isinf(self.low):
            return f"at most {self.high:.7g} ({self.reason})"
        return f"{self.low:.7g} to {self.high:.7g} ({self.reason})"


def about(value: float) -> Criterion:
    """The one rule for every figure that a paper gives as approximate."""
    return Criterion(0.8 * value, 1.2 * value, "within 20%")


def as_printed(digits: str) -> Criterion:
    half = 0.5 * 10.0 ** -len(digits.partition(".")[2])
    return Criterion(float(digits) - half, float(digits) + half, "every printed digit")


def at_least(low: float, reason: str) -> Criterion:
    return Criterion(low, math.inf, reason)


def at_most(high: float, reason: str) -> Criterion:
    return Criterion(-math.inf, high, reason)


MOST_RUNS = at_least(0.5, "most runs")


class Reading(NamedTuple):
    """The settings and measures with which a claim is tested, and how we came by them."""

    basis: Basis
    choice: str = ""
    tried: int | None = None  # readings that were tried, this one among them


# The paper's own rules and values. Where it is silent, nothing was picked for its result.
AS_PRINTED = Reading("as-printed")


def chosen(choice: str, *, tried: int) -> Reading:
    """A setting, reading or measure that was picked after results had been seen."""
    return Reading("chosen-afterwards", choice, tried)


def our_question(why: str) -> Reading:
    """What the paper does not claim, and which counts neither for it nor against it."""
    return Reading("our-question", why)


class Row(NamedTuple):
    """One measurement, held against one criterion."""

    key: str
    statement: str
    expected: str  # what the paper says
    quantity: str  # what we measure
    criterion: Criterion
    measure: Callable[[Data], Measured]
    rejects: tuple[str, float]  # a plausible wrong result, and what it would measure
    needs_paper_scale: bool = False  # a smaller run would bias it, so it decides nothing
    added_runs: tuple[int, int] | None = None  # the runs that left it open, and all that it has now
    why_open: str = ""  # why more runs would not settle it


class PaperClaim(NamedTuple):
    """One thing that a paper says. It holds under a reading if all of that reading's rows do."""

    key: str
    statement: str
    readings: Mapping[Reading, Sequence[Row]]


class Claim(NamedTuple):
    """A row in its place."""

    of: PaperClaim
    reading: Reading
    row: Row

    @property
    def key(self) -> str:
        return self.row.key


class Figure(NamedTuple):
    key: str
    caption: str
    draw: Callable[[Data], "DataFigure"]


@dataclass(frozen=True)
class Reproduction:
    """All that is rerun of one paper. `studies` takes whether the scale is the paper's."""

    studies: Callable[[bool], Mapping[str, Study]]
    paper_claims: Sequence[PaperClaim]
    figures: Sequence[Figure]
    summary: str  # what a reader of the paper should know, from the paper scale
    picture: str  # the key of the figure that goes with it
    caveat: str = ""

    @property
    def claims(self) -> list[Claim]:
        return [
            Claim(claim, reading, row)
            for claim in self.paper_claims
            for reading, rows in claim.readings.items()
            for row in rows
        ]
