"""Solara, as the explorer needs it: private, never stuck, and clear about a missing server."""
