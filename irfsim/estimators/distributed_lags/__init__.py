"""Estimators that take the shock as a regressor, as in Choi and Chudik (2019)."""
