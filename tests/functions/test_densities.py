"""Densities and distribution functions, against SciPy."""

import itertools

import numpy as np
import pytest
from expressions import COVARIANCE, refusal, value
from helpers import DATA, close, run
from scipy import integrate, stats

X = np.array([1.0, -2.0, 0.5])


@pytest.mark.parametrize(
    ("expression", "wanted"),
    [
        ("%loggammadensity(1.5,2.5,4)", stats.gamma.logpdf(1.5, 2.5, scale=4)),
        ("%loggammadensity(0,1,4)", stats.expon.logpdf(0, scale=4)),
        ("%logbetadensity(.2,2,5.5)", stats.beta.logpdf(0.2, 2, 5.5)),
        ("%logbetadensity(1,3,1)", stats.beta.logpdf(1, 3, 1)),
        ("%invtcdf(.1,4.5)", stats.t.ppf(0.1, 4.5)),
        (
            "%logdirichlet(||.2,.5,.3||,||1,4,2.5||)",
            stats.dirichlet.logpdf([0.2, 0.5, 0.3], [1, 4, 2.5]),
        ),
        ("%logdensitydiag(||1,4,9||,x)", stats.norm.logpdf(X, 0, [1, 2, 3]).sum()),
        ("%logtdensity(s,x,5)", stats.multivariate_t.logpdf(X, None, COVARIANCE * 3 / 5, 5)),
        ("%logtdensity(||4.0||,1,8)", stats.t.logpdf(1, 8, 0, 3**0.5)),
        ("%bicdf(.3,-.2,1)", stats.norm.cdf(-0.2)),
        ("%bicdf(.3,.2,-1)", stats.norm.cdf(0.3) - stats.norm.cdf(-0.2)),
        ("%bicdf(-5,-4,0)", stats.norm.cdf(-5) * stats.norm.cdf(-4)),
    ],
)
def test_value(expression, wanted):
    close(value(expression, s=COVARIANCE, x=X), wanted)


@pytest.mark.parametrize("rho", [-0.9, 0.35])
def test_the_bivariate_normal_against_quadrature(rho):
    def integrand(z, y):
        return stats.norm.pdf(z) * stats.norm.cdf((y - rho * z) / np.sqrt(1 - rho**2))

    for x, y in itertools.product([-1.5, 0.0, 0.7], [-0.4, -0.0, 2.0]):
        wanted = integrate.quad(integrand, -9, x, (y,), epsabs=1e-13)[0]
        close(value(f"%bicdf({x},{y},{rho})"), wanted, atol=1e-12)


@pytest.mark.parametrize(
    "expression",
    [
        "%loggammadensity(-1,1,1)",
        "%loggammadensity(1,-.5,1)",
        "%loggammadensity(1,1,0)",
        "%logbetadensity(2,1,1)",
        "%logbetadensity(.5,-.5,1)",
        "%invtcdf(1,4)",
        "%invtcdf(0,4)",
        "%invtcdf(.3,-4)",
        "%bicdf(1,2,1.1)",
        "%bicdf(0,0,-1.1)",
        "%bicdf(%na,2,1)",
        "%logdirichlet(||1,4||,||.2,.8||)",
        "%logdirichlet(||.2,.8||,||1,-.5||)",
        "%logdensitydiag(||1,0||,||1,1||)",
        "%logtdensity(-1,1,1.5)",
        "%logtdensity(1,1,2)",
        "%logtdensity(0,1,5)",
        "%logtdensity(-s,x,5)",
        "%logtdensity(s,x,1)",
    ],
)
def test_outside_the_domain_is_na(expression):
    assert np.isnan(value(expression, s=COVARIANCE, x=X))


def test_whole_series_with_gaps():
    result = run(
        "set a = %loggammadensity(abs(ygap),2,3)\nset b = %logtdensity(2,ygap,6)\nset c = %bicdf(ygap,x,0)"
    )
    close(result["a"], stats.gamma.logpdf(DATA.ygap.abs(), 2, scale=3))
    close(result["b"], stats.t.logpdf(DATA.ygap, 6, 0, (4 / 3) ** 0.5))
    close(result["c"], stats.norm.cdf(DATA.ygap) * stats.norm.cdf(DATA.x), atol=1e-15)


@pytest.mark.parametrize(
    "expression", ["%logdirichlet(x,||1,2||)", "%logdensitydiag(x,1)", "%logtdensity(s,1,5)"]
)
def test_sizes_must_match(expression):
    assert "sizes do not match" in refusal(expression, s=COVARIANCE, x=X)


@pytest.mark.parametrize("df", ["1e9", "1e13", "1e16"])
def test_the_t_tends_to_the_normal(df):
    close(value(f"%logtdensity(1.0,1.0,{df})"), stats.norm.logpdf(1))
    close(value(f"%tdensity(1.0,{df})"), stats.norm.pdf(1))
