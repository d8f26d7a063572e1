"""The sweep operator, in Goodnight's form, which is its own inverse."""

from collections.abc import Sequence

import numpy as np

from ratslite.compiler.signatures import ArgumentError, Matrix, Stored, function
from ratslite.functions.checks import complete
from ratslite.values.conversion import as_integer

_LOST_IN_ROUNDING = 1e-13


def _swept(a: Matrix, pivots: Sequence[int]) -> Matrix:
    result = complete(a).copy()
    noise = _LOST_IN_ROUNDING * np.abs(np.diag(a))
    for number in pivots:
        if not 1 <= number <= min(a.shape):
            raise ArgumentError(f"there is no pivot {number}")
        k = number - 1
        pivot = result[k, k]
        if not abs(pivot) > noise[k]:
            raise ArgumentError(f"pivot {number} is zero, as when variables are collinear")
        row, column = result[k] / pivot, result[:, k].copy()
        result -= np.outer(column, row)
        result[k] = row
        result[:, k] = -column / pivot
        result[k, k] = 1 / pivot
        noise[k] = 0.0  # the element is now in inverse units
    return result


@function("%sweep")
def sweep(a: Matrix, pivot: int) -> Matrix:
    """The matrix swept on one diagonal element; see %sweeptop. Sweeping again undoes it."""
    return _swept(a, [pivot])


@function("%sweeplist")
def sweeplist(a: Matrix, pivots: Stored) -> Matrix:
    """The matrix swept on each of these diagonal elements in turn; see %sweeptop."""
    return _swept(a, [as_integer(pivot) for pivot in pivots.tolist()])


@function("%sweeptop")
def sweeptop(a: Matrix, count: int) -> Matrix:
    """The matrix swept on its first pivots. Blocks P, Q above R, S become inv(P), inv(P)*Q
    above -R*inv(P), S-R*inv(P)*Q."""
    if count < 0:
        raise ArgumentError("the number of pivots is negative")
    return _swept(a, range(1, count + 1))
