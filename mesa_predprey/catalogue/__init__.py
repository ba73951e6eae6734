"""Find a model by its name, file or entry point, or in a checkpoint."""
