"""Which kind of pattern a film of two fields shows.

Waves are told apart by the phase of the cycle at each cell. Around the tip of a spiral it winds
by a whole turn; around the centre of concentric waves its contours close.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mesa_predprey.analysis._checks import Floats, matching, positive
from mesa_predprey.analysis.spectra import dominant_mode

Complex = NDArray[np.complex128]

PATTERN_LABELS = (
    "extinct",
    "steady",
    "uniform oscillation",
    "concentric",
    "spiral",
    "lattice",
    "undetermined",
)

_FEWEST_FRAMES = 16
_STILL = 0.01  # standard deviation over mean
_FROZEN = 0.5  # share of the prey's variance that stays in place
_FEWEST_ROWS = 4  # of a lattice, along a side
_PERIODIC = 0.3  # share of the predators' variance in time near one frequency
_IN_STEP = 0.9  # length of the mean phase vector; a spread of 7% of a cycle
_SMOOTH = 0.8  # the same between neighbours; a wavelength of about seven cells
_RING_DEPTH = 0.2  # cycles between a centre and the widest closed ring around it


@dataclass(frozen=True)
class Classification:
    """One of `PATTERN_LABELS`, and the measurement that decided it."""

    label: str
    reason: str


def classify_pattern(
    prey: ArrayLike, predators: ArrayLike, *, extinct_below: float = 1e-6
) -> Classification:
    """Name the pattern in two films of densities, each of shape (frames, width, height).

    Frames are evenly spaced, taken after the transient. They should cover three cycles or more,
    with at least eight frames in each. Where kinds mix, a lattice wins if it holds most of the
    prey's variance, and else any spiral tip does. Concentric waves may run outward or inward, but
    their centre must lie inside the field. Whatever fits no rule is "undetermined".
    """
    u, v = matching(prey, predators, "prey and predators", 3)
    if len(u) < _FEWEST_FRAMES:
        raise ValueError(f"{len(u)} frames are too few. Record at least {_FEWEST_FRAMES}.")
    if v[len(v) // 2 :].max() < positive(extinct_below, "extinct_below"):
        return Classification("extinct", f"predators stay below {extinct_below:g}")
    if all(film.std() <= _STILL * abs(film.mean()) for film in (u, v)):
        return Classification("steady", f"both species vary by under {_STILL:.0%}")

    still = u.mean(axis=0)
    frozen = still.var() / (u.var() or 1)
    if frozen > _FROZEN and still.std() > _STILL * abs(still.mean()):
        if dominant_mode(still) >= _FEWEST_ROWS and not _is_speckle(v.mean(axis=0)):
            return Classification("lattice", f"{frozen:.0%} of the prey's variance is frozen")
        return Classification("undetermined", "the field is mostly frozen, but is no lattice")

    # In logarithms, brief outbreaks become a sawtooth, whose fundamental beats its harmonics.
    change = np.log(np.maximum(v, 1e-6 * v.max()))
    change -= change.mean(axis=0)
    count = _count_cycles(change)
    if isinstance(count, str):
        return Classification("undetermined", count)
    return _classify_waves(change, count)


def _is_speckle(field: Floats) -> bool:
    """Whether the spectrum is as flat as that of noise, which has no wavelength."""
    power = np.abs(np.fft.rfft2(field - field.mean())) ** 2
    return bool(np.median(power) >= 0.5 * power.mean())  # ln 2 of the mean for white noise


def _count_cycles(change: Floats) -> float | str:
    """How many cycles of the strongest frequency the film holds, or why there is none."""
    frames = len(change)
    if change.std() <= _STILL:
        return "the predators hardly change, but the fields are not steady and uniform"
    stride = max(1, math.isqrt(change[0].size) // 64)  # a sample of cells gives the frequency
    sample = change[:, ::stride, ::stride] * np.hanning(frames)[:, None, None]
    modes = np.fft.rfft(sample, 4 * frames, axis=0)
    power = np.sum(np.abs(modes) ** 2, axis=(1, 2))
    cycles = np.arange(len(power)) / 4
    count = cycles[power.argmax()]
    if count < 2:
        return "the film holds under two cycles"
    if count > frames / 4:
        return "there are under four frames a cycle"
    near = np.abs(cycles - count) <= max(1.0, count / 8)
    if power[near].sum() < _PERIODIC * power.sum():
        return "no frequency stands out"
    return float(count)


def _phase_steps(cycle: Complex) -> tuple[Floats, Floats]:
    """The change of phase from each cell to the next, along x and along y."""
    return np.angle(cycle[1:] * cycle[:-1].conj()), np.angle(cycle[:, 1:] * cycle[:, :-1].conj())


def _has_tips_throughout(change: Floats, count: float) -> bool:
    """Whether most frames have a tip, in the phase between them and a quarter cycle later.

    Rings that drift during the film leave false tips in its mean phase, but none in a frame.
    """
    delay = max(1, round(len(change) / count / 4))
    frames = np.linspace(0, len(change) - 1 - delay, 9).astype(int)
    tips = [_count_tips(*_phase_steps(change[i] + 1j * change[i + delay])) for i in frames]
    return bool(np.median(tips))


def _classify_waves(change: Floats, count: float) -> Classification:
    frames = len(change)
    wave = np.hanning(frames) * np.exp(-2j * np.pi * count * np.arange(frames) / frames)
    cycle = np.tensordot(wave.real, change, 1) + 1j * np.tensordot(wave.imag, change, 1)
    in_step = abs(np.exp(1j * np.angle(cycle)).mean())
    if min(cycle.shape) >= 3:
        along_x, along_y = _phase_steps(cycle)
        if min(np.cos(along_x).mean(), np.cos(along_y).mean()) < _SMOOTH:
            return Classification("undetermined", "neighbouring cells are out of step")
        # A standing wave has two opposite phases, and no meaningful winding at its nodes.
        is_standing = abs(np.mean(cycle**2)) > 0.98 * np.mean(np.abs(cycle) ** 2)
        if not is_standing:
            if (tips := _count_tips(along_x, along_y)) and _has_tips_throughout(change, count):
                return Classification("spiral", f"the phase winds around {tips} tip(s)")
            depth = _ring_depth(_integrate(along_x, along_y))
            if depth >= _RING_DEPTH:
                return Classification("concentric", f"closed rings span {depth:.2f} cycles")
    if in_step >= _IN_STEP:
        return Classification("uniform oscillation", f"the phase coherence is {in_step:.2f}")
    return Classification("undetermined", "the waves have neither a tip nor closed rings")


def _count_tips(along_x: Floats, along_y: Floats) -> int:
    """Places with a net winding. Close opposite pairs, as a rough patch makes, cancel."""
    from scipy import ndimage

    loops = along_x[:, :-1] + along_y[1:] - along_x[:, 1:] - along_y[:-1]
    winding = np.rint(loops / (2 * np.pi))
    groups, _ = ndimage.label(ndimage.maximum_filter(winding != 0, size=7))
    return int(np.count_nonzero(np.bincount(groups.ravel(), winding.ravel())))


def _integrate(along_x: Floats, along_y: Floats) -> Floats:
    """The unwrapped phase, in cycles, that best fits its steps: a Poisson equation."""
    from scipy import fft

    source = np.diff(along_x, axis=0, prepend=0, append=0) + np.diff(along_y, prepend=0, append=0)
    x, y = (2 * np.cos(np.pi * np.arange(side) / side) - 2 for side in source.shape)
    laplacian = np.add.outer(x, y)
    laplacian[0, 0] = 1  # the mean is free
    return fft.idctn(fft.dctn(source) / laplacian) / (2 * np.pi)


def _ring_depth(phase: Floats) -> float:
    """The most that a hill or hollow rises above a contour that closes inside the field."""
    from scipy import ndimage

    rim = np.ones(phase.shape, bool)
    rim[1:-1, 1:-1] = False
    depth = 0.0
    for height in (phase, -phase):
        for level in np.arange(height.min(), height.max(), max(0.02, np.ptp(phase) / 64)):
            regions, count = ndimage.label(height > level)
            is_closed = np.arange(count + 1) > 0
            is_closed[regions[rim]] = False
            depth = max(depth, height[is_closed[regions]].max(initial=level) - level)
    return float(depth)
