"""Regressions on distributed lags, with a search over covariates and lag orders."""
