"""The SQL that takes a database from each format to the next. A released file never changes."""
