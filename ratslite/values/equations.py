"""Equations, models and parameter sets: the values that estimation and forecasting share."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ratslite.base.array_types import Floats
from ratslite.compiler.formulas import Formula
from ratslite.errors import EstimationError, RatsError
from ratslite.syntax import tree
from ratslite.values import types
from ratslite.values.series import Series, Term, lagged
from ratslite.workspace.sampling import spread_over

if TYPE_CHECKING:
    from ratslite.commands.arguments import Argument
    from ratslite.session.estimation import Estimation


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

    @classmethod
    def of(cls, estimation: "Estimation") -> "Equation":
        if estimation.equation is not None:
            made: Equation = estimation.equation()
            return made
        if not estimation.terms or estimation.kind == "garch":
            raise EstimationError("the latest estimation is not a linear equation")
        equation = cls(estimation.dependent, estimation.terms, None)
        equation.take(estimation)
        return equation

    def take(self, estimation: "Estimation") -> None:
        """Adopt the estimates."""
        self.coefficients = estimation.fit.beta[: len(self.terms)].copy()
        self.variance = estimation.fit.seesq
        self.resid.replace(*spread_over(estimation.sample, estimation.resid))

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


class Model:
    """Equations and formulas that are solved together. A VAR also knows its lags."""

    rats_type = types.MODEL

    def __init__(self, members: list[Equation | Formula], lags: list[int] | None = None) -> None:
        self.members = members
        self.lags = lags
        self.covariance: Floats | None = None
        self.end: int | None = None  # of the estimation range
        self.outputs: list[Series | None] = []  # where GROUP sends the forecasts
        self.error_correction: Any = None  # how to estimate it, if it has ECT terms

    @property
    def dependents(self) -> list[Series]:
        found = [member.dependent for member in self.members if member.dependent is not None]
        if len(found) < len(self.members):
            hint = "name it after the formula: frml f y = ..."
            raise RatsError("a member of the model has no dependent variable", hint)
        if not all(series.handle for series in found):
            raise RatsError("CONSTANT cannot be the dependent variable of a model")
        return found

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
        if isinstance(other, Equation | Formula):
            return Model([*self.members, other])
        return Model([*self.members, *other.members]) if isinstance(other, Model) else None

    def lag_matrices(self) -> Floats:
        """The coefficients on the dependent variables: [lag, equation, variable], from lag 0."""
        position = {series: index for index, series in enumerate(self.dependents)}
        own = [term.lag for eq in self.equations for term in eq.terms if term.series in position]
        if min(own, default=0) < 0:
            raise RatsError("the model has a lead of one of its dependent variables")
        matrices = np.zeros((max(own, default=0) + 1, len(self.members), len(self.members)))
        for row, equation in enumerate(self.equations):
            for (series, lag), beta in zip(equation.terms, equation.beta(), strict=True):
                if series in position:
                    matrices[lag, row, position[series]] += beta
        return matrices

    def lag_sums(self) -> Floats:
        sums: Floats = np.eye(len(self.members)) - self.lag_matrices().sum(axis=0)
        return sums


class Parmset:
    """Free parameters, and the constraints that were listed with them."""

    rats_type = types.PARMSET

    def __init__(self, items: "list[Argument]") -> None:
        self.items = items

    def joined(self, other: Any) -> "Parmset | None":
        return Parmset([*self.items, *other.items]) if isinstance(other, Parmset) else None


def coefficient_matrix(betas: list[Floats]) -> Floats:
    """A column per equation, with zeros below the shorter ones."""
    longest = max(map(len, betas))
    return np.column_stack([np.pad(beta, (0, longest - len(beta))) for beta in betas])


def store_equation(target: "Argument", equation: Equation) -> None:
    """Give an equation its name, or its number as old programs do."""
    number: Any = target.node.value if isinstance(target.node, tree.Constant) else None
    known = target.name is None or target.scope.find(target.name) is not None
    if number is None and known and target.type == types.INTEGER:
        number = target.value()
    if number is None:
        target.assign(equation, types.EQUATION)
    else:
        target.scope.session.workspace.equations[number] = equation
