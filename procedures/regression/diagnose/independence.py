"""Are the errors related to earlier ones, or to others of their group?"""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ratslite.api import EstimationError, Floats
from ratslite.stats import durbin_watson, specification
from ratslite.stats.covariance import Robust
from ratslite.stats.distributions import Statistic
from ratslite.stats.least_squares import Design
from ratslite.stats.linear import ols
from ratslite.stats.specification.influence import group_effects

from .sheet import Row, Sheet
from .subject import Subject


class Independence(NamedTuple):
    is_serial: bool | None = None
    is_grouped: bool | None = None
    shares_periods: bool | None = None
    reaches_own_lag: bool = False
    autoregression: Floats = np.empty(0)  # of the residuals, if they are serial


def applies(subject: Subject) -> bool:
    return subject.is_ordered or bool(subject.errors and subject.errors.cluster_count)


def _longest_lag(subject: Subject) -> int:
    """The season, or a few lags where there is none; but short beside the sample."""
    season = subject.calendar.season
    usual = season if 1 < season <= 12 else 2 if subject.calendar.frequency else 4
    within = subject.calendar.panel - 1 if subject.calendar.panel else usual
    return usual if usual <= min(subject.rows // 8, within) else 1


def _past(subject: Subject, lags: int) -> Floats:
    return np.nan_to_num(specification.lags_of(subject.fit.resid, subject.times, lags))


def _robust_test(subject: Subject, lags: int) -> Statistic:
    past, design = _past(subject, lags), subject.design
    robust = subject.white(Design(np.column_stack([subject.stage.x, past])))
    return specification.added_variables(subject.fit.y, design, past, robust, subject.instruments)


def _effects(subject: Subject, labels: NDArray[Any]) -> Statistic:
    groups = np.unique(labels, return_inverse=True)[1]
    return group_effects(subject.fit.resid, (subject.instruments or subject.design).x, groups)


def examine(subject: Subject, sheet: Sheet) -> Independence:
    serial, grouped = [], []
    if subject.has_neighbours:
        for lags in sorted({1, _longest_lag(subject)}):
            name = ("Robust lag",) if lags == 1 else ("Robust lags", lags)
            serial.append(sheet.add(name, partial(_robust_test, subject, lags), "independence"))

    def effects(name: str, labels: NDArray[Any]) -> Row:
        return sheet.add((name,), partial(_effects, subject, labels), "independence")

    if subject.individuals > 1:
        grouped.append(effects("Individuals", subject.sample.individuals))
    elif subject.errors and subject.errors.cluster_count:
        grouped.append(effects("Clusters", subject.errors.groups))
    periods = []
    if subject.individuals > 2 and not _is_clustered_by_period(subject):
        periods.append(effects("Periods", subject.sample.periods))
    is_serial = sheet.rejects(*serial)
    is_grouped = sheet.rejects(*grouped)
    nearest = subject.nearest_own_lag
    reaches = bool(
        nearest and ((is_grouped and subject.individuals) or (is_serial and nearest == 1))
    )
    if is_serial and nearest > 1 and not reaches:
        far = sheet.add(("Far lags", nearest), partial(_far_test, subject, nearest), "own lag")
        reaches = bool(sheet.rejects(far))
    weights = autoregression(subject, subject.fit.resid) if is_serial else np.empty(0)
    return Independence(is_serial, is_grouped, sheet.rejects(*periods), reaches, weights)


def _far_test(subject: Subject, nearest: int) -> Statistic:
    """Forecasts h steps ahead, and differenced panels, have errors that are correlated at shorter
    lags only, which leaves y{h} unrelated to them (Cumby and Huizinga 1992)."""
    robust = Robust(lags=2 * nearest, window="bartlett", times=subject.times)
    past = _past(subject, nearest)[:, -1:]
    return specification.added_variables(
        subject.fit.y, subject.design, past, robust, subject.instruments
    )


def _is_clustered_by_period(subject: Subject) -> bool:
    if subject.errors is None or not subject.errors.cluster_count:
        return False
    periods = subject.sample.periods
    pairs = np.unique(np.column_stack([periods, subject.errors.groups]), axis=0)
    return len(pairs) == len(np.unique(periods))


def autoregression(subject: Subject, resid: Floats) -> Floats:
    """Of the order that BIC likes best."""
    past = np.nan_to_num(specification.lags_of(resid, subject.times, _longest_lag(subject)))
    rows = subject.rows
    fits = [ols(resid, past[:, : k + 1]) for k in range(past.shape[1])]
    return min(fits, key=lambda fit: rows * np.log(fit.rss) + fit.rank * np.log(rows)).beta


def add_course_tests(subject: Subject, sheet: Sheet) -> None:
    if not subject.has_neighbours:
        return
    if subject.instruments or subject.is_ar1:
        sheet.refuse(("Durbin-Watson",), ("needs ols",))
    elif subject.own_lags:
        label = subject.latest.labels[min(subject.own_lags)]
        sheet.refuse(("Durbin-Watson",), ("lagged", label))
    else:
        _durbin_watson(subject, sheet)
    season = subject.calendar.season
    for lags in (1, season) if 1 < season <= min(12, subject.rows // 5) else (1,):
        name = ("Breusch-Godfrey",) if lags == 1 else ("Breusch-Godfrey, lags", lags)
        sheet.add(name, partial(_breusch_godfrey, subject, lags))


def _breusch_godfrey(subject: Subject, lags: int) -> Statistic:
    return specification.breusch_godfrey(subject.fit, subject.times, lags)[0]


def _durbin_watson(subject: Subject, sheet: Sheet) -> None:
    fit = subject.fit
    try:
        below = durbin_watson.level(fit.durbin, subject.design, fit.times).p_value
    except EstimationError:
        sheet.refuse(("Durbin-Watson",), ("cannot",))
        return
    name = "Durbin-Watson" if below <= 0.5 else "Durbin-Watson, negative"
    sheet.rows.append(Row((name,), fit.durbin, min(below, 1 - below), "DW"))
