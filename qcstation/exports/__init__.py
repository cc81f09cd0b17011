"""Writes the records to files, with one entry in `formats` for each format."""
