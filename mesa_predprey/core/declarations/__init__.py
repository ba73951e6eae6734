"""What a model's class declares, and the checks on the values that users give it."""
