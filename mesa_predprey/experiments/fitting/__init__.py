"""Fitting the parameters of a model to data, by least squares or by approximate Bayes."""
