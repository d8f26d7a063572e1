"""Solves a model forward in time: forecasts, and responses to shocks."""

import math
from collections.abc import Callable

import numpy as np

from ratslite.base.array_types import Floats
from ratslite.base.dates import Calendar
from ratslite.base.lapack import sum_of_squares
from ratslite.errors import EstimationError, RatsError, listed
from ratslite.session.session import Session
from ratslite.stats import responses
from ratslite.stats.lags import reaches
from ratslite.values.equations import Equation, Model
from ratslite.values.protocols import Frml
from ratslite.values.series import Series, check_entries, lagged_at

_MOST_SWEEPS = 2000
_TOLERANCE = 1e-12
_LONGEST_IN_MATRICES = 400  # lags


class _Member:
    """One equation during a solution, with the errors that its moving average remembers."""

    def __init__(self, member: Equation | Frml, start: int, panel: int) -> None:
        assert member.dependent is not None
        self.member, self.dependent, self.panel = member, member.dependent, panel
        self.errors: dict[int, float] = {}
        if isinstance(member, Equation):
            self.weights = [
                (self._reader(*term), term.lag, beta)
                for term, beta in zip(member.terms, member.beta().tolist(), strict=True)
            ]
            self.memory = list(enumerate(member.moving_average.tolist(), 1))
            # Data that came after the estimation tell the errors since then.
            for entry in (
                range(member.resid.last + 1, start) if self.memory and member.resid.last else ()
            ):
                self.errors[entry] = self.dependent.at(entry) - self.value(entry)

    def _reader(self, series: Series, lag: int) -> Callable[[int], float]:
        """Reads the series at an entry that lies `lag` before the one being solved."""
        if not self.panel:
            return series.at
        return lambda earlier: lagged_at(series, lag, earlier + lag, self.panel)

    def value(self, entry: int) -> float:
        member = self.member
        if not isinstance(member, Equation):
            return float(member.at(entry))
        total = sum([beta * at(entry - lag) for at, lag, beta in self.weights], 0.0)
        for lag, weight in self.memory:
            error = self.errors.get(entry - lag, member.resid.at(entry - lag))
            if error == error and (not self.panel or reaches(entry, lag, self.panel)):
                total += weight * error
        return float(total)

    def lacks(self, entry: int) -> list[str]:
        if not isinstance(self.member, Equation):
            return [self.member.missing_part(entry)[0]]
        terms = self.member.terms
        return [term.label for term in terms if np.isnan(lagged_at(*term, entry, self.panel))]


def forecast(
    session: Session,
    model: Model,
    start: int,
    steps: int,
    static: bool = False,
    shocks: Floats | None = None,
    may_be_missing: bool = False,
) -> Floats:
    """[step, equation]. A static forecast uses actual values for every lag.

    A forecast that lacks data is an error. It is NA instead if that is asked for, and in a panel,
    where each individual starts without a past.
    """
    check_entries(start, start + steps - 1)
    calendar, dependents = session.workspace.calendar, model.dependents
    for one, dependent in zip(model.members, dependents, strict=True):
        if isinstance(one, Equation) and one.caution:
            session.warn(f"the forecasts of {dependent.label} {one.caution}")
    if (
        not (static or calendar.panel)
        and (quick := _by_matrices(model, start, steps, shocks)) is not None
    ):
        return quick
    members = [_Member(member, start, calendar.panel) for member in model.members]
    simultaneous = any(
        not isinstance(m, Equation) or any(lag <= 0 and s in dependents for s, lag in m.terms)
        for m in model.members
    )
    missing: set[_Member] = set()

    def on_missing(member: _Member, entry: int, first_sweep: bool) -> None:
        if member in missing:
            return
        failure = _failure(member, entry, calendar, first_sweep)
        if not (may_be_missing or calendar.panel):
            raise failure
        missing.add(member)
        session.warn(f"{failure.message}, so it is NA")

    saved = [
        (series.first, series.window(series.first, series.last).copy()) for series in dependents
    ]
    results = np.empty((steps, len(members)))
    try:
        for step, entry in enumerate(range(start, start + steps)):
            added = [0.0] * len(members) if shocks is None else shocks[step].tolist()
            actual = [series.at(entry) for series in dependents]
            values = _solve(members, entry, added, simultaneous, on_missing)
            if values is None:
                date = calendar.label(entry)
                raise EstimationError(f"the model's equations cannot be solved together at {date}")
            results[step] = values
            for member, shock, known, value in zip(members, added, actual, values, strict=True):
                member.errors[entry] = known - value + shock if static else shock
                if static:
                    member.dependent.put(entry, known)
    finally:
        for series, (first, held) in zip(dependents, saved, strict=True):
            series.clear()
            series.write(first, held)
    return results


def _by_matrices(model: Model, start: int, steps: int, shocks: Floats | None) -> Floats | None:
    """A model of plain linear equations is one recursion. None leaves it to the general way."""
    equations = [
        one for one in model.members if isinstance(one, Equation) and not len(one.moving_average)
    ]
    dependents = model.dependents
    if not len(model.members) == len(equations) == len(set(dependents)):
        return None
    layout = model.layout()
    if layout.lag_range[0] < 1 or layout.lag_range[1] > _LONGEST_IN_MATRICES:
        return None
    drive = np.zeros((steps, len(equations))) if shocks is None else shocks.astype(float)
    for column, position, (series, lag) in layout.others:
        values = series.window(start - lag, start - lag + steps - 1)
        drive[:, column] += equations[column].beta()[position] * values
    matrices = layout.matrices(model.betas())[1:]
    past = np.array([one.window(start - len(matrices), start - 1) for one in dependents]).T
    path = responses.autoregression(matrices, past, drive)
    return path if math.isfinite(sum_of_squares(path)) else None


def _solve(
    members: list[_Member],
    entry: int,
    shocks: list[float],
    simultaneous: bool,
    on_missing: Callable[[_Member, int, bool], None],
) -> list[float] | None:
    """One period, by Gauss-Seidel if the equations depend on each other within it."""
    if simultaneous:
        for member in members:
            guess = lagged_at(member.dependent, 1, entry, member.panel)
            member.dependent.put(entry, guess if guess == guess else 1.0)
    previous = None
    for _ in range(_MOST_SWEEPS):
        values = []
        for member, shock in zip(members, shocks, strict=True):
            value = member.value(entry) + shock
            if value - value != 0:
                on_missing(member, entry, previous is None)
            values.append(member.dependent.put(entry, value))
        if not simultaneous:
            return values
        if previous and np.allclose(values, previous, _TOLERANCE, 1e-14, equal_nan=True):
            return values
        previous = values
    return None


def _failure(member: _Member, entry: int, calendar: Calendar, first_sweep: bool) -> RatsError:
    name, date = member.dependent.label, calendar.label(entry)
    if first_sweep and (lacking := member.lacks(entry)):
        hint = "extend the regressors over the forecast range with SET, or shorten the range"
        return EstimationError(
            f"{name} cannot be forecast for {date}: there is no value of {listed(lacking)}", hint
        )
    return EstimationError(f"the forecast of {name} for {date} is not a number")


def covariance_of(model: Model) -> Floats:
    if model.covariance is not None:
        return model.covariance
    variances = [0.0 if equation.identity else equation.variance for equation in model.equations]
    if np.isnan(variances).any():
        raise RatsError("the model has no error variances", "estimate it, or give CV= or FACTOR=")
    return np.diag(variances)


def shock_responses(model: Model, shocks: Floats, steps: int) -> Floats:
    """[step, variable, shock]. Identities at the end of the model need no shocks."""
    equations = model.equations
    count = len(equations)
    if not sum(not equation.identity for equation in equations) <= len(shocks) <= count:
        raise RatsError(f"the model has {count} equations, but the shocks have {len(shocks)} rows")
    moving = np.zeros((1 + max(len(equation.moving_average) for equation in equations), count))
    moving[0] = 1.0
    for column, equation in enumerate(equations):
        moving[1 : len(equation.moving_average) + 1, column] = equation.moving_average
    padded = np.zeros((count, shocks.shape[1]))
    padded[: len(shocks)] = shocks
    return responses.responses(model.lag_matrices(), moving, padded, steps)


def warn_if_partial(session: Session, model: Model, shocks: int) -> None:
    """Before a decomposition of variance."""
    needed = len(model.stochastic)
    if shocks < needed:
        session.warn(
            f"there are only {shocks} of the {needed} shocks, so these are shares of their sum "
            "and not of the whole variance"
        )


def forecast_errors(model: Model, steps: int, static: bool) -> Floats:
    """Standard errors [step, equation], with the coefficients taken as known."""
    paths = shock_responses(model, responses.cholesky(covariance_of(model)), 1 if static else steps)
    return np.broadcast_to(responses.decomposition(paths)[0], (steps, len(model.members)))


def write_columns(targets: "list[Series | None]", start: int, values: Floats) -> None:
    for target, column in zip(targets, values.T, strict=False):
        if target is not None:
            target.write(start, column)
