"""What to measure on a part, and how its readings become a verdict."""
