"""From a reduced form to the impact of a shock: one file for each scheme."""
