"""Reads users' CSV and xlsx files. It knows nothing of bearings."""
