"""An ARMA process: its lag polynomials, and the one-step errors of data that follow it."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import linalg
from scipy.signal import lfilter

from ratslite.base.array_types import Floats

# A root this near the unit circle is on it, for all that a search can tell.
ROOT_MARGIN = 1e-4
_NEAR_UNIT_ROOT = 0.75  # the size of an inverse root
_NEARLY_CANCELLING = 0.3  # a distance between inverse roots


@dataclass(frozen=True)
class Orders:
    """The lags of each polynomial. Parameters come in this order, and MA terms have a plus sign."""

    ar: list[int]
    sar: list[int]
    ma: list[int]
    sma: list[int]

    @property
    def labels(self) -> list[str]:
        return [f"{name.upper()}{{{lag}}}" for name, lags in vars(self).items() for lag in lags]

    @property
    def reach(self) -> int:
        """The longest autoregressive lag."""
        return max(self.ar, default=0) + max(self.sar, default=0)

    def _factors(self, parameters: Floats) -> list[Floats]:
        factors: list[Floats] = []
        used = 0
        for lags, sign in ((self.ar, -1), (self.sar, -1), (self.ma, 1), (self.sma, 1)):
            factor = np.zeros(max(lags, default=0) + 1)
            factor[0], factor[lags] = 1.0, sign * parameters[used : used + len(lags)]
            factors.append(factor)
            used += len(lags)
        return factors

    def polynomials(self, parameters: Floats) -> tuple[Floats, Floats]:
        ar, sar, ma, sma = self._factors(parameters)
        return np.convolve(ar, sar), np.convolve(ma, sma)

    def is_stationary(self, parameters: Floats) -> bool:
        return all(map(is_stable, self._factors(parameters)[:2]))

    def is_invertible(self, parameters: Floats, margin: float = ROOT_MARGIN) -> bool:
        """Whether the moving average's roots lie beyond 1 + margin."""
        moving = self._factors(parameters)[2:]
        return all(is_stable(factor * (1 + margin) ** np.arange(len(factor))) for factor in moving)

    def nearly_cancel(self, parameters: Floats) -> bool:
        """Whether an autoregressive root lies near a moving average one."""
        if not (self.ar and self.ma):
            return False
        ar, _, ma, _ = self._factors(parameters)
        return bool(np.abs(np.roots(ar)[:, None] - np.roots(ma)).min() < _NEARLY_CANCELLING)

    def damped(self, parameters: Floats) -> Floats:
        """With the roots of each polynomial moved outwards until it is stable."""
        parts = []
        for lags, factor, sign in zip(
            vars(self).values(), self._factors(parameters), (-1, -1, 1, 1), strict=True
        ):
            while not is_stable(factor):
                factor = factor * 0.98 ** (np.arange(len(factor)) / lags[0])
            parts.append(sign * factor[lags])
        return np.concatenate(parts)

    def unit_root_rivals(self, parameters: Floats) -> list[Floats]:
        """For each moving average with a root near the unit circle, the model with it there."""
        rivals, first = [], len(self.ar) + len(self.sar)
        for lags, factor in zip((self.ma, self.sma), self._factors(parameters)[2:], strict=True):
            if lags:
                spacing = math.gcd(*lags)
                largest = np.abs(np.roots(factor[::spacing])).max()
                if _NEAR_UNIT_ROOT < largest < 0.99:
                    rival = parameters.copy()
                    rival[first : first + len(lags)] *= (0.999 / largest) ** np.divide(
                        lags, spacing
                    )
                    rivals.append(rival)
            first += len(lags)
        return rivals

    def reflected(self, parameters: Floats) -> Floats:
        """The invertible moving average with the same autocorrelations, if it has these lags."""
        parts = [parameters[: len(self.ar) + len(self.sar)]]
        for lags, factor in zip((self.ma, self.sma), self._factors(parameters)[2:], strict=True):
            weights = factor[lags]
            if not is_stable(factor) and lags == list(range(lags[0], lags[-1] + 1, lags[0])):
                roots = np.roots(np.append(1.0, weights))
                weights = np.poly(roots / np.maximum(np.abs(roots), 1.0) ** 2)[1:].real
            parts.append(weights)
        return np.concatenate(parts)


def is_stable(polynomial: Floats) -> bool:
    """Whether all roots lie outside the unit circle, by stepping Durbin's recursion down."""
    rest = polynomial[1:]
    while len(rest):
        if not abs(last := rest[-1]) < 1:
            return False
        rest = (rest[:-1] - last * rest[-2::-1]) / (1 - last * last) if last else rest[:-1]
    return True


def _autocovariances(ar: Floats, ma: Floats, count: int) -> tuple[Floats, Floats]:
    """Of the process with unit innovations; and of the process with its MA part, k entries on."""
    p, size = len(ar) - 1, max(len(ar), len(ma), count)
    impulse = lfilter(ma, ar, np.eye(1, len(ma))[0])
    mixed = np.zeros(size)
    mixed[: len(ma)] = np.correlate(ma, impulse, "full")[len(ma) - 1 :]
    rows, lags = np.indices((p + 1, p + 1))
    system = np.zeros((p + 1, p + 1))
    np.add.at(system, (rows, np.abs(rows - lags)), ar[lags])
    gamma = np.zeros(size)
    gamma[: p + 1] = np.linalg.solve(system, mixed[: p + 1])
    for k in range(p + 1, size):
        gamma[k] = mixed[k] - ar[1:] @ gamma[k - p : k][::-1]
    return gamma, mixed


def innovations(ar: Floats, ma: Floats, data: Floats) -> tuple[Floats, float]:
    """Each column's standardised one-step errors, and the log of their deviations' product."""
    resid, deviations = one_step_errors(ar, ma, data)
    return resid, float(np.log(deviations).sum())


def one_step_errors(ar: Floats, ma: Floats, data: Floats) -> tuple[Floats, Floats]:
    """Each column's standardised one-step errors, and their relative standard deviations.

    Ansley's (1979) transformation makes the covariance matrix banded. Gaps need the full one.
    """
    count = len(data)
    p = len(ar) - 1
    known = ~np.isnan(data).any(axis=1)
    if not known.all():
        at = np.flatnonzero(known)
        factor = np.linalg.cholesky(_autocovariances(ar, ma, count)[0][np.abs(at[:, None] - at)])
        resid = linalg.solve_triangular(factor, data[known], lower=True)
        return resid, np.diag(factor)
    width = min(max(p, len(ma)), count)
    gamma, mixed = _autocovariances(ar, ma, width)
    moving = np.append(np.correlate(ma, ma, "full")[len(ma) - 1 :], np.zeros(width))
    bands = np.repeat(moving[:width, None], count, axis=1)
    lags, columns = np.indices((width, min(p, count)))
    bands[:, :p] = np.where(columns + lags < p, gamma[lags], mixed[lags])
    factor = linalg.cholesky_banded(bands, lower=True, check_finite=False)
    filtered = np.vstack([data[:p], autoregressed(ar, data)])
    return linalg.lapack.dtbtrs(factor, filtered, uplo="L")[0], factor[0]


def whitened(ar: Floats, ma: Floats, data: Floats) -> tuple[Floats, float]:
    """As `innovations`, but the rows may be rotated, which changes no sum of products.

    A few gaps are filled and given a dummy each, which keeps the covariance matrix banded.
    """
    gaps = np.flatnonzero(np.isnan(data).any(axis=1))
    if not 0 < len(gaps) < len(data) / 5:
        return innovations(ar, ma, data)
    dummies = np.zeros((len(data), len(gaps)))
    dummies[gaps, np.arange(len(gaps))] = 1.0
    columns, log_product = innovations(ar, ma, np.hstack([dummies, np.nan_to_num(data)]))
    (packed, reflectors), triangle = linalg.qr(
        columns[:, : len(gaps)], mode="raw", check_finite=False
    )
    rest = columns[:, len(gaps) :]
    rotated = linalg.lapack.dormqr("L", "T", packed, reflectors, rest, rest.shape[1])[0]
    return rotated[len(gaps) :], log_product + float(np.log(np.abs(np.diag(triangle))).sum())


def autoregressed(ar: Floats, data: Floats) -> Floats:
    """The polynomial applied to each column, in the rows that have all its lags."""
    p = len(ar) - 1
    count = max(len(data) - p, 0)
    filtered = data[p:].copy()
    for lag in np.flatnonzero(ar)[1:]:
        filtered += ar[lag] * data[p - lag : p - lag + count]
    return filtered
