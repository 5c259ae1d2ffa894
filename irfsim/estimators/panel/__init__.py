"""Local projections on panels."""
