"""Data-generating processes, one file for each family."""
