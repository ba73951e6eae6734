"""From a sweep's arguments to a checked experiment: its points, seeds and protocol."""
