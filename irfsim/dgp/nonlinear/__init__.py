"""Processes whose responses depend on a regime, or on the sign of the shock."""
