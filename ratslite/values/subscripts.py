"""Elements of arrays and collections, and matrix literals."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ratslite.base.array_types import Array
from ratslite.errors import RatsError, counted
from ratslite.values.aggregates import Hash, List
from ratslite.values.conversion import as_integer, fresh, mismatch, objects
from ratslite.values.protocols import SeriesStore
from ratslite.values.row_vectors import Row
from ratslite.values.series import Series
from ratslite.values.types import describe, size_of


def quick_reader(general: Callable[..., Any], count: int) -> Callable[..., Any]:
    """`general`, with a short cut for a plain array and INTEGER subscripts that are in range."""

    def of_vector(array: Any, row: Any) -> Any:
        if (
            type(array) is np.ndarray
            and type(row) is int
            and array.ndim == 1
            and 0 < row <= len(array)
        ):
            return array.item(row - 1)
        return general(array, row)

    def of_matrix(array: Any, row: Any, column: Any) -> Any:
        if type(array) is np.ndarray and type(row) is type(column) is int and array.ndim == 2:
            rows, columns = array.shape
            if 0 < row <= rows and 0 < column <= columns:
                return array.item(row - 1, column - 1)
        return general(array, row, column)

    return {1: of_vector, 2: of_matrix}.get(count, general)  # type: ignore[return-value]


def quick_writer(general: Callable[..., Any], count: int) -> Callable[..., Any]:
    """The same, to store a REAL in a VECTOR or RECTANGULAR."""

    def of_vector(item: Any, array: Any, row: Any) -> Any:
        is_plain = type(item) is float and type(array) is np.ndarray and type(row) is int
        if is_plain and array.ndim == 1 and 0 < row <= len(array):
            array[row - 1] = item
            return item
        return general(item, array, row)

    def of_matrix(item: Any, array: Any, row: Any, column: Any) -> Any:
        is_plain = type(item) is float and type(array) is np.ndarray
        if is_plain and type(row) is type(column) is int and array.ndim == 2:
            rows, columns = array.shape
            if 0 < row <= rows and 0 < column <= columns:
                array[row - 1, column - 1] = item
                return item
        return general(item, array, row, column)

    return {1: of_vector, 2: of_matrix}.get(count, general)  # type: ignore[return-value]


def position(array: Any, name: str, subscripts: Sequence[Any]) -> tuple[int, ...]:
    """The NumPy index of subscripts that count from 1."""
    if not isinstance(array, np.ndarray):
        raise RatsError(f"{name} is {describe(array)} and takes no subscripts")
    index = tuple([(s if type(s) is int else as_integer(s)) - 1 for s in subscripts])
    shape = array.shape
    if isinstance(array, Row) and len(array) == 1 and index[1:] == (0,):
        index = index[::-1]
    elif len(index) != len(shape):
        # A row of strings became a VECTOR when it was given a name.
        is_row = len(shape) == 1 and array.dtype == object and index[:1] == (0,)
        index = index[1:] if is_row else _adapted(index, shape)
        if len(index) != len(shape):
            given = counted(len(subscripts), "subscript")
            raise RatsError(f"{name} is {describe(array)} and does not take {given}")
    if 0 <= index[0] < shape[0] and 0 <= index[-1] < shape[-1]:
        return index
    written = f"{name}({','.join(f'{as_integer(s)}' for s in subscripts)})"
    if not array.size:
        raise RatsError(f"{written} does not exist: {name} has no size", "give one with DIMENSION")
    raise RatsError(f"{written} is out of range: {name} is a {size_of(array)} array")


def place_in(collection: Hash | List, name: str, subscripts: Sequence[Any]) -> tuple[Any, Any]:
    """What holds a collection's element, and the element's key or index there."""
    if len(subscripts) != 1:
        raise RatsError(f"{name} is a {collection.rats_type} and takes one subscript")
    if isinstance(collection, List):
        return collection.items, collection.position(as_integer(subscripts[0]), name)
    if not isinstance(subscripts[0], str):
        raise mismatch(f"a string, as the key of the HASH {name},", subscripts[0])
    return collection, subscripts[0]


def element_of(
    collection: Hash | List,
    name: str,
    subscripts: Sequence[Any],
    workspace: SeriesStore,
    warn: Callable[[str], None],
) -> Any:
    """As in RATS, any use of a key that a HASH lacks adds it."""
    holder, key = place_in(collection, name, subscripts)
    if isinstance(holder, Hash) and key not in holder:
        holds, label = collection.rats_type.holds, f'{name}("{key}")'
        holder[key] = fresh(holds, label, workspace)
        if isinstance(holder[key], int | float | complex | str):
            warn(f"{label} is read before it was set")
    return holder[key]


def _adapted(index: tuple[int, ...], shape: tuple[int, ...]) -> tuple[int, ...]:
    """A single row or column may be subscripted as a vector, and a vector as a column."""
    if len(shape) == 1:
        return index[:1] if index[1:] == (0,) else index
    if len(index) == 1 and min(shape) <= 1:
        return (0, index[0]) if shape[0] == 1 else (index[0], 0)
    return index


def literal(rows: list[list[Any]]) -> Array:
    """The value of ||...||. Rows of 1, 2, 3 ... elements are a symmetric matrix's triangle."""
    if not rows:
        return np.empty(0)
    lengths = [len(row) for row in rows]
    if len(rows) > 1 and lengths == list(range(1, len(rows) + 1)):
        rows = [[rows[max(i, j)][min(i, j)] for j in range(len(rows))] for i in range(len(rows))]
    elif len(set(lengths)) > 1:
        raise RatsError(f"the rows of this matrix differ in length: {lengths}")
    items = [item.handle if isinstance(item, Series) else item for row in rows for item in row]
    shape = (len(rows), len(rows[0]))
    if all(isinstance(item, int | float) for item in items):
        return np.array(items).reshape(shape)
    return objects(items, shape)
