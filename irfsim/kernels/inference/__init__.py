"""The inner loops of bootstraps and of robust standard errors."""
