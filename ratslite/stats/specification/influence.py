"""How much single rows, and groups of rows, matter to a regression."""

import numpy as np

from ratslite.base.array_types import Array, Floats
from ratslite.errors import EstimationError
from ratslite.stats.covariance import group_sums
from ratslite.stats.distributions import Statistic, f_test
from ratslite.stats.least_squares import Design
from ratslite.stats.linear import ols, with_constant


def leverages(design: Design) -> Floats:
    basis = design.basis()
    return np.einsum("ij,ij->i", basis, basis)


def cooks_distances(design: Design, resid: Floats) -> Floats:
    """Cook (1977). A row with a dummy of its own moves no other coefficient, and gets zero."""
    leverage = leverages(design)
    rest = np.where(leverage < 1 - 1e-10, 1 - leverage, np.inf)
    variance = resid @ resid / (len(resid) - design.rank)
    return (resid / rest) ** 2 * leverage / (design.rank * variance)


def group_effects(resid: Floats, x: Floats, groups: Array) -> Statistic:
    """The F test of an intercept for each group, without forming their dummies."""
    data = np.column_stack([resid, x])
    sizes = np.bincount(groups)
    within = data - (group_sums(data, groups) / sizes[:, None])[groups]
    within[:, np.linalg.norm(within, axis=0) <= 1e-10 * np.linalg.norm(data, axis=0)] = 0.0
    pooled = ols(resid, with_constant(x))
    design = Design(within[:, 1:])
    added = len(sizes) + design.rank - pooled.rank
    left = pooled.ndf - added
    if added < 1 or left < 1:
        raise EstimationError("the groups add nothing to the regressors, or have one row each")
    misses = design.solve(within[:, 0])[1]
    return f_test(pooled.rss, float(misses @ misses), added, left)
