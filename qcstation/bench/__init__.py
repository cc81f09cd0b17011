"""Joins gauges, inspection and records, and tells a screen or a script what happened."""
