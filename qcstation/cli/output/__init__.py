"""What commands print, as text and as JSON.

The `*_json` functions are a public contract: a field may be added, but never renamed or removed.
"""
