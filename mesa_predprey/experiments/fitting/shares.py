"""Between a parameter's values and their shares of its range, from 0 to 1."""

import numpy as np

from mesa_predprey.experiments.studies.conventions import Floats
from mesa_predprey.experiments.sweeps.planning.ranges import Range


def is_whole(span: Range) -> bool:
    return isinstance(span.parameter.default, int)


def bounds_of(span: Range) -> tuple[float, float]:
    return min(span.start, span.end), max(span.start, span.end)


def part_around(span: Range, shares: Floats) -> tuple[Floats, Floats]:
    """The least and the greatest share that give the same value, as a whole number has many."""
    if not is_whole(span):
        return shares, shares
    values = np.array([span.at(share) for share in shares.tolist()], float)
    scale = np.log if span.logarithmic else np.asarray
    low, high = scale(np.add(bounds_of(span), [0, 1]))
    return (scale(values) - low) / (high - low), (scale(values + 1) - low) / (high - low)
