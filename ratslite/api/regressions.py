"""For procedures that estimate a regression, or write one out."""

from collections.abc import Sequence
from dataclasses import replace

from ratslite.base.array_types import Floats
from ratslite.estimators.robust_options import RobustOptions
from ratslite.results import Sample
from ratslite.session.estimation import WITHOUT_F, Estimation
from ratslite.session.session import Session
from ratslite.stats.linear import ols
from ratslite.stats.specification.own_lags import OwnLag, own_lags
from ratslite.values.series import Term

_SAMPLE_OPTIONS = ("SMP", "SPR", "WEI", "DFC")


def weighted_estimation(
    title: str,
    sample: Sample,
    terms: Sequence[Term],
    data: Floats,
    whitened: tuple[Floats, float],
    robust: RobustOptions,
) -> Estimation:
    """GLS of the first term on the rest, from the transformed data and their log Jacobian."""
    transformed, log_jacobian = whitened
    covariance = robust.if_wanted(sample)
    fit = replace(ols(transformed[:, 0], transformed[:, 1:], covariance), log_jacobian=log_jacobian)
    resid = data[:, 0] - data[:, 1:] @ fit.beta
    heading = f"Linear Regression - Estimation by {title}"
    return Estimation(
        fit,
        sample,
        terms[0].series,
        list(terms[1:]),
        heading,
        covariance,
        resid,
        layout=WITHOUT_F,
    )


def term_text(session: Session, term: Term) -> str:
    """A regressor as a program writes it."""
    variables = session.workspace.variables.items()
    names = (name for name, held in variables if name[0] != "%" and held.peek() is term.series)
    return next(names, term.series.label).lower() + (f"{{{term.lag}}}" if term.lag else "")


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
