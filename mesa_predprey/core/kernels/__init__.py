"""Helpers for compiled code. Kernels import nothing else from this package."""
