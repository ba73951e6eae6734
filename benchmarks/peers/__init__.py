"""The same models, written the ways that a user might otherwise write them.

A peer takes the package's parameters and a seed. Its `run(steps)` advances it, collecting the
populations after each step, and `totals()` gives the latest prey and predators.
"""
