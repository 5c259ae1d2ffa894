"""Local projections by least squares."""
