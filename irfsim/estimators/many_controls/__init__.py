"""Local projections that choose from, compress or average over a wide set of controls."""
