"""Dynamic factor models: their parameters, single DGPs, and families of DGPs."""
