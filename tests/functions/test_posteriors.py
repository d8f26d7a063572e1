"""Posterior draws, against the textbook's moments, and sums of squares against the residuals."""

import numpy as np
import pytest
from expressions import COVARIANCE, SQUARE, TALL, draws, refusal, value
from helpers import DATA, close

X = DATA[["x", "w", "z1"]].to_numpy()
Y = DATA[["y", "z2"]].to_numpy()
CMOM = np.hstack([X, Y]).T @ np.hstack([X, Y])
PRIOR_MEAN = np.array([3.0, -1.0, 0.5])
ARRAYS = {"h": COVARIANCE, "b": PRIOR_MEAN, "cmom": CMOM[:4, :4], "g": SQUARE.T @ SQUARE}
OLS = np.linalg.lstsq(X, Y[:, 0])[0]


@pytest.mark.parametrize(
    ("draw", "other_precision", "other_mean"),
    [
        ("%ranmvposthb(h,h*b)", np.zeros((3, 3)), np.zeros(3)),
        ("%ranmvpost(g,||1,2,-4||,h,b)", ARRAYS["g"], np.array([1, 2, -4])),
        ("%ranmvpostcmom(cmom,.3,h,b)", 0.3 * X.T @ X, OLS),
    ],
)
def test_draws_have_the_posterior_moments(draw, other_precision, other_mean):
    precision = COVARIANCE + other_precision
    mean = np.linalg.solve(precision, COVARIANCE @ PRIOR_MEAN + other_precision @ other_mean)
    standard = (draws(draw, 3000, **ARRAYS) - mean) @ np.linalg.cholesky(precision)
    close(standard.mean(axis=0), np.zeros(3), atol=0.06)  # about three standard errors
    close(np.cov(standard.T), np.eye(3), atol=0.08)


def test_a_flat_prior_leaves_least_squares():
    close(value("%ranmvpostcmom(cmom,1e16,%zeros(3,3),b)", **ARRAYS), OLS, atol=1e-7)


def test_sums_of_squares():
    close(value("%rsscmom(cmom,b)", **ARRAYS), ((Y[:, 0] - X @ PRIOR_MEAN) ** 2).sum())
    close(value("%sigmacmom(c,b)", c=CMOM, b=TALL), (Y - X @ TALL).T @ (Y - X @ TALL))


@pytest.mark.parametrize(
    ("expression", "words"),
    [
        ("%ranmvposthb(-h,b)", "not positive definite"),
        ("%ranmvposthb(%fill(3,3,.7),b)", "not positive definite"),
        ("%ranmvposthb(h,%na*b)", "missing values"),
        ("%ranmvposthb(cmom,b)", "sizes do not match"),
        ("%ranmvpost(b,h,b,h)", "VECTOR"),
        ("%ranmvpost(h,b,1,1)", "sizes do not match"),
        ("%ranmvpostcmom(h,1,h,b)", "sizes do not match"),
        ("%ranmvpostcmom(cmom,-1e-9,h,b)", "0 or more"),
        ("%rsscmom(h,b)", "sizes do not match"),
        ("%sigmacmom(cmom,h)", "sizes do not match"),
    ],
)
def test_refusals(expression, words):
    assert words in refusal(expression, **ARRAYS)
