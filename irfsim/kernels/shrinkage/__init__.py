"""The arithmetic of the Bayesian, penalised and averaging estimators."""
