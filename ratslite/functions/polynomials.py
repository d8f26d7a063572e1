"""Polynomials, held as vectors of coefficients with the constant first."""

import numpy as np
from numpy.polynomial.polynomial import polyval

from ratslite.base import limits
from ratslite.base.array_types import Array
from ratslite.compiler.operators import finite
from ratslite.compiler.signatures import ArgumentError, Vector, function
from ratslite.functions.checks import complete
from ratslite.values.conversion import check_size

# Rounding scatters a repeated real root into the complex plane, though no further than this.
_SCATTER = 1e-2


def _checked(polynomial: Vector) -> Vector:
    if not polynomial.size:
        raise ArgumentError("the polynomial has no coefficients")
    check_size(len(polynomial), most=limits.LIST_ITEMS)
    return polynomial


def all_roots(p: Vector) -> Array:
    check_size(len(p), len(p))
    if not complete(p).any():
        raise ArgumentError("the polynomial is zero")
    return np.roots(p[::-1])


@function("%polyadd")
def polyadd(p: Vector, q: Vector) -> Vector:
    """The sum of two polynomials, each with its constant first."""
    total = np.zeros(max(len(_checked(p)), len(_checked(q))))
    total[: len(p)] += p
    total[: len(q)] += q
    return total


@function("%polysub")
def polysub(p: Vector, q: Vector) -> Vector:
    """The polynomial p less q, each with its constant first."""
    return polyadd.single(p, -q)


@function("%polymult")
def polymult(p: Vector, q: Vector) -> Vector:
    """The product of two polynomials, each with its constant first."""
    return finite(np.convolve(_checked(p), _checked(q)))


@function("%polydiv")
def polydiv(p: Vector, q: Vector, degree: int) -> Vector:
    """The power series of p/q, from the constant up to this degree."""
    if not 0 <= degree < limits.LIST_ITEMS:
        raise ArgumentError(f"the degree must be from 0 to {limits.LIST_ITEMS - 1:,}")
    rest = np.zeros(max(len(_checked(p)), degree + len(_checked(q))))
    if q[0] == 0:
        raise ArgumentError("the divisor's constant is zero")
    rest[: len(p)] = p
    for power in range(degree + 1):
        rest[power] /= q[0]
        rest[power + 1 : power + len(q)] -= rest[power] * q[1:]
    return finite(rest[: degree + 1])


@function("%polyvalue")
def polyvalue(p: Vector, x: float) -> float:
    """p(1) + p(2)*x + p(3)*x^2 and so on."""
    return float(finite(polyval(x, _checked(p))))


@function("%polyroots")
def polyroots(p: Vector) -> Vector:
    """The real roots, in rising order of absolute value. Complex roots are left out."""
    roots = all_roots(_checked(p))
    rounding = 2 * len(p) * np.finfo(float).eps * polyval(np.abs(roots.real), np.abs(p))
    is_near = np.abs(roots.imag) <= _SCATTER * np.abs(roots)
    is_scattered = is_near & (np.abs(polyval(roots.real, p)) <= rounding)
    real = np.sort(roots.real[(roots.imag == 0) | is_scattered])
    return real[np.argsort(np.abs(real), kind="stable")]
