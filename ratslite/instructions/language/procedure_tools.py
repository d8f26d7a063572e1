"""What procedures written in RATS use to learn about their call."""

from typing import Any

import numpy as np

from ratslite.commands.arguments import Argument
from ratslite.commands.cards import CardList, Cards
from ratslite.commands.declaration import Items, NewSeries, Output, instruction
from ratslite.errors import RatsError
from ratslite.session.session import Session
from ratslite.values import conversion, types
from ratslite.values.equations import Equation, Model
from ratslite.values.series import Series, Term
from ratslite.workspace.sampling import spread_over
from ratslite.workspace.spans import Span, workspace_range


def _require_routine(session: Session, name: str) -> None:
    if not session.depth:
        raise RatsError(f"{name} belongs inside a PROCEDURE or FUNCTION", "DECLARE makes a global")


@instruction("type", "procedure p x out\ntype series x *out\nend")
def type_(session: Session, type_and_parameters: Items) -> None:
    """Give a procedure's parameters their type. A * before a name passes it by address."""
    _require_routine(session, "TYPE")


@instruction("option", "procedure p\noption switch print 1\noption choice det 2 none constant\nend")
def option(session: Session, type_name_and_default: Items) -> None:
    """Declare a procedure's option: a SWITCH, a CHOICE, or a value of any type."""
    _require_routine(session, "OPTION")


@instruction(
    "enter",
    "declare vector[integer] list\nenter(varying) list\n# constant x{1 to 2}",
    unbuilt="sequence",
)
def enter(
    session: Session,
    variables: Items,
    values: Cards,
    *,
    varying: bool = False,
    entries: Output | None = None,
) -> None:
    """Read a card into variables, or with VARYING into one VECTOR of any length.

    With no card of its own, it reads the next card of the procedure's caller.
    """
    card = values.take("values")
    found = card.words()
    if entries is not None:
        entries.assign(len(found), types.INTEGER)
    if not varying:
        fill(variables, found, card.error)
        return
    if len(variables) != 1:
        raise RatsError("ENTER(VARYING) reads into one VECTOR")
    variables[0].assign(conversion.objects(found, (len(found),)), types.INTEGERS)


def fill(variables: list[Argument], values: list[Any], error: Any) -> None:
    """Hand out values to variables and arrays, in the order in which RATS reads them."""
    needed = sum(capacity(variable) for variable in innermost(variables))
    if needed != len(values):
        raise error(f"there are {len(values)} values for {needed} places")
    rest = iter(values)
    for variable in innermost(variables):
        if not (variable.type and variable.type.is_array):
            variable.assign(next(rest))
            continue
        array = np.zeros(variable.value().shape, dtype=object)
        triangular = variable.type.is_triangular
        for position in np.ndindex(array.shape):
            if not (triangular and position[0] < position[1]):
                array[position] = next(rest)
        variable.assign(array)


def innermost(variables: list[Argument]) -> list[Argument]:
    """The variables, with each array of arrays replaced by the arrays in it."""
    found = []
    for variable in variables:
        type_ = variable.type
        is_nested = type_ and type_.is_array and type_.holds.is_array and capacity(variable)
        found += innermost(variable.elements()) if is_nested else [variable]
    return found


def capacity(variable: Argument) -> int:
    if not (variable.type and variable.type.is_array):
        return 1
    size = len(conversion.packed(conversion.as_array(variable.value()), variable.type))
    if not size:
        raise variable.error(f"{variable} has no size", "give one with DIMENSION")
    return size


@instruction("inquire", "inquire(series=y) first last")
def inquire(
    session: Session,
    variables: Items,
    regressors: Cards,
    *,
    series: Series | None = None,
    regressorlist: bool = False,
    equation: Equation | None = None,
    model: Model | None = None,
    lastreg: bool = False,
    smpl: bool = False,
    seasonal: bool = False,
    matrix: Argument | None = None,
    valid: NewSeries | None = None,
) -> None:
    """Find a range, the seasonal span or a matrix's size.

    `first<<start` takes the parameter START if the caller gave it, and else the answer. `>>` is
    an older spelling of `<<`.
    """
    workspace = session.workspace
    targets, given = [], []
    for item in variables:
        sides = item.parts if item.joint() in ("<<", ">>") else [item]
        targets.append(sides[0])
        given.append(sides[1].integer() if len(sides) > 1 and not sides[1].omitted else None)
    span = Span(*[*given, None, None][:2])
    terms = (
        [Term(series)]
        if series
        else regressors.take("the regressors").terms()
        if regressorlist
        else []
    )
    for member in [equation] if equation else model.equations if model else []:
        terms += [*([Term(member.dependent)] if member.dependent else []), *member.terms]
    if seasonal:
        answers: tuple[int, ...] = (workspace.calendar.season,)
    elif matrix is not None:
        answers = (*conversion.as_array(matrix.value()).shape, 1)
    elif lastreg:
        answers = session.latest().sample[:2]
    elif series is not None and not series.valid_range()[1] and series.handle:
        answers = (0, 0)
    elif terms and (None in span or valid is not None):
        sample = session.gather(terms, span)[0]
        answers = (int(sample.rows[0]), int(sample.rows[-1]))
        if valid is not None:
            start, marks = spread_over(sample, np.ones(len(sample.rows)))
            valid.replace(start, np.nan_to_num(marks))
    else:
        answers = workspace_range(workspace, span)
    for target, own, answer in zip(targets, given, answers, strict=False):
        if not target.is_placeholder:
            target.assign(answer if own is None else own, types.INTEGER)


@instruction("list", "list k = y x\ngraph 2\ncards k")
def list_(session: Session, index_and_values: Items) -> None:
    """Set the values of an index. A later line `cards ...` is one card for each of them."""
    if len(index_and_values) < 2 or index_and_values[0].name is None:
        raise RatsError("LIST needs an index and its values", "write: list k = 1 to 3")
    index, *items = index_and_values
    listing = session.workspace.state(CardList)
    listing.name = str(index)
    listing.values = tuple(value for item in items for value in item.values())
