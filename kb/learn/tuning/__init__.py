"""Fitting weights on pairs that were not learned from."""
