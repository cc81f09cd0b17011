"""What an export says, whatever its format."""
