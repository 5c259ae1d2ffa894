"""Comparing estimators across many DGPs, as Li, Plagborg-Møller and Wolf do."""
