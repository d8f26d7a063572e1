"""SUR: linear equations estimated together."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ratslite.base.array_types import Floats
from ratslite.commands.arguments import Argument
from ratslite.commands.cards import Cards
from ratslite.commands.declaration import Items, Output, abbreviated, instruction
from ratslite.compiler.formulas import Formula
from ratslite.errors import RatsError
from ratslite.estimators.delivery import warn_collinear, warn_if_weak
from ratslite.estimators.iteration import Iteration
from ratslite.estimators.robust_options import RobustOptions
from ratslite.instructions.systems import shared
from ratslite.instructions.systems.shared import SystemOptions
from ratslite.results import Sample, Section
from ratslite.session.estimation import Estimation, Kind, TableLayout
from ratslite.session.session import Session
from ratslite.stats.fit import Fit, require_rows
from ratslite.stats.least_squares import Design
from ratslite.stats.systems import linear
from ratslite.stats.systems.weights import Plan, SystemFit
from ratslite.values import types
from ratslite.values.conversion import as_integer
from ratslite.values.equations import Equation, Model, coefficient_matrix
from ratslite.values.series import Series, Term
from ratslite.workspace.sampling import store_rows
from ratslite.workspace.spans import Span


class Member(NamedTuple):
    equation: Equation
    resids: Series | None = None
    coeffs: Series | None = None


@instruction(
    "sur",
    "equation one y\n# constant x\nequation two z\n# constant x{1}\nsur 2\n# one\n# two",
    cosmetic="trace",
    unbuilt="spread weight cmom create",
    topics="systems, regression, endogeneity",
)
def sur(
    session: Session,
    count: int | None = None,
    span: Span = Span(),
    equate: Items | None = None,
    *,
    equations: Cards,
    model: Model | None = None,
    options: SystemOptions,
    iterations: int = 0,
    cvcrit: float | None = None,
    smpl: Formula | None = None,
    robust: RobustOptions,
    coeffs: Output | None = None,
    sigma: bool = True,
) -> None:
    """Seemingly unrelated regressions; with INSTRUMENTS, three-stage least squares.

    Each card is `# equation resids coeffs`, of which the last two may be left out; MODEL= replaces
    the cards. `sur 2 / equate 2 3` makes the second and third coefficients the same in every
    equation. There is one step of GLS unless ITERATIONS= allows more, and CV= supplies the
    covariance matrix. ZUDEP gives GMM. %BETA is stacked, and the equations keep their estimates.
    """
    members = _members(count, equations, model)
    dependents = Model([member.equation for member in members]).dependents
    lists = [member.equation.terms for member in members]
    extra = options.instrument_terms(session)
    needed = list(
        dict.fromkeys([*map(Term, dependents), *(t for one in lists for t in one), *extra])
    )
    sample, data = session.gather(needed, span, smpl)

    def columns(terms: list[Term]) -> Floats:
        return data[:, [needed.index(term) for term in terms]]

    y, regressors = columns(list(map(Term, dependents))), list(map(columns, lists))
    require_rows(len(y), max(map(len, lists)), "an equation")
    plan = options.plan(columns(extra), sample, robust, max(iterations, 1), iterations or 100)
    names, equated = [one.label for one in dependents], _equated(equate, lists)
    tolerance = Iteration(cvcrit=cvcrit).search(session).tolerance
    with shared.naming(names):
        found = linear.estimate(y, regressors, equated, plan, tolerance)
    fits = _equation_fits(found, y, regressors, sample)
    estimation = Estimation(
        shared.as_fit(found, plan),
        sample,
        None,
        [term for terms in lists for term in terms],
        f"Linear Systems - Estimation by {_method(plan)}",
        kind=Kind.SYSTEM,
        instruments=extra,
        layout=TableLayout(sections=_sections(names, fits)),
    )
    is_dropped = np.diag(found.covariance) == 0
    warn_collinear(session, np.array(estimation.labels)[is_dropped].tolist())
    for terms, fit, x in zip(lists, fits, regressors, strict=True) if plan.instruments else ():
        warn_if_weak(
            session, replace(fit, design=Design(x), instruments=plan.instruments), terms, None
        )
    covariance = shared.deliver(session, estimation, found, plan, options)
    if options.print and sigma:
        shared.show_covariance(session, names, covariance)
    for member, dependent, fit in zip(members, dependents, fits, strict=True):
        _store(session, member, Estimation(fit, sample, dependent, member.equation.terms))
    if coeffs is not None:
        coeffs.assign(coefficient_matrix([fit.beta for fit in fits]), types.RECTANGULAR)
    if model is not None:
        model.covariance, model.end = covariance, sample.end


def _members(count: int | None, cards: Cards, model: Model | None) -> list[Member]:
    if model is not None:
        estimated = Model(model.stochastic)
        members = [Member(one) for one in estimated.equations]
    elif count is None:
        raise RatsError(
            "SUR needs the number of equations, or MODEL=", "write: sur 2, then a card each"
        )
    else:
        members = []
        for _ in range(count):
            card = cards.take("an equation")
            named, *outputs = card.slots(3, "equation resids coeffs")
            assert named is not None
            targets = (item.new_series() if item else None for item in outputs)
            members.append(Member(named.typed(types.EQUATION), *targets))
    if not members or not all(member.equation.terms for member in members):
        raise RatsError("SUR needs at least one equation, and a regressor in each")
    if any(len(member.equation.moving_average) for member in members):
        raise RatsError("SUR cannot estimate moving average terms")
    return members


def _equated(items: list[Argument] | None, lists: list[list[Term]]) -> list[int]:
    if not items:
        return []
    if not abbreviated(items[0].name or "", ["EQUATE"]) or len(items) < 2:
        raise items[0].error(
            "after its range SUR takes EQUATE and positions", "write: sur 2 / equate 2"
        )
    positions = sorted({as_integer(value) for item in items[1:] for value in item.values()})
    if not 1 <= positions[0] <= positions[-1] <= (shortest := min(map(len, lists))):
        raise items[1].error(
            f"EQUATE takes positions from 1 to {shortest}, which every equation has"
        )
    return [position - 1 for position in positions]


def _method(plan: Plan) -> str:
    if plan.instruments is None:
        return "Seemingly Unrelated Regressions"
    return "GMM" if plan.general or plan.given is not None else "Three-Stage Least Squares"


def _equation_fits(
    found: SystemFit, y: Floats, regressors: list[Floats], sample: Sample
) -> list[Fit]:
    fits, first = [], 0
    for x, values, resid in zip(regressors, y.T, found.resid.T, strict=True):
        own = slice(first, first := first + x.shape[1])
        xx = found.covariance[own, own]
        rank = int(np.count_nonzero(np.diag(xx)))
        fit = Fit(found.beta[own], xx, len(y), rank, values, resid, asymptotic=True)
        fits.append(replace(fit, times=sample.times, given_seesq=fit.rss / len(y)))
    return fits


def _sections(names: list[str], fits: list[Fit]) -> tuple[Section, ...]:
    sections = []
    for number, (name, fit) in enumerate(zip(names, fits, strict=True), 1):
        figures = {"mean": fit.mean, "deviation": math.sqrt(fit.variance)}
        figures |= {"see": math.sqrt(fit.seesq), "rss": fit.rss, "durbin": fit.durbin}
        unique = name if names.count(name) == 1 else f"{name}[{number}]"
        sections.append(Section(unique, f"Dependent Variable {name}", len(fit.beta), figures))
    return tuple(sections)


def _store(session: Session, member: Member, own: Estimation) -> None:
    own.fill(member.equation)
    if member.resids is not None:
        store_rows(session.workspace, member.resids, own.sample, own.resid)
    if member.coeffs is not None:
        member.coeffs.replace(1, own.fit.beta)
