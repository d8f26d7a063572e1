"""Autocorrelations, cross correlations and Q statistics. Lags follow stats/lags.py."""

from typing import Any, NamedTuple

import numpy as np

from ratslite.base.array_types import Array, Floats
from ratslite.errors import EstimationError
from ratslite.stats.distributions import Statistic
from ratslite.stats.lags import longest_lag, spaced


def centred(values: Floats, center: bool = True) -> Floats:
    deviations: Floats = np.nan_to_num(values - np.nanmean(values) * center)
    if not deviations @ deviations > 1e-28 * np.nansum(values * values):
        raise EstimationError("the series is constant, so it has no correlations")
    return deviations


def cross_products(x: Floats, y: Floats, lags: range) -> Floats:
    """The sum of x(t) y(t-k) for each lag k."""
    count = len(x)
    if max(abs(lags[0]), abs(lags[-1])) >= count:
        raise EstimationError(f"{count} observations have no lag beyond {count - 1}")
    return np.array([x[k:] @ y[: count - k] if k >= 0 else x[:k] @ y[-k:] for k in lags])


def _next_order(coefficients: Floats, partial: float) -> Floats:
    return np.append(coefficients - partial * coefficients[::-1], partial)


def yule(deviations: Floats, lags: int) -> tuple[Floats, Floats]:
    """The textbook autocorrelations from lag 0, and the partials by Durbin's recursion."""
    products = cross_products(deviations, deviations, range(lags + 1))
    correlations = products / products[0]
    partials = np.ones(lags + 1)
    ar: Floats = np.empty(0)
    for k in range(1, lags + 1):
        partials[k] = (correlations[k] - ar @ correlations[k - 1 : 0 : -1]) / (
            1 - ar @ correlations[1:k]
        )
        ar = _next_order(ar, partials[k])
    return correlations, partials


def burg(deviations: Floats, lags: int) -> tuple[Floats, Floats]:
    """Burg's partial autocorrelations, and the autocorrelations that they imply."""
    cross_products(deviations, deviations, range(lags, lags + 1))
    correlations, partials = np.ones(lags + 1), np.ones(lags + 1)
    ar: Floats = np.empty(0)
    forward = backward = deviations
    for k in range(1, lags + 1):
        forward, backward = forward[1:], backward[:-1]
        partials[k] = 2 * (forward @ backward) / (forward @ forward + backward @ backward)
        forward, backward = forward - partials[k] * backward, backward - partials[k] * forward
        ar = _next_order(ar, partials[k])
        correlations[k] = ar @ correlations[k - 1 :: -1]
    return correlations, partials


ESTIMATORS = {"yule": yule, "burg": burg}


def has_gaps(times: Array) -> bool:
    return bool(times[-1] - times[0] >= len(times))


def autocorrelations(
    deviations: Floats, times: Array, lags: int, method: str = "yule"
) -> tuple[Floats, Floats]:
    """Correlations and partials from lag 0, of rows that may have gaps or be a panel's."""
    if method == "burg" and has_gaps(times):
        raise EstimationError("Burg's method cannot have gaps, nor a panel", "use method=yule")
    return ESTIMATORS[method](spaced(deviations, times, lags), lags)


def partial_covariances(partials: Floats, variance: float) -> Floats:
    """The covariance at each lag that is left when the lags before it are taken out."""
    unexplained = np.cumprod(np.append([1.0, 1.0], 1 - partials[1:-1] ** 2))
    return partials * variance * unexplained[: len(partials)]


def standard_errors(correlations: Floats, nobs: int) -> Floats:
    """Bartlett's, for each lag under the null that the correlations end just before it."""
    return np.sqrt(np.append([0.0, 1.0], 1 + 2 * np.cumsum(correlations[1:-1] ** 2)) / nobs)[
        : len(correlations)
    ]


def ljung_box(correlations: Floats, lags: Any, nobs: int, dfc: int = 0) -> Statistic:
    value = nobs * (nobs + 2) * float((correlations**2 / (nobs - np.abs(lags))).sum())
    df = len(correlations) - dfc
    return Statistic(value, "Chi-Squared", (df if df > 0 else np.nan,))


def q_up_to(lag: int, correlations: Floats, nobs: int, dfc: int = 0) -> Statistic:
    """Ljung and Box's test of lags 1 to `lag`, from correlations that start at lag 0."""
    return ljung_box(correlations[1 : lag + 1], np.arange(1, lag + 1), nobs, dfc)


def default_lags(nobs: int, times: Array | None = None) -> int:
    """The lags of a Q test that nobody chose: no more than an individual of a panel has."""
    longest = nobs if times is None else longest_lag(times)
    return max(1, int(min(nobs / 4, 3 * nobs**0.5, 36, longest)))


class QTest(NamedTuple):
    statistic: Statistic
    lags: int


def residual_q(resid: Floats, estimated: int, times: Array | None = None) -> dict[str, Any]:
    """`header_q`, as keywords for a Regression."""
    test = header_q(resid, estimated, times)
    return {"q": test.statistic, "q_lags": test.lags} if test else {}


def header_q(resid: Floats, estimated: int, times: Array | None = None) -> QTest | None:
    """The Q test of a table's header; None with too few lags."""
    times = np.arange(len(resid)) if times is None else times
    lags = default_lags(len(resid), times)
    if lags <= estimated or not np.ptp(resid) > 1e-12 * np.abs(resid).max():
        return None
    correlations = autocorrelations(centred(resid), times, lags)[0]
    return QTest(q_up_to(lags, correlations, len(resid), estimated), lags)
