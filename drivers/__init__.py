"""One gauge family a file: line settings and a pure parser of frames."""
