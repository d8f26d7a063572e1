"""Decompositions and complex numbers, against their defining equations and NumPy."""

import numpy as np
import pytest
from expressions import COVARIANCE, SQUARE, TALL, given, refusal, value
from helpers import close, run

TURNING = np.array([[0.5, -1.0, 0.2], [1.0, 0.5, 0.0], [0.1, 0.0, 0.8]])


@pytest.mark.parametrize("a", [TALL, TALL.T, SQUARE])
def test_singular_values_and_qr(a):
    u, w, v = value("%svdecomp(a)", a=a)
    close(w.ravel(), np.linalg.svd(a)[1])
    close(u * w.T @ v.T, a)
    q, r = value("%qrdecomp(a)", a=a)
    close(q @ r, a)
    close(q.T @ q, np.eye(len(a)), atol=1e-14)
    assert not np.tril(r, -1).any() and (np.diag(r) > 0).all()


def test_symmetric_eigenvalues():
    values, vectors = value("%eigdecomp(a)", a=COVARIANCE)
    close(values.ravel(), np.linalg.eigvalsh(COVARIANCE)[::-1])
    close(vectors * values.T @ vectors.T, COVARIANCE)
    assert "not symmetric" in refusal("%eigdecomp(a)", a=SQUARE)


def test_a_cholesky_factor_in_another_order():
    factor, order = value("%psdfactor(a,||3,1,2||)", a=COVARIANCE), np.ix_([2, 0, 1], [2, 0, 1])
    close(factor @ factor.T, COVARIANCE)
    close(factor[order], np.linalg.cholesky(COVARIANCE[order]))
    assert "1 to 3 once" in refusal("%psdfactor(a,||1,1,2||)", a=COVARIANCE)


def test_a_systems_posterior_draw_with_a_flat_prior_is_least_squares():
    random = np.random.default_rng(1)
    x, y = random.normal(size=(30, 3)), random.normal(size=(30, 2))
    cmom, precision = np.c_[x, y].T @ np.c_[x, y], 1e16 * np.array([[2.0, 0.5], [0.5, 1.0]])
    draw = value("%ranmvkroncmom(c,h,%zeros(6,6),%zeros(6,1))", c=cmom, h=precision)
    close(draw, np.linalg.lstsq(x, y)[0], atol=1e-7)
    tight = value("%ranmvkroncmom(c,h,1e16*%identity(6),m)", c=cmom, h=np.eye(2), m=np.arange(6.0))
    close(tight, [[0, 3], [1, 4], [2, 5]], atol=1e-6)


def test_complex_eigenvalues():
    result = run(given(a=TURNING) + "eigen(cvalues=values,cvectors=vectors) a parts", None)
    values, vectors = np.array(result["values"]), np.array(result["vectors"])
    wanted = np.linalg.eigvals(TURNING)
    np.testing.assert_allclose(values, wanted[np.lexsort((-wanted.imag, -np.abs(wanted)))])
    np.testing.assert_allclose(TURNING @ vectors, vectors * values, atol=1e-14)
    close(result["parts"], values.real)
    by_real = run(given(a=TURNING) + "eigen(sort=real,cvalues=values) a parts", None)["parts"]
    close(by_real, np.sort(wanted.real)[::-1])


def test_complex_matrices():
    z = SQUARE + 1j * COVARIANCE
    start = (
        given(a=SQUARE, b=COVARIANCE) + "dec cmatrix z(3,3)\newise z(i,j)=%cmplx(a(i,j),b(i,j))\n"
    )
    result = run(start + "com p=%cxinv(z)*a*%cxadj(z), s=2*z-a", None)
    np.testing.assert_allclose(result["p"], np.linalg.inv(z) @ SQUARE @ z.conj().T)
    np.testing.assert_allclose(result["s"], 2 * z - SQUARE)


def test_all_the_roots_of_a_polynomial():
    roots = value("%polycxroots(p)", p=np.convolve([2.0, -2.0, 1.0], [3.0, 1.0]))
    np.testing.assert_allclose(roots, [1 + 1j, 1 - 1j, -3])
