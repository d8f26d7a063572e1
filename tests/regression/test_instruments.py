"""Two-stage least squares, GMM and their tests, against linearmodels."""

import numpy as np
import pytest
import statsmodels.api as sm
from helpers import DATA, OTHERS, close, fails, outcome, run, warned
from linearmodels.iv import IV2SLS, IVGMM

from ratslite.stats.covariance import Robust
from ratslite.stats.endogeneity import first_stages
from ratslite.stats.endogeneity.weak_instruments import FirstStage, StockYogo

ROWS = DATA.assign(lag=DATA.z1.shift()).dropna()
PARTS = ROWS.ygap, sm.add_constant(ROWS[["d"]]), ROWS[["x"]], ROWS[["z1", "z2", "lag"]]
PLAIN = IV2SLS(*PARTS).fit(cov_type="unadjusted", debiased=True)


def iv(options="", after="", instruments="constant d z1{0 1} z2"):
    return run(f"instruments {instruments}\nlinreg(inst{options}) ygap\n# constant d x\n{after}")


@pytest.mark.parametrize(
    ("options", "settings"),
    [
        ("", {"cov_type": "unadjusted", "debiased": True}),
        (",robusterrors", {"cov_type": "robust"}),
        (",cluster=g", {"cov_type": "clustered", "clusters": ROWS.g}),
    ],
)
def test_two_stage_least_squares(options, settings):
    result, wanted = iv(options), IV2SLS(*PARTS).fit(**settings)
    close(result["%beta"], wanted.params)
    close(result["%stderrs"], wanted.std_errors)
    assert "R**2" not in result.listing


def test_weighted_two_stage_least_squares():
    wanted = IV2SLS(*PARTS, weights=1 / ROWS.w).fit(cov_type="unadjusted", debiased=True)
    close(iv(",spread=w")["%stderrs"], wanted.std_errors)


def test_two_step_gmm():
    result, wanted = iv(",optimalweights"), IVGMM(*PARTS).fit()
    close(result["%beta"], wanted.params)
    close([result["%jstat"], result["%jsignif"]], [wanted.j_stat.stat, wanted.j_stat.pval])
    moments = np.c_[PARTS[1], PARTS[3]].T @ np.c_[PARTS[1], PARTS[2]] / len(ROWS)
    close(
        result["%xx"],
        np.linalg.inv(moments.T @ wanted.weight_matrix.to_numpy() @ moments) / len(ROWS),
    )


def test_iterated_gmm():
    close(
        iv(",optimal,iterations=200")["%beta"],
        IVGMM(*PARTS).fit(iter_limit=200, tol=1e-20).params,
        1e-6,
    )


def test_a_given_weight_matrix():
    result = run(
        "inst constant d z1 z2\ncmom(inst)\nlinreg(inst,robust,wmatrix=inv(%cmom)) y\n# constant d x"
    )
    close(
        result["%stderrs"],
        run("inst constant d z1 z2\nlinreg(inst,robust) y\n# constant d x")["%stderrs"],
    )


def test_sargan_and_rats_own_j():
    result = iv(after="@sargan")
    close(outcome(result), [PLAIN.sargan.stat, PLAIN.sargan.pval])
    close(result["%jstat"], PLAIN.sargan.stat * (len(ROWS) - 3) / len(ROWS))


def test_hausman_in_both_forms():
    x = sm.add_constant(ROWS[["d", "x"]])
    ols = sm.OLS(ROWS.ygap, x).fit()
    gap = PLAIN.params - ols.params
    contrast = gap @ np.linalg.pinv(PLAIN.cov / PLAIN.s2 * ols.scale - ols.cov_params(), 1e-9) @ gap
    close(iv(after="@hausman")["%cdstat"], contrast)
    first = sm.OLS(ROWS.x, np.c_[PARTS[1], PARTS[3]]).fit().resid
    wu = sm.OLS(ROWS.ygap, x.assign(first=first)).fit().f_test("first=0")
    close(outcome(iv(after="@hausman(form=regression)")), [wu.fvalue, wu.pvalue])


@pytest.mark.parametrize("test", ["@sargan", "@hausman"])
def test_repeating_an_instrument_changes_nothing(test):
    once, twice = iv(after=test), iv(after=test, instruments="constant d z1{0 1} z2 z1 z2 d")
    copied = run(
        f"set copy = 2*z2\ninst constant d z1{{0 1}} z2 copy\nlinreg(inst) ygap\n# constant d x\n{test}"
    )
    for result in (twice, copied):
        close(
            [*outcome(result), *result["%stderrs"], result["%jdf"]],
            [*outcome(once), *once["%stderrs"], 2],
        )


def test_autocorrelation_after_iv_against_gretl():
    result = run(
        "inst constant z1 z2 d\nlinreg(inst) y\n# constant x d\n@breuschgodfrey(presample=zero,form=f)"
    )
    close(result["%cdstat"], OTHERS["iv_autocorrelation"][0])


def test_autocorrelation_after_iv_with_two_lags():
    e = PLAIN.resids.reindex(DATA.index)
    frame = ROWS.assign(e=e, e1=e.shift(1), e2=e.shift(2), const=1.0).dropna()
    parts = frame.e, frame[["e1", "e2", "const", "d"]], frame[["x"]], frame[["z1", "z2", "lag"]]
    wanted = IV2SLS(*parts).fit(cov_type="unadjusted", debiased=True).wald_test(np.eye(2, 5))
    close(outcome(iv(after="@breuschgodfrey(lags=2)")), [wanted.stat, wanted.pval])


def test_an_exactly_identified_model_gets_a_message():
    result = iv(after="@sargan", instruments="constant d z1")
    assert "exactly identified" in result.listing
    assert not result.tests
    assert np.isnan(result["%signif"])


def test_weak_instruments_are_reported():
    assert "weak for X" in warned(iv(instruments="constant d g"))
    assert not warned(iv())


def test_refusals():
    assert (
        "2 independent instruments for 3 regressors"
        in fails("inst constant z1 z1\nlinreg(inst) y\n# constant x d").message
    )
    assert "did not use instruments" in fails("linreg y\n# constant x\n@hausman").message
    assert "no instruments" in fails("linreg(inst) y\n# constant x").message


def test_given_weights_with_robust_errors_get_hansens_j():
    wanted = IVGMM(*PARTS).fit().j_stat.stat
    close(iv(",robusterrors,wmatrix=%identity(5)")["%jstat"], wanted)


TWO = "instruments constant z1 z2 g d\nlinreg(inst{}) y\n# constant x w d"


def test_cragg_donald_and_stock_and_yogos_value_against_gretl():
    result = run(TWO.format(""))
    close(FirstStage(result.regressions[0].fit).joint(), 0.113831, 1e-5)
    assert (
        "jointly weak for X, W: the Cragg-Donald F is 0.11, below Stock and Yogo's 13.43"
        in warned(result)
    )


def test_kleibergen_paap_by_the_formula_of_their_paper():
    exogenous = sm.add_constant(DATA.d).to_numpy()
    x, z = (
        sm.OLS(DATA[names].to_numpy(), exogenous).fit().resid
        for names in (["x", "w"], ["z1", "z2", "g"])
    )
    x, z = (np.linalg.qr(part)[0] for part in (x, z))
    u, singular, v = np.linalg.svd(z.T @ x)
    scores = (z @ u[:, 1:]) * ((x - z @ z.T @ x) @ v[1])[:, None]
    wald = singular[1] ** 2 * np.linalg.inv(scores.T @ scores)[0, 0]
    fit = run(TWO.format(",robusterrors")).regressions[0].fit
    close(FirstStage(fit).joint(Robust()), wald / 3 * (len(DATA) - 5) / len(DATA))


def test_the_robust_first_stage_against_statsmodels():
    first = sm.OLS(ROWS.x, sm.add_constant(ROWS[["d", "z1", "z2", "lag"]]))
    fit = iv().regressions[0].fit
    clustered = {"cov_type": "cluster", "cov_kwds": {"groups": ROWS.g}}
    for robust, settings in (
        (Robust(), {"cov_type": "HC1"}),
        (Robust(clusters=ROWS.g.to_numpy()), clustered),
    ):
        wanted = first.fit(**settings).f_test("z1=z2=lag=0").fvalue
        close([first_stages(fit, robust)[2].value, FirstStage(fit).joint(robust)], [wanted] * 2)


@pytest.mark.parametrize(
    ("regressors", "excluded", "wanted"),
    [(1, 1, (None, 16.38)), (1, 3, (9.08, 22.3)), (1, 30, (11.32, 86.17)), (2, 2, (None, 7.03)),
     (2, 30, (11.05, 63.51)), (3, 30, (10.77, None)), (4, 9, (None, None)), (1, 31, (None, None))],
)  # fmt: skip
def test_the_corners_of_stock_and_yogos_tables(regressors, excluded, wanted):
    assert StockYogo.of(regressors, excluded) == wanted


@pytest.mark.parametrize("options", [",robusterrors", ",optimalweights"])
def test_hausman_and_sargan_follow_robust_errors(options):
    robust = IV2SLS(*PARTS).fit(cov_type="robust").wooldridge_regression
    hausman, sargan = iv(options, "@hausman"), iv(options, "@sargan")
    close(outcome(hausman), [robust.stat, robust.pval])
    close(sargan["%cdstat"], IVGMM(*PARTS).fit().j_stat.stat)
    assert "Robust Regression Form" in hausman.listing
    assert "Hansen's J" in sargan.listing
    classic = iv(options, "@sargan(norobust)")
    close(classic["%cdstat"], PLAIN.sargan.stat)
    assert "Assumes Independent Errors of Constant Variance" in classic.listing
