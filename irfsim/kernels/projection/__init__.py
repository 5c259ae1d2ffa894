"""Local projections, on all their controls or on subsets of many."""
