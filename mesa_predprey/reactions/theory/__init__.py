"""What follows from a network without running it."""
