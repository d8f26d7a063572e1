"""Non-linear least squares and maximum likelihood, from formulas."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ratslite.base.array_types import Array, Floats
from ratslite.commands.arguments import Argument
from ratslite.commands.declaration import Matrix, NewSeries, instruction
from ratslite.commands.parmsets import CurrentParmset, Parameters, Parmset
from ratslite.compiler.formulas import Formula
from ratslite.errors import EstimationError, RatsError, listed
from ratslite.estimators.delivery import Outputs
from ratslite.estimators.iteration import METHOD_NAMES, Iteration
from ratslite.estimators.latest import instrument_list
from ratslite.estimators.robust_options import RobustOptions, values_on
from ratslite.results import Sample
from ratslite.session.estimation import Estimation
from ratslite.session.session import Session
from ratslite.stats import optimize
from ratslite.stats.fit import Fit, require_rows
from ratslite.stats.iterative import nonlinear
from ratslite.stats.iterative.search import Search
from ratslite.stats.least_squares import Design
from ratslite.stats.linear import require_positive
from ratslite.values.series import Series, Term, lagged
from ratslite.workspace.sampling import store_rows
from ratslite.workspace.spans import Span, asked_range, chosen_entries, workspace_range

_ENTRIES_EXPLAINED = 1000


class _Failure(NamedTuple):
    entry: int
    term: str
    is_missing_data: bool


class _Objective:
    """A formula over the usable entries, as a function of the parameters."""

    def __init__(
        self,
        session: Session,
        formula: Formula,
        parmset: Parmset | None,
        start: Argument | None,
        reject: Argument | None,
    ) -> None:
        self.session, self.formula, self.setup, self.reject = session, formula, start, reject
        self.parameters = Parameters(parmset or session.workspace.state(CurrentParmset).parmset)
        self.guess = self.parameters.read()

    def find_sample(self, span: Span, smpl: Formula | None, needed: list[Term]) -> Sample:
        """The entries at which the formula can be computed at the starting values."""
        workspace = self.session.workspace
        self.start, self.end = workspace_range(workspace, span)
        if self.start > self.end:
            raise EstimationError("the sample is empty")
        wanted = chosen_entries(workspace, self.start, self.end, smpl)
        wanted = np.full(self.end - self.start + 1, True) if wanted is None else wanted
        for series, lag in needed:
            values = lagged(series, lag, self.start, self.end, workspace.calendar.panel)
            wanted = wanted & ~np.isnan(values)
        self.used = wanted & np.isfinite(self.every(self.guess))
        entries, asked = np.flatnonzero(self.used) + self.start, asked_range(workspace, span)
        self._account_for(self._failures(wanted & ~self.used), entries, asked)
        require_rows(len(entries), len(self.guess), "the model")
        return Sample(
            asked.start or int(entries[0]),
            asked.end or int(entries[-1]),
            entries,
            workspace.calendar,
            asked,
        )

    def _failures(self, failed: Array) -> list[_Failure]:
        """Why entries failed: all of them or, if they are many, first those that start a run."""
        entries = np.flatnonzero(failed) + self.start
        continues_run = np.diff(entries, prepend=-1) == 1
        examined = entries[np.argsort(continues_run, kind="stable")[:_ENTRIES_EXPLAINED]]
        found = [_Failure(at, *self.formula.missing_part(at)) for at in sorted(examined.tolist())]
        self.every(self.guess)  # looking for the causes ran the formula's side effects out of order
        return found

    def _account_for(self, failures: list[_Failure], entries: Array, asked: Span) -> None:
        """Missing data are skipped. Any other NA may narrow a default range, not a given one."""
        undefined = [failure for failure in failures if not failure.is_missing_data]
        if failures and len(entries) <= len(self.guess):
            raise self._error((undefined or failures)[0])
        if not undefined:
            return
        if asked != Span():
            # After a given start, NAs to the end are as a rule a recursion that broke down.
            first = asked.start or entries[0]
            if inside := [failure for failure in undefined if failure.entry >= first]:
                raise self._error(inside[0])
        self.session.warn(
            f"{self._described(undefined[0])}: such entries are left out, and {len(entries)} remain"
        )

    def _described(self, failure: _Failure) -> str:
        where = self.session.workspace.calendar.label(failure.entry)
        cause = f"because {failure.term} is NA"
        return f"at the starting values the formula is NA at entry {where}, {cause}"

    def _error(self, failure: _Failure) -> EstimationError:
        if failure.is_missing_data:
            hint = "start the range later, or SET the series first"
        else:
            hint = "choose other starting values, or leave the entry out with the range or SMPL="
        return EstimationError(self._described(failure), hint)

    def every(self, beta: Floats) -> Floats:
        self.parameters.write(beta)
        if self.setup is not None:
            self.setup.value()
        if self.reject is not None and self.reject.switch():
            return np.full(self.end - self.start + 1, np.nan)
        return self.formula.values(self.start, self.end)

    def __call__(self, beta: Floats) -> Floats:
        return self.every(beta)[self.used]

    def solved(self, solve: Callable[[], Estimation]) -> Estimation:
        """Leaves the parameters at the estimates, or where they were if there are none."""
        try:
            estimation = solve()
        except BaseException:
            self.parameters.write(self.guess)
            raise
        self.every(estimation.fit.beta)
        estimation.extra_labels, estimation.parameters = self.parameters.labels, self.parameters
        return estimation


def _warn_of_idle_parameters(session: Session, estimation: Estimation) -> None:
    errors = zip(estimation.labels, estimation.fit.stderrs, strict=True)
    if idle := [label for label, error in errors if error == 0]:
        session.warn(f"not estimated, for lack of a separate effect on the formula: {listed(idle)}")


def _warn_of_constraints(session: Session, search: Search, beta: Floats) -> None:
    if search.only_evaluates:
        return
    if not search.allows(beta):
        session.warn("no values were found that meet every constraint: do they contradict?")
    elif any(one.binds(beta) and not one.is_equality for one in search.constraints):
        session.warn("the estimates lie on a bound, and the standard errors take it as fixed")


_IGNORED = "subiterations trace recursive hessian"


@instruction(
    "maximize",
    "nonlin m v\ncompute m=0.0, v=1.0\nfrml logl = %logdensity(v,y-m)\nmaximize logl",
    cosmetic=_IGNORED,
    unbuilt="derives weight",
    topics="nonlinear, maximum likelihood",
)
def maximize(
    session: Session,
    formula: Formula,
    span: Span,
    values: NewSeries | None = None,
    *,
    iteration: Iteration,
    parmset: Parmset | None = None,
    startup: Argument | None = None,
    reject: Argument | None = None,
    smpl: Formula | None = None,
    robust: RobustOptions,
    outputs: Outputs,
) -> None:
    """Maximise the sum of a formula over the entries. Sets %FUNCVAL and %CONVERGED.

    STARTUP= is evaluated before each pass, and REJECT= rules out parameter values.
    """
    objective = _Objective(session, formula, parmset, startup, reject)
    search = replace(iteration.search(session), constraints=objective.parameters.constraints)
    sample = objective.find_sample(span, smpl, [])
    covariance = robust.if_wanted(sample)

    def solve() -> Estimation:
        found = optimize.maximize(objective, objective.guess, search, covariance)
        fit = Fit.of_likelihood(
            found.beta, found.covariance, len(sample.rows), found.value, found.how
        )
        title = f"MAXIMIZE - Estimation by {METHOD_NAMES.get(search.method, 'BFGS')}"
        return Estimation(fit, sample, None, [], title, covariance, kind="likelihood")

    estimation = objective.solved(solve)
    if search.method != "simplex" and not (search.only_evaluates or search.constraints):
        _warn_of_idle_parameters(session, estimation)
    _warn_of_constraints(session, search, estimation.fit.beta)
    if values is not None:
        store_rows(session.workspace, values, sample, objective(estimation.fit.beta))
    outputs.deliver(session, estimation)


@instruction(
    "nlls",
    "nonlin a b\ncompute a=1.0, b=1.0\nfrml line y = a+b*x\nnlls(frml=line) y",
    cosmetic=_IGNORED,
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
    objective = _Objective(session, frml, parmset, startup, reject)
    search = replace(iteration.search(session), constraints=objective.parameters.constraints)
    extra = instrument_list(session) if instruments else []
    sample = objective.find_sample(span, smpl, [Term(depvar), *extra] if depvar else extra)
    y = session.columns([Term(depvar)], sample)[:, 0] if depvar else np.zeros(len(sample.rows))
    scale = np.ones(len(y)) if spread is None else values_on(spread, sample)
    require_positive(scale, "the variance in SPREAD")
    scale, covariance = scale**-0.5, robust.if_wanted(sample)

    def residuals(beta: Floats) -> Floats:
        return (y - objective(beta) if depvar else objective(beta)) * scale

    def solve() -> Estimation:
        problem = residuals, y * scale, objective.guess, search, covariance
        if instruments:
            z = Design(session.columns(extra, sample) * scale[:, None])
            moments = nonlinear.Moments(z, wmatrix, robust.on(sample) if optimalweights else None)
            fit = nonlinear.instrumental(*problem, moments)
            family = "GMM" if is_gmm else "Nonlinear Instrumental Variables"
        else:
            fit, family = nonlinear.nlls(*problem), "Nonlinear Least Squares"
        omitted = (
            {"f"} if depvar else {"f", "rsquared", "rbarsq", "uncentered", "mean", "deviation"}
        )
        return Estimation(
            replace(fit, log_jacobian=float(np.log(scale).sum())),
            sample,
            depvar,
            [],
            f"{family} - Estimation by Gauss-Newton",
            None if optimalweights else covariance,
            fit.resid / scale,
            table_options={"omit": frozenset(omitted)},
            kind="nonlinear",
        )

    estimation = objective.solved(solve)
    _warn_of_constraints(session, search, estimation.fit.beta)
    Outputs(print and search.method != "evaluate", vcv, title).deliver(session, estimation, resids)
