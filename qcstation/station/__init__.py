"""Reads the station file: its gauges, masters, parts and assemblies."""
