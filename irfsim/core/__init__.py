"""The contracts between DGPs, estimators and the runner."""
