"""What %XROW gives: a 1 x n matrix, which serves as a VECTOR wherever a row does not fit."""

from collections.abc import Iterator
from itertools import islice, product
from typing import Any

import numpy as np


class Row(np.ndarray[Any, Any]):
    """The mark stays on a row's multiples, sums and transpose, and on nothing else."""

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        if array.shape == self.shape:
            return array.view(Row)
        return array[()] if return_scalar else np.asarray(array)


def _readings(value: Any) -> list[Any]:
    if not isinstance(value, Row) or value.ndim != 2 or min(value.shape) != 1:
        return [value]
    return [value, np.asarray(value).ravel() if len(value) == 1 else np.asarray(value).T]


def other_readings(*values: Any) -> Iterator[tuple[Any, ...]]:
    """The values with rows read as VECTORs, and their transposes as those of VECTORs."""
    return islice(product(*map(_readings, values)), 1, None)
