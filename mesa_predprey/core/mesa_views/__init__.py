"""A model's arrays as Mesa sees them: agents, sets of them, the grid, the space and the collector.

Whatever a user does through them takes effect or raises; it is never lost.
"""
