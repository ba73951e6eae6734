"""How a paper's claim, its criterion and its evidence are declared."""
