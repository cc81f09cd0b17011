"""Grading schemes to ISO 13778: grades, pairs and the proof of their clearances."""
