"""Regression with first-order autoregressive errors."""

from dataclasses import replace

import numpy as np

from ratslite.base.array_types import Array, Floats
from ratslite.errors import EstimationError
from ratslite.stats.covariance import Robust, sandwich
from ratslite.stats.fit import Convergence, Fit, require_rows
from ratslite.stats.least_squares import Design
from ratslite.stats.linear import ols, projected, sargan

KEEPS_FIRST = ("maxl", "search", "pw")
_EDGE = 1 - 1e-9


class Ar1:
    """`data` holds y, then the regressors. `follows` is 0 for a row that starts a new stretch
    with no past, else the distance in time to the row before."""

    def __init__(self, data: Floats, follows: Array, method: str, z: Floats | None = None) -> None:
        self.data, self.follows, self.method = data, follows, method
        self.exact = method in KEEPS_FIRST
        self.rows = np.arange(len(data)) if self.exact else np.flatnonzero(follows == 1)
        require_rows(len(self.rows), data.shape[1])
        self.instruments = None if z is None else Design(z[self.rows])

    def _scales(self, rho: float) -> Floats:
        """What makes each quasi-difference's variance that of one innovation, gaps included."""
        faded = np.where(self.follows > 0, rho ** (2 * self.follows), 0.0)
        scales: Floats = np.sqrt((1 - rho**2) / (1 - faded))
        return scales

    def transformed(self, rho: float) -> Floats:
        if not self.exact:
            return self.data[self.rows] - rho * self.data[self.rows - 1]
        carried = np.where(self.follows > 0, rho**self.follows, 0.0)[:, None]
        rows: Floats = (self.data - carried * np.roll(self.data, 1, 0)) * self._scales(rho)[:, None]
        return rows

    def _stage(self, x: Floats) -> Design:
        design = Design(x)
        return design if self.instruments is None else projected(design, self.instruments)

    def solve(self, rho: float) -> tuple[Floats, Floats]:
        data = self.transformed(rho)
        beta = self._stage(data[:, 1:]).solve(data[:, 0])[0]
        return beta, data[:, 0] - data[:, 1:] @ beta

    def log_jacobian(self, rho: float) -> float:
        return float(np.log(self._scales(rho)).sum()) if self.exact else 0.0

    def objective(self, rho: float) -> float:
        resid = self.solve(rho)[1]
        if self.instruments is not None:
            resid = resid - self.instruments.solve(resid)[1]
        value = len(resid) / 2 * float(np.log(resid @ resid + 1e-300))
        return value if self.method == "pw" else value - self.log_jacobian(rho)

    def search(self, tolerance: float) -> tuple[float, Convergence | None]:
        """A grid finds the lowest valley; Brent's method finds its bottom."""
        from scipy.optimize import minimize_scalar

        grid = np.linspace(-_EDGE, _EDGE, 101)
        best = int(np.argmin([self.objective(rho) for rho in grid]))
        around = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
        return float(
            minimize_scalar(self.objective, bounds=around, options={"xatol": tolerance}).x
        ), None

    def iterate(self, tolerance: float, most: int) -> tuple[float, Convergence | None]:
        """Cochrane-Orcutt, from the least-squares residuals."""
        y, x = self.data[:, 0], self.data[:, 1:]
        beta, rho, change, done = ols(y, x).beta, 0.0, np.inf, 0
        while change > tolerance and done < most:
            errors = y - x @ beta
            updated = self._stage(errors[self.rows - 1, None]).solve(errors[self.rows])[0][0]
            rho, change, done = float(updated), abs(updated - rho), done + 1
            beta = self.solve(rho)[0]
        return rho, Convergence(bool(change <= tolerance), done, float(change), tolerance)

    def fit(self, rho: float, estimated: bool, robust: Robust | None = None) -> Fit:
        """The covariance allows for the estimation of rho, as non-linear least squares does."""
        if self.exact and abs(rho) >= 1:
            raise EstimationError(f"METHOD={self.method.upper()} needs a rho between -1 and 1")
        beta, resid = self.solve(rho)
        x = self.transformed(rho)[:, 1:]
        if estimated:
            errors = self.data[:, 0] - self.data[:, 1:] @ beta
            earlier = np.where(self.follows == 1, np.roll(errors, 1), 0.0)[self.rows]
            x, beta = np.column_stack([x, earlier]), np.append(beta, rho)
        stage = self._stage(x)
        require_rows(len(resid), stage.rank)
        xx = stage.xx if robust is None else sandwich(stage.x, stage.root, resid, robust)
        fit = Fit(beta, xx, len(resid), stage.rank, self.data[self.rows, 0], resid, Design(x))
        fit = replace(
            fit,
            asymptotic=robust is not None,
            instruments=self.instruments,
            log_jacobian=self.log_jacobian(rho),
        )
        return fit if robust else replace(fit, overidentification=sargan(fit))
