"""From the text of a reaction file to a checked `Network`. None of the text is ever run."""
