"""After Yokoyama, Noguchi and Nagano, J. Biol. Phys. 34, 121 (2008): our reconstruction."""
