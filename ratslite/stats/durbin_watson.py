"""The distribution of the Durbin-Watson statistic under independent Normal errors."""

import math
from typing import NamedTuple

import numpy as np

from ratslite.base.array_types import Array, Floats
from ratslite.errors import EstimationError
from ratslite.stats.distributions import special
from ratslite.stats.lags import rows_with_lag, stretches
from ratslite.stats.least_squares import Design

MOST_ROWS_EXACTLY = 2000  # the exact level needs the eigenvalues of a T x T matrix


class Level(NamedTuple):
    p_value: float
    is_exact: bool


def _below(d: float, eigenvalues: Floats) -> float:
    """P(sum(v z²)/sum(z²) < d), by inverting the moment generating function.

    The path of integration passes through the saddle point, which keeps the relative accuracy
    far into the tail.
    """
    from scipy.integrate import quad
    from scipy.optimize import minimize_scalar

    weights = eigenvalues - d
    if weights.min() >= 0 or weights.max() <= 0:
        return float(weights.min() < 0)
    if weights.sum() < 0:
        return 1 - _below(-d, -eigenvalues)

    def log_integrand(s: complex) -> complex:
        return complex(-0.5 * np.log(1 - 2 * s * weights).sum() - np.log(-s))

    edge = 0.5 / weights.min()
    saddle = (
        edge * minimize_scalar(lambda u: log_integrand(u * edge).real, bounds=(1e-9, 1 - 1e-9)).x
    )
    peak = log_integrand(saddle).real
    width = (2 * ((weights / (1 - 2 * saddle * weights)) ** 2).sum() + saddle**-2) ** -0.5

    def integrand(u: float) -> float:
        return float(np.exp(log_integrand(complex(saddle, u * width)) - peak).real)

    area = quad(integrand, 0, np.inf, epsabs=1e-12, epsrel=1e-11, limit=400, full_output=1)[0]
    return float(min(1.0, math.exp(peak) * area * width / math.pi))


def _beta_shapes(total: float, total_of_squares: float, count: int) -> tuple[float, float]:
    """The beta distribution of DW/4 with the exact mean and variance (Durbin and Watson 1971)."""
    mean = total / count
    variance = 2 * (total_of_squares - total * mean) / (count * (count + 2))
    size = mean * (4 - mean) / variance - 1
    return size * mean / 4, size * (1 - mean / 4)


def _runs(rows: int, times: Array | None) -> list[slice]:
    return [slice(0, rows)] if times is None else stretches(times)


def level(d: float, design: Design, times: Array | None = None) -> Level:
    """The probability of a statistic below d, given the regressors and the rows' times."""
    rows, rank = len(design.x), design.rank
    later = np.arange(1, rows) if times is None else rows_with_lag(times)
    if not len(later):
        raise EstimationError("no two residuals follow each other, so there is no Durbin-Watson")
    basis = design.basis()
    if rows <= MOST_ROWS_EXACTLY:
        rest = np.linalg.qr(basis, mode="complete")[0][:, rank:]
        steps = rest[later] - rest[later - 1]
        return Level(_below(d, np.linalg.eigvalsh(steps.T @ steps)), is_exact=True)
    steps = basis[later] - basis[later - 1]
    inner, curvature = steps.T @ steps, np.zeros_like(basis)
    curvature[later] += steps
    curvature[later - 1] -= steps
    adjoining = int((np.diff(later) == 1).sum())
    total = 2 * len(later) - np.trace(inner)
    squares = 4 * len(later) + 2 * adjoining - 2 * (curvature**2).sum() + (inner**2).sum()
    shapes = _beta_shapes(total, squares, rows - rank)
    return Level(float(special().betainc(*shapes, d / 4)), is_exact=False)


def bounds(
    rows: int, rank: int, intercept: bool, size: float = 0.05, times: Array | None = None
) -> tuple[float, float]:
    """dL and dU. Without an intercept the lower one is Farebrother's (1980)."""
    lengths = [run.stop - run.start for run in _runs(rows, times)]
    angles = np.concatenate([np.pi * np.arange(length) / length for length in lengths])
    eigenvalues = np.sort(2 - 2 * np.cos(angles))
    lowest = eigenvalues[intercept : rows - rank + intercept]
    return _quantile(lowest, size), _quantile(eigenvalues[rank:], size)


def _quantile(eigenvalues: Floats, size: float) -> float:
    from scipy.optimize import brentq

    if eigenvalues[0] == eigenvalues[-1]:
        return float(eigenvalues[0])
    if len(eigenvalues) > MOST_ROWS_EXACTLY:
        shapes = _beta_shapes(
            float(eigenvalues.sum()), float((eigenvalues**2).sum()), len(eigenvalues)
        )
        return float(4 * special().betaincinv(*shapes, size))
    return float(brentq(lambda d: _below(d, eigenvalues) - size, eigenvalues[0], eigenvalues[-1]))
