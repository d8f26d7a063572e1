"""What the latest CMOMENT was made of, from which LINREG(CMOM) takes its cross products."""

from dataclasses import dataclass, replace

import numpy as np

from ratslite.base.array_types import Floats
from ratslite.errors import EstimationError, listed
from ratslite.estimators.weighting import Weighting
from ratslite.results import Sample
from ratslite.stats import linear
from ratslite.stats.covariance import Robust
from ratslite.stats.fit import Fit
from ratslite.values.series import Term

_ROUNDING = 1e-13  # what adding the rows up one at a time may change


@dataclass
class CrossMoments:
    """`rows` are the data after weighting, centring and scaling: the matrix is their product."""

    terms: list[Term]
    sample: Sample
    rows: Floats
    matrix: Floats
    weighting: Weighting | None
    is_centred: bool
    is_displaced: bool = False  # from %CMOM, by MCOV

    def is_plain(self, current: Floats) -> bool:
        """Whether `current`, which is %CMOM, still holds the data's own cross products."""
        return self.weighting is None and not self.is_centred and self._is_unchanged(current)

    def _is_unchanged(self, current: Floats) -> bool:
        if current.shape != self.matrix.shape:
            return False
        sizes = np.sqrt(np.diag(self.matrix))
        allowed = _ROUNDING * np.outer(sizes, sizes)
        return bool(np.isclose(current, self.matrix, 0.0, allowed, equal_nan=True).all())

    def regress(self, terms: list[Term], current: Floats, robust: Robust | None, dfc: int) -> Fit:
        """The first term on the others. A program may have changed %CMOM, as for a ridge."""
        if absent := [term.label for term in terms if term not in self.terms]:
            hint = "list the dependent variable and every regressor on its card"
            raise EstimationError(f"the latest CMOMENT does not have {listed(absent)}", hint)
        at = [self.terms.index(term) for term in terms]
        fit = linear.ols(self.rows[:, at[0]], self.rows[:, at[1:]], robust, dfc)
        if self._is_unchanged(current):
            return fit
        if current.shape != self.matrix.shape or robust is not None:
            hint = "run CMOMENT again; robust errors need the data's own cross products"
            raise EstimationError("%CMOM no longer holds what CMOMENT made", hint)
        assert fit.design is not None
        beta, xx = linear.from_cross_products(current[np.ix_(at, at)])
        return replace(fit, beta=beta, xx=xx, resid=fit.y - fit.design.x @ beta)


class LatestMoments:
    moments: CrossMoments | None = None
