"""From the verdicts on rows to one outcome for each claim of a paper, and their totals."""

from collections.abc import Iterable
from typing import Any, TypeAlias

Record: TypeAlias = dict[str, Any]

OUTCOMES = ("reproduced as printed", "reproduced under a stated choice", "open", "differs")
BASES = {
    "as-printed": "As printed",
    "chosen-afterwards": "Chosen afterwards",
    "by-construction": "By construction",
    "our-question": "Our question, not counted",
}


def is_current(record: Record) -> bool:
    """Version 0.1 stored rows that belong to no claim. They are shown, but cannot be counted."""
    return "paper_claim" in record


def _grouped(records: Iterable[Record], *fields: str) -> list[list[Record]]:
    groups: dict[tuple[str, ...], list[Record]] = {}
    for record in filter(is_current, records):
        groups.setdefault(tuple(record[field] for field in fields), []).append(record)
    return list(groups.values())


def by_claim(records: Iterable[Record]) -> list[list[Record]]:
    return _grouped(records, "model", "paper_claim")


def by_reading(claim: Iterable[Record]) -> list[list[Record]]:
    return _grouped(claim, "basis", "choice")


def verdict_of(reading: Iterable[Record]) -> str:
    """A reading is as good as its worst row."""
    verdicts = {record["verdict"] for record in reading}
    return next(v for v in ("differs", "inconclusive", "reproduced") if v in verdicts)


def outcome_of(claim: Iterable[Record]) -> str:
    """One of `OUTCOMES`. A claim differs only if it does under every reading."""
    found = {
        (reading[0]["basis"], verdict_of(reading))
        for reading in by_reading(claim)
        if reading[0]["basis"] != "our-question"
    }
    verdicts = {verdict for _, verdict in found}
    if ("as-printed", "reproduced") in found:
        return "reproduced as printed"
    if "reproduced" in verdicts:
        return "reproduced under a stated choice"
    return "differs" if verdicts == {"differs"} else "open"


def tally(records: Iterable[Record]) -> dict[str, int]:
    outcomes = list(map(outcome_of, by_claim(records)))
    return {outcome: outcomes.count(outcome) for outcome in OUTCOMES}


def headline(records: list[Record]) -> str:
    printed, chosen, undecided, differing = (counts := tally(records)).values()
    return (
        f"Of {sum(counts.values())} distinct claims, we reproduce {printed} as printed and "
        f"{chosen} under a stated choice; we leave {undecided} open, and our result differs for "
        f"{differing}."
    )


def reading_text(record: Record) -> str:
    tried = f"It is one of {n} readings tried." if (n := record["readings_tried"]) else ""
    return " ".join(filter(None, (f"{BASES[record['basis']]}.", record["choice"], tried)))
