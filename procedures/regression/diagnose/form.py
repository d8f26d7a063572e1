"""Is the form right? The tests that decide allow for what the errors were found to do."""

from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np

from ratslite.api import EstimationError, Floats, Term
from ratslite.stats import specification
from ratslite.stats.distributions import Statistic
from ratslite.stats.least_squares import Design
from ratslite.stats.linear import ols, with_constant

from .independence import autoregression
from .sheet import LEVEL, Sheet
from .subject import Subject

_ROWS_PER_SQUARE = 10


class Form(NamedTuple):
    is_misshapen: bool | None = None
    lacks_trend: bool = False
    curved: Term | None = None  # the regressor whose square adds most


class Omissions:
    """Tests of variables that are left out. Serial correlation is filtered out of the regression
    first, as tests with HAC errors reject too often."""

    def __init__(self, subject: Subject, autoregression: Floats, clusters: Floats | None) -> None:
        self.subject, self.clusters = subject, clusters
        self.autoregression = autoregression if clusters is None else np.empty(0)

    def _filtered(self, columns: Floats) -> Floats:
        lags = enumerate(self.autoregression.tolist(), 1)
        return columns - sum(weight * self.subject.lag_of(columns, lag) for lag, weight in lags)

    def test(self, columns: Floats) -> Statistic:
        subject = self.subject
        added = self._filtered(subject.transformed(columns))
        rows = ~np.isnan(added).any(axis=1)
        y = self._filtered(subject.fit.y[:, None])[rows, 0]
        added = added[rows]
        if len(y) <= subject.design.rank + added.shape[1]:
            raise EstimationError("too few observations")
        design = Design(self._filtered(subject.design.x)[rows])
        z = subject.instruments and Design(self._filtered(subject.instruments.x)[rows])
        clusters = None if self.clusters is None else self.clusters[rows]
        return specification.omitted_variables(y, design, added, clusters, z)

    def trend(self, line: Floats) -> Statistic:
        """An omitted trend passes for autocorrelation, so the filter is found with it in."""
        if not len(self.autoregression):
            return self.test(line)
        subject = self.subject
        x = np.column_stack([subject.stage.x, np.nan_to_num(subject.transformed(line))])
        weights = autoregression(subject, ols(subject.fit.resid, x).resid)
        return Omissions(subject, weights, self.clusters).test(line)

    def powers(self) -> Statistic:
        fitted = self.subject.fitted
        if np.ptp(fitted) <= 1e-13 * np.abs(fitted).max():
            raise EstimationError("the fit is constant")
        fitted = fitted - fitted.mean() * self.subject.raw_design.has_intercept
        return self.test((fitted[:, None] / np.abs(fitted).max()) ** [2, 3])

    def squares(self, positions: list[int]) -> Statistic:
        x = self.subject.x[:, positions]
        return self.test((x - x.mean(axis=0) * self.subject.raw_design.has_intercept) ** 2)


def examine(subject: Subject, sheet: Sheet, omissions: Omissions, may_lack_trend: bool) -> Form:
    sheet.add(("Robust RESET",), omissions.powers, "shape")
    candidates = [] if subject.instruments else subject.many_valued
    if 1 < len(candidates) <= subject.rows / _ROWS_PER_SQUARE:
        sheet.add(("Squares",), partial(omissions.squares, candidates), "shape")
    if may_lack_trend:
        trend = subject.sample.periods[:, None].astype(float)
        if sheet.rejects(sheet.add(("Trend",), partial(omissions.trend, trend), "shape")):
            return Form(True, lacks_trend=True)
    if not (is_misshapen := sheet.verdict("shape")):
        return Form(is_misshapen)
    levels = {}
    for at in (at for at in candidates if not _is_square(subject, at)):
        with suppress(EstimationError):
            levels[at] = omissions.squares([at]).p_value
    best = min(levels, key=levels.__getitem__, default=None)
    helps = best is not None and levels[best] * len(levels) < LEVEL
    return Form(True, curved=subject.latest.terms[best] if best is not None and helps else None)


def _is_square(subject: Subject, position: int) -> bool:
    x = subject.x
    others = (at for at in subject.varying if at != position)
    parabolas = (Design(with_constant(x[:, at], x[:, at] ** 2)) for at in others)
    return any(parabola.spans(x[:, position]) for parabola in parabolas)


def add_course_tests(subject: Subject, sheet: Sheet) -> None:
    if not subject.is_ar1:
        sheet.add(("RESET",), lambda: specification.reset(subject.fit, 3))
