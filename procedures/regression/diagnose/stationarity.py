"""Do the series wander, and if so, do they wander together?"""

from typing import NamedTuple

import numpy as np

from ratslite.api import EstimationError, Floats, Term
from ratslite.stats import unit_roots
from ratslite.stats.covariance import Robust
from ratslite.stats.least_squares import Design
from ratslite.stats.linear import ols, with_constant
from ratslite.stats.wald import exclusion

from .advice import Roots
from .errors import newey_west_lags
from .sheet import Phrase, Row, Sheet
from .subject import Subject

# A short sample cannot reject a unit root in anything, so a series must also be this persistent.
_PERSISTENT = 0.5
_TRENDING = 0.25  # the R² on a line, from which an omitted trend is tested
_MOSTLY = 0.9  # a series that stands still so often is a dummy
_CLEARLY = 0.01
_MOST_TABLED = 6
_STEP_PER_SERIES = 0.25  # of the critical values, beyond the table


class Stationarity(NamedTuple):
    roots: Roots | None = None
    wandering: tuple[Term, ...] = ()
    has_leads_and_lags: bool = False
    may_lack_trend: bool = False


class _Test(NamedTuple):
    t: float
    at_1: float
    at_5: float

    @property
    def wanders(self) -> bool:
        return self.t > self.at_5


def _spaced(subject: Subject, values: Floats) -> Floats:
    """Values of the rows, with NA in the gaps."""
    spaced = np.full(subject.times[-1] - subject.times[0] + 1, np.nan)
    spaced[subject.times - subject.times[0]] = values
    return spaced


def _whole(subject: Subject, term: Term) -> Floats:
    """A series over the regression's range. It may have values in the rows that were skipped."""
    latest, entries = subject.latest, subject.sample.entries
    if not subject.is_current:
        is_y = term == Term(latest.dependent) if latest.dependent else False
        return _spaced(subject, subject.y if is_y else subject.x[:, latest.terms.index(term)])
    every = subject.sample._replace(rows=range(int(entries[0]), int(entries[-1]) + 1))
    return subject.session.columns([term], every)[:, 0]


def _test(subject: Subject, spaced: Floats, det: str, cointegrating: int = 0) -> _Test | None:
    """Dickey-Fuller or, on the residuals of some series, Engle-Granger. None if it is needless."""
    centred = spaced - np.nanmean(spaced)
    changes = np.diff(spaced)
    pairs = int(np.count_nonzero(~np.isnan(changes)))
    persistence = np.nansum(centred[1:] * centred[:-1]) / pairs / np.nanmean(centred**2)
    if not persistence > _PERSISTENT or np.count_nonzero(changes == 0) > _MOSTLY * pairs:
        return None
    most = min(max(int(pairs ** (1 / 3)), subject.calendar.season), pairs // 8, 12)
    terms = "none" if cointegrating else det
    for longest in (most, 0):  # gaps may leave no room for lags
        try:
            lags = unit_roots.choose_lags(spaced, terms, longest, "bic", 0.0)
            test = unit_roots.dickey_fuller(spaced, terms, lags)
        except EstimationError:
            continue
        series = max(cointegrating, 1)
        bounds = unit_roots.critical_values(det, test.fit.nobs, min(series, _MOST_TABLED))
        beyond = _STEP_PER_SERIES * max(series - _MOST_TABLED, 0)
        return _Test(test.t, bounds[0] - beyond, bounds[1] - beyond)
    return None


def _shown(sheet: Sheet, name: Phrase, test: _Test | None) -> _Test | None:
    if test is not None:
        sheet.rows.append(Row(name, test.t, bound=test.at_5, decides="stationarity"))
    return test


def examine(subject: Subject, sheet: Sheet) -> Stationarity:
    if subject.individuals > 1 or not subject.is_ordered or len(subject.pairs) < subject.rows / 2:
        return Stationarity()
    levels = Design(with_constant(subject.x))
    trend = subject.times - subject.times.mean()
    det = "trend" if levels.spans(trend) else "constant"

    def of_series(term: Term) -> _Test | None:
        name = (f"Dickey-Fuller, {det}", term.label)
        return _shown(sheet, name, _test(subject, _whole(subject, term), det))

    assert subject.latest.dependent is not None
    of_y = of_series(Term(subject.latest.dependent))
    if subject.own_lags:
        return Stationarity("dynamic" if of_y and of_y.wanders else "stationary")
    terms = subject.latest.terms
    once_each = {terms[at].series: at for at in reversed(subject.varying)}
    tests = {at: of_series(terms[at]) for at in sorted(once_each.values())}
    walks = [at for at, test in tests.items() if test and test.wanders]
    resid = _spaced(subject, ols(subject.y, levels).resid)
    of_errors = _test(subject, resid, det, 1 + len(walks))
    _shown(sheet, ("Engle-Granger" if walks else "Dickey-Fuller, residuals",), of_errors)
    roots: Roots = "stationary"
    if of_errors and of_errors.wanders:
        roots = "spurious"
    elif walks and _carries_their_root(subject, sheet, tests, walks, det):
        roots = "cointegrated"
    if roots != "stationary" and det == "constant" and _only_trend(subject, sheet, walks, resid):
        return Stationarity("stationary", may_lack_trend=True)
    has_leads = any(_has_lead(subject, terms[at]) for at in walks)
    has_trend = det == "constant" and ols(subject.y, with_constant(trend)).rsquared > _TRENDING
    wandering = tuple(terms[at] for at in walks)
    return Stationarity(roots, wandering, has_leads, has_trend and roots == "stationary")


def _carries_their_root(
    subject: Subject, sheet: Sheet, tests: dict[int, _Test | None], walks: list[int], det: str
) -> bool:
    """Whether y inherits the regressors' unit root. Its own test cannot say: noise on a random
    walk makes that reject too often."""
    terms = subject.latest.terms
    lags = newey_west_lags(subject.rows)
    persistent = {terms[at].series for at, test in tests.items() if test}
    positions = [at for at in subject.varying if terms[at].series in persistent]
    can_prewhiten = len(subject.pairs) > 2 * (subject.x.shape[1] + 1)
    robust = Robust(lags=lags, window="bartlett", times=subject.times, prewhiten=can_prewhiten)
    fit = ols(subject.y, np.column_stack([subject.x, np.ones(subject.rows)]), robust)
    wandering = [at for at in positions if terms[at].series in {terms[w].series for w in walks}]
    try:
        if exclusion(fit, wandering).p_value > _CLEARLY:
            return False
    except EstimationError:
        return False
    if len(persistent) == 1:
        return True
    # Among many persistent regressors, one is apt to pass for a random walk.
    part = _test(subject, _spaced(subject, subject.x[:, positions] @ fit.beta[positions]), det)
    return bool(_shown(sheet, ("Dickey-Fuller, fit",), part) and part and part.wanders)


def _only_trend(subject: Subject, sheet: Sheet, walks: list[int], resid: Floats) -> bool:
    """Whether all that seemed to wander is stationary around a line."""
    of_y = _test(subject, _spaced(subject, subject.y) if walks else resid, "trend")
    if of_y is None or of_y.t > of_y.at_1:
        return False
    others = (_test(subject, _whole(subject, subject.latest.terms[at]), "trend") for at in walks)
    if any(test and test.wanders for test in others):
        return False
    dependent = subject.latest.table().dependent
    _shown(sheet, ("Dickey-Fuller, trend", dependent) if walks else ("Detrended residuals",), of_y)
    return True


def _has_lead(subject: Subject, term: Term) -> bool:
    """Whether the regressors hold the next change in this one."""
    now, ahead = subject.session.columns([term, Term(term.series, term.lag - 1)], subject.sample).T
    change = ahead - now
    if np.isnan(change).any():
        return False
    misses = subject.raw_design.solve(change)[1]
    return bool(misses @ misses < 1e-12 * (change @ change))
