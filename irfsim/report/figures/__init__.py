"""The kinds of figure, one file for each family."""
