"""Reading users' own files, as people and spreadsheets save them."""
