"""Gauge-bench software for plain bearings."""

__version__ = "0.1.0"
