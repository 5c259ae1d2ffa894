"""Structural models: maps from parameters to responses."""
