"""The latest estimates and instruments, as the program has left them."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ratslite.base.array_types import Floats
from ratslite.commands.arguments import Argument
from ratslite.errors import EstimationError
from ratslite.session.session import Session
from ratslite.stats.fit import Fit
from ratslite.values.series import Term


def function_of_coefficients(
    session: Session, expressions: list[Argument]
) -> Callable[[Floats], Floats]:
    """Expressions in %BETA, or in a non-linear model's parameters, as a function of a vector."""
    latest = session.latest()
    beta = session.workspace.find("%BETA")
    assert beta is not None

    def evaluate(coefficients: Floats) -> Floats:
        held, parameters = beta.value, latest.parameters
        before = parameters.read() if parameters else None
        try:
            beta.value = coefficients
            if parameters:
                parameters.write(coefficients)
            return np.array([expression.real() for expression in expressions])
        finally:
            beta.value = held
            if parameters and before is not None:
                parameters.write(before)

    return evaluate


def as_left(session: Session, form: str | None = None) -> Fit:
    """The latest fit, with %BETA, %XX, %SEESQ and %NDF as the program has left them.

    A changed %XX is the covariance matrix itself where the chi-squared form is asked for.
    """
    fit, result = session.latest().fit, session.workspace.result
    beta, xx = result("beta"), result("xx")
    if xx.shape != (len(beta),) * 2:
        sizes = f"%BETA has {len(beta)} elements, but %XX is {len(xx)}x{len(xx)}"
        raise EstimationError(sizes, "the program has changed one of them")
    changed: dict[str, Any] = {}
    if not np.array_equal(beta, fit.beta, equal_nan=True):
        changed["beta"] = beta.copy()
    # %XX holds the lower triangle, and rounding can make the fit's upper one differ.
    if not np.array_equal(np.tril(xx), np.tril(fit.xx), equal_nan=True):
        changed |= {"xx": xx.copy(), "asymptotic": fit.asymptotic or form == "chisquared"}
    if result("ndf") != fit.ndf:
        changed["dfc"] = fit.nobs - fit.rank - result("ndf")
    if not fit.asymptotic and (result("seesq") != fit.seesq or "dfc" in changed):
        changed["given_seesq"] = result("seesq")
    return replace(fit, **changed) if changed else fit


class Instruments(list[Term]):
    """The list that INSTRUMENTS has set."""


def instrument_list(session: Session) -> list[Term]:
    terms = session.workspace.state(Instruments)
    if not terms:
        raise EstimationError("there are no instruments", "list them first: instruments constant z")
    return terms
