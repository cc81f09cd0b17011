"""Selective assembly to ISO 13778: schemes, grading, selection, proof and matching."""
