"""Yokoyama, Noguchi and Nagano (2008): animals that age, breed and starve."""
