"""Nagano and Maeda (2012): Rosenzweig-MacArthur dynamics with diffusion."""
