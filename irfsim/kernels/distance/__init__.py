"""Minimum-distance estimation: weights, objective and search."""
