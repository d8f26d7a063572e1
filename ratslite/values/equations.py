"""Equations, models and parameter sets: the values that estimation and forecasting share."""

import math
from typing import Any, NamedTuple

import numpy as np

from ratslite.base.array_types import Array, Floats
from ratslite.errors import RatsError
from ratslite.stats.fit import Fit
from ratslite.values import types
from ratslite.values.protocols import Frml
from ratslite.values.series import Series, Term, lagged


class Equation:
    """dependent = terms times coefficients + error + moving average of earlier errors."""

    rats_type = types.EQUATION

    def __init__(
        self, dependent: Series | None, terms: list[Term], coefficients: Floats | None
    ) -> None:
        self.dependent = dependent
        self.terms = terms
        self.coefficients = coefficients
        self.variance = np.nan
        self.moving_average: Floats = np.empty(0)  # from lag 1
        self.resid = Series("residuals")
        self.identity = False
        self.caution = ""  # for whoever forecasts with it

    def as_model(self) -> "Model":
        """An equation serves as a model of one."""
        model = Model([self])
        model.end = self.resid.last or None
        return model

    def beta(self) -> Floats:
        if self.coefficients is None:
            name = f" for {self.dependent.label}" if self.dependent else ""
            raise RatsError(f"the equation{name} has no coefficients yet", "estimate it first")
        return self.coefficients

    def set_coefficients(self, values: Floats) -> None:
        if len(values) != len(self.terms):
            raise RatsError(f"the equation has {len(self.terms)} regressors, not {len(values)}")
        self.coefficients = values.astype(float)

    def regressors(self, start: int, end: int, panel: int) -> Floats:
        columns = [lagged(series, lag, start, end, panel) for series, lag in self.terms]
        return np.array(columns).reshape(len(columns), end - start + 1).T

    def fitted(self, start: int, end: int, panel: int) -> Floats:
        values = self.regressors(start, end, panel) @ self.beta()
        errors = self._errors_through(end - 1, panel)
        for lag, weight in enumerate(self.moving_average, 1):
            values += weight * np.nan_to_num(lagged(errors, lag, start, end, panel))
        return values

    def _errors_through(self, end: int, panel: int) -> Series:
        """The residuals, carried on past the estimation as far as there are data."""
        known = self.resid.last
        if self.dependent is None or not (len(self.moving_average) and 0 < known < end):
            return self.resid
        errors, end = Series("errors"), min(end, self.dependent.last)
        errors.write(self.resid.first, self.resid.window(self.resid.first, known).copy())
        if known < end:
            explained = self.regressors(known + 1, end, panel) @ self.beta()
            misses = self.dependent.window(known + 1, end) - explained
            for entry, miss in enumerate(misses.tolist(), known + 1):
                past = errors.window(entry - len(self.moving_average), entry - 1)[::-1]
                errors.put(entry, miss - float(np.nan_to_num(past) @ self.moving_average))
        return errors

    def with_ar_errors(self, polynomial: Floats) -> "Equation":
        """The equation multiplied through by a lag polynomial, given from lag 0."""
        assert self.dependent is not None
        weights: dict[Term, float] = {}
        for (series, lag), beta in zip(self.terms, self.beta(), strict=True):
            for shift in np.flatnonzero(polynomial).tolist():
                term = Term(series, lag + shift if series.handle else 0)
                weights[term] = weights.get(term, 0.0) + beta * polynomial[shift]
        for shift in np.flatnonzero(polynomial)[1:].tolist():
            term = Term(self.dependent, shift)
            weights[term] = weights.get(term, 0.0) - polynomial[shift]
        wider = Equation(self.dependent, list(weights), np.array(list(weights.values())))
        wider.variance, wider.resid = self.variance, self.resid
        return wider


class Layout(NamedTuple):
    """Where a linear model's terms belong."""

    # Of the terms that are dependent variables: among the coefficients, and in the lag matrices.
    places: tuple[Array, Array]
    others: list[tuple[int, int, Term]]  # each other term, after its equation and position there
    size: int  # of the equations
    lag_range: tuple[int, int]  # the shortest and longest on a dependent variable

    def matrices(self, betas: list[Floats]) -> Floats:
        """The coefficients on the dependent variables: [lag, equation, variable], from lag 0."""
        if self.lag_range[0] < 0:
            raise RatsError("the model has a lead of one of its dependent variables")
        (positions, cells), shape = self.places, (self.lag_range[1] + 1, self.size, self.size)
        sums = np.bincount(cells, np.concatenate(betas)[positions], math.prod(shape))
        return sums.astype(float, copy=False).reshape(shape)

    def lag_sums(self, betas: list[Floats]) -> Floats:
        sums: Floats = np.eye(self.size) - self.matrices(betas).sum(axis=0)
        return sums


def _layout_of(equations: list[Equation], dependents: list[Series]) -> Layout:
    columns, count = {series: at for at, series in enumerate(dependents)}, len(equations)
    own, others, first = [], [], 0
    for row, equation in enumerate(equations):
        for position, term in enumerate(equation.terms):
            if term.series in columns:
                cell = (term.lag * count + row) * count + columns[term.series]
                own.append((term.lag, first + position, cell))
            else:
                others.append((row, position, term))
        first += len(equation.terms)
    lags, positions, cells = np.array(own, dtype=int).reshape(-1, 3).T
    lag_range = (int(lags.min()), int(lags.max())) if own else (1, 0)
    return Layout((positions, cells), others, count, lag_range)


class Model:
    """Equations and formulas that are solved together. A VAR also knows its lags."""

    rats_type = types.MODEL

    def __init__(self, members: list[Equation | Frml], lags: list[int] | None = None) -> None:
        self.members = members
        self.lags = lags
        self.covariance: Floats | None = None
        self.end: int | None = None  # of the estimation range
        self.outputs: list[Series | None] = []  # where GROUP sends the forecasts
        self.error_correction: Any = None  # how to estimate it, if it has ECT terms
        self.fits: list[Fit] = []  # of the equations, once they are estimated together
        self.prior: Any = None  # of SPECIFY
        self.updating: Any = None  # for KALMAN
        self._layout: tuple[list[Any], Layout] | None = None

    @property
    def dependents(self) -> list[Series]:
        found = []
        for member in self.members:
            if member.dependent is None:
                hint = "name it after the formula: frml f y = ..."
                raise RatsError("a member of the model has no dependent variable", hint)
            if not member.dependent.handle:
                raise RatsError("CONSTANT cannot be the dependent variable of a model")
            found.append(member.dependent)
        return found

    @property
    def stochastic(self) -> list[Any]:
        """The members that have a shock, which are all but the identities."""
        return [one for one in self.members if not getattr(one, "identity", False)]

    @property
    def equations(self) -> list[Equation]:
        linear = [member for member in self.members if isinstance(member, Equation)]
        if len(linear) < len(self.members):
            raise RatsError("this needs a model of linear equations, with no FRML in it")
        return linear

    def actuals(self, start: int, steps: int) -> Floats:
        """The dependent variables' data: [step, equation]."""
        return np.column_stack([one.window(start, start + steps - 1) for one in self.dependents])

    def joined(self, other: Any) -> "Model | None":
        if types.type_of(other).kind in ("EQUATION", "FRML"):
            return Model([*self.members, other])
        return Model([*self.members, *other.members]) if isinstance(other, Model) else None

    def layout(self) -> Layout:
        """Kept while the terms stay the same, as in a bootstrap."""
        equations, dependents = self.equations, self.dependents
        key: list[Any] = [dependents, *[equation.terms for equation in equations]]
        if self._layout is None or self._layout[0] != key:
            self._layout = [list(part) for part in key], _layout_of(equations, dependents)
        return self._layout[1]

    def betas(self) -> list[Floats]:
        return [equation.beta() for equation in self.equations]

    def lag_matrices(self) -> Floats:
        return self.layout().matrices(self.betas())

    def lag_sums(self) -> Floats:
        return self.layout().lag_sums(self.betas())


def coefficient_matrix(betas: list[Floats]) -> Floats:
    """A column per equation, with zeros below the shorter ones."""
    longest = max(map(len, betas))
    return np.column_stack([np.pad(beta, (0, longest - len(beta))) for beta in betas])
