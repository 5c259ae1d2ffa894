"""Vector autoregressions: fitting, correcting, identifying and iterating them."""
