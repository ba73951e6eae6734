"""Reactions declared in a TOML file, run as individuals, as fields and as theory.

`language/` reads a file into a checked `Network`, `kernels/` compiles it, `levels/` runs it as
fields or as individuals, and `theory/` analyses it. `classes.py` makes its model class.
"""
