"""Measurements on arrays. Nothing here knows a model.

Fields are indexed [x, y], and time is the first axis. Bad input raises ValueError. An estimate
that can fail returns a `Fit`: if it failed, `failure` says why and every number in it is NaN.
"""

from mesa_predprey.analysis.correlations import (
    correlation_function,
    correlation_length,
    site_correlation,
    species_separation,
)
from mesa_predprey.analysis.fitting import Estimate, Fit
from mesa_predprey.analysis.oscillations import (
    Lorentzian,
    Peak,
    Spectrum,
    fit_lorentzian,
    fourier_peak,
    fourier_spectrum,
    lag,
    period,
)
from mesa_predprey.analysis.patches import (
    hexagonal_order,
    label_patterns,
    mean_pattern_area,
    pattern_areas,
    pattern_centres,
)
from mesa_predprey.analysis.populations import (
    Logistic,
    extinction_time,
    fit_logistic,
    mean_extinction_time,
)
from mesa_predprey.analysis.profiles import Profile, front_position, front_speed, radial_profile
from mesa_predprey.analysis.regimes import PATTERN_LABELS, Classification, classify_pattern
from mesa_predprey.analysis.spectra import dominant_mode, point_structure_factor, structure_factor

__all__ = [
    "PATTERN_LABELS",
    "Classification",
    "Estimate",
    "Fit",
    "Logistic",
    "Lorentzian",
    "Peak",
    "Profile",
    "Spectrum",
    "classify_pattern",
    "correlation_function",
    "correlation_length",
    "dominant_mode",
    "extinction_time",
    "fit_logistic",
    "fit_lorentzian",
    "fourier_peak",
    "fourier_spectrum",
    "front_position",
    "front_speed",
    "hexagonal_order",
    "label_patterns",
    "lag",
    "mean_extinction_time",
    "mean_pattern_area",
    "pattern_areas",
    "pattern_centres",
    "period",
    "point_structure_factor",
    "radial_profile",
    "site_correlation",
    "species_separation",
    "structure_factor",
]
