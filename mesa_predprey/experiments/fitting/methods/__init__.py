"""Least squares and approximate Bayes. They know a model only as a `Simulator`."""
