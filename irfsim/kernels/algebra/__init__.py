"""Factorisations and solves in which one bad item does not fail its batch."""
