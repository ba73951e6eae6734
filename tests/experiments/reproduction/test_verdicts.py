import json
import math
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from mesa_predprey.claims.declarations import Criterion, about, as_printed
from mesa_predprey.claims.evidence import bootstrap, exact, mean_of, share_of
from mesa_predprey.errors import InputError
from mesa_predprey.experiments.reproduction.data import reproduction_of
from mesa_predprey.experiments.reproduction.verdicts import interval_text, judge
from mesa_predprey.experiments.sweeps.planning.experiment import plan
from mesa_predprey.experiments.sweeps.storage.manifest import describe, digest
from mesa_predprey.papers import model_class
from mesa_predprey.papers.finite_range.studies import FATES, fates
from mesa_predprey.papers.finite_range.variants import ReorderedModel
from tests.small import assert_same, every_model, small

RELEASED_STUDIES = Path(__file__).parents[2] / "interface" / "studies-0.1.0.json"


@pytest.mark.parametrize(
    ("measured", "verdict"),
    [
        (mean_of([0.99, 1.0, 1.01]), "reproduced"),
        (mean_of([1.99, 2.0, 2.01]), "differs"),
        (mean_of([0.5, 1.0, 1.5]), "inconclusive"),
        (mean_of([1.0, 1.0]), "inconclusive"),
        (mean_of([1.0, 1.0, 1.0, math.nan, math.nan, math.nan]), "inconclusive"),
        (exact(1.2), "reproduced"),
        (exact(1.21), "differs"),
        (exact(math.nan), "inconclusive"),
    ],
)
def test_a_verdict_needs_the_whole_interval(measured, verdict):
    assert about(1).judge(measured) == verdict


@pytest.mark.parametrize(
    ("interval", "text"),
    [
        ([2.9353, 3.0127], " (2.935 to 3.013)"),
        ([617.2, 782.8], " (617 to 783)"),
        ([0, 0.4345], " (0.00 to 0.43)"),
        *((other, "") for other in ([1.0, 1.0], [None, None], [0, math.inf], ["a", "b"], None)),
    ],
)
def test_an_interval_is_shown_if_there_is_one(interval, text):
    assert interval_text({"interval": interval}) == text


@pytest.mark.parametrize(
    ("values", "is_paper_scale", "said"),
    [
        ([0.5, 1.0, 1.5], True, {"to 9.", "Level."}),
        ([0.99, 1.0, 1.01], True, {"to 9."}),
        ([0.5, 1.0, 1.5], False, set()),
    ],
)
def test_a_row_tells_of_added_runs_and_why_it_stays_open(values, is_paper_scale, said):
    claim = reproduction_of("life-cycle").claims[0]
    row = claim.row._replace(
        criterion=about(1), measure=lambda _: mean_of(values), added_runs=(3, 9), why_open="Level."
    )
    record = judge("m", claim._replace(row=row), SimpleNamespace(is_paper_scale=is_paper_scale))
    assert {text for text in ("to 9.", "Level.") if text in record["note"]} == said


def test_a_small_ring_whose_prey_ran_away_did_not_last():
    last = {"predators": np.array([0, 0, 7, 7]), "step": np.array([40, 2000, 300, 2000])}
    data = SimpleNamespace(last=lambda study, column, **where: last[column])
    assert fates(data, 20).tolist() == [FATES[0], *FATES]


def test_printed_digits():
    assert as_printed("12.52").judge(exact(12.5232)) == "reproduced"
    assert as_printed("12.520").judge(exact(12.5232)) == "differs"


def test_a_share_of_few_runs_decides_nothing():
    most = Criterion(0.5, 1, "")
    verdicts = [most.judge(share_of(runs)) for runs in ([True] * 3, [True] * 9, [False] * 9)]
    assert verdicts == ["inconclusive", "reproduced", "differs"]


def test_the_bootstrap_gives_the_standard_error_of_a_difference():
    first, second = np.random.default_rng(1).normal(size=(2, 40))
    found = bootstrap(lambda a, b: a.mean() - b.mean(), first, second)
    expected = math.hypot(mean_of(first).error, mean_of(second).error)
    assert found.error == pytest.approx(expected, rel=4 / math.sqrt(2 * 200))


@every_model
@pytest.mark.parametrize("is_paper_scale", [False, True])
def test_every_study_is_a_valid_sweep_of_the_size_announced(name, is_paper_scale, tmp_path):
    declared = reproduction_of(name)
    for study in declared.studies(is_paper_scale).values():
        experiment = plan(tmp_path, study.model or model_class(name), seed=1, **study.settings)
        assert len(experiment.points) * experiment.replicates == study.runs
    for items in (declared.claims, declared.figures):
        assert len({item.key for item in items}) == len(items)


@pytest.mark.skipif(sys.version_info[:2] != (3, 12), reason="digests of code are Python 3.12's")
@every_model
@pytest.mark.parametrize("scale", ["quick", "paper"])
def test_a_study_that_keeps_its_name_can_resume_the_runs_of_the_release(name, scale, tmp_path):
    released = json.loads(RELEASED_STUDIES.read_text())[scale][name]
    studies = reproduction_of(name).studies(scale == "paper")
    assert released.keys() & studies.keys()
    for key in released.keys() & studies.keys():
        study = studies[key]
        now = describe(plan(tmp_path, study.model or model_class(name), seed=1, **study.settings))
        assert not study.fresh_seeds
        fixed = [now[part] for part in ("steps", "every", "measurements", "snapshots")]
        assert digest([*fixed, sorted(p["key"] for p in now["points"])]) == released[key], key


def test_the_update_order_called_ours_is_the_models():
    model = small("finite-range")
    variant = ReorderedModel(rng=1, **model.parameters)
    for each in (model, variant):
        each.run(10)
    assert_same(model, variant)


def test_the_other_update_orders_refuse_one_turn_a_phase():
    with pytest.raises(InputError, match="Use FiniteRangeModel"):
        ReorderedModel(phase_draws="once")
