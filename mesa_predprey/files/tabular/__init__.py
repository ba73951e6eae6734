"""Delimited text and workbooks as rows, cells and numbers."""
