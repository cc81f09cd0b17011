"""The screens. They show events and pass on commands."""
