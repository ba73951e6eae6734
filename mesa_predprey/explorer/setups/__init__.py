"""What a visitor can choose: a model from the gallery, its controls, and links to both."""
