"""Dobramysl and Täuber, Phys. Rev. Lett. 101, 258102 (2008)."""
