"""The likelihood of A u = B v, given only the covariance matrix of u."""

import numpy as np

from ratslite.base.array_types import Floats
from ratslite.errors import EstimationError
from ratslite.stats.vars.factors import lower_factor


class Structure:
    """The likelihood leaves out its constant terms, as RATS's listings do.

    The searches need a sum over rows, whose scores tell them the parameters' scales. So it is
    written as a sum over made-up Normal rows that have exactly this covariance matrix.
    """

    def __init__(self, sigma: Floats, count: int, concentrates: bool, parameters: int) -> None:
        size = len(sigma)
        if sigma.shape != (size, size) or not np.allclose(sigma, sigma.T, rtol=1e-8, atol=0):
            raise EstimationError("the covariance matrix must be symmetric, with no missing values")
        root = lower_factor(sigma)
        if count < 1:
            raise EstimationError("the number of observations must be above zero", "give OBS=")
        self.count, self.concentrates, self.rows = (
            count,
            concentrates,
            200 + 10 * (parameters + size),
        )
        draws = np.random.default_rng(0).standard_normal((self.rows, size))
        self._resid = np.linalg.qr(draws)[0] @ root.T * np.sqrt(self.rows)
        self._sign = 0.0  # of the determinant at the starting values
        self.unrestricted = -count * float(np.log(root.diagonal()).sum())
        self.moments = size * (size - 1) // 2 + size * (not concentrates)

    def _whitener(self, matrices: dict[str, Floats]) -> tuple[Floats, Floats]:
        """G, which turns u into the shocks, and their variances."""
        g = matrices.get("A", np.eye(self._resid.shape[1]))
        if "B" in matrices:
            g = np.linalg.solve(matrices["B"], g)
        if "V" in matrices:
            g = np.linalg.solve(np.linalg.cholesky(matrices["V"]), g)
        return g, np.mean((self._resid @ g.T) ** 2, axis=0) if self.concentrates else np.ones(
            len(g)
        )

    def terms(self, matrices: dict[str, Floats]) -> Floats:
        try:
            g, variances = self._whitener(matrices)
        except np.linalg.LinAlgError:
            return np.full(self.rows, np.nan)
        squares = ((self._resid @ g.T) ** 2 / variances - 1).sum(axis=1)
        sign, logdet = np.linalg.slogdet(g)
        self._sign = self._sign or sign
        if sign != self._sign and not self.concentrates:
            return np.full(self.rows, np.nan)  # a long step would turn a shock's sign round
        level = logdet - np.log(variances).sum() / 2
        return (level - squares / 2) * (self.count / self.rows)

    def factor(self, matrices: dict[str, Floats]) -> tuple[Floats, Floats]:
        """F, with FF' the model's covariance matrix, and the shocks' variances."""
        g, variances = self._whitener(matrices)
        return np.linalg.inv(g) * np.sqrt(variances), variances
