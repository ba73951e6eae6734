"""The hot loops, whose arithmetic is generated from a network's checked formulas."""
