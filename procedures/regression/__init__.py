"""Regression: linear models, their tests and their cures."""
