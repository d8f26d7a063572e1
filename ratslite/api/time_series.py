"""For procedures on unit roots, correlations and VARs."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ratslite.base.array_types import Floats
from ratslite.commands.arguments import Argument
from ratslite.errors import EstimationError
from ratslite.results import Cell, Sample, Table
from ratslite.results.graphs import Axis, Plot, Trace
from ratslite.session.estimation import Estimation
from ratslite.session.session import Session
from ratslite.stats.least_squares import Design
from ratslite.stats.linear import ols
from ratslite.stats.responses import system_likelihood
from ratslite.stats.unit_roots import choose_lags
from ratslite.values import types
from ratslite.values.equations import Equation, Model
from ratslite.values.series import Series, Term
from ratslite.workspace.sampling import require_no_gaps
from ratslite.workspace.spans import Span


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
    if constant:
        terms.append(Term(session.workspace.constant))
    if not terms:
        raise EstimationError("a VAR with no lags and no constant has nothing to estimate")
    sample, data = session.gather([*map(Term, series), *terms], span)
    design = Design(data[:, len(series) :])
    fits = [ols(y, design) for y in data.T[: len(series)]]
    model = Model([Equation(one, terms, None) for one in series], list(range(1, lags + 1)))
    for equation, fit in zip(model.equations, fits, strict=True):
        Estimation(fit, sample, equation.dependent, terms).fill(equation)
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
