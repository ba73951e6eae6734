"""Measurements on arrays. Nothing here knows a model."""

from mesa_predprey.analysis.spectra import dominant_mode

__all__ = ["dominant_mode"]
