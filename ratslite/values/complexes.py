"""Complex arithmetic. Arrays hold complex numbers as objects, so no real code can take them."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ratslite.base.array_types import Array
from ratslite.values.conversion import as_array, mismatch

MISSING = complex(np.nan, np.nan)


def is_complex(value: Any) -> bool:
    if isinstance(value, np.ndarray) and value.dtype == object:
        return any(isinstance(item, complex) for item in value.flat)
    return isinstance(value, complex)


def unboxed(value: Any) -> Array:
    """An array of complex or real numbers, as NumPy computes with it."""
    array = as_array(value)
    if array.dtype == object and not all(isinstance(x, complex | float | int) for x in array.flat):
        raise mismatch("an array of numbers", value)
    return array.astype(complex)


def boxed(values: Any) -> Any:
    """NumPy's result as a RATS value, with NA for what is not finite."""
    known = np.where(np.isfinite(values), values, MISSING).astype(complex)
    return known.astype(object) if known.ndim else complex(known)


_ELEMENTWISE: dict[str, Callable[[Any, Any], Any]] = {
    "+": np.add,
    "-": np.subtract,
    ".*": np.multiply,
    "./": np.divide,
    ".^": np.power,
}


def apply(operator: str, a: Any, b: Any) -> Any:
    """None if the operator or the sizes do not fit."""
    if not all(isinstance(x, complex | float | int | np.ndarray) for x in (a, b)):
        return None
    left, right = (unboxed(x) if np.ndim(x) else np.array(x, complex) for x in (a, b))
    if not (left.ndim or right.ndim):
        if operator in ("==", "<>"):
            return int((a == b) == (operator == "=="))
        # RATS's own rule, made for spectra: of two complex numbers, * conjugates the second.
        if operator == "*" and isinstance(a, complex) and isinstance(b, complex):
            right = right.conjugate()
        operator = f".{operator}" if operator in ("*", "/", "^") else operator
    elif operator == "*" and left.ndim and right.ndim:
        rows = left.reshape(len(left), -1)
        return boxed(rows @ right) if rows.shape[1] == len(right) else None
    elif operator == "*" or (operator == "/" and not right.ndim):
        operator = f".{operator}"
    if operator not in _ELEMENTWISE or (left.ndim and right.ndim and left.shape != right.shape):
        return None
    return boxed(_ELEMENTWISE[operator](left, right))
