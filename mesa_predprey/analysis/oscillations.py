"""Cycles in evenly sampled time series. Frequencies are angular: ω = 2π / period."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mesa_predprey.analysis._checks import Floats, matching, numbers, positive
from mesa_predprey.analysis.fitting import Estimate, Fit, is_resolved, least_squares, vertex

_PADDING = 8
_FALSE_ALARM = 1e-4  # nominal chance that white noise passes for a cycle


@dataclass(frozen=True, eq=False)
class Spectrum:
    """The modulus of a Fourier transform at each angular frequency."""

    frequency: Floats
    amplitude: Floats


@dataclass(frozen=True)
class Peak(Fit):
    """The highest point of a spectrum."""

    frequency: float
    height: float


@dataclass(frozen=True)
class Lorentzian(Fit):
    """height / (1 + (2 (ω − frequency) / width)²); `width` is the full width at half maximum."""

    frequency: float
    height: float
    width: float
    width_error: float


def fourier_spectrum(series: ArrayLike, *, dt: float = 1.0) -> Spectrum:
    """|Σ (x − mean) exp(−iωt)| dt, from ω = 0 to π / dt, with no window."""
    return _spectrum(numbers(series, "series", 1), positive(dt, "dt"), 1)


def _spectrum(values: Floats, dt: float, padding: int) -> Spectrum:
    size = padding * len(values)
    amplitude = np.abs(np.fft.rfft(values - values.mean(), size)) * dt
    return Spectrum(2 * np.pi * np.fft.rfftfreq(size, dt), amplitude)


def fourier_peak(series: ArrayLike, *, dt: float = 1.0) -> Peak:
    """The maximum of `fourier_spectrum`, found between its frequencies too.

    Fails if the series holds under three cycles, or if the peak does not stand out from noise.
    """
    values = numbers(series, "series", 1)
    spectrum = _spectrum(values, positive(dt, "dt"), _PADDING)
    frequency, amplitude = spectrum.frequency, spectrum.amplitude
    if np.ptp(values) <= 1e-12 * np.abs(values).max():
        return Peak.failed("the series is constant")
    top = int(amplitude.argmax())
    if top < 2.9 * _PADDING:
        return Peak.failed("the series holds under three cycles; lengthen it or remove its trend")
    if top >= len(amplitude) - _PADDING // 2:
        return Peak.failed("the cycle is too fast for the sampling")
    # The power of white noise is exponentially distributed, with median = mean × ln 2.
    noise = np.median(amplitude) * math.sqrt(math.log2(len(values) / _FALSE_ALARM))
    # Slow drift has peaks too, but nothing much lower on their slow side.
    slower = np.median(amplitude[: top * 2 // 3])
    if amplitude[top] < max(noise, 2 * slower):
        return Peak.failed("no peak stands out from the noise")
    near = slice(top - 1, top + 2)
    return Peak(vertex(frequency[near], amplitude[near]), float(amplitude[top]))


def fit_lorentzian(series: ArrayLike, *, dt: float = 1.0, power: bool = True) -> Lorentzian:
    """Fit the spectral peak of a damped or noisy cycle, between half and 1.5 times its frequency.

    The fit is to the squared spectrum, where a decay exp(−t/τ) has width 2/τ. With `power=False`
    it is to the modulus, as in Dobramysl and Täuber, whose relaxation time is 1 / width. Fails if
    the peak is narrower than the series can resolve.
    """
    peak = fourier_peak(series, dt=dt)
    if peak.failure:
        return Lorentzian.failed(peak.failure)
    spectrum = fourier_spectrum(series, dt=dt)
    resolution, exponent = spectrum.frequency[1] / peak.frequency, 2 if power else 1
    near = np.abs(spectrum.frequency / peak.frequency - 1) <= 0.5
    x = spectrum.frequency[near] / peak.frequency
    y = (spectrum.amplitude[near] / peak.height) ** exponent

    def curve(x: Floats, centre: float, height: float, width: float) -> Floats:
        return height / (1 + (2 * (x - centre) / width) ** 2)

    fit = least_squares(curve, x, y, [1.0, 1.0, resolution * max(np.sum(y > 0.5), 1)])
    if isinstance(fit, str):
        return Lorentzian.failed(fit)
    (centre, height, width), (_, _, error) = fit
    width = abs(width)
    if width < resolution:
        return Lorentzian.failed("the peak is narrower than the series resolves; lengthen it")
    if not is_resolved(width, error) or width > 2:
        return Lorentzian.failed("the data do not determine the width")
    unit = peak.frequency
    return Lorentzian(centre * unit, height * peak.height**exponent, width * unit, error * unit)


def period(series: ArrayLike, *, dt: float = 1.0) -> Estimate:
    """Period of the `fourier_peak`; the error is half the spectrum's resolution."""
    peak = fourier_peak(series, dt=dt)
    if peak.failure:
        return Estimate.failed(peak.failure)
    length = 2 * math.pi / peak.frequency
    return Estimate(length, length**2 / (2 * np.size(series) * dt))


def lag(leader: ArrayLike, follower: ArrayLike, *, dt: float = 1.0) -> Estimate:
    """How long `follower` trails `leader`, within half a period either way; the error is dt / 2.

    It is where their cross-correlation peaks. Fails unless both cycle, and together.
    """
    a, b = matching(leader, follower, "leader and follower", 1)
    cycles = period(a, dt=dt), period(b, dt=dt)
    for name, cycle in zip(("leader", "follower"), cycles, strict=True):
        if not cycle.ok:
            return Estimate.failed(f"{name}: {cycle.failure}")
    a, b = ((x - x.mean()) / x.std() for x in (a, b))
    reach = math.ceil(cycles[0].value / dt / 2) + 1
    shifts = np.arange(-reach, reach + 1)
    size = 2 * len(a)
    products = np.fft.irfft(np.fft.rfft(b, size) * np.fft.rfft(a, size).conj(), size)
    likeness = products[shifts] / (len(a) - np.abs(shifts))
    inner = likeness[1:-1]
    is_peak = (inner >= likeness[:-2]) & (inner >= likeness[2:]) & (inner > 0.8 * inner.max())
    if inner.max() < 0.5 or not is_peak.any():
        return Estimate.failed("the two series do not cycle together")
    # Near half a period, the range holds the same peak on both sides.
    delays = shifts.astype(float) * dt
    peaks = [vertex(delays[i : i + 3], likeness[i : i + 3]) for i in np.flatnonzero(is_peak)]
    return Estimate(min(peaks, key=abs), dt / 2)
