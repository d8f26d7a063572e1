"""OVERLAY: an array that shares the storage of another array or of a series.

Triangles are stored whole here, so the two cannot share memory. Instead the overlaid variable is
read afresh from its base each time, and whatever is written to it is passed on to the base.
"""

from typing import Any

import numpy as np

from ratslite.base.array_types import Array
from ratslite.commands.arguments import Argument
from ratslite.errors import RatsError
from ratslite.syntax import tree
from ratslite.values import conversion, subscripts, types
from ratslite.values.series import Series, check_entries
from ratslite.values.types import Type
from ratslite.workspace.variables import Variable


def _storage(shape: tuple[int, ...], type_: Type | None) -> tuple[Array, ...]:
    """The subscripts of the stored elements, in RATS's order."""
    if type_ and type_.is_triangular:
        return np.tril_indices(shape[0])
    return np.unravel_index(np.arange(np.prod(shape)), np.maximum(shape, 1).tolist(), order="F")


def _put(array: Array, places: tuple[Array, ...], values: Array, type_: Type | None) -> None:
    array[places] = values
    if type_ and type_.kind == "SYMMETRIC":
        array[places[::-1]] = values


class _SeriesBase:
    def __init__(self, series: Series, entry: int, count: int) -> None:
        check_entries(entry, entry + count - 1)
        self.series, self.entry, self.count, self.holds = series, entry, count, types.REAL

    def read(self) -> Array:
        return self.series.window(self.entry, self.entry + self.count - 1)

    def write(self, values: Array) -> None:
        self.series.write(self.entry, values)


class _ArrayBase:
    def __init__(self, array: Argument, at: list[Argument], count: int) -> None:
        held, self.name = array.value(), str(array)
        position = subscripts.position(held, self.name, [index.integer() for index in at])
        self.type = array.type or types.type_of(held)
        self.shape = held.shape
        self.holds = self.type.holds
        # A variable is followed through later assignments; an element's subscripts may move on.
        self._array = array.value if array.name else lambda: held
        stored = _storage(self.shape, self.type)
        if self.type.is_triangular:
            position = (max(position), min(position))
        first = int((np.column_stack(stored) == position).all(axis=1).argmax())
        if (left := len(stored[0]) - first) < count:
            raise RatsError(f"{self.name} has {left} elements from there on, not {count}")
        self.places = tuple(indices[first : first + count] for indices in stored)

    def _current(self) -> Array:
        array: Array = self._array()
        if array.shape != self.shape:
            raise RatsError(f"{self.name} has changed its size since it was overlaid")
        return array

    def read(self) -> Array:
        return np.asarray(self._current()[self.places])

    def write(self, values: Array) -> None:
        _put(self._current(), self.places, values, self.type)


class _Window(np.ndarray[Any, Any]):
    """One reading of an overlaid array. Copies and results made from it have no link."""

    link: "_Link | None" = None

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        return array[()] if return_scalar else np.asarray(array)

    def __setitem__(self, position: Any, value: Any) -> None:
        if self.link is None:
            super().__setitem__(position, value)
            return
        current = np.asarray(self.link.read())
        current[position] = value
        self.link.write(current)
        super().__setitem__(position, value)


class _Link:
    def __init__(self, base: _SeriesBase | _ArrayBase, shape: tuple[int, ...], type_: Type) -> None:
        self.base, self.shape, self.type = base, shape, type_
        self.places = _storage(shape, type_)

    def read(self) -> _Window:
        values = self.base.read()
        array = np.zeros(self.shape, values.dtype)
        _put(array, self.places, values, self.type)
        window = array.view(_Window)
        window.link = self
        return window

    def write(self, array: Array) -> None:
        self.base.write(np.asarray(array)[self.places])


class _Overlaid(Variable):
    """Compiled code holds the variable itself, so an OVERLAY changes its class, not the object."""

    __slots__ = ()

    @property
    def value(self) -> Any:
        return self.link.read()

    @value.setter
    def value(self, array: Array) -> None:
        if not array.size:  # a procedure is starting afresh
            release_overlay(self)
            self.value = array
        elif array.shape == self.link.shape:
            self.link.write(array)
        else:
            message = f"{self.name} is an overlay, and cannot become {types.describe(array)}"
            raise RatsError(message, "DIMENSION gives it storage of its own")


def lay_over(variable: Variable, sizes: tuple[int, ...], element: Argument) -> None:
    type_ = variable.type
    assert type_ is not None
    shape = conversion.check_size(*conversion.shape_for(type_, sizes, variable.name))
    count = len(_storage(shape, type_)[0])
    if not isinstance(element.node, tree.Call):
        raise element.error("OVERLAY starts from an element, such as a(1,1)")
    source, *at = element.parts
    if source.name == variable.name:
        raise element.error(f"{variable.name} cannot be laid over itself")
    base: _SeriesBase | _ArrayBase
    if source.type in (types.SERIES, types.INTEGER) and len(at) == 1:
        base = _SeriesBase(source.series(), at[0].integer(), count)
    else:
        base = _ArrayBase(source, at, count)
    if base.holds != type_.holds:
        raise element.error(f"{source} holds {base.holds}s, and {variable.name} {type_.holds}s")
    variable.link = _Link(base, shape, type_)
    variable.__class__ = _Overlaid


def release_overlay(variable: Variable) -> None:
    """Give the variable storage of its own again, with no size."""
    if isinstance(variable, _Overlaid):
        assert variable.type is not None
        variable.__class__ = Variable  # type: ignore[assignment]
        variable.value = conversion.fresh(variable.type, variable.name, variable.workspace)
