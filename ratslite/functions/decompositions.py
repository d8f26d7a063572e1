"""Matrix decompositions. One with several parts gives a VECTOR[RECTANGULAR] of them."""

from typing import Annotated

import numpy as np

from ratslite.base.array_types import Array
from ratslite.compiler.signatures import ArgumentError, Matrix, Stored, function
from ratslite.functions.checks import complete, square
from ratslite.stats.eigen import with_fixed_signs
from ratslite.stats.responses import cholesky
from ratslite.values import types
from ratslite.values.conversion import as_integer, check_size, objects

Parts = Annotated[Array, types.Type("VECTOR", types.RECTANGULAR)]


def _filled(a: Matrix) -> Matrix:
    if not a.size:
        raise ArgumentError("the matrix is empty")
    return complete(a)


@function("%svdecomp")
def svdecomp(a: Matrix) -> Parts:
    """U, w and V, with a = U*%diag(w)*tr(V). w is a column of singular values, largest first."""
    left, values, right = np.linalg.svd(_filled(a), full_matrices=False)
    return objects([left, values[:, None], right.T], (3,))


@function("%qrdecomp")
def qrdecomp(a: Matrix) -> Parts:
    """Q and R, with a = Q*R. Q is square and orthogonal, and R's diagonal is not negative."""
    check_size(len(a), len(a))
    q, r = np.linalg.qr(_filled(a), mode="complete")
    signs = np.ones(len(a))
    signs[: min(a.shape)] = np.where(np.diag(r) < 0, -1.0, 1.0)
    return objects([q * signs, r * signs[:, None] + 0.0], (2,))


@function("%eigdecomp")
def eigdecomp(a: Matrix) -> Parts:
    """A symmetric matrix's eigenvalues, largest first, as a column; then its eigenvectors."""
    if not np.allclose(square(a), a.T, rtol=1e-10, atol=1e-14 * np.abs(a).max()):
        raise ArgumentError("the matrix is not symmetric; eigen takes any square one")
    values, vectors = np.linalg.eigh(a)
    return objects([values[::-1, None].copy(), with_fixed_signs(vectors[:, ::-1])], (2,))


@function("%psdfactor")
def psdfactor(a: Matrix, order: Stored) -> Matrix:
    """The Cholesky factor for another order of the variables. Rows and columns keep theirs."""
    positions = [as_integer(number) - 1 for number in order.tolist()]
    if sorted(positions) != list(range(len(square(a)))):
        raise ArgumentError(f"the order must list each of the numbers 1 to {len(a)} once")
    factor = np.zeros(a.shape)
    factor[np.ix_(positions, positions)] = cholesky(a[np.ix_(positions, positions)])
    return factor
