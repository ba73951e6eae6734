"""Fields and series as pictures and video. It reads a model's public attributes only."""
