"""What commands print. The JSON is a public contract."""
