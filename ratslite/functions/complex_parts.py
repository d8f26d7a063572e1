"""Complex numbers and matrices."""

from collections.abc import Callable
from typing import Annotated, Any

import numpy as np

from ratslite.base.array_types import Array
from ratslite.compiler.signatures import ArgumentError, Function, Vector, function
from ratslite.functions.checks import square
from ratslite.functions.polynomials import all_roots
from ratslite.values import types
from ratslite.values.complexes import boxed, unboxed
from ratslite.values.conversion import check_size

ComplexMatrix = Annotated[Array, types.COMPLEX_MATRIX]
ComplexVector = Annotated[Array, types.COMPLEXES]
_SINGULAR_CONDITION = 1e15


@function("%cmplx")
def cmplx(real: float, imaginary: float) -> complex:
    """The complex number with these parts."""
    return complex(boxed(complex(real, imaginary)))


@function("%unit")
def unit(angle: float) -> complex:
    """exp(i*angle), a point on the unit circle."""
    return complex(boxed(np.exp(1j * angle)))


def _part(name: str, summary: str, take: Callable[[Any], Any]) -> Function:
    def single(z: complex) -> float:
        return float(take(z)) if np.isfinite(z) else np.nan

    single.__doc__ = summary
    return function(name)(single)


def _of_complex(name: str, summary: str, apply: Callable[[Any], Any]) -> Function:
    def single(z: complex) -> complex:
        return complex(boxed(apply(z)))

    single.__doc__ = summary
    return function(name)(single)


FUNCTIONS = (
    _part("%real", "The real part.", np.real),
    _part("%imag", "The imaginary part.", np.imag),
    _part("%cabs", "The modulus.", np.abs),
    _part("%arg", "The angle, from -pi to pi.", np.angle),
    _of_complex(
        "%conjg", "The conjugate. z*w conjugates w, so z*%conjg(w) is the plain product.", np.conj
    ),
    _of_complex("%cexp", "The complex exponential.", np.exp),
    _of_complex("%clog", "The principal logarithm.", np.log),
    _of_complex("%csqrt", "The principal square root.", np.sqrt),
)


@function("%cxadj")
def cxadj(a: ComplexMatrix) -> ComplexMatrix:
    """The conjugate transpose."""
    return np.asarray(boxed(unboxed(a).conj().T))


@function("%cxinv")
def cxinv(a: ComplexMatrix) -> ComplexMatrix:
    """The inverse of a complex matrix."""
    matrix = square(unboxed(a))
    if not np.linalg.cond(matrix) < _SINGULAR_CONDITION:
        raise ArgumentError("the matrix is singular")
    return np.asarray(boxed(np.linalg.inv(matrix)))


@function("%cxdiag")
def cxdiag(v: ComplexVector) -> ComplexMatrix:
    """The diagonal matrix of a complex vector."""
    check_size(len(v), len(v))
    return np.asarray(boxed(np.diag(unboxed(v))))


@function("%polycxroots")
def polycxroots(p: Vector) -> ComplexVector:
    """All the roots of a polynomial with its constant first, in rising order of modulus."""
    roots = all_roots(p)
    return np.asarray(boxed(roots[np.lexsort((-roots.imag, np.abs(roots)))]))
