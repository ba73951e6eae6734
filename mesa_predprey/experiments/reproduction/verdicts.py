"""A claim, measured and judged, as a record of `claims.json`."""

import math
from typing import Any

from mesa_predprey import papers
from mesa_predprey.claims.declarations import Claim
from mesa_predprey.claims.evidence import undecided
from mesa_predprey.experiments.reproduction.data import StudyResults
from mesa_predprey.experiments.reproduction.outcomes import BASES, is_current

VERDICTS = ("reproduced", "differs", "inconclusive")


def judge(model: str, claim: Claim, data: StudyResults) -> dict[str, Any]:
    row, reading = claim.row, claim.reading
    try:
        measured = row.measure(data)
    except ValueError as error:  # the analysis refuses runs that stopped or hold nothing
        measured = undecided(math.nan, f"It cannot be measured: {error}")
    verdict = row.criterion.judge(measured)
    if row.needs_paper_scale and not data.is_paper_scale:
        verdict, measured = "inconclusive", measured.noting("Only the paper scale can decide it.")
    if data.is_paper_scale and row.added_runs:
        added = "After {} runs had left it open, their number was raised once, to {}."
        measured = measured.noting(added.format(*row.added_runs))
    if data.is_paper_scale and verdict == "inconclusive":
        measured = measured.noting(row.why_open)
    return {
        "model": model,
        "key": row.key,
        "paper_claim": claim.of.key,
        "paper_says": claim.of.statement,
        "basis": reading.basis,
        "choice": reading.choice,
        "readings_tried": reading.tried,
        "claim": row.statement,
        "expected": row.expected,
        "quantity": row.quantity,
        "measured": _number(measured.value),
        "uncertainty": _number(measured.error),
        "interval": [_number(measured.low), _number(measured.high)],
        "criterion": str(row.criterion),
        "rejects": "{} ({:.6g})".format(*row.rejects),
        "verdict": verdict,
        "note": measured.note,
    }


def is_record(found: Any) -> bool:
    """Whether something read from `claims.json` has all that the report shows."""
    texts = ("model", "claim", "expected", "quantity", "criterion", "verdict", "note")
    return (
        isinstance(found, dict)
        and all(isinstance(found.get(key), str) for key in texts)
        and all(
            isinstance(found.get(k, ""), int | float | None) for k in ("measured", "uncertainty")
        )
        and found["model"] in papers.MODELS
        and found["verdict"] in VERDICTS
        and (not is_current(found) or _has_its_reading(found))
    )


def _has_its_reading(found: dict[str, Any]) -> bool:
    texts = ("paper_claim", "paper_says", "basis", "choice", "rejects")
    return (
        all(isinstance(found.get(key), str) for key in texts)
        and found["basis"] in BASES
        and isinstance(found.get("readings_tried", ""), int | None)
    )


def measured_text(record: dict[str, Any]) -> str:
    """The value to the second digit of its error."""
    value, error = record["measured"], record["uncertainty"]
    if value is None:
        return "none"
    if not error or error < 1e-12 * abs(value):
        return f"{value:.6g}" if "digit" in record["criterion"] else f"{value:.4g}"
    if (decimals := _decimals(error)) > 6:
        return f"{value:.4g} ± {error:.1g}"
    return f"{value:.{decimals}f} ± {error:.{decimals}f}"


def interval_text(record: dict[str, Any]) -> str:
    """The 95% interval, on which the verdict rests, as " (low to high)"; or nothing."""
    match record.get("interval"):
        case [int() | float() as low, int() | float() as high] if 1e-5 < high - low < math.inf:
            decimals = _decimals((high - low) / 4)
            return f" ({low:.{decimals}f} to {high:.{decimals}f})"
    return ""


def _decimals(error: float) -> int:
    return max(0, 1 - math.floor(math.log10(error)))


def _number(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None
