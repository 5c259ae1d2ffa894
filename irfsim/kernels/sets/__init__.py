"""Identified sets: the range of a linear function over the unit vectors of a cone."""
