"""Rate maps and starting fields, from tables, rasters and pictures."""
