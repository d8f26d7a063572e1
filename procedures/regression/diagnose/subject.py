"""The regression that is examined, in the same terms whichever estimator made it."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from ratslite.api import Estimation, EstimationError, Floats, Kind, Session, Term, dependent_lags
from ratslite.stats.covariance import Robust, sandwich
from ratslite.stats.lags import earlier, individuals, rows_with_lag
from ratslite.stats.least_squares import Design
from ratslite.stats.linear import ols, projected, tsls
from ratslite.stats.specification.influence import leverages

from .advice import Estimator


class Subject:
    """`y` and `x` are the user's data. `fit` is the least-squares problem behind the estimates:
    of the weighted data, or after AR1 of the quasi-differences and the lagged error."""

    def __init__(self, session: Session, latest: Estimation) -> None:
        self.session, self.latest, self.sample = session, latest, latest.sample
        self.estimates, self.design = latest.testable(Kind.LINEAR, Kind.AR1)
        self.instruments, self.errors = self.estimates.instruments, latest.errors
        self.times, self.calendar = self.sample.times, self.sample.calendar
        self.rows = self.estimates.nobs
        self.is_ar1 = latest.kind == Kind.AR1
        self.is_weighted = latest.raw_resid is not None
        self.is_gmm = self.estimates.wmatrix is not None
        self.is_current = True  # whether the series still hold the regression's data
        self.y, self.x = self._data()
        self.fit = self.estimates
        if self.is_ar1 or self.is_gmm:
            y = self.design.x @ self.fit.beta + self.fit.resid
            z = self.instruments
            self.fit = replace(
                tsls(y, self.design, z) if z else ols(y, self.design), times=self.times
            )
        self.stage = projected(self.design, self.instruments) if self.instruments else self.design
        self.leverage = float(leverages(self.stage).max())
        self.own_lags = dependent_lags(session, latest, latest.terms)
        # An instrumented lag does no harm, unless the instruments hold one too.
        exposed = (
            dependent_lags(session, latest, latest.instruments)
            if self.instruments
            else self.own_lags
        )
        self.nearest_own_lag = min((own.lag for own in exposed.values()), default=0)
        self.individuals = len(individuals(self.times)) if self.calendar.panel else 0
        self.pairs = rows_with_lag(self.times)

    def _data(self) -> tuple[Floats, Floats]:
        assert self.latest.dependent is not None
        data = self.session.columns([Term(self.latest.dependent), *self.latest.terms], self.sample)
        y, x = data[:, 0], data[:, 1:]
        if not (self.is_ar1 or self.is_weighted):
            self.is_current = np.array_equal(y, self.estimates.y) and np.array_equal(
                x, self.design.x
            )
            return self.estimates.y, self.design.x
        before = self.estimates.y if self.is_ar1 else x @ self.estimates.beta + self.latest.resid
        if not (np.isfinite(x).all() and np.allclose(y, before, atol=1e-8 * np.abs(before).max())):
            raise EstimationError("the series have changed since the regression", "run it again")
        return y, x

    @property
    def estimator(self) -> Estimator:
        if self.is_gmm:
            return "gmm"
        return "ar1" if self.is_ar1 else "weighted" if self.is_weighted else "plain"

    @property
    def is_ordered(self) -> bool:
        """Whether the rows follow each other in time: a calendar or the user's lags say so."""
        terms = self.latest.terms + self.latest.instruments
        uses_lags = any(term.lag for term in terms) or bool(self.own_lags) or self.is_ar1
        is_dated = self.calendar.is_time_series or bool(self.calendar.panel)
        return is_dated or uses_lags or bool(self.errors and self.errors.is_serial)

    @property
    def has_neighbours(self) -> bool:
        """Whether some row has the one before it in time."""
        return self.is_ordered and len(self.pairs) > 0

    @cached_property
    def raw_design(self) -> Design:
        return self.design if self.x is self.design.x else Design(self.x)

    @cached_property
    def many_valued(self) -> list[int]:
        """`varying`, without the dummies."""
        return [at for at in self.varying if len(np.unique(self.x[:, at])) > 2]

    @cached_property
    def varying(self) -> list[int]:
        """The positions of the regressors that were estimated and are not constant."""
        kept = [at for at in self.design.kept.tolist() if at < self.x.shape[1]]
        return [at for at in kept if np.ptp(self.x[:, at]) > 0]

    @property
    def fitted(self) -> Floats:
        if self.instruments is None:
            return self.x @ self.estimates.beta[: self.x.shape[1]]
        return self.stage.x @ self.fit.beta

    def lag_of(self, columns: Floats, lag: int) -> Floats:
        lags = np.array([lag])
        return np.column_stack([earlier(column, self.times, lags) for column in columns.T])

    def transformed(self, columns: Floats) -> Floats:
        """More regressors, treated as the estimator treated the others. NA where they cannot be."""
        if self.instruments is not None:
            return columns  # they are made from the first stage, which is transformed already
        if self.latest.rho is not None:
            return columns - self.latest.rho * self.lag_of(columns, 1)
        if not self.is_weighted:
            return columns
        raw = np.column_stack([self.y, self.x])
        weighted = np.column_stack([self.fit.y, self.design.x])
        scale = (raw * weighted).sum(axis=1) / (raw * raw).sum(axis=1)
        if not np.allclose(raw * scale[:, None], weighted):
            raise EstimationError("the rows were mixed, not scaled")
        return columns * scale[:, None]

    def standard_errors(self, robust: Robust | None) -> Floats:
        stage, resid = self.stage, self.estimates.resid
        if robust is None:
            variances = np.diag(stage.xx) * self.estimates.seesq
        else:
            variances = np.diag(sandwich(stage.x, stage.root, resid, robust))
        return np.sqrt(np.where(variances >= 0, variances, np.nan))

    def white(self, design: Design | None = None) -> Robust:
        """HC3, unless a row is fitted exactly."""
        leverage = self.leverage if design is None else leverages(design).max()
        return Robust(hc=3 if leverage < 1 - 1e-8 else 1)
