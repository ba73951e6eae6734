"""Brigatti, Oliva, Núñez-López, Oliveros-Ramos and Benavides, EPL 88, 68002 (2009)."""
