"""FIND: optimises anything that a block of instructions can compute."""

import itertools
import math
from dataclasses import replace
from typing import Literal
from weakref import WeakKeyDictionary

import numpy as np

from ratslite.base import limits
from ratslite.base.array_types import Floats
from ratslite.base.dates import Calendar
from ratslite.commands.arguments import Argument
from ratslite.commands.declaration import instruction
from ratslite.commands.parmsets import Parmset
from ratslite.errors import EstimationError, FunctionError, RatsError
from ratslite.estimators.delivery import Outputs
from ratslite.estimators.iteration import Iteration, Method
from ratslite.instructions.nonlinear.objective import (
    IGNORED_OPTIONS,
    parameters_of,
    restored_on_failure,
    warn_of_constraints,
)
from ratslite.results import NO_ROOT, UNBOUNDED, Sample
from ratslite.session.estimation import Estimation, Kind, TableLayout
from ratslite.session.joining import Block
from ratslite.session.session import Session
from ratslite.session.statements import compile_block
from ratslite.stats.fit import Convergence, Fit
from ratslite.stats.iterative.scalar import Descent, Loss
from ratslite.stats.iterative.search import Search
from ratslite.stats.optimize import free_directions
from ratslite.syntax import tree
from ratslite.values.conversion import as_vector

_BEYOND_ANY_OPTIMUM = 1e100  # times the function at the start
_NAMES = {"simplex": "Simplex", "bfgs": "BFGS", "grid": "Grid Search", "evaluate": "Evaluation"}


class _Blocks(WeakKeyDictionary[Argument, Block]):
    """So that a FIND in a loop compiles its block once."""


@instruction(
    "find",
    "nonlin m\ncompute m=0.0\nfind minimum total\n   sstats / (y-m)^4>>total\nend find",
    cosmetic=IGNORED_OPTIONS,
    topics="nonlinear",
)
def find(
    session: Session,
    statement: tree.Instruction,
    goal: Literal["maximum", "minimum", "root"],
    expression: Argument,
    *,
    method: Literal[
        "simplex", "bfgs", "genetic", "annealing", "ga", "grid", "evaluate"
    ] = "simplex",
    iterations: int = 100,
    cvcrit: float | None = None,
    pmethod: Method | None = None,
    piters: int = 0,
    grid: Argument | None = None,
    stderrs: bool = False,
    parmset: Parmset | None = None,
    print: bool = True,
    vcv: bool = False,
    title: str | None = None,
) -> None:
    """Search the parameters of NONLIN for the MAXIMUM, MINIMUM or ROOT of an expression.

    The statements down to END FIND run before each reading of it, and once more at the result. A
    value of NA rejects those parameters. STDERRS takes it for a log likelihood, or minus one.
    METHOD=GRID tries each value of GRID=, which has a VECTOR for each parameter. Sets %FUNCVAL.
    """
    if (method == "grid") != (grid is not None):
        raise RatsError("METHOD=GRID and GRID= go together")
    if stderrs and (goal == "root" or method in ("grid", "evaluate")):
        raise RatsError("STDERRS needs a search for a MAXIMUM or a MINIMUM")
    blocks = session.workspace.state(_Blocks)
    if expression not in blocks:
        blocks[expression] = compile_block(list(statement.body), expression.scope, session)
    block = blocks[expression]
    parameters = parameters_of(session, parmset)
    guess = parameters.read()
    chosen = Iteration(
        "simplex" if method == "grid" else method, iterations, cvcrit, pmethod, piters
    )
    search = replace(chosen.search(session), constraints=parameters.constraints)

    def value_at(beta: Floats) -> float:
        parameters.write(beta)
        session.depth += 1
        try:
            if block.run() is not None:
                raise RatsError("BREAK, NEXT, RETURN and GOTO cannot leave a FIND")
        finally:
            session.depth, session.current = session.depth - 1, statement
        return expression.real()

    def loss(beta: Floats) -> float:
        try:
            value = value_at(beta)
        except FunctionError:
            if beta is guess:
                raise
            return math.nan
        return abs(value) if goal == "root" else -value if goal == "maximum" else value

    with restored_on_failure(parameters, guess):
        descent = Descent(
            loss, guess if grid is None else _best_of(grid, loss, search, len(guess)), search
        )
        if not math.isfinite(at_start := loss(descent.at)):
            raise EstimationError(f"at the starting values {expression} is NA")
        how = None if grid or search.only_evaluates else _searched(descent, goal == "root")
        covariance = _covariance(session, descent) if stderrs else np.zeros((len(guess),) * 2)
        value = value_at(descent.at)
    notes: tuple[str, ...] = ()
    if how and goal == "root" and abs(value) > 100 * search.tolerance * (at_start or 1.0):
        how, notes = how._replace(converged=False), (NO_ROOT,)
    elif how and goal != "root" and abs(value) > _BEYOND_ANY_OPTIMUM * max(abs(at_start), 1.0):
        how, notes = how._replace(converged=False), (UNBOUNDED,)
    warn_of_constraints(session, search, descent.at)
    estimation = Estimation(
        Fit.of_likelihood(descent.at, covariance, 0, value, how),
        Sample(1, 0, range(0), Calendar()),
        None,
        [],
        f"FIND Optimization - Estimation by {_NAMES[method]}",
        extra_labels=parameters.labels,
        kind=Kind.SEARCH,
        parameters=parameters,
        layout=TableLayout(frozenset({"nobs"}), logl_label="Function Value", notes=notes),
    )
    Outputs(print, vcv, title).deliver(session, estimation)


def _searched(descent: Descent, is_root: bool) -> Convergence:
    search = descent.search
    if search.constraints:
        return descent.within_constraints()
    if search.simplex_first:
        descent.simplex(search.simplex_first)
        descent.iterations = 0
    if search.method == "simplex" or is_root:  # whose absolute value has a kink there
        return descent.simplex(search.iterations)
    return descent.quasi_newton()


def _covariance(session: Session, descent: Descent) -> Floats:
    free = free_directions(descent.search, descent.at)
    curvature = descent.curvature(free if descent.search.constraints else None)
    if curvature is not None:
        return curvature.covariance
    session.warn("there are no standard errors: the function is flat or not smooth at the result")
    return np.full((len(descent.at),) * 2, np.nan)


def _best_of(grid: Argument, loss: Loss, search: Search, count: int) -> Floats:
    held = np.asarray(grid.value())
    axes = [as_vector(one) for one in held.flat] if held.dtype == object else [grid.vector()]
    if len(axes) != count or not 0 < math.prod(map(len, axes)) <= limits.ARRAY_ELEMENTS:
        raise grid.error(f"GRID needs some values for each of the {count} parameters")
    points = (np.array(point) for point in itertools.product(*axes))
    return min(
        points, key=lambda at: np.nan_to_num(loss(at), nan=np.inf) if search.allows(at) else np.inf
    )
