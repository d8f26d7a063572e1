"""Polynomials, against NumPy's and statsmodels' own."""

import numpy as np
import pytest
from expressions import refusal, value
from helpers import close
from numpy.polynomial import Polynomial
from statsmodels.tsa.arima_process import arma2ma

P, Q = Polynomial([1.0, -0.5, 0.25, 2.0]), Polynomial([2.0, 0.6])


@pytest.mark.parametrize(
    ("expression", "wanted"),
    [
        ("%polyadd(q,p)", (P + Q).coef),
        ("%polysub(q,p)", (Q - P).coef),
        ("%polymult(p,q)", (P * Q).coef),
        ("%polyvalue(p,-3)", P(-3)),
        ("%polydiv(p,q,7)", arma2ma(Q.coef, P.coef, 8)),
        ("%polydiv(q,p,7)", arma2ma(P.coef, Q.coef, 8)),
        ("%polydiv(p,q,1)", arma2ma(Q.coef, P.coef, 2)),
        ("%polydiv(1.0,q,2)", [0.5, -0.15, 0.045]),
        ("%polyvalue(p,%na)", np.nan),
    ],
)
def test_value(expression, wanted):
    close(value(expression, p=P.coef, q=Q.coef), wanted)


@pytest.mark.parametrize(
    ("roots", "real"),
    [
        ([3, -2, 0.5], [0.5, -2, 3]),
        ([2, 2 + 1j, 2 - 1j], [2]),
        ([1 + 1e-4j, 1 - 1e-4j, 4], [4]),
        ([1, 1, 1, -5], [1, 1, 1, -5]),
        ([1j, -1j], []),
    ],
)
def test_only_real_roots_are_given(roots, real):
    padded = np.append(Polynomial.fromroots(roots).coef.real, 0.0)
    found = value("%polyroots(p)", p=padded)
    assert len(found) == len(real)
    close(found, real, 1e-4)  # a triple root has a third of the digits


@pytest.mark.parametrize(
    ("expression", "words"),
    [
        ("%polydiv(p,||0.0,1.0||,3)", "constant is zero"),
        ("%polydiv(p,p,-1)", "degree must be"),
        ("%polydiv(p,p,1000000000)", "degree must be"),
        ("%polymult(p,%zeros(0,1))", "no coefficients"),
        ("%polyroots(0*p)", "is zero"),
        ("%polyroots(||1.0,%na||)", "missing values"),
    ],
)
def test_refusals(expression, words):
    assert words in refusal(expression, p=P.coef)
