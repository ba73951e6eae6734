"""Fiasconaro, Valenti and Spagnolo (2004): a coupled map lattice with noise."""
