"""Impulse responses of a linear system, and what follows from them."""

import numpy as np

from ratslite.base.array_types import Floats
from ratslite.errors import EstimationError
from ratslite.stats.distributions import concentrated_logl


def cholesky(covariance: Floats) -> Floats:
    """The lower factor. A variable with no variance of its own, as in an identity, gets zeros."""
    if not np.isfinite(covariance).all():
        raise np.linalg.LinAlgError("the matrix has missing values")
    try:
        return np.linalg.cholesky(covariance)
    except np.linalg.LinAlgError:
        if covariance.shape[0] != covariance.shape[1]:
            raise
    factor = np.zeros_like(covariance)
    for j in range(len(factor)):
        column = covariance[j:, j] - factor[j:, :j] @ factor[j, :j]
        if column[0] > 1e-12 * covariance[j, j]:
            factor[j:, j] = column / np.sqrt(column[0])
    if not np.allclose(
        np.tril(factor @ factor.T), np.tril(covariance), atol=1e-8 * np.abs(covariance).max()
    ):
        raise np.linalg.LinAlgError("the matrix is not positive semi-definite")
    return factor


def responses(lag_matrices: Floats, moving_average: Floats, shocks: Floats, steps: int) -> Floats:
    """[step, variable, shock]. `moving_average` is [lag from 0, equation], with ones at lag 0."""
    if not 1 <= steps <= 100_000:
        raise EstimationError(f"the number of steps must be from 1 to 100,000, not {steps}")
    count, depth = lag_matrices.shape[1], len(lag_matrices) - 1
    impact = np.linalg.inv(np.eye(count) - lag_matrices[0])
    # Oldest lag first, side by side, to multiply the latest responses stacked in time order.
    memory = impact @ np.hstack([np.empty((count, 0)), *lag_matrices[:0:-1]])
    path = np.zeros((depth + steps, *shocks.shape))
    for step in range(steps):
        path[depth + step] = memory @ path[step : depth + step].reshape(-1, shocks.shape[1])
        if step < len(moving_average):
            path[depth + step] += impact @ (moving_average[step][:, None] * shocks)
    return path[depth:]


def autoregression(lag_matrices: Floats, past: Floats, drive: Floats) -> Floats:
    """[step, variable]: a row is its `drive` plus the matrices, from lag 1, times earlier rows."""
    depth, count = past.shape
    # Each row starts as its drive, so that a step is one product with the rows up to itself.
    weights = np.hstack([*lag_matrices[::-1], np.eye(count)]).dot
    path = np.vstack([past, drive])
    flat, width = path.ravel(), (depth + 1) * count
    for end in range(width, flat.size + 1, count):
        flat[end - count : end] = weights(flat[end - width : end])
    return flat.reshape(-1, count)[depth:]


def decomposition(paths: Floats) -> tuple[Floats, Floats]:
    """Forecast standard errors [step, variable], and each shock's share of the variance."""
    variances = np.cumsum(paths**2, axis=0)
    total = variances.sum(axis=2)
    return np.sqrt(total), variances / total[:, :, None]


def contributions(paths: Floats, shocks: Floats) -> Floats:
    """What each shock's history [step, shock] has added to each variable."""
    steps = len(shocks)
    effects = np.zeros_like(paths)
    for variable, shock in np.ndindex(paths.shape[1:]):
        effects[:, variable, shock] = np.convolve(paths[:, variable, shock], shocks[:, shock])[
            :steps
        ]
    return effects


def system_likelihood(resid: Floats) -> tuple[Floats, float, float]:
    """The residuals' covariance matrix over T, its log determinant, and the log likelihood."""
    nobs, count = resid.shape
    sigma = resid.T @ resid / nobs
    logdet = float(np.linalg.slogdet(sigma)[1])
    return sigma, logdet, concentrated_logl(nobs, logdet, count)
