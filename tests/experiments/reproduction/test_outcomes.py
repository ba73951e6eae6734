"""Claims are counted once, and a choice never passes for the printed reading."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mesa_predprey.claims.declarations import study
from mesa_predprey.claims.evidence import exact
from mesa_predprey.experiments.reproduction.data import StudyResults, reproduction_of
from mesa_predprey.experiments.reproduction.outcomes import BASES, outcome_of, tally
from mesa_predprey.experiments.reproduction.verdicts import VERDICTS, is_record
from scripts.generate_docs import DOCS
from tests.small import every_model

PRINTED, CHOSEN, BUILT, OURS = BASES


def rows(*given, claim="a"):
    fields = ("basis", "choice", "verdict")
    return [
        {"model": "m", "paper_claim": claim, **dict(zip(fields, g, strict=True))} for g in given
    ]


@pytest.mark.parametrize(
    ("given", "outcome"),
    [
        ([(PRINTED, "", "reproduced"), (CHOSEN, "x", "differs")], "reproduced as printed"),
        (
            [(PRINTED, "", "differs"), (CHOSEN, "x", "reproduced")],
            "reproduced under a stated choice",
        ),
        ([(BUILT, "x", "reproduced")], "reproduced under a stated choice"),
        ([(PRINTED, "", "reproduced"), (PRINTED, "", "differs")], "differs"),
        ([(PRINTED, "", "reproduced"), (PRINTED, "", "inconclusive")], "open"),
        ([(PRINTED, "", "differs"), (CHOSEN, "x", "inconclusive")], "open"),
        ([(PRINTED, "", "differs"), (OURS, "x", "reproduced")], "differs"),
        ([(PRINTED, "", "reproduced"), (OURS, "x", "differs")], "reproduced as printed"),
        # Half of a claim under one choice, and the other half under another, is not the claim.
        ([(CHOSEN, c, v) for c in "xy" for v in ("reproduced", "differs")], "differs"),
    ],
)
def test_the_outcome_of_a_claim(given, outcome):
    assert outcome_of(rows(*given)) == outcome


any_rows = st.lists(
    st.tuples(st.sampled_from(list(BASES)), st.sampled_from("xy"), st.sampled_from(VERDICTS)),
    min_size=1,
)


@settings(derandomize=True, max_examples=60, deadline=None, database=None)
@given(any_rows, any_rows)
def test_more_rows_never_make_more_claims_and_choices_never_count_as_printed(first, second):
    records = rows(*first) + rows(*second, claim="b")
    assert sum(tally(records).values()) == 2
    assert tally(records + records[::-1]) == tally(records)
    with_choice = tally(records + rows((CHOSEN, "z", "reproduced")))
    assert with_choice["reproduced as printed"] == tally(records)["reproduced as printed"]


@every_model
def test_every_criterion_rejects_the_wrong_result_that_its_row_names(name):
    for claim in reproduction_of(name).claims:
        wrong, value = claim.row.rejects
        assert claim.row.criterion.judge(exact(value)) == "differs", (claim.key, wrong)


@every_model
def test_every_claim_is_the_papers_and_every_choice_is_stated(name):
    declared = reproduction_of(name)
    assert len({claim.key for claim in declared.paper_claims}) == len(declared.paper_claims)
    assert declared.summary
    assert declared.picture in [figure.key for figure in declared.figures]
    for claim in declared.paper_claims:
        assert {reading.basis for reading in claim.readings} != {OURS}
        for reading in claim.readings:
            assert bool(reading.choice) == (reading.basis != PRINTED)
            assert (reading.tried or 0) > 1 or reading.basis != CHOSEN


@every_model
def test_the_manuals_verdicts_are_on_todays_rows(name):
    stored = [r for r in json.loads((DOCS / "claims.json").read_bytes()) if r["model"] == name]
    assert all(map(is_record, stored))
    assert [
        (r["key"], r["paper_claim"], r["basis"], r["choice"], r["criterion"]) for r in stored
    ] == [
        (c.key, c.of.key, c.reading.basis, c.reading.choice, str(c.row.criterion))
        for c in reproduction_of(name).claims
    ]


@every_model
def test_a_row_that_the_manual_leaves_open_has_had_more_runs_or_says_why_not(name):
    declared = {claim.key: claim.row for claim in reproduction_of(name).claims}
    for r in json.loads((DOCS / "claims.json").read_bytes()):
        if (r["model"], r["verdict"]) == (name, "inconclusive"):
            assert declared[r["key"]].added_runs or declared[r["key"]].why_open, r["key"]


def test_fresh_seeds_are_those_of_no_other_study_and_follow_the_reports_seed(tmp_path):
    def seeds(folder, seed, is_fresh):
        data = StudyResults("noisy-map", False, tmp_path / folder, {"seed": seed, "workers": 0})
        data.studies = {"s": study(0, fresh_seeds=is_fresh, steps=0, replicates=3)}
        return set(data.last("s", "seed"))

    usual, fresh, other = seeds("a", 1, False), seeds("b", 1, True), seeds("c", 2, True)
    assert len(usual | fresh | other) == 9
    assert seeds("d", 1, True) == fresh
