"""The runs behind the paper's figures, and what is measured in them."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import uniform_filter

from mesa_predprey import analysis
from mesa_predprey.claims.declarations import Data, Study, study
from mesa_predprey.claims.evidence import Measured, bootstrap, mean_of

SPREADS = (0.0, 0.1, 0.2, 0.4, 0.6, 0.9)
SETTLED = 300  # steps; by then the mean of the first cycles has died away
PAIRS = {"prey": ("prey",) * 2, "predators": ("predators",) * 2, "cross": ("prey", "predators")}

FAINT_CYCLES = (0.0, 0.1)  # the spreads whose mean cycles 50 runs leave noisy

_RINGS = 32
_FIT_FROM = 2  # "at sufficiently large distance": beyond a site's nearest neighbours


def _correlation(pair: str, model: Any) -> NDArray[np.float64]:
    fields = (model.fields[name] for name in PAIRS[pair])
    return analysis.correlation_function(*fields).values[:_RINGS]


def _front(species: str, at: Any, model: Any) -> float:
    return analysis.front_position(analysis.radial_profile(model.fields[species]), at).value


def _refuge_ratio(species: str, model: Any) -> float:
    """The density where λ, averaged over 3 × 3 sites, is below its mean, over that elsewhere."""
    rates, counts = uniform_filter(model.fields["predation"], 3, mode="wrap"), model.fields[species]
    is_low = rates < rates.mean()
    return counts[is_low].mean() / counts[~is_low].mean()


def studies(is_paper_scale: bool) -> dict[str, Study]:
    side, front_side = (512, 512) if is_paper_scale else (128, 256)
    size, front_size = ({"width": n, "height": n} for n in (side, front_side))
    cost, front_cost, scale = 8 * (side / 512) ** 2, 4 * (front_side / 512) ** 3, front_side // 256
    settled = {"from": SETTLED, "every": 50}
    return {
        "disorder": study(
            cost,
            preset="fig1",
            parameters=size | {"predation_spread": list(SPREADS)},
            replicates=50 if is_paper_scale else 20,
            measurements={
                f"c_{pair}": {"of": partial(_correlation, pair), "at": settled} for pair in PAIRS
            },
        ),
        "more-cycles": study(
            cost,
            fresh_seeds=True,  # its runs are pooled with those of "disorder"
            preset="fig1",
            parameters=size | {"predation_spread": list(FAINT_CYCLES)},
            replicates=150 if is_paper_scale else 3,
        ),
        "other-rates": study(
            cost,
            preset="fig1",
            parameters=size,
            design=[{"prey_birth_spread": 0.9}, {"predator_death_spread": 0.9}],
            replicates=10,
        ),
        "refuges": study(
            cost,
            preset="fig1-disordered",
            parameters=size,
            replicates=5,
            every=50,
            measurements={
                f"refuge_{species}": {"of": partial(_refuge_ratio, species), "at": settled}
                for species in ("prey", "predators")
            },
        ),
        "rings": study(
            front_cost / 6,
            preset="fig2d",
            steps=75 * scale,
            parameters=front_size | {"predation_spread": [0.0, 0.3, 0.7]},
            replicates=350 if is_paper_scale else 12,
            measurements={
                "front": {
                    "of": partial(_front, "prey", "peak"),
                    "at": {"from": 25 * scale, "every": 5},
                }
            },
            snapshots={"fields": ["prey", "predators"], "at": 50, "replicates": 1},
        ),
        "invasion": study(
            front_cost,
            preset="fig3",
            steps=50 * scale,
            parameters=front_size | {"predation": [0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.7, 1.0]},
            replicates=8 if is_paper_scale else 5,
            measurements={
                "front": {
                    "of": partial(_front, "predators", "edge"),
                    "at": {"from": 20 * scale, "every": 5},
                }
            },
        ),
    }


def densities(data: Data, species: str, name: str = "disorder", **where: Any) -> NDArray[Any]:
    """Each run's settled density of "prey" or "predator"."""
    steps, runs = data.series(name, f"{species}_density", **where)
    return runs[:, steps >= SETTLED].mean(axis=1)


def cycles(data: Data, spread: float, species: str = "predator") -> NDArray[Any]:
    """Each run's density over time."""
    names = ("disorder", "more-cycles") if spread in FAINT_CYCLES else ("disorder",)
    column = f"{species}_density"
    return np.concatenate([data.series(n, column, predation_spread=spread)[1] for n in names])


def peak_height(runs: NDArray[Any]) -> float:
    """The Fourier peak of the mean over runs."""
    return analysis.fourier_peak(runs.mean(axis=0)).height if np.isfinite(runs).all() else np.nan


def relaxation_time(runs: NDArray[Any]) -> float:
    """The paper's: 1 / the full width of a Lorentzian through |ρ(ω)| of the mean over runs."""
    if not np.isfinite(runs).all():
        return np.nan
    return 1 / analysis.fit_lorentzian(runs.mean(axis=0), power=False).width


def correlations(data: Data, pair: str, spread: float) -> NDArray[Any]:
    """Each run's settled correlation function."""
    return data.series("disorder", f"c_{pair}", predation_spread=spread)[1].mean(axis=1)


def profile(runs: NDArray[Any]) -> analysis.Profile:
    rings = analysis.radial_profile(np.zeros((2 * _RINGS + 2,) * 2)).radius[:_RINGS]
    return analysis.Profile(rings, runs.mean(axis=0))


def length(runs: NDArray[Any]) -> float:
    return analysis.correlation_length(profile(runs), start=_FIT_FROM).value


def separation(runs: NDArray[Any]) -> float:
    return analysis.species_separation(profile(runs)).value


def scale_of(data: Data, pair: str, spread: float) -> Measured:
    """A correlation length or, for "cross", the species' separation."""
    return bootstrap(separation if pair == "cross" else length, correlations(data, pair, spread))


def speeds(data: Data, name: str, **where: Any) -> NDArray[np.float64]:
    """Each run's front speed; NaN where no front formed."""
    steps, runs = data.series(name, "front", **where)
    return np.array([analysis.front_speed(run, steps).value for run in runs])


def invasion_speeds(data: Data) -> tuple[NDArray[np.float64], list[Measured]]:
    rates = data.levels("invasion", "predation")
    return np.array(rates), [mean_of(speeds(data, "invasion", predation=rate)) for rate in rates]


def square_root_fit(rates: NDArray[Any], measured: NDArray[Any]) -> tuple[float, float, float]:
    """The c0, c1 and c2 of v = c0 √(λ − c1) + c2, by least squares, with c1 of order one."""
    fits = []
    for threshold in rates.min() - np.geomspace(1e-4, 1, 80):
        root = np.sqrt(rates - threshold)
        slope, offset = np.polyfit(root, measured, 1)
        fits.append((np.sum((slope * root + offset - measured) ** 2), slope, threshold, offset))
    return min(fits)[1:]
