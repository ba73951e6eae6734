"""A model as pictures and charts, and the brush that paints on it."""
