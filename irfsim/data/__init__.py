"""Reading and transforming data files, and calibrating DGPs to them."""
