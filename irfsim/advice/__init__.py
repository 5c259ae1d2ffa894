"""Which estimator and interval to report, from processes fitted to a user's data."""
