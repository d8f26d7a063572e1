"""Variables and arrays: declaring, sizing and computing them."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from ratslite.commands.arguments import Argument
from ratslite.commands.declaration import Body, Items, instruction
from ratslite.commands.overlays import lay_over, release_overlay
from ratslite.compiler.hot_loops import HotLoop
from ratslite.errors import RatsError
from ratslite.session.session import Session
from ratslite.syntax import tree
from ratslite.values import conversion, types
from ratslite.values.row_vectors import Row
from ratslite.workspace.variables import Variable


@instruction("compute", "compute n=10, half=n/2.0", aliases="eval ieval matrix")
def compute(session: Session, expressions: Items) -> None:
    """Evaluate expressions, separated by commas. A new variable takes its first value's type."""
    for expression in expressions:
        expression.value()


def _resize(array: Argument, sizes: list[Argument]) -> None:
    """An array that has this size already keeps its contents, which older procedures rely on."""
    scope = array.scope
    type_ = array.type or types.type_of(array.value())
    shape = tuple(size.integer() for size in sizes)
    variable = scope.find(array.name) if array.name else None
    if variable is not None:
        release_overlay(variable)
    held = variable.peek() if variable else array.value()
    try:
        if isinstance(held, Row) and len(shape) == 1:
            shape = (1, *shape)
        shape = conversion.shape_for(type_, shape, str(array))
        if not (isinstance(held, np.ndarray) and held.shape == shape):
            array.assign(conversion.sized(type_, shape, str(array), scope.session.workspace))
    except RatsError as error:
        raise scope.place(error, array.node) from None


def declared_name(item: Argument) -> Argument:
    """The name in an item such as `table(2)(3,3)`."""
    while isinstance(item.node, tree.Call):
        item = item.parts[0]
    return item


def _size_declared(item: Argument) -> list[Argument]:
    """`a(2)(3,3)` gives A two elements, and makes each 3x3. Returns the arrays that it sized."""
    if not isinstance(item.node, tree.Call) or not item.node.arguments:
        return [item]
    outer, *sizes = item.parts
    arrays = _size_declared(outer)
    if isinstance(outer.node, tree.Call):
        arrays = [element for array in arrays for element in array.elements()]
    for array in arrays:
        _resize(array, sizes)
    return arrays


def _declare_all(items: list[Argument], declare: Callable[[str], Variable]) -> None:
    for item in items:
        name = declared_name(item).name
        if name is None or name in ("%NA", "%PI"):
            raise item.error(f"a name is needed here, not {item}")
        try:
            declare(name)
        except RatsError as error:
            raise item.scope.place(error, item.node) from None
        _size_declared(item)


@instruction("declare", "declare vector[series] shocks(3)")
def declare(session: Session, statement: tree.Instruction, type_and_names: Items) -> None:
    """Declare global variables of a type, with their sizes if they are arrays.

    The types are INTEGER, REAL, COMPLEX, LABEL, STRING, EQUATION, MODEL, PARMSET and REPORT, and
    VECTOR, RECTANGULAR, SYMMETRIC, PACKED, SERIES, FRML, HASH and LIST, which hold any type in
    brackets. FUNCTION holds a function: its result is in brackets, then its parameters in
    parentheses.
    """
    assert statement.type is not None
    type_ = types.named_type(statement.type, session.workspace.own_types)
    _declare_all(type_and_names, lambda name: session.workspace.declare(name, type_))


@instruction("newtype", "newtype signs vector[integer]\ndeclare signs wanted(3)")
def newtype(session: Session, statement: tree.Instruction, name_and_type: Items) -> None:
    """Give a type a name of your own, which then serves wherever a type does."""
    assert statement.type is not None
    if len(name_and_type) != 1 or name_and_type[0].name is None:
        raise RatsError("NEWTYPE takes a name and a type", "write: newtype signs vector[integer]")
    own_types = session.workspace.own_types
    own_types[name_and_type[0].name] = types.named_type(statement.type, own_types)


@instruction("local", "procedure p\nlocal vector work(10)\nend")
def local(session: Session, statement: tree.Instruction, type_and_names: Items) -> None:
    """Declare variables that belong to one procedure or function."""
    assert statement.type is not None
    type_ = types.named_type(statement.type, session.workspace.own_types)
    if type_and_names:
        _declare_all(type_and_names, lambda name: type_and_names[0].scope.declare(name, type_))


@instruction("dimension", "declare rectangular a\ndimension a(3,2)")
def dimension(session: Session, arrays: Items) -> None:
    """Give arrays a size. Their contents are lost, unless the size stays the same."""
    for item in arrays:
        if not isinstance(item.node, tree.Call) or not item.node.arguments:
            raise item.error("DIMENSION needs a size for each array", "write: dimension a(3,2)")
        name = item.parts[0].name
        if name and item.scope.find(name) is None:
            item.scope.declare(name, types.VECTOR if len(item.parts) == 2 else types.RECTANGULAR)
        _resize(item.parts[0], item.parts[1:])


@instruction("overlay", "declare vector flat\ncompute a=%zeros(2,2)\noverlay a(1,1) with flat(4)")
def overlay(session: Session, element_with_array: Items) -> None:
    """Make an array share the storage of another array or a series, from one element on.

    Setting either changes both. A RECTANGULAR is stored by columns, and a SYMMETRIC or PACKED by
    the rows of its lower triangle. DIMENSION gives the array storage of its own again.
    """
    items = element_with_array
    if len(items) != 3 or items[1].name != "WITH" or not isinstance(items[2].node, tree.Call):
        raise RatsError("this is not an OVERLAY", "write: overlay a(1,1) with flat(4)")
    array, *sizes = items[2].parts
    if array.name is None:
        raise array.error(f"the name of an array is needed here, not {array}")
    variable = array.scope.declare(array.name, types.RECTANGULAR if sizes[1:] else types.VECTOR)
    lay_over(variable, tuple(size.integer() for size in sizes), items[0])


class _Filler:
    """Sets an array's elements row by row. A VECTOR's one index serves as both."""

    def __init__(self, element: Argument, formula: Argument, indices: tuple[Variable, ...]) -> None:
        self._store = Argument(
            tree.Assign(element.node.pos, element.node, formula.node), element.scope
        )
        self._row, self._column = indices[0], indices[-1]
        self._width = Variable("", types.INTEGER, element.scope.session.workspace)
        type_ = element.parts[0].type
        self._is_triangular = type_ is not None and type_.is_triangular
        self._hot = HotLoop(lambda: self._fill)

    def _fill(self, position: int) -> None:
        row = position // self._width.value + 1
        column = position % self._width.value + 1
        if row >= column or not self._is_triangular:
            self._column.value = column
            self._row.value = row
            self._store.value()

    def run(self, shape: tuple[int, ...]) -> None:
        self._width.value = shape[1] if len(shape) == 2 else 1
        fill = self._fill
        for position in self._hot.share(range(math.prod(shape))):
            fill(position)


_filler = lru_cache(maxsize=256)(_Filler)


@instruction("ewise", "declare rectangular a(3,3)\newise a(i,j)=1.0/(i+j)")
def ewise(session: Session, element: Argument, formula: Body) -> None:
    """Fill an array, element by element."""
    names = [part.name for part in element.parts[1:]]
    if not isinstance(element.node, tree.Call) or not names or None in names:
        raise element.error("EWISE needs an array with index variables", "write: ewise a(i,j)=i+j")
    indices = [element.scope.declare(str(name), types.INTEGER) for name in names]
    array: Any = element.parts[0].value()
    if isinstance(array, Row) and len(indices) == 1:
        array = array.ravel()
    if not isinstance(array, np.ndarray) or array.ndim != len(indices):
        raise element.error(
            f"{element.parts[0]} is {types.describe(array)}, which {element} cannot fill"
        )
    before = [index.peek() for index in indices]
    _filler(element, formula, tuple(indices)).run(array.shape)
    for index, value in zip(indices, before, strict=True):
        index.value = value or 0
