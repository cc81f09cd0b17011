"""The plant's PostgreSQL, and the sync of a bench's records to it."""
