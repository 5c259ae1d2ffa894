"""Regressions on the rows of a panel, within its unit and time effects."""
