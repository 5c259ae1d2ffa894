"""One file for each output format of a table."""
