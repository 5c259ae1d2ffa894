"""Estimators that trade bias for variance: Bayesian, penalised and averaged."""
