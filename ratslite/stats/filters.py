"""Lag polynomials and smoothing filters."""

import numpy as np

from ratslite.base.array_types import Floats
from ratslite.errors import EstimationError

_SPENCER = np.array([-3, -6, -5, 3, 21, 46, 67, 74, 67, 46, 21, 3, -5, -6, -3]) / 320
_WIDEST = 100_000


def differencing(regular: int, seasonal: int, span: int) -> Floats:
    """(1 - L)^regular (1 - L^span)^seasonal, from lag 0."""
    if not (0 <= regular <= 50 and 0 <= seasonal <= 10):
        raise EstimationError("there can be from 0 to 50 differences, and up to 10 seasonal ones")
    polynomial = np.ones(1)
    for lag in [1] * regular + [span] * seasonal:
        polynomial = np.pad(polynomial, (0, lag)) - np.pad(polynomial, (lag, 0))
    return polynomial


def fractional_difference(values: Floats, order: float) -> Floats:
    """(1 - L)^order, with zeros before the sample."""
    lags = np.arange(1, len(values))
    return np.convolve(values, np.cumprod(np.append(1.0, (lags - 1 - order) / lags)))[: len(values)]


def hodrick_prescott(values: Floats, smoothness: float) -> Floats:
    """The trend. A missing value adds nothing to the fit, and the trend runs through it."""
    from scipy.linalg import solveh_banded

    count, known = len(values), ~np.isnan(values)
    if known.sum() < 3 or not smoothness > 0:
        raise EstimationError("the HP filter needs at least 3 observations and a TUNING above zero")
    ones, bands = np.ones(count - 2), np.zeros((3, count))
    bands[0] = np.convolve(ones, [1, 4, 1]) * smoothness + known
    bands[1, :-1] = np.convolve(ones, [-2, -2]) * smoothness
    bands[2, :-2] = smoothness
    trend: Floats = solveh_banded(bands, np.where(known, values, 0.0), lower=True)
    return trend


def _flat(width: int, centred: bool) -> Floats:
    if not 1 <= width <= _WIDEST:
        raise EstimationError(f"a filter's width must be from 1 to {_WIDEST:,}")
    weights = np.full(width, 1 / width)
    return np.convolve(weights, [0.5, 0.5]) if centred and width % 2 == 0 else weights


def _henderson(width: int) -> Floats:
    if width % 2 == 0 or not 3 <= width <= _WIDEST:
        raise EstimationError("a Henderson filter's width must be odd, and 3 or more")
    n, j = width // 2 + 2.0, np.arange(width) - width // 2
    weights = (
        ((n - 1) ** 2 - j**2) * (n**2 - j**2) * ((n + 1) ** 2 - j**2) * (3 * n**2 - 16 - 11 * j**2)
    )
    normalised: Floats = weights / weights.sum()
    return normalised


def moving_average(
    kind: str, width: int | None, by: int | None, given: Floats | None
) -> dict[int, float]:
    """The weight of each lag; leads are negative. `given` weights start at lag 0."""
    centred = kind != "lagging"
    if given is not None and len(given):
        weights = np.append(given[:0:-1], given) if centred else given
        weights = weights / weights.sum()
    elif kind in ("spencer", "henderson"):
        weights = _SPENCER if kind == "spencer" else _henderson(15 if width is None else width)
    elif by is None:
        weights = _flat(width or 1, centred)
    else:
        weights = np.convolve(_flat(width or 1, False), _flat(by, False))
        weights = np.convolve(weights, [0.5, 0.5]) if centred and len(weights) % 2 == 0 else weights
    return dict(enumerate(weights.tolist(), -(len(weights) // 2) * centred))
