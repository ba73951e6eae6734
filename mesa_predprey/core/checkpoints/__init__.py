"""A model as plain data in one file."""
