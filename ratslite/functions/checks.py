"""What functions of several families demand of their arrays."""

import cmath

import numpy as np

from ratslite.base.array_types import Floats
from ratslite.compiler.signatures import ArgumentError


def complete(a: Floats) -> Floats:
    if not cmath.isfinite(np.add.reduce(a, None)) and not np.isfinite(a).all():
        raise ArgumentError(f"the {'matrix' if a.ndim == 2 else 'vector'} has missing values")
    return a


def square(a: Floats) -> Floats:
    """A square matrix with no NA in it."""
    if a.shape[0] != a.shape[1] or not a.size:
        raise ArgumentError("the matrix is not square")
    return complete(a)


def conformable(first: int, *others: int) -> None:
    if others.count(first) != len(others):
        raise ArgumentError("the sizes do not match")
