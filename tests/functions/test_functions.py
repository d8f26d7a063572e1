"""Built-in functions, against SciPy, NumPy and values worked out by hand."""

import math

import numpy as np
import pytest
from helpers import DATA, close, run
from scipy import linalg, stats
from statsmodels.tsa.filters.hp_filter import hpfilter

A = np.array([[4.0, 1.0], [1.0, 3.0]])
B = np.array([[1.0, 2.0, 3.0], [6.0, 5.0, 4.0]])
V = np.array([2.0, -1.0])
SET_UP = "com [symm] a=||4.0|1.0,3.0||, b=||1.0,2.0,3.0|6.0,5.0,4.0||, [vect] v=||2.0,-1.0||\n"
VALUES = {
    "||abs(-2),sin(1),cos(1),tan(1),%asin(.5),%acos(.5),%atan(2)||": [
        2,
        math.sin(1),
        math.cos(1),
        math.tan(1),
        math.pi / 6,
        math.pi / 3,
        math.atan(2),
    ],
    "||fix(-2.7),%round(2.5,0),%round(-1.234,2),%frac(-1.25),%sign(-3),%noprec(1e-20)||": [
        -2,
        3,
        -1.23,
        -0.25,
        -1,
        1,
    ],
    "||%max(1,2),%min(1,2),%imax(1,2),%imin(1,2),%mod(-1,4),%clock(8,4),%block(5,4)||": [
        2,
        1,
        2,
        1,
        3,
        4,
        2,
    ],
    "||%lngamma(5),%gamma(.5),%factorial(4),%binomial(5,2),%boxcox(4,.5),%boxcox(4,0)||": [
        math.log(24),
        math.pi**0.5,
        24,
        10,
        2,
        math.log(4),
    ],
    "||%cdf(1),%density(1),%invnormal(.1),%ztest(-9)||": [
        stats.norm.cdf(1),
        stats.norm.pdf(1),
        stats.norm.ppf(0.1),
        2 * stats.norm.sf(9),
    ],
    "||%ttest(2,7),%tcdf(2,7),%tdensity(2,7),%invttest(.05,7)||": [
        2 * stats.t.sf(2, 7),
        stats.t.cdf(2, 7),
        stats.t.pdf(2, 7),
        stats.t.isf(0.025, 7),
    ],
    "||%chisqr(300,3),%invchisqr(.05,3),%ftest(2,3,9),%invftest(.05,3,9)||": [
        stats.chi2.sf(300, 3),
        stats.chi2.isf(0.05, 3),
        stats.f.sf(2, 3, 9),
        stats.f.isf(0.05, 3, 9),
    ],
    "||%logdensity(4,1),%logdensity(a,v),%logtdensity(4,1,8),%logistic(1,2)||": [
        stats.norm.logpdf(1, 0, 2),
        stats.multivariate_normal.logpdf(V, cov=A),
        stats.t.logpdf(1, 8, 0, 3**0.5),
        2 * stats.logistic.cdf(1),
    ],
    "||%rows(b),%cols(b),%size(b),%det(a),%trace(a),%dot(v,v),%qform(a,v),%normsqr(b)||": [
        2,
        3,
        6,
        11,
        7,
        5,
        15,
        91,
    ],
    "||%sum(b),%avg(b),%maxvalue(b),%minvalue(v),%maxindex(v),%minindex(v),%scalar(b)||": [
        21,
        3.5,
        6,
        -1,
        1,
        2,
        1,
    ],
    "||%cov(%xrow(b,1),%xrow(b,2)),%corr(%xrow(b,1),%xrow(b,2))||": [-2 / 3, -1],
    "inv(a)": linalg.inv(A),
    "inv(||1e-12,1.0|1.0,3e12||)": [[1.5e12, -0.5], [-0.5, 0.5e-12]],
    "%solve(a,v)": linalg.solve(A, V),
    "%ginv(b)": linalg.pinv(B),
    "%decomp(a)": linalg.cholesky(A, lower=True),
    "%decomp(%ones(2,2))": [[1, 0], [1, 0]],
    "%kroneker(a,b)": np.kron(A, B),
    "%mqform(a,b)": B.T @ A @ B,
    "%outerxx(b)": B @ B.T,
    "%cvtocorr(a)": [[1, 12**-0.5], [12**-0.5, 1]],
    "%diag(v)+%identity(2)+%fill(2,2,1)+%zeros(2,2)": [[4, 1], [1, 1]],
    "%xdiag(a)~~%xcol(b,2)~~%xsubvec(v,2,2)~~%unitv(2,2)~~%seq(3,2)": [4, 3, 2, 5, -1, 0, 1, 3, 2],
    "%xsubmat(b,1,2,2,3)": B[:, 1:],
    "%vectorect(%vec(b),3)": [[1, 5], [6, 3], [2, 4]],
    "%vectosymm(%vec(a),2)": A,
    "(%psubmat(b,1,2,a),b)": [[1, 4, 1], [6, 1, 3]],
    "%sumc(b)~~%sumr(b)": [7, 7, 7, 6, 15],
    "%fractiles(b,||.1,.5||)": [1.5, 3.5],
    "%sort(v)~~%ranks(||5,1,5||)~~%index(v)": [-1, 2, 2.5, 1, 2.5, 2, 1],
    "%sortc(tr(b),2)": B.T[::-1],
    "%exp(%log(%sqrt(%abs(v))))": np.abs(V) ** 0.5,
}


@pytest.mark.parametrize("expression", VALUES)
def test_value(expression):
    close(
        np.squeeze(run(f"{SET_UP}com answer={expression}", None)["answer"]),
        VALUES[expression],
        1e-10,
    )


@pytest.mark.parametrize(
    ("draw", "law"),
    [
        ("%ran(2)", stats.norm(0, 2)),
        ("%uniform(1,4)", stats.uniform(1, 3)),
        ("%rangamma(2.5)", stats.gamma(2.5)),
        ("%ranchisqr(3)", stats.chi2(3)),
        ("%rant(4)", stats.t(4)),
        ("%ranbeta(2,5)", stats.beta(2, 5)),
        ("%ranmat(2,2)(2,1)", stats.norm()),
        ("%ranmvnormal(%decomp(a))(2)", stats.norm(0, 3**0.5)),
        ("%ranwishartf(%decomp(a),5)(2,2)", stats.chi2(5, 0, 3)),
        ("%ransphere(3)(1)", stats.uniform(-1, 2)),
        ("%raninteger(1,3)+%uniform(0,1)", stats.uniform(1, 3)),
    ],
)
def test_draws_have_their_law(draw, law):
    assert (
        stats.kstest(run(f"{SET_UP}seed 1\nset x 1 3000 = {draw}", None)["x"], law.cdf).pvalue
        > 0.01
    )


def test_arrays_of_series():
    result = run(
        "dec vect[series] v(2)\ncom %pt(v,3,||1.0,2.0||), got=%xt(v,3), average=%avg(ygap)"
    )
    close([*result["got"], result["average"]], [1, 2, DATA.ygap.mean()])


def test_filters():
    cycle, trend = hpfilter(DATA.y, 1600)
    result = run(
        "cal(q) 1990:1\nfilter(type=hp) y / trend\nfilter(type=hpdetrend) y / cycle\nfilter(remove=trend) y / rest"
    )
    close(result["trend"], trend)
    close(result["cycle"], cycle, atol=1e-9)
    close(result["rest"], DATA.y - np.polyval(np.polyfit(range(90), DATA.y, 1), range(90)))
    result = run(
        "set cubic = t^3\nfilter(type=henderson,width=13) cubic / h\nfilter(type=spencer) cubic / s\nfilter(type=centered,width=4) y / c"
    )
    close([result["h"][20], result["s"][20]], [8000, 8000])  # both leave a cubic as it is
    close(result["c"], DATA.y.rolling(4).mean().rolling(2).mean().dropna())


def test_densities():
    result = run(
        "density(type=gaussian,bandwidth=.5) y / at kernel\ndensity(type=histogram,counts,maxgrid=7) y / mid counts"
    )
    close(result["kernel"], stats.gaussian_kde(DATA.y, 0.5 / DATA.y.std())(result["at"]))
    close(result["counts"], np.histogram(DATA.y, 7)[0])
