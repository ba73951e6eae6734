"""The five models in plain Mesa, to read and to edit. They share no code with the package."""
