"""Users' files: reading them as people save them, and writing ours so that none is lost."""
