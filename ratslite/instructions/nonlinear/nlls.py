"""NLLS: non-linear least squares, instrumental variables and GMM."""

from dataclasses import replace

import numpy as np

from ratslite.base.array_types import Floats
from ratslite.commands.arguments import Argument
from ratslite.commands.declaration import Matrix, NewSeries, instruction
from ratslite.commands.parmsets import Parmset
from ratslite.compiler.formulas import Formula
from ratslite.errors import RatsError
from ratslite.estimators.delivery import Outputs
from ratslite.estimators.iteration import Iteration
from ratslite.estimators.latest import instrument_list
from ratslite.estimators.robust_options import RobustOptions, values_on
from ratslite.instructions.nonlinear.objective import (
    IGNORED_OPTIONS,
    Objective,
    warn_of_constraints,
)
from ratslite.session.estimation import WITHOUT_F, Estimation, Kind, TableLayout
from ratslite.session.session import Session
from ratslite.stats.iterative import nonlinear
from ratslite.stats.least_squares import Design
from ratslite.stats.linear import require_positive
from ratslite.values.series import Series, Term
from ratslite.workspace.spans import Span

_WITHOUT_DEPENDENT = TableLayout(
    omit=frozenset({"f", "rsquared", "rbarsq", "uncentered", "mean", "deviation"})
)


@instruction(
    "nlls",
    "nonlin a b\ncompute a=1.0, b=1.0\nfrml line y = a+b*x\nnlls(frml=line) y",
    cosmetic=IGNORED_OPTIONS,
    unbuilt="derives weight jacobian",
    topics="regression, nonlinear",
)
def nlls(
    session: Session,
    depvar: Series | None = None,
    span: Span = Span(),
    resids: NewSeries | None = None,
    *,
    frml: Formula | None = None,
    iteration: Iteration,
    parmset: Parmset | None = None,
    startup: Argument | None = None,
    reject: Argument | None = None,
    smpl: Formula | None = None,
    spread: Formula | None = None,
    instruments: bool = False,
    optimalweights: bool = False,
    wmatrix: Matrix | None = None,
    robust: RobustOptions,
    print: bool = True,
    vcv: bool = False,
    title: str | None = None,
) -> None:
    """Non-linear least squares. With * as the dependent variable, the formula is the residual.

    INSTRUMENTS gives non-linear two-stage least squares, and with OPTIMALWEIGHTS iterated GMM.
    METHOD=EVALUATE sets the results at the starting values, and prints nothing.
    """
    if frml is None:
        raise RatsError("NLLS needs its formula", "write: nlls(frml=f) y")
    is_gmm = optimalweights or wmatrix is not None
    if is_gmm and not instruments:
        raise RatsError("OPTIMALWEIGHTS and WMATRIX need the option INSTRUMENTS")
    objective = Objective(session, frml, parmset, startup, reject)
    search = replace(iteration.search(session), constraints=objective.parameters.constraints)
    extra = instrument_list(session) if instruments else []
    sample = objective.find_sample(span, smpl, [Term(depvar), *extra] if depvar else extra)
    y = session.columns([Term(depvar)], sample)[:, 0] if depvar else np.zeros(len(sample.rows))
    scale = np.ones(len(y)) if spread is None else values_on(spread, sample)
    require_positive(scale, "the variance in SPREAD")
    scale, covariance = scale**-0.5, robust.if_wanted(sample)
    of_moments = robust.on(sample) if optimalweights else None

    def residuals(beta: Floats) -> Floats:
        return (y - objective(beta) if depvar else objective(beta)) * scale

    def solve() -> Estimation:
        problem = residuals, y * scale, objective.guess, search, covariance
        if instruments:
            z = Design(session.columns(extra, sample) * scale[:, None])
            fit = nonlinear.instrumental(*problem, nonlinear.Moments(z, wmatrix, of_moments))
            family = "GMM" if is_gmm else "Nonlinear Instrumental Variables"
        else:
            fit = nonlinear.nlls(*problem)
            family = "Nonlinear Least Squares"
        return Estimation(
            replace(fit, log_jacobian=float(np.log(scale).sum())),
            sample,
            depvar,
            [],
            f"{family} - Estimation by Gauss-Newton",
            None if optimalweights else covariance,
            fit.resid / scale,
            layout=WITHOUT_F if depvar else _WITHOUT_DEPENDENT,
            kind=Kind.NONLINEAR,
            moments=of_moments,
        )

    estimation = objective.solved(solve)
    warn_of_constraints(session, search, estimation.fit.beta)
    Outputs(print and search.method != "evaluate", vcv, title).deliver(session, estimation, resids)
