"""Steps that several procedures share. They are published through ratslite.api."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from ratslite.base.array_types import Floats
from ratslite.errors import EstimationError, RatsError
from ratslite.instructions.estimating import RobustOptions
from ratslite.results import Cell, Sample, Table
from ratslite.results.graphs import Axis, Plot, Trace
from ratslite.runtime import types
from ratslite.runtime.arguments import Argument
from ratslite.runtime.equations import Equation, Model
from ratslite.runtime.estimation import Estimation
from ratslite.runtime.sampling import require_no_gaps
from ratslite.runtime.series import Series, Term
from ratslite.runtime.session import Session
from ratslite.runtime.spans import Span
from ratslite.stats import heteroskedasticity
from ratslite.stats.covariance import Robust
from ratslite.stats.distributions import Statistic
from ratslite.stats.least_squares import Design
from ratslite.stats.linear import ols
from ratslite.stats.responses import system_likelihood
from ratslite.stats.specification.own_lags import OwnLag, own_lags
from ratslite.stats.unit_roots import choose_lags

_MOST_DRAWS = 1_000_000
_SAMPLE_OPTIONS = ("SMP", "SPR", "WEI", "DFC")


class ResidualData(NamedTuple):
    """`design` is the regression behind the residuals, if that is the latest one."""

    sample: Sample
    resid: Floats
    z: Floats
    labels: list[str]
    design: Design | None


def residual_data(
    session: Session, resids: Series, span: Span, variables: Sequence[Term]
) -> ResidualData:
    """Residuals and the variables to test them on, aligned by entry and without a constant."""
    terms = [term for term in variables if not term.is_constant]
    sample, data = session.gather([Term(resids), *terms], span)
    resid, z, labels = data[:, 0], data[:, 1:], [term.label for term in terms]
    if not (varying := z.max(axis=0) > z.min(axis=0)).all():
        z, labels = (
            z[:, varying],
            [label for label, kept in zip(labels, varying, strict=True) if kept],
        )
    latest, design = session.latest() if session.has_estimated() else None, None
    if latest and latest.fit.design and np.array_equal(latest.resid, resid):
        design = latest.testable()[1]
        if latest.raw_resid is not None:
            session.warn(
                f"{resids.label} holds unweighted residuals; "
                "@regwhitetest and @diagnose test the weighted ones"
            )
        if latest.raw_resid is not None or latest.fit.instruments:
            design = None
    return ResidualData(sample, resid, z, labels, design)


def bootstrap(
    session: Session,
    test: Callable[[Floats], Statistic],
    resid: Floats,
    design: Design | None,
    draws: int,
) -> tuple[float, int] | None:
    """The bootstrap p-value of a test on residuals, and the draws; None if there are to be none."""
    if not 0 <= draws <= _MOST_DRAWS:
        raise RatsError(f"BOOT is the number of draws, from 0 to {_MOST_DRAWS:,}")
    if not draws:
        return None
    counter = iter(session.track(range(draws), "Bootstrap"))
    return heteroskedasticity.bootstrap(test, resid, design, counter, session.random), draws


def assumption(errors: Robust | None) -> str:
    """A line for a test's listing, on what it takes the errors to be."""
    return errors.description if errors else "Assumes Independent Errors of Constant Variance"


def weighted_estimation(
    title: str,
    sample: Sample,
    terms: Sequence[Term],
    data: Floats,
    whitened: tuple[Floats, float],
    robust: RobustOptions,
) -> Estimation:
    """GLS of the first term on the rest, from the transformed data and their log Jacobian."""
    (transformed, log_jacobian), covariance = whitened, robust.if_wanted(sample)
    fit = replace(ols(transformed[:, 0], transformed[:, 1:], covariance), log_jacobian=log_jacobian)
    resid = data[:, 0] - data[:, 1:] @ fit.beta
    heading, omit = f"Linear Regression - Estimation by {title}", {"omit": frozenset({"f"})}
    return Estimation(
        fit,
        sample,
        terms[0].series,
        list(terms[1:]),
        heading,
        covariance,
        resid,
        table_options=omit,
    )


def term_text(session: Session, term: Term) -> str:
    """A regressor as a program writes it."""
    variables = session.workspace.variables.items()
    names = (name for name, held in variables if name[0] != "%" and held.peek() is term.series)
    return next(names, term.series.label).lower() + f"{{{term.lag}}}" * bool(term.lag)


def program_text(session: Session, estimation: Estimation) -> tuple[list[str], str, str]:
    """What repeats a regression: its options on rows and weights, its parameters, and its card."""
    assert estimation.dependent is not None
    given = estimation.statement.options if estimation.statement else []
    options = [f"{o.name}={o.value}".lower() for o in given if o.name[:3] in _SAMPLE_OPTIONS]
    start, end = map(estimation.sample.calendar.label, estimation.sample[:2])
    card = " ".join(term_text(session, term) for term in estimation.terms)
    return options, f"{term_text(session, Term(estimation.dependent))} {start} {end}", f"# {card}"


def dependent_lags(
    session: Session, estimation: Estimation, terms: Sequence[Term]
) -> dict[int, OwnLag]:
    """By position, the terms that are lags of the dependent variable: by name, or by value."""
    sample, dependent = estimation.sample, estimation.dependent
    if dependent is None or not terms:
        return {}
    data = session.columns([Term(dependent), *terms], sample)
    longest = max(sample.calendar.season, 12) if sample.calendar.season <= 52 else 12
    named = {
        at: OwnLag(term.lag, is_copy=True)
        for at, term in enumerate(terms)
        if term.series is dependent and term.lag > 0
    }
    return own_lags(data[:, 0], data[:, 1:], sample.times, longest) | named


def unbroken(session: Session, series: Sequence[Series], span: Span) -> tuple[Sample, Floats]:
    """The series' common rows, for a method that cannot have gaps."""
    sample, data = session.gather([Term(one) for one in series], span)
    require_no_gaps(sample, "this")
    return sample._replace(start=int(sample.rows[0]), end=int(sample.rows[-1])), data


def define_var(
    session: Session,
    target: Argument,
    series: Sequence[Series],
    lags: int,
    constant: bool,
    span: Span,
) -> None:
    """Store a VAR as a MODEL, with its least-squares estimates over the range."""
    terms = [Term(one, lag) for one in series for lag in range(1, lags + 1)]
    terms += [Term(session.workspace.constant)] * constant
    if not terms:
        raise EstimationError("a VAR with no lags and no constant has nothing to estimate")
    sample, data = session.gather([*map(Term, series), *terms], span)
    design = Design(data[:, len(series) :])
    fits = [ols(y, design) for y in data.T[: len(series)]]
    model = Model([Equation(one, terms, None) for one in series], list(range(1, lags + 1)))
    for equation, fit in zip(model.equations, fits, strict=True):
        equation.take(Estimation(fit, sample, equation.dependent, terms))
    model.covariance = system_likelihood(np.column_stack([fit.resid for fit in fits]))[0]
    model.end = sample.end
    target.assign(model, types.MODEL)


def critical_table(
    title: Sequence[str],
    critical: Sequence[float],
    statistics: dict[str, float],
    upper: bool = False,
) -> Table:
    """The 1%, 5% and 10% critical values, and statistics starred against them."""
    levels = zip(("1%(**)", "5%(*)", "10%"), critical, strict=True)
    rows = [(Cell.of(level), Cell.of(value, 5), Cell.of("")) for level, value in levels]
    for name, value in statistics.items():
        stars = sum(value > bound if upper else value < bound for bound in critical[:2])
        rows.append((Cell.of(name), Cell.of(value, 5), Cell.of("*" * stars)))
    return Table(tuple(title), ("Sig Level", "Crit Value", ""), tuple(rows), widths=(12, 11), gap=0)


@dataclass(frozen=True)
class AugmentingLags:
    """The options that set or choose the lags of a Dickey-Fuller regression."""

    lags: int | None = None
    maxlags: int | None = None
    method: Literal["input", "aic", "bic", "sbc", "hq", "maic", "ttest", "gtos"] = "input"
    signif: float = 0.10

    def choose(self, y: Floats, det: str) -> tuple[int, str]:
        """The number of lags, and a line that says how it came about."""
        if self.method == "input":
            lags = self.lags or self.maxlags or 0
            return lags, f"Using {lags} lags"
        most = next(n for n in (self.maxlags, self.lags, int(len(y) ** 0.25)) if n is not None)
        lags = choose_lags(y, det, most, self.method, self.signif)
        return lags, f"With {lags} lags chosen from {most} by {self.method.upper()}"


def correlogram(header: str, nobs: int, correlations: dict[str, Floats], footer: str = "") -> Plot:
    """Bars from lag 1, with lines at two standard errors of white noise."""
    bars = (
        Trace(np.arange(1.0, len(values)), values[1:], label, "bargraph", pen)
        for pen, (label, values) in enumerate(correlations.items(), 1)
    )
    band = 2 / nobs**0.5
    key = "below" if len(correlations) > 1 else "none"
    return Plot(
        tuple(bars),
        header,
        footer=footer,
        x=Axis("Lag"),
        y=Axis("", -1.0, 1.0, grid=(-band, band)),
        key=key,
    )
