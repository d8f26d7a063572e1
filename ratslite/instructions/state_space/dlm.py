"""DLM: dynamic linear models."""

from dataclasses import replace
from typing import Literal

import numpy as np

from ratslite.base.array_types import Floats
from ratslite.commands.arguments import Argument
from ratslite.commands.declaration import Output, instruction
from ratslite.commands.parmsets import Parameters, Parmset
from ratslite.compiler.formulas import Formula
from ratslite.errors import (
    EmptySampleError,
    EstimationError,
    FunctionError,
    RatsError,
    UnsupportedError,
    counted,
)
from ratslite.estimators.delivery import Outputs
from ratslite.estimators.iteration import Iteration
from ratslite.estimators.likelihood import Likelihood
from ratslite.estimators.robust_options import RobustOptions
from ratslite.instructions.nonlinear.objective import (
    IGNORED_OPTIONS,
    estimate_parameters,
    parameters_of,
)
from ratslite.instructions.state_space import results
from ratslite.instructions.state_space.inputs import (
    Evaluated,
    Inputs,
    Terms,
    UndefinedError,
    scaled,
)
from ratslite.results import HeaderFigure, Sample
from ratslite.session.estimation import Estimation
from ratslite.session.session import Session
from ratslite.stats.state_space.filtering import Filter, NoVarianceError
from ratslite.stats.state_space.model import first_indefinite
from ratslite.syntax import tree
from ratslite.values.series import check_entries
from ratslite.workspace.sampling import require_no_gaps, store_rows
from ratslite.workspace.spans import Span, asked_range, chosen_entries, workspace_range

_NOTHING_SEEN = "the sample is empty: no entry has values for all of Y, C, MU and SV"


class _Problem:
    """The model over its range, at whatever values its parameters have now."""

    def __init__(
        self, inputs: Inputs, span: Span, smpl: Formula | None, condition: int, concentrates: bool
    ) -> None:
        workspace = inputs.session.workspace
        self.inputs, self.condition, self.concentrates = inputs, condition, concentrates
        asked, (low, high) = asked_range(workspace, span), workspace_range(workspace, span)
        check_entries(low, high)
        if low > high:
            raise EmptySampleError("the range is empty")
        if None in asked:
            low, high = inputs.usable_range(low, high, (asked.start is None, asked.end is None))
        self.sample = Sample(low, high, range(low, high + 1), workspace.calendar, asked)
        require_no_gaps(self.sample, "DLM")
        if not 0 <= condition <= high - low:
            raise RatsError(f"CONDITION must be from 0 to {high - low}, for this range")
        self._chosen = chosen_entries(workspace, low, high, smpl)

    def evaluated(self) -> Evaluated:
        return self.inputs.evaluated(self.sample.start, self.sample.end, self._chosen)

    def filtered(self, evaluated: Evaluated) -> Filter:
        try:
            return Filter(evaluated.model, evaluated.start)
        except NoVarianceError as error:
            where = self.sample.calendar.label(self.sample.start + error.row)
            hint = "check SV and SW; without SX0, EXACT or PRESAMPLE= the first state is known"
            raise UndefinedError(f"{error.message} at entry {where}", hint) from None

    def likelihoods(self, run: Filter) -> tuple[Floats, float, int]:
        """Each entry's, the scale of the variances, and the observations that count."""
        counts = np.arange(len(run.ranks)) >= self.condition
        rank = int(run.ranks @ counts)
        variance = float(np.divide(run.squares @ counts, rank)) if self.concentrates else 1.0
        terms = run.ranks * np.log(2 * np.pi * variance) + run.logdets + run.squares / variance
        return -terms * counts / 2, variance, rank

    def indefinite(self, evaluated: Evaluated) -> str:
        """Which variance is not one, if any."""
        model = evaluated.model
        matrices = {"SW": model.sw, "SV": model.sv, "SX0": evaluated.start.variance[None]}
        for name, values in matrices.items():
            if (row := first_indefinite(values)) is not None:
                where = self.sample.calendar.label(self.sample.start + row)
                return f"{name} is not symmetric and positive semi-definite at entry {where}"
        return ""


@instruction(
    "dlm",
    "nonlin q\ncompute q=0.0\n"
    "dlm(y=y,c=1.0,sv=1.0,sw=exp(q),variance=concentrated,exact,method=bfgs,type=smooth) / states\n"
    "set level = states(t)(1)",
    cosmetic=IGNORED_OPTIONS,
    unbuilt="g gain sighistory dfhistory discount pdf pscale limit free sdiscount",
    own_range="With no end given, the states run to the end of the workspace. "
    "Left-out entries count as missing.",
    topics="state space, maximum likelihood, forecasting",
)
def dlm(
    session: Session,
    span: Span,
    states: Output | None = None,
    variances: Output | None = None,
    *,
    terms: Terms,
    type: results.Pass = "filter",
    variance: Literal["known", "concentrated", "chisquared"] = "known",
    scale: bool = False,
    condition: int = 0,
    smpl: Formula | None = None,
    saved: results.Saved,
    iteration: Iteration,
    parmset: Parmset | None = None,
    reject: Argument | None = None,
    robust: RobustOptions,
    print: bool = True,
    vcv: bool = False,
    title: str | None = None,
) -> None:
    """Filter, smooth or simulate X = A X{1} + Z + F W, Y = MU + C'X + V; with METHOD=, estimate it.

    SW and SV are the variances of W and V. Each option may be a number, a matrix, a series or a
    formula. The first state is X0 with variance SX0, one entry before the start; EXACT or
    PRESAMPLE=DIFFUSE makes it unknown, and PRESAMPLE=ERGODIC stationary as far as A allows.
    `states` is a SERIES[VECTOR], read as states(t)(1), and `variances` a SERIES[SYMMETRIC]. YHAT=,
    VHAT= and SVHAT= get the predictions of Y, their errors and variances; when smoothing, VHAT= and
    WHAT= get the shocks. Sets %LOGL, and with VARIANCE=CONCENTRATED the scale in %VARIANCE.
    """
    if type == "control" or variance == "chisquared":
        raise UnsupportedError("ratslite does not have TYPE=CONTROL or VARIANCE=CHISQUARED")
    estimates = iteration.method not in (None, "solve")
    if estimates and (terms.y is None or type == "simulate"):
        raise RatsError("estimating needs Y, and does not go with TYPE=SIMULATE")
    if terms.y is not None and terms.c is None:
        raise RatsError(
            "DLM has Y and no C, so Y says nothing of the states", "for one state: c=1.0"
        )
    if terms.presample == "ergodic" and (terms.x0 or terms.sx0):
        session.warn("PRESAMPLE=ERGODIC works out the first state, so X0 and SX0 are not used")
    named = {"states": states, "variances": variances, **vars(saved)}
    targets = {name: item for name, item in named.items() if isinstance(item, Argument)}
    workspace = session.workspace
    parameters = parameters_of(session, parmset) if estimates else None
    changing = _names_of(parameters) if parameters else set()
    inputs = Inputs(session, terms, changing, {item.name or "" for item in targets.values()} - {""})
    problem = _Problem(inputs, span, smpl, condition, scale or variance == "concentrated")
    estimation = None
    if parameters is not None:
        estimation = _estimated(session, problem, parameters, reject, iteration, robust)
    evaluated = problem.evaluated()
    if fault := problem.indefinite(evaluated):
        if not estimates:
            raise EstimationError(fault)
        session.warn(f"at the estimates {fault}: constrain it, as in nonlin v>=0.0")
    run = None if type == "simulate" else problem.filtered(evaluated)
    if run is not None:
        likelihoods, factor, rank = problem.likelihoods(run)
        _warn_if_unknown(session, run, terms)
        if problem.concentrates:
            if not factor > 0:
                raise EstimationError(
                    "there are no prediction errors to estimate the variance from"
                )
            run = problem.filtered(evaluated := scaled(evaluated, factor)) if targets else run
        if estimation is not None:
            more = [HeaderFigure("rank", "Rank of Observables", rank, 0)]
            more += [
                HeaderFigure("variance", "Concentrated Variance", factor, 8)
            ] * problem.concentrates
            estimation.layout = replace(estimation.layout, more=tuple(more))
            Outputs(print, vcv, title).deliver(session, estimation)
        logl, nobs = float(likelihoods.sum()), int(np.isfinite(run.model.y).any(axis=1).sum())
        workspace.set_results(logl=logl, funcval=logl, nobs=nobs)
        if problem.concentrates:
            workspace.set_results(variance=factor)
        if saved.likelihood is not None:
            store_rows(workspace, saved.likelihood, problem.sample, np.cumsum(likelihoods))
    results.save(session, type, evaluated, run, problem.sample, targets)


def _names_of(parameters: Parameters) -> set[str]:
    items = [*parameters.free, *(target for target, _ in parameters.ties)]
    return {node.name for item in items for node in item.node.walk() if isinstance(node, tree.Name)}


def _warn_if_unknown(session: Session, run: Filter, terms: Terms) -> None:
    if terms.y is not None and np.isnan(run.model.y).all():
        raise EmptySampleError(_NOTHING_SEEN)
    if run.rest is None and (left := run.steps[-1].diffuse_after.shape[1]):
        session.warn(
            f"the data leave {counted(left, 'combination')} of the diffuse states unknown, "
            "so their values mean nothing"
        )


def _estimated(
    session: Session,
    problem: _Problem,
    parameters: Parameters,
    reject: Argument | None,
    iteration: Iteration,
    robust: RobustOptions,
) -> Estimation:
    guess = parameters.read()
    parameters.write(guess)
    initial = problem.evaluated()
    first = problem.filtered(initial)  # so that a fault at the start is named
    is_seen = np.isfinite(first.model.y).any(axis=1)
    if not is_seen.any():
        raise EmptySampleError(_NOTHING_SEEN)

    def terms(beta: Floats) -> Floats:
        parameters.write(beta)
        try:
            evaluated = problem.evaluated()
            # A likelihood with fewer observations, as a new unit root leaves, is not comparable.
            is_same = np.array_equal(np.isnan(evaluated.model.y), np.isnan(first.model.y))
            is_same &= evaluated.start.diffuse.shape == initial.start.diffuse.shape
            if is_same and not (reject is not None and reject.switch()):
                return problem.likelihoods(problem.filtered(evaluated))[0][is_seen]
        except (UndefinedError, FunctionError, np.linalg.LinAlgError):
            pass
        return np.full(is_seen.sum(), np.nan)

    entries = problem.sample.entries[is_seen]
    sample = problem.sample._replace(end=problem.sample.asked[1] or int(entries[-1]), rows=entries)
    why = "REJECT holds, or no error is left to estimate the variance from"
    model = Likelihood("DLM", terms, guess, why_undefined=why)
    return estimate_parameters(session, parameters, model, sample, iteration, robust)
