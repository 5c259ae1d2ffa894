"""Least-squares VARs and local projections."""
