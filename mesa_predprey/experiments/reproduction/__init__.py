"""Rerun the papers, and judge their claims."""
