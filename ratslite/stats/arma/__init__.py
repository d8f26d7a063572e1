"""ARMA models in a few calls. BOXJENK itself uses the modules of this package."""

import numpy as np

from ratslite.base.array_types import Floats
from ratslite.stats.arma.model import ArmaModel
from ratslite.stats.arma.process import Orders, is_stable, one_step_errors
from ratslite.stats.arma.starts import estimate
from ratslite.stats.fit import Fit
from ratslite.stats.iterative.search import Search

__all__ = ["Arma", "Orders", "innovations", "is_stable"]


def innovations(ar: Floats, ma: Floats, errors: Floats) -> tuple[Floats, Floats]:
    """The standardised one-step errors, and their relative standard deviations."""
    resid, deviations = one_step_errors(ar, ma, errors[:, None])
    return resid[:, 0], deviations


class Arma:
    """w = x beta + errors. The parameters are beta, then those of the orders."""

    def __init__(self, w: Floats, x: Floats, orders: Orders) -> None:
        self.w, self.x, self.orders = w, x, orders
        self.known = ~np.isnan(w + x.sum(axis=1))

    def conditional(self, parameters: Floats) -> Floats:
        """The residuals after the first autoregressive lags, with earlier ones taken as zero."""
        return ArmaModel(self.w, self.x, self.orders, exact=False).scaled(parameters)

    def fit(self, y: Floats, exact: bool, search: Search, start: Floats | None = None) -> Fit:
        """`y` is the undifferenced series in the rows used, which R² refers to."""
        return estimate(ArmaModel(self.w, self.x, self.orders, exact), y, search, start)
