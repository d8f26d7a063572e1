"""Residuals and their cross products in about twice the working precision.

These are the error-free transformations of Dekker (1971) and Knuth, and the splitting sum of
Rump, Ogita and Oishi (2008). Unlike long double, they are the same on every platform.
"""

import math

import numpy as np

from ratslite.base.array_types import Floats

_SPLITTER = 2.0**27 + 1


def _halves(values: Floats) -> tuple[Floats, Floats]:
    spread = _SPLITTER * values
    high = spread - (spread - values)
    return high, values - high


def _exact_product(a: Floats, b: Floats) -> tuple[Floats, Floats]:
    product = a * b
    (a_high, a_low), (b_high, b_low) = _halves(a), _halves(b)
    error = ((a_high * b_high - product) + a_high * b_low + a_low * b_high) + a_low * b_low
    return product, error


def _exact_sum(a: Floats, b: Floats) -> tuple[Floats, Floats]:
    total = a + b
    part = total - a
    return total, (a - (total - part)) + (b - part)


def residuals(y: Floats, x: Floats, beta: Floats) -> tuple[Floats, Floats]:
    """y - x beta, as a rounded part and the remainder."""
    total, remainder = y, np.zeros(len(y))
    for column, coefficient in zip(x.T, beta, strict=True):
        product, product_error = _exact_product(column, -coefficient)
        total, sum_error = _exact_sum(total, product)
        remainder += product_error + sum_error
    return _exact_sum(total, remainder)


def cross_products(x: Floats, rounded: Floats, remainder: Floats) -> Floats:
    """x'(rounded + remainder)."""
    sums = remainder @ x
    for index, column in enumerate(x.T):
        products, errors = _exact_product(column, rounded)
        # Adding a large power of two leaves leading parts whose sum has no rounding error.
        bound = np.ldexp(2.0, math.frexp(np.abs(products).max() * len(products))[1])
        leading = (products + bound) - bound
        sums[index] += leading.sum() + (((products - leading) + errors).sum())
    return sums
