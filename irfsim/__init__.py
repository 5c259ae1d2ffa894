"""Monte Carlo studies of impulse response estimators."""

__version__ = "0.1.0"
