"""The plant's PostgreSQL, the sync of a bench's records to it, and their way back."""
