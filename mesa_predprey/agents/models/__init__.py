"""The base classes of models whose agents have compiled rules."""
