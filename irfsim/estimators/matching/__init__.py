"""Impulse response matching: estimates of a structural model's parameters."""
