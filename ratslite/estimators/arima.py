"""Estimates a seasonal ARIMA model, for BOXJENK and for procedures."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ratslite.base.array_types import Floats
from ratslite.commands.arguments import Argument
from ratslite.compiler.formulas import Formula
from ratslite.errors import EstimationError, RatsError
from ratslite.estimators.iteration import Iteration
from ratslite.estimators.lag_options import lag_list, season
from ratslite.results import Sample
from ratslite.session.estimation import WITHOUT_F, Estimation, Kind, TableLayout
from ratslite.session.session import Session
from ratslite.stats.arma.model import ArmaModel
from ratslite.stats.arma.process import Orders
from ratslite.stats.arma.starts import estimate
from ratslite.stats.correlation import header_q
from ratslite.stats.filters import differencing
from ratslite.stats.lags import reaches
from ratslite.values.equations import Equation
from ratslite.values.series import Series, Term
from ratslite.workspace.sampling import spread_over
from ratslite.workspace.spans import Span, asked_range, chosen_entries


class _Filtered(NamedTuple):
    """A term under a lag polynomial, which is given from lag 0."""

    term: Term
    polynomial: Floats

    @property
    def parts(self) -> list[tuple[Term, float]]:
        series, lag = self.term
        shifts = np.flatnonzero(self.polynomial).tolist()
        return [(Term(series, lag + shift), self.polynomial[shift]) for shift in shifts]

    def values(self, start: int, end: int) -> Floats:
        total = np.zeros(end - start + 1)
        for (series, lag), weight in self.parts:
            total += weight * series.window(start - lag, end - lag)
        return total


def _differenced_range(
    session: Session, dependent: _Filtered, terms: list[Term], asked: Span, lost: int
) -> tuple[int, int]:
    """The entries that have differenced data, from `lost` lags before the first that is asked."""
    span = _with_presample(asked, session.workspace.calendar.panel)
    rows = session.gather([dependent.term, *terms], span)[0].rows
    first_differenced = int(rows[0]) + len(dependent.polynomial) - 1
    return max(first_differenced, (asked.start or 1) - lost), int(rows[-1])


def _layout(depvar: Series, diffs: int, sdiffs: int) -> TableLayout:
    """R² is that of the levels, so beside other fits the differences get a line of their own."""
    words, facts = [depvar.label], {"Dependent": depvar.label}
    if diffs or sdiffs:
        facts["Differences"] = f"{diffs}" + f", and {sdiffs} seasonal" * bool(sdiffs)
    if diffs:
        words.append(f"differenced {diffs} times")
    if sdiffs:
        words.append(f"seasonally differenced {sdiffs} times")
    return replace(WITHOUT_F, dependent=", ".join(words), facts=facts)


def _levels_equation(
    dependent: _Filtered, regressors: list[_Filtered], beta: Floats, mean: list[tuple[Term, float]]
) -> Equation:
    """The regression, with the differences multiplied out."""
    parts = [(term, -weight) for term, weight in dependent.parts[1:]]
    for regressor, coefficient in zip(regressors, beta, strict=True):
        parts += [(term, coefficient * weight) for term, weight in regressor.parts]
    parts += mean
    coefficients = np.array([coefficient for _, coefficient in parts])
    return Equation(dependent.term.series, [term for term, _ in parts], coefficients)


def _with_presample(asked: Span, panel: int) -> Span:
    """The range, from as far back as its lags may reach."""
    if not panel:
        return Span(1, asked.end)
    if not (asked.start and asked.end and reaches(asked.end, asked.end - asked.start, panel)):
        hint = "give the range of one individual, as in 2//1 2//20"
        raise RatsError("BOXJENK would run across the individuals of the panel", hint)
    return Span(asked.start - (asked.start - 1) % panel, asked.end)


@dataclass(frozen=True)
class Arima:
    """The options that give the model's orders, and how to estimate it."""

    ar: Argument | None = None
    ma: Argument | None = None
    sar: Argument | None = None
    sma: Argument | None = None
    diffs: int = 0
    sdiffs: int = 0
    span_: int | None = None
    demean: bool = False
    maxl: bool = False

    def estimate(
        self,
        session: Session,
        depvar: Series,
        span: Span,
        iteration: Iteration,
        *,
        constant: bool,
        listed: Sequence[Term] = (),
        applydifferences: bool = False,
        gls: bool = False,
        initial: Floats | None = None,
        smpl: Formula | None = None,
    ) -> Estimation:
        workspace, exact = session.workspace, self.maxl or gls
        diffs, sdiffs = self.diffs, self.sdiffs
        ar, sar, ma, sma = map(lag_list, (self.ar, self.sar, self.ma, self.sma))
        length = season(session, self.span_) if sar or sma or sdiffs else 1
        orders = Orders(ar, [lag * length for lag in sar], ma, [lag * length for lag in sma])
        dependent = _Filtered(Term(depvar), differencing(diffs, sdiffs, length))
        card_filter = dependent.polynomial if applydifferences or gls else np.ones(1)
        columns = [_Filtered(term, card_filter) for term in listed]
        if constant:  # the mean after differencing, whereas one on the card is differenced away
            others = [column for column in columns if not column.term.is_constant]
            columns = [_Filtered(Term(workspace.constant), np.ones(1)), *others]
        terms = [column.term for column in columns]

        asked = asked_range(workspace, span)
        lost = 0 if exact else orders.reach
        start, end = _differenced_range(session, dependent, terms, asked, lost)
        if end - start < orders.reach:
            raise EstimationError(
                f"too few observations: {max(end - start + 1, 0)} after differencing, "
                f"for {orders.reach} lags"
            )
        w = dependent.values(start, end)
        if (chosen := chosen_entries(workspace, start, end, smpl)) is not None:
            w[~chosen] = np.nan
        mean = float(np.nanmean(w)) if self.demean and not constant else 0.0
        x = np.array([column.values(start, end) for column in columns]).reshape(-1, len(w)).T
        model = ArmaModel(w - mean, x, orders, exact)
        if not exact and not model.known.all():
            gap = workspace.calendar.label(start + int(np.argmin(model.known)))
            raise EstimationError(
                f"there is a missing value at {gap}", "the option MAXL allows gaps"
            )
        entries = (start + np.flatnonzero(model.known))[lost:]
        sample = Sample(start + lost, asked.end or end, entries, workspace.calendar, asked)

        count, arma = len(terms), len(orders.labels)
        # RATS lists the ARMA terms between the constant and the regressors, but with GLS last.
        ahead = count if gls else int(constant)
        shown = np.array(
            [*range(ahead), *range(count, count + arma), *range(ahead, count)], dtype=int
        )
        if initial is not None and len(initial) != len(shown):
            raise RatsError(f"INITIAL needs {len(shown)} values")
        guess = None if initial is None else initial[np.argsort(shown)]
        y = depvar.window(start, end)[entries - start]
        fit = estimate(model, y, iteration.search(session), guess)
        beta, shape = np.split(fit.beta, [count])
        if not orders.is_invertible(shape):
            advice = "" if exact else "; MAXL can estimate such a model"
            session.warn(
                "the moving average is not invertible: "
                f"the series may be differenced too often{advice}"
            )

        def as_equation() -> Equation:
            removed = [(Term(workspace.constant), mean)] if mean else []
            static = _levels_equation(dependent, columns, beta, removed)
            static.variance = fit.seesq
            static.resid.replace(*spread_over(sample, fit.resid))
            ar_polynomial, ma_polynomial = orders.polynomials(shape)
            equation = static.with_ar_errors(ar_polynomial)
            equation.moving_average = ma_polynomial[1:]
            return equation

        names = [term.label for term in terms] + orders.labels
        if constant:
            names[0] = "CONSTANT"
        q = header_q(fit.resid, arma, sample.times)
        return Estimation(
            fit.reordered(shown),
            sample,
            depvar,
            terms=[],
            title=f"Box-Jenkins - Estimation by {'ML' if exact else 'LS'} Gauss-Newton",
            extra_labels=tuple(names[position] for position in shown),
            sources=[terms[position] if position < count else None for position in shown],
            kind=Kind.ARIMA,
            equation=as_equation,
            arma_terms=arma,
            layout=replace(_layout(depvar, diffs, sdiffs), q=q),
        )
