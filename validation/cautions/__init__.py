"""How often the checks of real data find undercoverage, and how often they raise a false alarm."""
