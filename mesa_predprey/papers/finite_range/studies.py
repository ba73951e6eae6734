"""The runs behind the paper's figures, and what is measured in them."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mesa_predprey import analysis
from mesa_predprey.claims.declarations import Data, Study, study
from mesa_predprey.papers.finite_range.presets import PRESETS, balanced
from mesa_predprey.papers.finite_range.variants import ORDERS, ReorderedModel

RATES: dict[str, Any] = {"prey_birth": 0.5, "predator_death": 0.5}
SIGMAS = (
    0.016,
    0.02,
    0.022,
    0.024,
    0.0243,
    0.0245,
    0.0247,
    0.025,
    0.026,
    0.027,
    0.028,
    0.03,
    0.032,
)
RANGES = (0.012, 0.014, 0.015, 0.016, 0.0163, 0.0165, 0.0167, 0.017, 0.018, 0.02, 0.025, 0.03)
ONCE_SIGMAS = (0.024, 0.026, 0.027, 0.028, 0.029, 0.031)
ONCE_RANGES = (0.013, 0.014, 0.0145, 0.015, 0.016, 0.02)
CROWDS = (10, 20, 40, 80, 160, 320)
LIFETIME_STEPS = 2000
FATES = ("the predators die out", "the prey run away", "both last")

_BINS, _PER_WAVE = 1024, 10
Q = np.arange(_PER_WAVE, 32 * _PER_WAVE) / _PER_WAVE  # where the structure factor is taken
_LAST_TWENTY = {"from": 581, "to": 600, "every": 1}


def _spectrum(model: Any) -> NDArray[np.float32]:
    """The paper's |Σ exp(2πi q x)|² over n, between the integers too."""
    counts = model.fields["prey"]
    power = np.abs(np.fft.rfft(counts, _PER_WAVE * counts.size)) ** 2 / max(counts.sum(), 1)
    return power[_PER_WAVE : _PER_WAVE + Q.size].astype(np.float32)


def _peaks(species: str, model: Any) -> float:
    return analysis.dominant_mode(model.fields[species])


def _clumping(model: Any) -> float:
    counts = model.fields["prey"]
    return counts.var() / counts.mean() if counts.any() else np.nan


def _profile(model: Any) -> NDArray[np.int64]:
    return model.fields["prey"]


def _wide(kill_range: float, count: int) -> dict[str, Any]:
    """`balanced`, where a range may take in the whole ring."""
    shares = (min(2 * reach, 1) for reach in (kill_range, 2 * kill_range))
    predation, conversion = (0.5 / (count * share) for share in shares)
    return balanced(kill_range, 0.004, count) | {"predation": predation, "conversion": conversion}


def _hexagonal_order(model: Any) -> float:
    from scipy.ndimage import gaussian_filter

    # Smoothing over a quarter of L1 leaves one hill for each cluster.
    smooth = gaussian_filter(
        model.fields["prey"] * 1.0, model.kill_range * model.bins / 4, mode="wrap"
    )
    centres = analysis.pattern_centres(smooth, level=0.4, periodic=True)
    return analysis.hexagonal_order(centres, box=model.bins)


def studies(is_paper_scale: bool) -> dict[str, Study]:
    def runs(paper: int, quick: int) -> int:
        return paper if is_paper_scale else quick

    fine, once = {"bins": _BINS}, {"phase_draws": "once"}
    spectrum = {"spectrum": {"of": _spectrum, "at": _LAST_TWENTY}}
    picture = {"fields": ["prey", "predators"], "replicates": 1}
    peaks = {f"{species}_peaks": partial(_peaks, species) for species in ("prey", "predators")}
    profile: dict[str, Any] = {
        "steps": 600,
        "parameters": {"bins": 256, "max_population": 3_000_000},
        "every": 100,
        "measurements": {"profile": {"of": _profile, "at": [400, 600]}},
    }
    equal = {"feeding_range": 0.1, "kill_range": 0.1, "prey_sigma": 0.004, "predator_sigma": 0.004}

    def uniform(count: int, r: float = 0.5, m: float = 0.5, **others: Any) -> dict[str, Any]:
        setting = equal | others | {"initial_prey": count, "initial_predators": count}
        reach = 2 * setting["kill_range"] * count
        rates = {"prey_birth": r, "predator_death": m}
        return setting | rates | {"predation": r / reach, "conversion": m / reach}

    return {
        "equal-ranges": study(
            1.6,
            preset="fig3-top",
            parameters=fine,
            replicates=runs(40, 5),
            measurements=spectrum,
            snapshots=picture,
        ),
        "colonies": study(
            30,
            preset="fig3-bottom",
            parameters=fine,
            replicates=runs(30, 1),
            measurements=spectrum | peaks,
            snapshots=picture | {"at": [20, 600]},
        ),
        "periods": study(
            0.5,
            steps=600,
            design=[
                uniform(10_000, kill_range=0.2, feeding_range=0.2) | {"label": "other scales"},
                uniform(10_000, 0.25, 0.25) | {"label": "r = m = 0.25"},
                uniform(10_000, 0.4, 0.1) | {"label": "r = 0.4, m = 0.1"},
            ],
            replicates=5,
        ),
        "sigma": study(
            0.7,
            preset="fig4-top",
            parameters=fine,
            design=[
                {"prey_sigma": sigma, "predator_sigma": sigma} for sigma in SIGMAS[:: runs(1, 2)]
            ],
            replicates=runs(50, 3),
            every=100,
            measurements=spectrum,
        ),
        "range": study(
            1.4,
            steps=600,
            parameters=fine,
            design=[balanced(reach, 0.004, 40_000) for reach in RANGES[:: runs(1, 2)]],
            replicates=runs(20, 3),
            every=100,
            measurements=spectrum,
        ),
        "once-sigma": study(
            0.45,
            preset="fig4-top",
            parameters=fine | once,
            design=[{"prey_sigma": sigma, "predator_sigma": sigma} for sigma in ONCE_SIGMAS],
            replicates=runs(50, 3),
            every=100,
            measurements=spectrum,
        ),
        "once-range": study(
            1.2,
            steps=600,
            parameters=fine | once,
            design=[balanced(reach, 0.004, 40_000) for reach in ONCE_RANGES],
            replicates=runs(20, 2),
            every=100,
            measurements=spectrum,
        ),
        "once-rings": study(
            19,
            steps=600,
            parameters=fine | once,
            design=[
                dict(PRESETS[f"fig3-{preset}"].parameters) | {"label": label}
                for preset, label in (("top", "equal ranges"), ("bottom", "colonies"))
            ],
            replicates=runs(6, 1),
            measurements=peaks,
        ),
        "profiles": study(
            2.5,
            design=[
                _wide(0.5, 10_000) | {"label": "whole ring"},
                _wide(0.29, 10_000) | {"label": "wide"},
                balanced(0.025, 0.004, 10_000) | {"label": "sparse"},
                balanced(0.025, 0.004, runs(160_000, 40_000)) | {"label": "dense"},
                _wide(0.5, 40_000) | {"label": "whole ring, 40,000"},
                _wide(0.29, 40_000) | {"label": "wide, 40,000"},
            ],
            replicates=runs(6, 3),
            **profile,
        ),
        "more-whole-rings": study(
            0.5,
            fresh_seeds=True,  # its runs are pooled with those of "profiles"
            design=[_wide(0.5, 10_000) | {"label": "whole ring"}],
            replicates=runs(24, 1),
            **profile,
        ),
        "orders": study(
            1.5,
            model=ReorderedModel,
            steps=600,
            parameters=fine | {"order": list(ORDERS), "max_population": 3_000_000},
            design=[
                dict(PRESETS["fig3-top"].parameters) | {"label": "equal ranges"},
                *(balanced(r, 0.004, 40_000) | {"label": f"L1 = {r}"} for r in (0.015, 0.016)),
            ],
            replicates=runs(5, 1),
            measurements=spectrum,
        ),
        "torus": study(
            15,
            steps=runs(600, 200),
            parameters=balanced(0.08, 0.012, 30_000, dimensions=2),
            replicates=runs(40, 1),
            every=50,
            measurements={"order": _hexagonal_order},
            snapshots=picture,
        ),
        "small": study(
            0.1,
            steps=LIFETIME_STEPS,
            parameters={"max_population": 20_000},
            # Well mixed: at σ = 0.004 the prey usually escape so few predators, and run away.
            design=[uniform(count, prey_sigma=0.2, predator_sigma=0.2) for count in CROWDS],
            replicates=runs(40, 12),
            every=10,
        ),
        "small-unmixed": study(
            0.1,
            steps=LIFETIME_STEPS,
            parameters={"max_population": 20_000},
            design=[uniform(20)],
            replicates=runs(40, 12),
            every=10,
        ),
        "sluggish": study(
            0.1,
            steps=200,
            design=[uniform(4000, prey_sigma=s, predator_sigma=s) for s in (0.0001, 0.02)],
            replicates=10,
            measurements={"clumping": _clumping},
            snapshots=picture,
        ),
    }


def spectra(data: Data, name: str, **where: Any) -> NDArray[np.float64]:
    """Each run's structure factor, averaged over its last twenty steps."""
    return data.series(name, "spectrum", **where)[1].mean(axis=1)


def q_max(data: Data, name: str, **where: Any) -> NDArray[np.float64]:
    """Each run's q_M: the place of its structure factor's maximum. NaN if the run stopped."""
    power = spectra(data, name, **where)
    return np.where(np.isfinite(power[:, 0]), Q[power.argmax(axis=1)], np.nan)


def is_patterned(q: NDArray[np.float64]) -> NDArray[np.bool_]:
    """A uniform ring has q_M = 1.4, from the side lobe of the ring's own length."""
    return q > 2


def halfway(levels: list[float], *groups: NDArray[np.float64]) -> float:
    """The level at which half of the runs have a pattern, from the area under their share."""
    shares = np.array([is_patterned(group).mean() for group in groups])
    if not (shares[0] - 0.5) * (shares[-1] - 0.5) < 0:
        return np.nan
    before = shares if shares[0] > 0.5 else 1 - shares
    return levels[0] + float(np.trapezoid(before, levels))


def half_gap(levels: list[float], value: float) -> float:
    """Half the gap between the levels on either side of `value`."""
    above = int(np.clip(np.searchsorted(levels, value), 1, len(levels) - 1))
    return (levels[above] - levels[above - 1]) / 2


def periods(data: Data, name: str, **where: Any) -> NDArray[np.float64]:
    series = data.series(name, "prey", **where)[1]
    return np.array([analysis.period(s).value if np.isfinite(s).all() else np.nan for s in series])


def fates(data: Data, count: int, name: str = "small") -> NDArray[np.str_]:
    """Which of `FATES` each run met. One that stops early with predators left has run away."""
    predators, step = (data.last(name, x, initial_prey=count) for x in ("predators", "step"))
    return np.select([predators == 0, step < LIFETIME_STEPS], FATES[:2], FATES[2])
