"""Which parameters matter: Sobol indices and Morris screening, with an allowance for chance."""
