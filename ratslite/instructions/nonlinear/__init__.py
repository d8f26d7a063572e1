"""Non-linear models: least squares and likelihoods from formulas."""
