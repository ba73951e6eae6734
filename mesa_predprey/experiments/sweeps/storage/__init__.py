"""A sweep's folder: its manifest, the files of its runs, and checks on both."""
