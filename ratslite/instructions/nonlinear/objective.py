"""Functions of free parameters, and what the instructions that estimate those share."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple, Protocol

import numpy as np

from ratslite.base.array_types import Array, Floats
from ratslite.commands.arguments import Argument
from ratslite.commands.parmsets import CurrentParmset, Parameters, Parmset
from ratslite.compiler.formulas import Formula
from ratslite.errors import EmptySampleError, EstimationError, FunctionError
from ratslite.estimators.iteration import Iteration
from ratslite.estimators.likelihood import Likelihood, estimate_likelihood
from ratslite.estimators.robust_options import RobustOptions
from ratslite.results import Sample
from ratslite.session.estimation import Estimation
from ratslite.session.session import Session
from ratslite.stats.fit import require_rows
from ratslite.stats.iterative.search import Search
from ratslite.values.series import Term, lagged
from ratslite.workspace.spans import Span, asked_range, chosen_entries, workspace_range

_ENTRIES_EXPLAINED = 1000


class _Failure(NamedTuple):
    entry: int
    term: str
    is_missing_data: bool


class Evaluated(Protocol):
    """A formula, or several that give a column each."""

    def values(self, low: int, high: int) -> Floats: ...
    def missing_part(self, entry: int) -> tuple[str, bool]: ...


class Objective:
    """A formula over the usable entries, as a function of the parameters."""

    def __init__(
        self,
        session: Session,
        formula: Evaluated,
        parmset: Parmset | None,
        start: Argument | None,
        reject: Argument | None,
    ) -> None:
        self.session, self.formula, self.setup, self.reject = session, formula, start, reject
        self.parameters = parameters_of(session, parmset)
        self.guess = self.parameters.read()

    def find_sample(self, span: Span, smpl: Formula | None, needed: list[Term]) -> Sample:
        """The entries at which the formula can be computed at the starting values."""
        workspace = self.session.workspace
        self.start, self.end = workspace_range(workspace, span)
        if self.start > self.end:
            raise EmptySampleError("the sample is empty")
        wanted = chosen_entries(workspace, self.start, self.end, smpl)
        wanted = np.full(self.end - self.start + 1, True) if wanted is None else wanted
        for series, lag in needed:
            values = lagged(series, lag, self.start, self.end, workspace.calendar.panel)
            wanted = wanted & ~np.isnan(values)
        self._shape: tuple[int, ...] = wanted.shape
        first = self.every(self.guess)
        self._shape = first.shape
        self.used = wanted & np.isfinite(first).reshape(len(wanted), -1).all(axis=1)
        entries = np.flatnonzero(self.used) + self.start
        asked = asked_range(workspace, span)
        self._account_for(self._failures(wanted & ~self.used), entries, asked)
        require_rows(len(entries) * first.size // len(first), len(self.guess), "the model")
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
            return np.full(self._shape, np.nan)
        return self.formula.values(self.start, self.end)

    def __call__(self, beta: Floats) -> Floats:
        try:
            return self.every(beta)[self.used]
        except FunctionError:  # it had a value at the start, so these parameters are to blame
            return np.full(self._shape, np.nan)[self.used]

    def solved(self, solve: Callable[[], Estimation]) -> Estimation:
        """Leaves the parameters at the estimates, or where they were if there are none."""
        with restored_on_failure(self.parameters, self.guess):
            estimation = solve()
        self.every(estimation.fit.beta)
        estimation.extra_labels, estimation.parameters = self.parameters.labels, self.parameters
        return estimation


def parameters_of(session: Session, parmset: Parmset | None) -> Parameters:
    """Those of PARMSET=, or else of the latest NONLIN."""
    return Parameters(parmset or session.workspace.state(CurrentParmset).parmset)


@contextmanager
def restored_on_failure(parameters: Parameters, guess: Floats) -> Iterator[None]:
    try:
        yield
    except BaseException:
        parameters.write(guess)
        raise


def estimate_parameters(
    session: Session,
    parameters: Parameters,
    model: Likelihood,
    sample: Sample,
    iteration: Iteration,
    robust: RobustOptions,
) -> Estimation:
    """Of a likelihood that is no formula. It leaves the parameters at the estimates."""
    model = replace(
        model, labels=parameters.labels, constraints=parameters.constraints, must_be_identified=True
    )
    with restored_on_failure(parameters, model.start):
        estimation = estimate_likelihood(session, model, sample, iteration, robust)
    search = replace(iteration.search(session), constraints=parameters.constraints)
    warn_of_constraints(session, search, estimation.fit.beta)
    parameters.write(estimation.fit.beta)
    estimation.parameters = parameters
    return estimation


def warn_of_constraints(session: Session, search: Search, beta: Floats) -> None:
    if search.only_evaluates:
        return
    if not search.allows(beta):
        session.warn("no values were found that meet every constraint: do they contradict?")
    elif any(one.binds(beta) and not one.is_equality for one in search.constraints):
        session.warn("the estimates lie on a bound, and the standard errors take it as fixed")


IGNORED_OPTIONS = "subiterations trace recursive hessian"
