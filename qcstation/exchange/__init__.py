"""Files that come from people and go to people: imports, exports and reports."""
