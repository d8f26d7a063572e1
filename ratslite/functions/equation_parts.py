"""An equation's parts and residuals. Where an equation is 0, the latest regression is meant."""

import copy
from typing import Any

import numpy as np

from ratslite.commands.parmsets import Parameters, Parmset
from ratslite.compiler.signatures import ArgumentError, StringVector, Vector, function
from ratslite.functions.list_building import RegressorTable, table_of
from ratslite.functions.models import as_equation
from ratslite.session.session import Session
from ratslite.values.conversion import check_size, objects
from ratslite.values.equations import Equation
from ratslite.values.series import Series


def _actual(equation: Equation, entry: int) -> float:
    if equation.dependent is None:
        raise ArgumentError("the equation has no dependent variable")
    return equation.dependent.at(entry)


def _residuals_from(series: Series) -> Series:
    """A copy, because estimating the equation again writes over its residuals."""
    if not series.handle:
        raise ArgumentError("the constant cannot be a series of residuals")
    residuals = Series("residuals")
    residuals.write(series.first, series.window(series.first, series.last))
    return residuals


@function("%eqntable")
def eqntable(session: Session, equation: Any) -> RegressorTable:
    """An equation's regressors: the series' handles in row 1, and their lags in row 2."""
    return table_of(as_equation(session, equation).terms)


@function("%eqnlagpoly")
def eqnlagpoly(session: Session, equation: Any, series: Series) -> Vector:
    """The coefficients on a series, from lag 0. The dependent variable's are moved to the left
    side, giving 1, -a1, -a2; %mvgavge gives 1, m1, m2."""
    held = as_equation(session, equation)
    if series.label.upper() == "%MVGAVGE":
        return np.append(1.0, held.moving_average)
    is_own = np.array([term.series is series for term in held.terms], dtype=bool)
    lags = np.array([term.lag for term in held.terms], dtype=int)[is_own]
    if (lags < 0).any():
        raise ArgumentError("the equation has a lead of this series")
    polynomial = np.zeros(check_size(int(lags.max(initial=0)) + 1))
    np.add.at(polynomial, lags, held.beta()[is_own])
    if series is held.dependent:
        return np.eye(1, len(polynomial))[0] - polynomial
    return polynomial


@function("%eqnresid", changes=True)
def eqnresid(session: Session, equation: Any, entry: int) -> float:
    """An equation's dependent variable less its fitted value, at one entry."""
    held = as_equation(session, equation)
    fitted = held.fitted(entry, entry, session.workspace.calendar.panel)
    return _actual(held, entry) - float(fitted[0])


@function("%eqnrvalue", changes=True)
def eqnrvalue(session: Session, equation: Any, entry: int, coefficients: Vector) -> float:
    """An equation's residual at one entry, with these coefficients in place of its own."""
    held = as_equation(session, equation)
    if held.moving_average.any():
        raise ArgumentError("the equation has moving average terms")
    if len(held.terms) != len(coefficients):
        raise ArgumentError(f"the equation has {len(held.terms)} regressors")
    regressors = held.regressors(entry, entry, session.workspace.calendar.panel)
    return _actual(held, entry) - float(regressors[0] @ coefficients)


@function("%eqncopy", changes=True)
def eqncopy(session: Session, equation: Any) -> Equation:
    """An equation that can be changed without touching the original."""
    original = as_equation(session, equation)
    made = copy.copy(original)
    made.terms = list(original.terms)
    made.coefficients = copy.copy(original.coefficients)
    made.moving_average = original.moving_average.copy()
    made.resid = _residuals_from(original.resid)
    return made


@function("%eqnsetresids", changes=True)
def eqnsetresids(equation: Equation, series: Series) -> float:
    """Make the values that a series has now the equation's residuals."""
    equation.resid = _residuals_from(series)
    return 0.0


@function("%eqnidentity")
def eqnidentity(session: Session, equation: Any) -> int:
    """1 if the equation is an identity, else 0."""
    return int(as_equation(session, equation).identity)


@function("%eqnsetidentity", changes=True)
def eqnsetidentity(equation: Equation, tag: int) -> float:
    """Make an equation an identity, or with a tag of 0 an ordinary one."""
    equation.identity = bool(tag)
    return 0.0


@function("%parmslabels")
def parmslabels(parmset: Parmset) -> StringVector:
    """The labels of a PARMSET's free parameters, in the order of %parmspeek."""
    return objects(list(Parameters(parmset).labels), (-1,))
