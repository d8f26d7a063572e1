"""Matrix functions, against NumPy, SciPy and statsmodels."""

import numpy as np
import pytest
from expressions import COVARIANCE, SQUARE, TALL, refusal, value
from helpers import close, run
from scipy import linalg
from statsmodels.stats.moment_helpers import corr2cov, cov2corr

LOWER = np.tril(SQUARE)


def test_correlations_become_covariances():
    correlations = cov2corr(COVARIANCE)
    close(value("%corrtocv(r,||4,9,25||)", r=correlations), corr2cov(correlations, [2, 3, 5]))
    assert np.isnan(value("%corrtocv(r,||4,-9,25||)(2,1)", r=correlations))


def test_the_diagonal_of_a_quadratic_form():
    close(value("%mqformdiag(a,b)", a=SQUARE, b=TALL), np.diag(TALL.T @ SQUARE @ TALL))


def test_lower_triangles():
    close(value("%ltinv(a)", a=LOWER), linalg.solve_triangular(LOWER, np.eye(3), lower=True))
    close(value("%ltouterxx(a)", a=LOWER), LOWER @ LOWER.T)
    packed = run("dec packed p(2,2)\newise p(i,j)=i+2*j\ncom s=%ltouterxx(p), v=%vec(%ltinv(p))")
    close(packed["s"], [[9, 12], [12, 52]])
    close(packed["v"], [1 / 3, -2 / 9, 1 / 6])


@pytest.mark.parametrize("a", [TALL, TALL[:, :1], TALL * [1e-12, 1e9]])
def test_perp_spans_the_null_space(a):
    perp, null = np.asarray(value("%perp(a)", a=a)), linalg.null_space((a / a[0]).T)
    assert perp.shape == null.shape
    close(perp @ perp.T, null @ null.T)


@pytest.mark.parametrize(
    ("expression", "words"),
    [
        ("%corrtocv(a,||1,2||)", "sizes do not match"),
        ("%mqformdiag(b,a)", "sizes do not match"),
        ("%ltinv(a)", "not lower triangular"),
        ("%ltinv(%zeros(2,2))", "singular"),
        ("%ltouterxx(b)", "sizes do not match"),
        ("%perp(tr(b))", "more rows than columns"),
        ("%perp(%ones(3,2))", "collinear"),
        ("%perp(%zeros(3,1))", "collinear"),
        ("%perp(%fill(3,1,%na))", "missing values"),
        ("%perp(%ones(100000,1))", "at most"),
    ],
)
def test_refusals(expression, words):
    assert words in refusal(expression, a=SQUARE, b=TALL)
