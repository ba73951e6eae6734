"""Fiasconaro, Valenti and Spagnolo, Acta Phys. Pol. B 35 (2004)."""
