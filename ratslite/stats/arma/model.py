"""Regression with seasonal ARMA errors, by conditional least squares or exact likelihood."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy.signal import lfilter

from ratslite.base.array_types import Floats
from ratslite.errors import EstimationError
from ratslite.stats.arma.process import Orders, autoregressed, innovations, whitened
from ratslite.stats.distributions import concentrated_logl
from ratslite.stats.fit import Convergence, Fit
from ratslite.stats.iterative.derivatives import jacobian
from ratslite.stats.least_squares import Design
from ratslite.stats.optimize import covariance_at

_MOST_ROWS_WITH_GAPS = 3000


class ArmaModel:
    """w = x beta + errors. The parameters are beta, then the `shape`: those of the orders."""

    def __init__(self, w: Floats, x: Floats, orders: Orders, exact: bool) -> None:
        self.w, self.x, self.orders, self.exact = w, x, orders, exact
        self._data = np.column_stack([w, x])
        self.known = ~np.isnan(w + x.sum(axis=1))
        if exact and not self.known.all() and len(w) > _MOST_ROWS_WITH_GAPS:
            raise EstimationError(
                f"with missing values, MAXL takes at most {_MOST_ROWS_WITH_GAPS} entries"
            )

    def _whitened(
        self, shape: Floats, data: Floats, by_entry: bool = False
    ) -> tuple[Floats, float]:
        """The columns' residuals, and a factor that makes least squares maximise the likelihood.

        Conditional residuals start after the autoregressive lags, with earlier ones taken as zero.
        With gaps, exact ones belong to particular entries only if asked, which is slower.
        """
        ar, ma = self.orders.polynomials(shape)
        if not self.exact:
            filtered = autoregressed(ar, data)
            return lfilter([1.0], ma, filtered, axis=0) if len(ma) > 1 else filtered, 1.0
        if self.orders.is_stationary(shape):
            with suppress(np.linalg.LinAlgError):
                resid, log_product = (innovations if by_entry else whitened)(ar, ma, data)
                return resid, float(np.exp(log_product / self.known.sum()))
        return np.full((self.known.sum(), data.shape[1]), np.nan), np.nan

    def scaled(self, parameters: Floats, by_entry: bool = False) -> Floats:
        beta, shape = np.split(parameters, [self.x.shape[1]])
        resid, factor = self._whitened(shape, (self.w - self.x @ beta)[:, None], by_entry)
        return resid[:, 0] * factor

    def _logl(self, parameters: Floats) -> float:
        scaled = self.scaled(parameters)
        count = int(self.known.sum())
        return concentrated_logl(count, float(np.log(scaled @ scaled / count)))

    def regression(self, shape: Floats) -> tuple[Floats, Floats]:
        """The best beta for a shape, and the scaled residuals that it leaves."""
        data, factor = self._whitened(shape, self._data)
        if not np.abs(data).max() < 1e100:
            return np.full(self.x.shape[1], np.nan), np.full(len(data), np.nan)
        if not self.x.shape[1]:
            return np.empty(0), data[:, 0] * factor
        if self.x.shape[1] == 1 and (size := data[:, 1] @ data[:, 1]):
            # A lone constant is the usual case, and a factorisation would be most of its cost.
            slope = data[:, 1] @ data[:, 0] / size
            return np.array([slope]), (data[:, 0] - slope * data[:, 1]) * factor
        beta, resid = Design(data[:, 1:]).solve(data[:, 0])
        return beta, resid * factor

    def profile(self, shape: Floats) -> Floats:
        return self.regression(shape)[1]

    def rss(self, shape: Floats) -> float:
        return float(np.sum(self.profile(shape) ** 2))

    def fit_at(self, parameters: Floats, y: Floats, how: Convergence | None) -> Fit:
        beta, shape = np.split(parameters, [self.x.shape[1]])
        # The regressors' own derivatives are exact, so that a collinear one is seen to be.
        columns = np.column_stack([self.w - self.x @ beta, self.x])
        data, factor = self._whitened(shape, columns, by_entry=True)
        slopes = jacobian(lambda shape: self.scaled(np.append(beta, shape), by_entry=True), shape)
        design = Design(np.hstack([data[:, 1:] * factor, -slopes]))
        resid = data[:, 0].copy()
        fit = Fit(parameters, design.xx, len(y), design.rank, y, resid, design, convergence=how)
        if not self.exact:
            return fit
        fit = replace(fit, maximum=self._logl(parameters))
        covariance = covariance_at(self._logl, parameters, design.root * fit.seesq**0.5)
        return fit if covariance is None else replace(fit, xx=covariance / fit.seesq)
