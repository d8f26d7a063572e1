"""Wald tests, restricted estimates and the delta method."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ratslite.base.array_types import Floats
from ratslite.errors import EstimationError
from ratslite.stats.distributions import Statistic
from ratslite.stats.fit import Fit
from ratslite.stats.least_squares import Design


def _whitener(fit: Fit, weights: Floats) -> Floats:
    """W with W W' a generalised inverse of R xx R', and a column per independent restriction."""
    if fit.design is not None and fit.xx is fit.design.xx:
        return Design((weights @ fit.design.root).T).root
    return inverse_root(
        weights @ fit.xx @ weights.T, np.abs(weights) @ np.sqrt(abs(np.diag(fit.xx)))
    )


def inverse_root(covariance: Floats, scale: Floats) -> Floats:
    """`scale` is the size below which, times rounding error, a variance counts as zero."""
    if not np.isfinite(covariance).all():
        raise EstimationError("the latest estimation has no covariance matrix to test with")
    scale = np.where(scale > 0, scale, 1.0)
    values, vectors = np.linalg.eigh(covariance / np.outer(scale, scale))
    if values[0] < -1e-9:
        hint = "a flat lag window can cause this: use lwindow=neweywest"
        raise EstimationError("the covariance matrix is not positive definite", hint)
    kept = values > 1e-14 * len(values)
    root: Floats = vectors[:, kept] / np.sqrt(values[kept]) / scale[:, None]
    return root


def _gaps(fit: Fit, weights: Floats, gaps: Floats) -> tuple[Floats, Floats]:
    whitener = _whitener(fit, weights)
    if not whitener.shape[1]:
        raise EstimationError("there is nothing to test: these coefficients were dropped or fixed")
    if whitener.shape[1] < len(gaps):
        implied = weights @ fit.xx @ weights.T @ whitener @ (gaps @ whitener)
        if not np.allclose(implied, gaps, rtol=1e-6, atol=1e-9 * np.abs(gaps).max()):
            message = (
                f"only {whitener.shape[1]} of the {len(gaps)} restrictions can be tested: the rest "
                "contradict them, or the covariance matrix has too low a rank"
            )
            raise EstimationError(message)
    return whitener, gaps @ whitener


def wald(fit: Fit, weights: Floats, gaps: Floats, form: str | None = None) -> Statistic:
    """Test restrictions with derivatives `weights`, which the estimates miss by `gaps`."""
    if len(fit.resid) and fit.is_perfect:
        raise EstimationError("the fit is perfect, so there is no error variance to test against")
    standardised = _gaps(fit, weights, gaps)[1]
    count = len(standardised)
    value = float(standardised @ standardised) / (1.0 if fit.asymptotic else fit.seesq)
    if (form or ("chisquared" if fit.asymptotic else "f")) == "f":
        return Statistic(value / count, "F", (count, fit.ndf))
    return Statistic(value, "Chi-Squared", (count,))


def exclusion(fit: Fit, positions: list[int], form: str | None = None) -> Statistic:
    return wald(fit, np.eye(len(fit.beta))[positions], fit.beta[positions], form)


def restricted(fit: Fit, weights: Floats, targets: Floats) -> Fit:
    """The estimates under weights @ beta = targets."""
    whitener, standardised = _gaps(fit, weights, targets - weights @ fit.beta)
    gain = fit.xx @ weights.T @ whitener
    change, xx = gain @ standardised, fit.xx - gain @ gain.T
    fixed = np.diag(xx) < 1e-11 * np.diag(fit.xx)
    xx[fixed, :] = xx[:, fixed] = 0.0
    beta = fit.beta + change
    beta[fixed & (np.abs(beta) < 1e-11 * np.abs(fit.beta))] = 0.0
    resid = fit.resid if fit.design is None else fit.resid - fit.design.x @ change
    rank = fit.rank - whitener.shape[1]
    return replace(fit, beta=beta, xx=xx, resid=resid, rank=rank, overidentification=None)


def derivatives(function: Callable[[Floats], Floats], fit: Fit) -> tuple[Floats, Floats]:
    """A function of the coefficients and its Jacobian, by extrapolated central differences."""
    values = function(fit.beta)
    sizes = np.fmin(np.abs(fit.beta), np.where(fit.stderrs > 0, 10 * fit.stderrs, np.inf))
    steps = 1e-3 * np.where(sizes > 0, sizes, np.where(fit.stderrs > 0, fit.stderrs, 1.0))
    columns = []
    for step, shift in zip(steps, np.diag(steps), strict=True):
        near, far = (
            function(fit.beta + k * shift) - function(fit.beta - k * shift) for k in (1, 2)
        )
        columns.append((8 * near - far) / (12 * step))
    jacobian = np.column_stack(columns)
    if not (np.isfinite(values).all() and np.isfinite(jacobian).all()):
        raise EstimationError("the expression is NA at the estimates, or right beside them")
    return values, jacobian
