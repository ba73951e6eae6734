"""The pattern classifier on synthetic films."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mesa_predprey import analysis as an

T = np.arange(48.0)[:, None, None]
X, Y = np.indices((64, 56)) + 0.3
ONES = np.ones((48, 64, 56))
NOISE = np.random.default_rng(0).random((2, *ONES.shape))
SPOTS = 3 + sum(np.cos(X * np.cos(a) + Y * np.sin(a)) for a in np.pi / 3 * np.arange(3))


def radius(x=30, y=25):
    return np.hypot(X - x, Y - y)


def angle(x=30, y=25):
    return np.arctan2(Y - y, X - x)


def waves(phase, period=11.0, sharpness=1.0):
    """Prey and, a quarter of a cycle later, predators. A high sharpness gives brief outbreaks."""
    turn = phase - 2 * np.pi * T / period
    return ONES * np.exp(sharpness * np.cos(turn)), ONES * np.exp(-sharpness * np.sin(turn))


def with_spots(film, where):
    return np.where(where, SPOTS, film[0]), np.where(where, 1 + 0.02 * SPOTS, film[1])


FILMS = {
    "no predators": ("extinct", lambda: (ONES, 1e-9 * ONES)),
    "rest": ("steady", lambda: (ONES + 1e-3 * NOISE[0], ONES)),
    "one cycle": ("uniform oscillation", lambda: waves(0)),
    "one cycle, uneven": ("uniform oscillation", lambda: waves(X / 100)),
    "deep troughs": ("uniform oscillation", lambda: waves(0, 20, sharpness=20)),
    "outward rings": ("concentric", lambda: waves(radius() / 3)),
    "inward rings": ("concentric", lambda: waves(-radius() / 3)),
    "two targets": ("concentric", lambda: waves(np.minimum(radius(15), radius(50)) / 3)),
    "rings round spots": ("concentric", lambda: with_spots(waves(radius() / 3), radius() < 2)),
    "one arm": ("spiral", lambda: waves(radius() / 3 + angle())),
    "two arms": ("spiral", lambda: waves(radius() / 3 - 2 * angle())),
    "opposite tips": ("spiral", lambda: waves(angle(15) - angle(45) + radius() / 4)),
    "spots in the core": ("spiral", lambda: with_spots(waves(X / 4 + angle()), radius() < 5)),
    "spots": ("lattice", lambda: with_spots(waves(0), True)),
    "mostly spots": ("lattice", lambda: with_spots(waves(0), X > 8)),
    "plane waves": ("undetermined", lambda: waves(X / 3)),
    "standing waves": ("undetermined", lambda: waves(np.pi * (radius() % 20 < 10))),
    "noise": ("undetermined", lambda: NOISE),
    "frozen noise": ("undetermined", lambda: NOISE[:, :1] * ONES),
    "frozen slope": ("undetermined", lambda: (X * ONES, Y * ONES)),
    "cells out of step": ("undetermined", lambda: waves(2 * np.pi * NOISE[0, 0])),
    "slow decline": ("undetermined", lambda: (ONES, ONES * np.exp(-T / 30))),
    "too short": ("undetermined", lambda: waves(angle(), period=60)),
    "too coarse": ("undetermined", lambda: waves(angle(), period=2.5)),
}


@pytest.mark.parametrize("name", FILMS)
def test_label(name):
    label, film = FILMS[name]
    found = an.classify_pattern(*film())
    assert found.label == label, found.reason
    assert found.label in an.PATTERN_LABELS


@settings(derandomize=True, max_examples=30, deadline=None, database=None)
@given(
    st.sampled_from([-1, 0, 1]),
    st.floats(15, 40),
    st.floats(10, 40),
    st.floats(8, 16),
    st.floats(0.3, 3),
)
def test_only_the_winding_tells_spirals_from_rings(arms, centre, wavelength, period, sharpness):
    phase = 2 * np.pi * radius(centre) / wavelength + arms * angle(centre)
    film = waves(phase, period, sharpness) * (1 + 0.3 * NOISE)
    assert an.classify_pattern(*film).label == ("spiral" if arms else "concentric")


def test_a_single_cell_and_too_few_frames():
    prey, predators = (film[:, :1, :1] for film in waves(0))
    assert an.classify_pattern(prey, predators).label == "uniform oscillation"
    with pytest.raises(ValueError, match="frames"):
        an.classify_pattern(prey[:5], predators[:5])
