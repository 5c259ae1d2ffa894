"""Batched linear algebra: arrays in, arrays out, and no import from the rest of irfsim."""
