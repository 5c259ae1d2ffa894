"""Confidence intervals, one file for each method of inference."""
