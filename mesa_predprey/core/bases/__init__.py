"""The base classes of models, the parts that they own, and their checks."""
