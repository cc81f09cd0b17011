"""The tables of ISO 3547-1, ISO 12129-1 and ISO 286, and the designations that select from them."""
