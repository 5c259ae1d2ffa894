"""The kinds of table, one file for each family."""
