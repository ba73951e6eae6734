"""Running models and keeping their results."""
