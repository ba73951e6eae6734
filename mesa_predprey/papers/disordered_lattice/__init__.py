"""Dobramysl and Täuber (2008): a lattice whose rates vary from site to site."""
