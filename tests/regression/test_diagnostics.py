"""The tests of heteroskedasticity, autocorrelation and form, against R's lmtest and statsmodels."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from helpers import DATA, OTHERS, R, close, fails, outcome, run, warned
from scipy import optimize
from statsmodels.stats import diagnostic

from ratslite.stats import durbin_watson
from ratslite.stats.least_squares import Design

ROWS = DATA.dropna()
X = sm.add_constant(ROWS[["x", "d", "w"]])
OLS = sm.OLS(ROWS.ygap, X).fit()
GAPPY = "linreg(noprint) ygap / res\n# constant x d w\n"
WHOLE = "linreg(noprint) y / res\n# constant x d w\n"
ORIGIN = "linreg(noprint) y / res\n# x w\n"


@pytest.mark.parametrize(
    ("program", "name"),
    [
        (GAPPY + "@breuschpagan res\n# x d", "koenker"),
        (GAPPY + "@breuschpagan(noprint) res\n# constant x d x", "koenker"),
        (GAPPY + "@breuschpagan(form=original) res\n# x d", "original"),
        ("@goldfeld_quandt y / x\n# constant x d w", "goldfeld_quandt"),
        (WHOLE + "@dwtest", "dw"),
        (ORIGIN + "@dwtest", "dw_origin"),
        ("linreg z1 1 40\n# constant x d\n@dwtest", "dw_mild"),
        (WHOLE + "@breuschgodfrey(lags=3,presample=zero)", "bg_zero"),
        (WHOLE + "@breuschgodfrey(lags=3,presample=zero,form=f)", "bg_zero_f"),
        (ORIGIN + "@breuschgodfrey(lags=2,presample=zero)", "bg_zero_origin"),
        (GAPPY + "@regreset(h=3)", "reset"),
        (ORIGIN + "@regreset(h=3)", "reset_origin"),
    ],
)
def test_against_lmtest(program, name):
    close(outcome(run(program)), R[name], 1e-8, atol=1e-14)


def test_goldfeld_quandt_keeps_unequal_degrees_of_freedom_apart():
    """The dummy is constant in the low group, which therefore has one more degree of freedom."""
    from scipy import stats

    frame = DATA.assign(late=DATA.d * (DATA.x > 5.5), lag=DATA.y.shift()).iloc[4:]
    ordered = frame.sort_values("x", kind="stable")
    low, high = (
        sm.OLS(part.y, sm.add_constant(part[["late", "lag"]])).fit()
        for part in (ordered[:38], ordered[-38:])
    )
    result = run("set late = d*(x>5.5)\n@goldfeld_quandt(ngq=9) y 5 90 x\n# constant late y{1}")
    assert result.tests[0].statistic.df == (35, 36)
    close(outcome(result), [high.scale / low.scale, stats.f.sf(high.scale / low.scale, 35, 36)])
    assert result.regressions[0].labels == ("constant", "vargq2", "vargq3")


def test_ties_across_a_cut_are_reported():
    assert "ties in W cross a cut" in warned(run("@goldfeld_quandt y / w\n# constant x"))


def test_white_drops_the_squared_dummy():
    lm, level, f, f_level = diagnostic.het_white(OLS.resid, X)
    result = run(GAPPY + "@white(ftest) res\n# x d w")
    close(outcome(result), [lm, level])
    close([result.tests[1].statistic.value, result.tests[1].p_value], [f, f_level])
    assert result.regressions[0].labels == (
        "Constant",
        "X",
        "D",
        "W",
        "X^2",
        "W^2",
        "X*D",
        "X*W",
        "D*W",
    )
    close(outcome(run(GAPPY + "@regwhitetest(type=bp)\n@regwhitetest")), [lm, level])


@pytest.mark.parametrize("kind", ["bp", "nocrossterms", "fittedonly"])
def test_regwhitetest_variants(kind):
    fitted = OLS.fittedvalues
    z = {
        "bp": X,
        "nocrossterms": X.assign(xx=X.x**2, ww=X.w**2),
        "fittedonly": sm.add_constant(np.c_[fitted, fitted**2]),
    }
    close(
        outcome(run(GAPPY + f"@regwhitetest(type={kind})")),
        diagnostic.het_breuschpagan(OLS.resid, z[kind])[:2],
    )


def test_white_has_a_constant_when_the_model_has_none():
    resid = sm.OLS(DATA.y, DATA[["x", "w"]]).fit().resid
    wanted = diagnostic.het_white(resid, sm.add_constant(DATA[["x", "w"]]))[:2]
    close(outcome(run(ORIGIN + "@white res\n# x w")), wanted)
    close(outcome(run(ORIGIN + "@regwhitetest")), wanted)


@pytest.mark.parametrize(
    "test",
    [
        "@white res\n# x d w",
        "@breuschpagan res\n# x w",
        "@regreset(h=4)",
        "exclude\n# x w",
        "@dwtest",
    ],
)
def test_units_and_padding_change_nothing(test):
    wanted = outcome(run(GAPPY + test))
    rescaled = DATA.assign(x=DATA.x * 1e12, w=DATA.w * 1e-9 + 2e-6, ygap=DATA.ygap * 1e-8)
    close(outcome(run(GAPPY + test, rescaled)), wanted)
    close(outcome(run(GAPPY + test, DATA.reindex(range(-7, 99)))), wanted)


def test_residuals_are_aligned_by_entry():
    frame = DATA.assign(lag=DATA.ygap.shift(3)).dropna()
    resid = sm.OLS(frame.ygap, sm.add_constant(frame.lag)).fit().resid
    wanted = diagnostic.het_breuschpagan(resid, sm.add_constant(frame.x))[:2]
    close(outcome(run("linreg ygap / res\n# constant ygap{3}\n@breuschpagan res\n# x")), wanted)


def test_glejser_and_harvey():
    glejser = sm.OLS(OLS.resid.abs(), sm.add_constant(ROWS[["x", "w"]] ** -0.5)).fit()
    close(
        outcome(run(GAPPY + "@glejser(power=-0.5) res\n# x w")), [glejser.fvalue, glejser.f_pvalue]
    )
    harvey = sm.OLS(np.log(OLS.resid**2), sm.add_constant(ROWS[["x", "d"]])).fit()
    close(run(GAPPY + "@harvey res\n# constant x d")["%cdstat"], 86 * harvey.rsquared)


def test_breusch_godfrey_never_closes_up_gaps():
    e = OLS.resid.reindex(DATA.index)
    frame = X.assign(e=e, e1=e.shift(1), e2=e.shift(2)).dropna()
    full = sm.OLS(frame.e, frame.drop(columns="e")).fit()
    result = run(GAPPY + "@breuschgodfrey(lags=2)")
    assert result.tests[0].nobs == len(frame) == 80
    close(result["%cdstat"], 80 * full.rsquared)
    close(run(GAPPY + "@breuschgodfrey(lags=2,form=f)")["%cdstat"], full.f_test("e1=0,e2=0").fvalue)
    short = sm.OLS(frame.e, frame[["e1", "e2"]]).fit()
    close(run(GAPPY + "@breuschgodfrey(lags=2,noregressors)")["%cdstat"], 80 * short.rsquared)


def test_arch():
    lm, level, f, f_level = diagnostic.het_arch(DATA.y, nlags=3)[:4]
    close(outcome(run("@archtest(lags=3,form=lm) y")), [lm, level])
    result = run("@archtest(lags=3,span=1) y")
    close(outcome(result), [f, f_level])
    assert len(result.tests) == 3


@pytest.mark.parametrize(
    ("rows", "rank", "bounds"),
    [
        (15, 2, (1.077, 1.361)),
        (20, 4, (0.998, 1.676)),
        (100, 6, (1.571, 1.780)),
        (200, 11, (1.665, 1.874)),
    ],
)
def test_durbin_watson_bounds_of_savin_and_white(rows, rank, bounds):
    close(durbin_watson.bounds(rows, rank, intercept=True), bounds, 0, 1.1e-3)


def test_the_approximation_for_long_samples_is_close_and_named(monkeypatch):
    random = np.random.default_rng(3)
    design = Design(np.c_[np.ones(400), random.normal(size=400).cumsum()])
    exact = durbin_watson.level(1.85, design)
    monkeypatch.setattr(durbin_watson, "MOST_ROWS_EXACTLY", 50)
    close(durbin_watson.level(1.85, design).p_value, exact.p_value, 1e-3)
    assert "Approximate" in run(WHOLE + "@dwtest").listing


def test_durbins_h_replaces_an_invalid_test():
    fit = sm.OLS(
        DATA.y, sm.add_constant(DATA[["x"]].assign(lag=DATA.y.shift())), missing="drop"
    ).fit()
    h = (1 - sm.stats.durbin_watson(fit.resid) / 2) * np.sqrt(89 / (1 - 89 * fit.bse["lag"] ** 2))
    result = run("linreg y\n# constant x y{1}\n@dwtest")
    close(result["%cdstat"], h)
    assert "invalid: Y{1} is a regressor" in result.listing


@pytest.mark.parametrize("method", ["hilu", "corc"])
def test_ar1_without_the_first_row_against_gretl(method):
    result = run(f"ar1(method={method}) y\n# constant x d")
    close(result["%beta"], OTHERS["corc"], 1e-4)
    assert (result["%nobs"], result["%ndf"], result["%rho"]) == (89, 85, result["%beta"][-1])
    same = run(
        "nonlin a b c r\ncom a=b=c=r=.1\nfrml f = a*(1-r)+b*(x-r*x{1})+c*(d-r*d{1})+r*y{1}\nnlls(frml=f) y"
    )
    close(result["%stderrs"], same["%stderrs"], 1e-5)


@pytest.mark.parametrize(
    ("method", "series", "name"),
    [("maxl", "y", "ar1_maxl"), ("search", "y", "ar1_maxl"), ("search", "ygap", "ar1_gaps")],
)
def test_ar1_by_exact_likelihood_against_r(method, series, name):
    result = run(f"ar1(method={method}) {series}\n# constant x d")
    close([result["%rho"], *result["%beta"][:-1], result["%logl"]], R[name], 1e-4)


def test_prais_winsten_minimises_the_gls_sum_of_squares():
    def gls(rho):
        omega = rho ** np.abs(np.subtract.outer(range(90), range(90))) / (1 - rho**2)
        return sm.GLS(DATA.y, sm.add_constant(DATA[["x", "d"]]), omega).fit()

    rho = optimize.minimize_scalar(lambda rho: gls(rho).ssr, bounds=(0.01, 0.99)).x
    close(run("ar1(method=pw) y\n# constant x d")["%beta"], [*gls(rho).params, rho], 1e-4)


def test_ar1_with_rho_one_is_first_differences():
    close(
        run("ar1(rho=1.0) y\n# x d")["%beta"],
        sm.OLS(DATA.y.diff()[1:], DATA[["x", "d"]].diff()[1:]).fit().params,
    )


def test_procedures_leave_the_users_state_alone():
    tests = "@white res\n# x\n@goldfeld_quandt y / x\n# constant x\n@breuschgodfrey\n@dwtest\n@regreset\n@diagnose"
    before, after = (
        run("smpl 3 80\n" + GAPPY),
        run("smpl 3 80\n" + GAPPY + tests + "\nset marker = t"),
    )
    pd.testing.assert_frame_equal(before.workspace, after.workspace.drop(columns="marker"))
    assert after["marker"].count() == 78
    for name in ("%beta", "%nobs", "%rss", "%resids"):
        close(after[name], before[name], 0)


@pytest.mark.parametrize(
    "test",
    [
        "@glejser(noprint) res\n# x",
        "@harvey(noprint) res\n# x",
        "@dwtest(noprint)",
        "@regreset(noprint)",
        "@diagnose(noprint)",
    ],
)
def test_noprint_prints_nothing_and_sets_the_level(test):
    result = run(WHOLE + test)
    assert not result.listing
    assert 0 <= result["%signif"] <= 1


@pytest.mark.parametrize(
    "test",
    [
        "@white(noprint,boot=39) res\n# x z",
        "@breuschpagan(noprint,form=original,boot=39) res\n# x z",
        "@goldfeld_quandt(noprint,boot=39) y / x\n# constant x z",
    ],
)
def test_bootstrap_size_is_near_five_percent_with_skewed_errors(test):
    result = run(
        "all 30\nseed 7\nset x = %uniform(1,5)\nset z = %ran(1)\ncom rejected=0\ndo draw=1,500\n"
        f"set y = 1+x+%ranchisqr(6)\nlinreg(noprint) y / res\n# constant x z\n{test}\n"
        "com rejected+=%signif<=.05\nend do",
        None,
    )
    assert 0.025 <= result["rejected"] / 500 <= 0.08


EXACT = "set exact = 1+2*x\nlinreg exact / res\n# constant x\n"


@pytest.mark.parametrize(
    ("program", "message"),
    [
        ("@dwtest", "no regression yet"),
        ("@diagnose", "no regression yet"),
        ("@goldfeld_quandt(ngq=84) y / x\n# constant x d", "3 in each, for 3 coefficients"),
        ("linreg y 1 9 res\n# constant x\n@white res\n# x z1 z2 w", "15 terms for 9 rows"),
        (EXACT + "@white res\n# x", "the fit is perfect"),
        (EXACT + "@breuschpagan res\n# x", "the fit is perfect"),
        (EXACT + "@breuschgodfrey", "the fit is perfect"),
        (EXACT + "@goldfeld_quandt exact / x\n# constant x", "the fit is perfect"),
        (WHOLE + "@white res\n# constant", "at least one variable"),
        (WHOLE + "@glejser(power=.5) res\n# z1", "of the 90 rows"),
        (
            "set one = t==9\nlinreg y / res\n# constant one\n@harvey res\n# x",
            "1 of the 90 residuals",
        ),
        ("linreg y\n# constant d\n@regreset", "add nothing"),
        (WHOLE + "@breuschgodfrey(lags=60)", "too few observations"),
    ],
)
def test_a_test_that_cannot_apply_says_why_and_prints_no_number(program, message):
    error = fails(program)
    assert message in error.message
    assert not error.partial.tests


@pytest.mark.parametrize(
    ("form", "name"), [("koenker", "Koenker's Form"), ("original", "Original Form")]
)
def test_breusch_pagan_names_the_form_that_was_asked_for(form, name):
    test = run(f"linreg y / res\n# constant x\n@breuschpagan(form={form}) res\n# x").tests[0]
    assert name in test.title
    assert test.null == "The Error Variance Is Constant"
