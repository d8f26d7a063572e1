"""The Normal distribution in two dimensions, and cut to an interval."""

from typing import Any

import numpy as np

from ratslite.stats.distributions import special


def bivariate_cdf(x: Any, y: Any, rho: Any) -> Any:
    """P(X <= x, Y <= y) for standard Normals, by Owen's T function. The error is about 1e-16."""
    x, y = np.add(x, 0.0), np.add(y, 0.0)  # -0.0 would turn the sign of an infinite slope
    below_x, below_y = special().ndtr(x), special().ndtr(y)
    root = np.sqrt((1 - rho) * (1 + rho))
    wedge_x = special().owens_t(x, (y - rho * x) / (x * root))
    wedge_y = special().owens_t(y, (x - rho * y) / (y * root))
    general = (below_x + below_y - ((x < 0) != (y < 0))) / 2 - wedge_x - wedge_y
    # These bounds hold at any correlation, and are reached at -1 and 1.
    least = np.maximum(below_x + below_y - 1, 0.0)
    most = np.minimum(below_x, below_y)
    return np.select(
        [rho == -1, rho == 1, (x == 0) & (y == 0)],
        [least, most, 0.25 + np.arcsin(rho) / (2 * np.pi)],
        np.clip(general, least, most),
    )


def truncated_quantile(fraction: Any, low: Any, high: Any) -> Any:
    """The quantile of a standard Normal cut to low..high, which may lie far out in a tail."""
    # Only the left tail's probabilities keep their digits, so the right one is mirrored.
    mirrored = low > -high
    log_low = special().log_ndtr(np.where(mirrored, -high, low))
    log_high = special().log_ndtr(np.where(mirrored, -low, high))
    weight = np.where(mirrored, 1 - fraction, fraction)
    log_below = np.logaddexp(np.log1p(-weight) + log_low, np.log(weight) + log_high)
    return np.where(mirrored, -1.0, 1.0) * special().ndtri_exp(log_below)
