"""The two ways to advance the densities: as fields, and as individuals."""
