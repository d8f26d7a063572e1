"""Regressor lists and the parts of equations, against statsmodels and pandas."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from helpers import DATA, close, fails, run

ARDL = "linreg(define=eq,noprint) y\n# constant y{1 3} x{0 2}\n"
REGRESSORS = pd.concat([DATA.y.shift(1), DATA.y.shift(3), DATA.x, DATA.x.shift(2)], axis=1)
FIT = sm.OLS(DATA.y, sm.add_constant(REGRESSORS.to_numpy()), missing="drop").fit()
BETA = FIT.params.to_numpy()


def test_lists_and_tables():
    result = run(
        ARDL + "com table=%eqntable(eq), again=%tablefromrl(%reglist()), [vect[int]] h=||y,x||\n"
        "com longer=%rladdlist(%rlfromtable(table),||w,z1||), n=%rlcount(longer)\n"
        "com none=%rlcount(%rlfromtable(%tablefromrl(%rlempty())))\n"
        "linreg(noprint) y\n# longer\ncom labels=%reglabels()"
    )
    y, x = result["h"]
    close(result["table"], [[0, y, y, x, x], [0, 1, 3, 0, 2]])
    close(result["again"], result["table"])
    assert (result["n"], result["none"]) == (7, 0)
    assert list(result["labels"]) == ["Constant", "Y{1}", "Y{3}", "X", "X{2}", "W", "Z1"]


def test_lag_polynomials():
    result = run(ARDL + "com a=%eqnlagpoly(0,y), b=%eqnlagpoly(eq,x), c=%eqnlagpoly(eq,w)")
    close(result["a"], [1, -BETA[1], 0, -BETA[2]])
    close(result["b"], [BETA[3], 0, BETA[4]])
    close(result["c"], [0])


def test_the_polynomials_and_residuals_of_an_arima_model():
    result = run(
        "boxjenk(ar=1,diffs=1,ma=1,define=eq,noprint) y / u\n"
        "com a=%eqnlagpoly(eq,y), m=%eqnlagpoly(eq,%mvgavge), e=%eqnresid(eq,40), u40=u(40)"
    )
    ar, ma = result["%beta"]
    close(result["a"], np.convolve([1, -1], [1, -ar]))
    close(result["m"], [1, ma])
    close(result["e"], result["u40"])


def test_residuals():
    result = run(ARDL + "set u 4 90 = %eqnresid(0,t)\nset v 4 90 = %eqnrvalue(eq,t,||1,0,2,0,-1||)")
    close(result["u"], FIT.resid)
    close(result["v"], (DATA.y - 1 - 2 * DATA.y.shift(3) + DATA.x.shift(2))[3:])


def test_lags_stay_within_a_panels_individual():
    result = run(
        "cal(panelobs=30)\nequation(coeffs=||2.0||) eq y\n# x{1}\n"
        "set u 2 90 = %eqnresid(eq,t)\nset v 2 90 = %eqnrvalue(eq,t,2.0)"
    )
    wanted = (DATA.y - 2 * DATA.x.groupby(np.arange(90) // 30).shift())[1:]
    close(result["u"], wanted)
    close(result["v"], wanted)


def test_a_copy_is_independent():
    result = run(
        ARDL + "com other=%eqncopy(eq), same=%eqncoeffs(other)\n"
        "com %eqnsetidentity(other,1), tags=||%eqnidentity(eq),%eqnidentity(other)||\n"
        "linreg(equation=other,noprint) y 10 50\ncom kept=%eqncoeffs(eq)"
    )
    close([result["same"], result["kept"]], [BETA, BETA])
    close(np.ravel(result["tags"]), [0, 1])


def test_residuals_that_are_set_feed_the_moving_average():
    result = run(
        "boxjenk(ma=1,define=eq,noprint) y\ncom %eqnsetresids(eq,x), fitted=%eqnprj(eq,11)"
    )
    close(result["fitted"], result["%beta"][0] * DATA.x[9])


def test_parameter_labels():
    result = run("dec vect b(2)\nnonlin(parmset=p) a b\ncom labels=%parmslabels(p)")
    assert list(result["labels"]) == ["A", "B(1)", "B(2)"]


@pytest.mark.parametrize(
    ("program", "words"),
    [
        ("linreg y\n# x{-1}\ncom p=%eqnlagpoly(0,x)", "a lead"),
        ("equation eq y\n# x\ncom p=%eqnlagpoly(eq,x)", "no coefficients"),
        (ARDL + "com u=%eqnrvalue(eq,9,||1,2||)", "5 regressors"),
        (ARDL + "com %eqnsetresids(eq,constant)", "constant"),
        ("boxjenk(ar=1,ma=1,define=eq) y\ncom u=%eqnrvalue(eq,9,.5)", "moving average"),
        ("com r=%rlfromtable(||1|2|3||)", "2 rows"),
        ("com r=%rlfromtable(||999|0||)", "a series"),
    ],
)
def test_refusals(program, words):
    assert words in str(fails(program))
