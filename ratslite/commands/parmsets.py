"""The variables of a PARMSET, seen as one vector."""

from functools import partial
from typing import Any

import numpy as np

from ratslite.base.array_types import Floats
from ratslite.commands.arguments import Argument
from ratslite.errors import EstimationError, RatsError
from ratslite.stats.iterative.search import Constraint
from ratslite.syntax import tree
from ratslite.values import types


class Parmset:
    """Free parameters, and the constraints that were listed with them."""

    rats_type = types.PARMSET

    def __init__(self, items: list[Argument]) -> None:
        self.items = items

    def joined(self, other: Any) -> "Parmset | None":
        return Parmset([*self.items, *other.items]) if isinstance(other, Parmset) else None


class CurrentParmset:
    parmset: Parmset | None = None


def _sides(item: Argument) -> tuple[str, Argument, Argument] | None:
    node = item.node
    if isinstance(node, tree.Assign):
        return "==", Argument(node.target, item.scope), Argument(node.value, item.scope)
    if isinstance(node, tree.Binary) and node.operator in ("==", ">=", "<=", ">", "<"):
        return node.operator, Argument(node.left, item.scope), Argument(node.right, item.scope)
    return None


def subject(item: Argument) -> Argument:
    """The parameter that an item lists, ties or bounds."""
    sides = _sides(item)
    return sides[1] if sides else item


def _is_variable(item: Argument) -> bool:
    """A variable or an element of one, and not a formula's value."""
    while isinstance(item.node, tree.Call):
        item = item.parts[0]
    variable = item.scope.find(item.name) if item.name else None
    return variable is not None and (variable.type is None or variable.type.kind != "FRML")


def _elements(item: Argument, node: tree.Node, type_: types.Type | None) -> list[Argument]:
    """The single reals in a variable, in RATS's order."""
    whole = Argument(node, item.scope)
    if type_ == types.REAL:
        return [whole]
    if type_ is None or not type_.is_array:
        raise item.error(
            f"{node} is a {type_}, and a parameter must be REAL", "start it at 1.0, not 1"
        )
    shape = whole.value().shape
    if not all(shape):
        raise item.error(f"{node} has no size", "give one with DIMENSION")
    positions = [position[::-1] for position in np.ndindex(shape[::-1])]
    if type_.is_triangular:
        positions = [(i, j) for i in range(shape[0]) for j in range(i + 1)]
    calls = (
        tree.Call(node.pos, node, [tree.Constant(node.pos, k + 1) for k in at]) for at in positions
    )
    return [element for call in calls for element in _elements(item, call, type_.holds)]


class Parameters:
    def __init__(self, parmset: Parmset | None) -> None:
        if parmset is None or not parmset.items:
            raise RatsError("there are no free parameters", "list them first: nonlin a b")
        free: dict[str, Argument] = {}
        self.ties: list[tuple[Argument, Argument]] = []
        self.constraints: list[Constraint] = []
        for item in parmset.items:
            sides, named = _sides(item), subject(item)
            is_variable = _is_variable(named)
            if sides and sides[0] == "==" and is_variable:
                self.ties.append(sides[1:])
                continue
            if sides:
                high, low = sides[:0:-1] if sides[0][0] == "<" else sides[1:]
                self.constraints.append(
                    Constraint(partial(self._slack, high, low), sides[0] == "==")
                )
            if not sides or is_variable:
                free |= {str(one): one for one in _elements(item, named.node, named.type)}
        tied = {str(target) for target, _ in self.ties}
        self.free = [element for name, element in free.items() if name not in tied]
        self.labels = tuple(map(str, self.free))

    def read(self) -> Floats:
        values = []
        for element in self.free:
            variable = element.scope.find(element.name) if element.name else None
            if variable is not None and variable.peek() is None:
                element.scope.session.warn(f"{element} has no starting value, so it starts at 0")
                element.assign(0.0)
            values.append(element.real())
            if values[-1] != values[-1]:
                raise EstimationError(
                    f"the parameter {element} is NA", "give it a starting value with COMPUTE"
                )
        return np.array(values)

    def write(self, values: Floats) -> None:
        for element, value in zip(self.free, values.tolist(), strict=True):
            element.assign(value)
        for target, source in self.ties:
            target.assign(source.value())

    def _slack(self, high: Argument, low: Argument, values: Floats) -> float:
        self.write(values)
        return high.real() - low.real()
