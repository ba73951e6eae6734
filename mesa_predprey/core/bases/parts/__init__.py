"""The parts that a model owns. Each keeps its own state, and stores it in a checkpoint."""
