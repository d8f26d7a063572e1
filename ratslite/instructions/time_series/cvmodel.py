"""CVMODEL: a structural model of a covariance matrix."""

from dataclasses import replace
from typing import Literal

import numpy as np

from ratslite.base.array_types import Floats
from ratslite.base.dates import Calendar
from ratslite.commands.arguments import Argument
from ratslite.commands.declaration import Matrix, Output, instruction
from ratslite.commands.parmsets import Parameters, Parmset
from ratslite.compiler.matrix_paths import MatrixPath
from ratslite.errors import EstimationError, FunctionError, RatsError, UnsupportedError, counted
from ratslite.estimators.delivery import Outputs
from ratslite.estimators.iteration import Iteration
from ratslite.estimators.likelihood import Likelihood
from ratslite.estimators.robust_options import RobustOptions
from ratslite.instructions.nonlinear.objective import (
    IGNORED_OPTIONS,
    estimate_parameters,
    parameters_of,
)
from ratslite.results import HeaderFigure, Sample, TestResult
from ratslite.session.estimation import Estimation
from ratslite.session.session import Session
from ratslite.stats.distributions import Statistic
from ratslite.stats.systems.structural import Structure
from ratslite.values import types


@instruction(
    "cvmodel",
    "vcv(noprint)\n# y x\nnonlin b\ncompute b=0.0\ncvmodel(a=||1.0,0.0|-b,1.0||,factor=f) %sigma",
    cosmetic=IGNORED_OPTIONS,
    unbuilt="pdf",
    topics="var, maximum likelihood",
)
def cvmodel(
    session: Session,
    sigma: Matrix,
    afrml: Argument | None = None,
    bfrml: Argument | None = None,
    *,
    a: Argument | None = None,
    b: Argument | None = None,
    v: Argument | None = None,
    dmatrix: Literal["concentrated", "identity", "marginalized"] = "concentrated",
    obs: int | None = None,
    dfc: int = 0,
    factor: Output | None = None,
    dvector: Output | None = None,
    iteration: Iteration,
    parmset: Parmset | None = None,
    startup: Argument | None = None,
    reject: Argument | None = None,
    print: bool = True,
    vcv: bool = False,
    title: str | None = None,
) -> None:
    """Estimate A u = B v for residuals u of covariance `sigma`, and uncorrelated shocks v.

    A and B are formulas in the parameters of NONLIN, and the identity if left out. The shocks'
    variances are estimated too, unless DMATRIX=IDENTITY makes them one, or V= gives their matrix.
    OBS= is the number of residuals, by default %NOBS. FACTOR= gets the effects of shocks of one
    standard deviation, for IMPULSE and ERRORS. An overidentified model is tested.
    """
    if dmatrix == "marginalized":
        raise UnsupportedError("ratslite does not have DMATRIX=MARGINALIZED")
    items = {
        name: item for name, item in {"A": a or afrml, "B": b or bfrml, "V": v}.items() if item
    }
    if not items:
        raise RatsError("CVMODEL needs a formula for A, B or V", "write: cvmodel(a=afrml) %sigma")
    count = (session.workspace.result("nobs") if obs is None else obs) - dfc
    parameters = parameters_of(session, parmset)
    guess = parameters.read()
    structure = Structure(sigma, count, dmatrix == "concentrated" and v is None, len(guess))
    if startup is not None:
        startup.value()  # it may make the variables that the formulas name
    paths = {name: MatrixPath(item.node, item.scope) for name, item in items.items()}

    def matrices(beta: Floats) -> dict[str, Floats]:
        parameters.write(beta)
        if startup is not None:
            startup.value()
        found = {name: path.at(1) for name, path in paths.items()}
        for name, matrix in found.items():
            if matrix.shape != sigma.shape:
                sizes = f"{types.size_of(matrix)}, and the covariance matrix {types.size_of(sigma)}"
                raise RatsError(f"{name} is {sizes}")
        return found

    def terms(beta: Floats) -> Floats:
        try:
            values = structure.terms(matrices(beta))
        except FunctionError:
            return np.full(structure.rows, np.nan)
        return values * np.nan if reject is not None and reject.switch() else values

    if not np.isfinite(structure.terms(matrices(guess))).all():
        hint = "with DMATRIX=IDENTITY, start the diagonal above zero"
        raise EstimationError(
            f"at the starting values {' or '.join(items)} is singular or NA", hint
        )
    name = "Covariance Model-" + (
        "Concentrated Likelihood" if structure.concentrates else "Likelihood"
    )
    model = Likelihood(name, terms, guess)
    # The rows of `structure` are not the data, so their scores cannot give standard errors.
    iteration = replace(iteration, method="bfgs") if iteration.method == "bhhh" else iteration
    rows = Sample(1, structure.rows, range(1, structure.rows + 1), Calendar())
    estimation = estimate_parameters(session, parameters, model, rows, iteration, RobustOptions())
    impacts, variances = structure.factor(matrices(estimation.fit.beta))
    test = _lay_out(session, estimation, structure, parameters)
    Outputs(print, vcv, title).deliver(session, estimation)
    if test is not None:
        session.report(TestResult(test), show=False)
    if factor is not None:
        factor.assign(impacts, types.RECTANGULAR)
    if dvector is not None:
        dvector.assign(variances, types.VECTOR)


def _lay_out(
    session: Session, estimation: Estimation, structure: Structure, parameters: Parameters
) -> Statistic | None:
    """Returns the test of the overidentifying restrictions, if there are any."""
    count, fit = structure.count, estimation.fit
    estimation.fit = replace(fit, nobs=count)
    estimation.sample = Sample(1, count, range(1, count + 1), Calendar())
    more = [HeaderFigure("unrestricted", "Log Likelihood Unrestricted", structure.unrestricted, 5)]
    free = len(fit.beta) - sum(one.is_equality for one in parameters.constraints)
    surplus, gap, test = structure.moments - free, structure.unrestricted - fit.logl, None
    if surplus < 0:
        session.warn(
            f"the model is not identified: it has {counted(free, 'parameter')}, "
            f"and the covariance matrix can tell {structure.moments}"
        )
    elif surplus:
        test = Statistic(2 * gap, "Chi-Squared", (surplus,))
        more.append(HeaderFigure("overidentification", "Chi-Squared({})", test))
    elif gap > 1e-4 and estimation.has_converged:
        session.warn("a just identified model should fit exactly: try other starting values")
    estimation.layout = replace(estimation.layout, more=tuple(more), nobs_label="Observations")
    return test
