"""Brigatti et al. (2009): individuals that interact over finite ranges."""
