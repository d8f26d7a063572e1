"""Histograms and kernel densities."""

from collections.abc import Callable

import numpy as np

from ratslite.base.array_types import Floats
from ratslite.errors import EstimationError

_KERNELS: dict[str, Callable[[Floats], Floats]] = {
    "epanechnikov": lambda u: 0.75 * np.maximum(1 - u**2, 0),
    "triangular": lambda u: np.maximum(1 - u, 0),
    "gaussian": lambda u: np.exp(-(u**2) / 2) / np.sqrt(2 * np.pi),
    "logistic": lambda u: np.exp(-u) / (1 + np.exp(-u)) ** 2,
    "flat": lambda u: np.where(u <= 1, 0.5, 0.0),
    "parzen": lambda u: (
        np.where(u <= 0.5, 1 - 6 * u**2 + 6 * u**3, 2 * np.maximum(1 - u, 0) ** 3) * 4 / 3
    ),
}


def midpoints(values: Floats, count: int) -> Floats:
    if values.min() == values.max():
        raise EstimationError("the series is constant, so it has no density")
    points: Floats = values.min() + np.ptp(values) * (np.arange(count) + 0.5) / count
    return points


def histogram(values: Floats, centres: Floats, counts: bool) -> Floats:
    if len(centres) < 2 or not (np.diff(centres) > 0).all():
        raise EstimationError("a histogram needs at least two points, in rising order")
    middles = (centres[1:] + centres[:-1]) / 2
    found = np.bincount(np.searchsorted(middles, values, "right"), minlength=len(centres)).astype(
        float
    )
    return found if counts else found / len(values) / np.gradient(centres)


def bandwidth(values: Floats) -> float:
    return float(
        0.79 * (np.ptp(np.quantile(values, [0.25, 0.75])) or values.std()) * len(values) ** -0.2
    )


def kernel_density(values: Floats, points: Floats, kernel: str, width: float) -> Floats:
    if not width > 0:
        raise EstimationError("the bandwidth must be above zero")
    return np.array([_KERNELS[kernel](np.abs(values - x) / width).mean() / width for x in points])
