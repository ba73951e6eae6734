"""Solara, as the explorer needs it: private, and clear about a missing internet or server."""
