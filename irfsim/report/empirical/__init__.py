"""Estimates from one data set, as tables, figures and pages."""
