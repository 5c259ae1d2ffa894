"""Regressions with unit and time effects."""
