"""The SQL that leads to each format, for each kind of database. A released file never changes."""
