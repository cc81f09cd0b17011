"""Turns users' tables into readings, stock and gauge studies."""
