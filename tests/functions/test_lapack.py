"""The short cuts to LAPACK give numpy.linalg's bits, or leave the work to it."""

import numpy as np
import pytest

from ratslite.base import lapack


@pytest.mark.skipif(np.__version__.startswith("2.0."), reason="its QR kernel has another name")
@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("shape", [(1, 1), (4, 4), (60, 2), (200, 13)])
def test_the_same_bits_as_numpy(shape, order):
    x = np.asarray(np.random.default_rng(1).normal(size=shape), order=order)
    before, square = x.copy(), x.T @ x
    for quick, given, wanted in [
        (lapack.qr_triangle, x, np.linalg.qr(x, "r")),
        (lapack.inverse, square, np.linalg.inv(square)),
        (lapack.lower_factor, square, np.linalg.cholesky(square)),
    ]:
        np.testing.assert_array_equal(quick(given), wanted)
    np.testing.assert_array_equal(x, before)


@pytest.mark.parametrize("quick", [lapack.inverse, lapack.lower_factor])
@pytest.mark.parametrize(
    "matrix", [np.ones((2, 2)), np.diag([1, np.nan]), np.ones((2, 3)), np.eye(2, dtype=int)]
)
def test_a_hard_case_is_left_to_numpy(quick, matrix):
    with np.errstate(all="ignore"):
        assert quick(matrix) is None
