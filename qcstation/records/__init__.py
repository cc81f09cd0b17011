"""The append-only, hash-chained record of a station, and the questions asked of it."""
