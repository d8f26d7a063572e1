"""Equations, models and regressor lists. Where an equation is 0, the latest regression is meant."""

from typing import Any

import numpy as np

from ratslite.commands.parmsets import Parameters, Parmset
from ratslite.compiler.signatures import (
    ArgumentError,
    IntegerVector,
    Matrix,
    StringVector,
    Symmetric,
    Vector,
    function,
)
from ratslite.errors import RatsError, UnsupportedError
from ratslite.session import solving
from ratslite.session.session import Session
from ratslite.values import types
from ratslite.values.conversion import convert, objects
from ratslite.values.equations import Equation, Model, coefficient_matrix
from ratslite.values.regressor_lists import encode_terms
from ratslite.values.series import lagged_at


def as_equation(session: Session, value: Any) -> Equation:
    if isinstance(value, int) and value == 0:
        return session.latest().as_equation()
    equation: Equation = convert(value, types.EQUATION, session.workspace)
    return equation


def _member(model: Model, number: int) -> Equation:
    if not 1 <= number <= len(model.members):
        raise ArgumentError(f"the model has {len(model.members)} equations")
    return model.equations[number - 1]


@function("%reglist")
def reglist(session: Session) -> IntegerVector:
    """The latest regression's regressors."""
    return encode_terms(session.latest().terms)


@function("%rlfromeqn")
def rlfromeqn(session: Session, equation: Any) -> IntegerVector:
    """An equation's regressors."""
    return encode_terms(as_equation(session, equation).terms)


@function("%reglabels")
def reglabels(session: Session) -> StringVector:
    """The labels of the latest estimation's coefficients."""
    return objects(list(session.latest().labels), (-1,))


@function("%eqnreglabels")
def eqnreglabels(session: Session, equation: Any) -> StringVector:
    """The labels of an equation's regressors."""
    return objects([term.label for term in as_equation(session, equation).terms], (-1,))


@function("%eqnsize")
def eqnsize(session: Session, equation: Any) -> int:
    """An equation's number of regressors."""
    return len(as_equation(session, equation).terms)


@function("%eqndepvar")
def eqndepvar(session: Session, equation: Any) -> int:
    """The handle of an equation's dependent variable."""
    return Model([as_equation(session, equation)]).dependents[0].handle


@function("%eqncoeffs")
def eqncoeffs(session: Session, equation: Any) -> Vector:
    """An equation's coefficients."""
    return as_equation(session, equation).beta().copy()


@function("%eqnsetcoeffs", changes=True)
def eqnsetcoeffs(equation: Equation, coefficients: Vector) -> float:
    """Set an equation's coefficients."""
    equation.set_coefficients(coefficients)
    return 0.0


@function("%eqnvariance")
def eqnvariance(session: Session, equation: Any) -> float:
    """An equation's error variance."""
    return float(as_equation(session, equation).variance)


@function("%eqnsetvariance", changes=True)
def eqnsetvariance(equation: Equation, variance: float) -> float:
    """Set an equation's error variance."""
    equation.variance = variance
    return 0.0


@function("%eqnxvector", changes=True)
def eqnxvector(session: Session, equation: Any, entry: int) -> Vector:
    """An equation's regressors at one entry."""
    terms = (
        session.latest().terms
        if isinstance(equation, int) and not equation
        else as_equation(session, equation).terms
    )
    panel = session.workspace.calendar.panel
    return np.array([lagged_at(series, lag, entry, panel) for series, lag in terms])


@function("%eqnprj", changes=True)
def eqnprj(session: Session, equation: Any, entry: int) -> float:
    """An equation's fitted value at one entry."""
    panel = session.workspace.calendar.panel
    return float(as_equation(session, equation).fitted(entry, entry, panel)[0])


@function("%eqnvalue", changes=True)
def eqnvalue(session: Session, equation: Any, entry: int, coefficients: Vector) -> float:
    """An equation's regressors at one entry, times these coefficients."""
    x = eqnxvector.single(session, equation, entry)
    if len(x) != len(coefficients):
        raise ArgumentError(f"the equation has {len(x)} regressors")
    return float(x @ coefficients)


@function("%modelsize")
def modelsize(model: Model) -> int:
    """A model's number of equations."""
    return len(model.members)


@function("%modeldepvars")
def modeldepvars(model: Model) -> IntegerVector:
    """The handles of a model's dependent variables."""
    return np.array([series.handle for series in model.dependents], dtype=int)


@function("%modellabel")
def modellabel(model: Model, number: int) -> str:
    """The label of one dependent variable."""
    return Model([_member(model, number)]).dependents[0].label


@function("%modeleqn")
def modeleqn(model: Model, number: int) -> Equation:
    """One of a model's equations."""
    return _member(model, number)


def _in_own_form(model: Model) -> list[Equation]:
    if model.error_correction:
        raise UnsupportedError(
            "ratslite holds an error-correction model in levels",
            "%modelsubstect(model) gives that form",
        )
    if not model.members:
        raise RatsError("the model has no equations")
    return model.equations


@function("%modelgetcoeffs")
def modelgetcoeffs(model: Model) -> Matrix:
    """The coefficients, a column per equation."""
    return coefficient_matrix([equation.beta() for equation in _in_own_form(model)])


@function("%modelsetcoeffs", changes=True)
def modelsetcoeffs(model: Model, coefficients: Matrix) -> float:
    """Set the coefficients, from a column per equation or one stacked vector."""
    equations = _in_own_form(model)
    sizes = [len(equation.terms) for equation in equations]
    if coefficients.shape == (max(sizes), len(sizes)):
        columns = [column[:size] for column, size in zip(coefficients.T, sizes, strict=True)]
    elif coefficients.shape == (sum(sizes), 1):
        columns = np.split(coefficients[:, 0], np.cumsum(sizes)[:-1])
    else:
        raise ArgumentError(f"the model needs {max(sizes)}x{len(sizes)} coefficients")
    for equation, column in zip(equations, columns, strict=True):
        equation.set_coefficients(column)
    return 0.0


@function("%modelgetvcv")
def modelgetvcv(model: Model) -> Symmetric:
    """The covariance matrix of a model's errors."""
    return solving.covariance_of(model)


@function("%modelsetvcv", changes=True)
def modelsetvcv(model: Model, covariance: Symmetric) -> float:
    """Set the covariance matrix of a model's errors."""
    model.covariance = covariance
    return 0.0


@function("%modellagsums")
def modellagsums(model: Model) -> Matrix:
    """The identity less the sum of the lag matrices."""
    return model.lag_sums()


@function("%modellagmatrix")
def modellagmatrix(model: Model, lag: int) -> Matrix:
    """The coefficients on one lag of the dependent variables, a row per equation."""
    matrices = model.lag_matrices()
    return np.array(matrices[lag]) if 0 <= lag < len(matrices) else np.zeros(matrices.shape[1:])


@function("%modelcompanion")
def modelcompanion(model: Model) -> Matrix:
    """The companion matrix."""
    matrices = model.lag_matrices()
    if len(matrices) < 2:
        raise ArgumentError("the model has no lags")
    top = np.linalg.solve(np.eye(len(model.members)) - matrices[0], np.hstack(list(matrices[1:])))
    return np.vstack([top, np.eye(top.shape[1] - len(top), top.shape[1])])


@function("%modellargestroot")
def modellargestroot(model: Model) -> float:
    """The largest modulus of the companion matrix's eigenvalues."""
    return float(np.abs(np.linalg.eigvals(modelcompanion.single(model))).max())


@function("%modelsubstect")
def modelsubstect(model: Model) -> Model:
    """An error-correction model as a VAR in levels."""
    levels = Model(list(model.members), model.lags)
    levels.covariance, levels.end = model.covariance, model.end
    return levels


@function("%parmspeek", changes=True)
def parmspeek(parmset: Parmset) -> Vector:
    """The values of a PARMSET's free parameters."""
    return Parameters(parmset).read()


@function("%parmspoke", changes=True)
def parmspoke(parmset: Parmset, values: Vector) -> float:
    """Set a PARMSET's free parameters."""
    parameters = Parameters(parmset)
    if len(values) != len(parameters.free):
        raise ArgumentError(f"there are {len(parameters.free)} parameters")
    parameters.write(values)
    return 0.0
