"""A visitor's running models, with a record of what was done to them."""
