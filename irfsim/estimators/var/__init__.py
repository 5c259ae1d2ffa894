"""Vector autoregressions by least squares."""
