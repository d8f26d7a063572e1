"""The LAPACK calls of numpy.linalg, without the checks that cost more than a small matrix's work.

They give the same bits as numpy.linalg. Each returns None where that must be asked instead.
"""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from ratslite.base.array_types import FLOAT, Array, Floats

_KERNELS = getattr(np.linalg, "_umath_linalg", None)  # private, so it may go


def _by_kernel(name: str, a: Floats) -> Floats | None:
    kernel: Any = getattr(_KERNELS, name, None)
    if kernel is None or a.dtype is not FLOAT or not 0 < len(a) == a.shape[1] <= 50:
        return None
    if not math.isfinite(np.vdot(a, a)):
        return None
    result = kernel(a)  # a failure fills it with NaN
    return result if math.isfinite(result.item(0)) else None


def inverse(a: Floats) -> Floats | None:
    return _by_kernel("inv", a)


def lower_factor(a: Floats) -> Floats | None:
    return _by_kernel("cholesky_lo", a)


@lru_cache(maxsize=64)
def _upper_part(size: int) -> Array:
    return ~np.tri(size, k=-1, dtype=bool)


def qr_triangle(a: Floats) -> Floats | None:
    kernel: Any = getattr(_KERNELS, "qr_r_raw", None)
    rows, columns = a.shape
    if kernel is None or a.dtype is not FLOAT or not 0 < columns <= min(rows, 50):
        return None
    factored = a.copy("K")
    kernel(factored)
    return np.where(_upper_part(columns), factored[:columns], 0.0)
