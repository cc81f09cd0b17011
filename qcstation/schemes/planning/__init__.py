"""The optimisers that design a scheme, match parts and forecast demand."""
