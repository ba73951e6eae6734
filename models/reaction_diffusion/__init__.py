"""Nagano and Maeda, Phys. Rev. E 85, 011915 (2012)."""
