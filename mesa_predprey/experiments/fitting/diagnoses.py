"""What a user must know before trusting the estimates."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats

from mesa_predprey.experiments.fitting.data import Data
from mesa_predprey.experiments.fitting.methods.posterior import Posterior
from mesa_predprey.experiments.fitting.shares import bounds_of, part_around
from mesa_predprey.experiments.studies.conventions import Floats
from mesa_predprey.experiments.sweeps.planning.ranges import Range

_WIDE = 0.75  # of its range. With no data at all an interval would cover 0.95
_TIED = 0.9  # a rank correlation
_NEAR = 0.05  # of an interval's width. An even posterior leaves 0.026 at each bound


class Remark(NamedTuple):
    """On one parameter: a few words for the table, and a whole message."""

    note: str = ""
    message: str = ""


class _Place(NamedTuple):
    """Where an estimate lies in its range. Each pair is for the lower and the upper bound."""

    width: float
    reaches: Floats
    lies_on: Floats


def remarks(ranges: Sequence[Range], posterior: Posterior) -> list[Remark]:
    places = [_place(span, posterior, index) for index, span in enumerate(ranges)]
    ranks = stats.rankdata(posterior.draws, axis=0)
    with np.errstate(all="ignore"):  # all draws of a parameter may be alike
        is_tied = abs(np.atleast_2d(np.corrcoef(ranks.T))) > _TIED
    found = []
    for index, (span, place) in enumerate(zip(ranges, places, strict=True)):
        # Along a ridge of equally good fits, only the bounds end the intervals.
        partners = [
            other.parameter.name
            for other, its, tied in zip(ranges, places, is_tied[index], strict=True)
            if tied and other is not span and _is_ridge(place, its)
        ]
        found.append(_remark(span, place, partners, index in posterior.rivalled))
    return found


def _place(span: Range, posterior: Posterior, index: int) -> _Place:
    shares = np.array([posterior.low[index], posterior.value[index], posterior.high[index]])
    lows, highs = part_around(span, shares)
    width, gaps = highs[2] - lows[0], np.array([lows[0], 1 - highs[2]])
    distances = np.array([lows[1], 1 - highs[1]])
    reaches = gaps <= _NEAR * width + 1e-6
    return _Place(width, reaches, reaches & (distances <= posterior.on_bound_within * width + 1e-6))


def _is_ridge(one: _Place, other: _Place) -> bool:
    if max(one.width, other.width) > _WIDE:
        return True
    return bool(one.reaches.any() and other.reaches.any() and min(one.width, other.width) > 0.1)


def _remark(span: Range, place: _Place, partners: list[str], is_rivalled: bool) -> Remark:
    name = span.parameter.name
    if partners:
        return Remark(
            "not determined",
            f"The data do not determine {name} by itself, only together with "
            f"{' and '.join(partners)}. Fix one of them at a known value.",
        )
    if is_rivalled:
        return Remark(
            "not determined",
            f"The data do not determine {name}: values that lie far apart fit about equally well, "
            "and its interval spans them. Narrow its range to those that you believe.",
        )
    if place.width > _WIDE:
        return Remark(
            "not determined",
            f"The data do not determine {name}: its interval covers most of its range. Fix it at "
            "a known value, or add data that depend on it.",
        )
    if not place.reaches.any():
        return Remark()
    side = int(place.lies_on.argmax() if place.lies_on.any() else place.reaches.argmax())
    word, bound = ("lower", "upper")[side], bounds_of(span)[side]
    can_widen = bound != (span.parameter.minimum, span.parameter.maximum)[side]
    remedy = "Widen its range." if can_widen else "The model allows nothing beyond that."
    if place.lies_on[side]:
        message = f"The estimate of {name} lies on its {word} bound, {bound:g}. {remedy}"
        return Remark(f"on its {word} bound", message)
    return Remark(
        f"no {word} limit",
        f"The data set no {word} limit to {name}: its interval ends at the bound {bound:g}. "
        f"{remedy}",
    )


def poor_fit(posterior: Posterior) -> list[str]:
    if not posterior.faults:
        return []
    return [
        f"The best fit is still poor: {', and '.join(posterior.faults)}. Do not trust the "
        "estimates. Check the ranges, the units and the time per step, or try another model."
    ]


def coarse_steps(data: Data, posterior: Posterior) -> list[str]:
    """Whether straight lines between the steps are too rough for the times that lie there."""
    fractions = data.positions % 1
    if not fractions.any() or len(data.steps) < 3:
        return []
    low, curve, high = data.scaled(posterior.band)
    slopes = np.diff(curve, axis=0) / np.diff(data.steps)[:, None]
    bends = 2 * np.diff(slopes, axis=0) / (data.steps[2:] - data.steps[:-2])[:, None]
    bends = np.pad(bends, [(1, 1), (0, 0)], "edge")
    errors = data.at_times(bends) * (fractions * (1 - fractions) / 2)[:, None]
    bearable = np.maximum(data.at_times(high - low) / 16, 0.01 * data.spreads)
    if not (((errors / bearable) ** 2 * data.is_observed).mean(axis=0) > 1).any():
        return []
    return [
        f"{np.count_nonzero(fractions):,} of the times lie between steps, and the model bends too "
        "much for a straight line between those. Take shorter steps, as with a lower step_time."
    ]
