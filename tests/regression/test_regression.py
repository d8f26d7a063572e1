"""LINREG, its covariances, weights and Wald tests, against statsmodels and R's sandwich."""

import numpy as np
import pytest
import scipy.stats
import statsmodels.api as sm
from helpers import DATA, R, close, fails, outcome, run, warned
from scipy import stats

ROWS = DATA.dropna()
X = sm.add_constant(ROWS[["x", "d", "w"]])
OLS = sm.OLS(ROWS.ygap, X).fit()
MODEL = "ygap / res\n# constant x d w\n"


def same_fit(result, fit):
    close(result["%beta"], fit.params)
    close(result["%stderrs"], fit.bse)
    close(result.regressions[-1].fit.p_values, fit.pvalues, 1e-7)


def test_result_variables():
    result = run("linreg " + MODEL)
    same_fit(result, OLS)
    names = "rss seesq rsquared rbarsq logl fstat fsignif durbin nobs ndf trsquared sigmasq nfree"
    wanted = [OLS.ssr, OLS.scale, OLS.rsquared, OLS.rsquared_adj, OLS.llf, OLS.fvalue, OLS.f_pvalue]
    durbin = (OLS.resid.reindex(DATA.index).diff() ** 2).sum() / OLS.ssr  # no pair spans a gap
    wanted += [durbin, 86, 82, 86 * OLS.rsquared, OLS.ssr / 86, 5]
    close([result[f"%{name}"] for name in names.split()], wanted)
    close(result["%xx"], OLS.normalized_cov_params)
    close(result["res"].dropna(), OLS.resid)
    assert list(result["%resids"].dropna().index) == list(ROWS.index + 1)


def test_lags_leads_and_no_constant():
    frame = DATA.assign(lag=DATA.ygap.shift(2), lead=DATA.x.shift(-1)).dropna()
    result = run("linreg ygap\n# ygap{2} x{-1}")
    same_fit(result, sm.OLS(frame.ygap, frame[["lag", "lead"]]).fit())
    assert "Regression F" not in result.listing


def test_smpl_option_and_instruction():
    kept = DATA[(DATA.w > 2) & (DATA.index >= 9)]
    wanted = sm.OLS(kept.y, sm.add_constant(kept.x)).fit()
    same_fit(run("linreg(smpl=w>2) y 10 *\n# constant x"), wanted)
    same_fit(run("smpl(series=w>2) 10 90\nlinreg y\n# constant x"), wanted)


@pytest.mark.parametrize("hc", range(4))
def test_white_covariances(hc):
    result = run(f"linreg(robusterrors,hc={hc}) " + MODEL)
    close(result["%stderrs"], R[f"hc{hc}"])
    same_fit(result, sm.OLS(ROWS.ygap, X).fit(cov_type=f"HC{hc}"))


@pytest.mark.parametrize(
    ("options", "name"),
    [
        ("lags=4,lwindow=neweywest", "neweywest"),
        ("lags=4,lwindow=bartlett", "neweywest"),
        ("robusterrors,lags=4,damp=1.0", "neweywest"),
        ("lwform=||.2,.4,.6,.8,1,.8,.6,.4,.2||", "neweywest"),
        ("lags=2.5,lwindow=neweywest", "fractional"),
        ("lags=4,lwindow=parzen", "parzen"),
        ("lags=4", "flat"),
        ("lags=4,lwindow=quadratic", "quadratic"),
        ("cluster=g", "cluster"),
        ("cluster=g,hc=1", "cluster_hc1"),
        ("cluster=g,hc=2", "cluster_hc2"),
        ("cluster=g,hc=3", "cluster_hc3"),
        ("lags=3,lwindow=neweywest,prewhiten", "prewhitened"),
    ],
)
def test_hac_and_clustered_covariances(options, name):
    close(run(f"linreg({options}) y\n# constant x d w")["%stderrs"], R[name])


def test_hac_lags_do_not_close_up_gaps():
    """Rows of zeros add nothing to a regression, but keep the others apart in time."""
    known = DATA.ygap.notna().to_numpy()
    x = sm.add_constant(DATA[["x", "d", "w"]]) * known[:, None]
    wanted = sm.OLS(DATA.ygap.fillna(0), x).fit(cov_type="HAC", cov_kwds={"maxlags": 3})
    same_fit(run("linreg(lags=3,lwindow=newey) " + MODEL), wanted)


def test_panel_lags_and_windows_stay_inside_an_individual():
    groups = np.arange(90) // 10
    frame = DATA.assign(lag=DATA.x.groupby(groups).shift(), group=groups).dropna(subset="lag")
    cluster = {"groups": frame.group, "use_correction": False}
    wanted = sm.OLS(frame.y, sm.add_constant(frame.lag)).fit(cov_type="cluster", cov_kwds=cluster)
    for options in ("lwindow=panel", "lags=9"):
        same_fit(run(f"cal(panelobs=10)\nlinreg({options}) y\n# constant x{{1}}"), wanted)


def test_spread():
    wanted = sm.WLS(ROWS.ygap, X, 1 / ROWS.x**2).fit()
    result = run("linreg(spread=x^2) " + MODEL)
    same_fit(result, wanted)
    close([result["%logl"], result["%rss"]], [wanted.llf, wanted.ssr])
    close(result["res"].dropna(), wanted.resid)


@pytest.mark.parametrize("factor", [1, 1000])
def test_probability_weights_count_only_by_their_ratios(factor):
    shares = ROWS.x**-2 / (ROWS.x**-2).mean()
    wanted = sm.WLS(ROWS.ygap, X, shares).fit()
    result = run(f"linreg(weight={factor}/x^2) " + MODEL)
    same_fit(result, wanted)
    logl = shares @ scipy.stats.norm.logpdf(wanted.resid, scale=(wanted.ssr / 86) ** 0.5)
    figures = [wanted.ssr, wanted.scale, wanted.rsquared, (shares * ROWS.ygap).mean(), logl]
    close([result[f"%{name}"] for name in "rss seesq rsquared mean logl".split()], figures)
    close(result["res"].dropna(), wanted.resid)


def test_spread_and_weight_together():
    wanted = sm.WLS(ROWS.ygap, X, ROWS.x**-2 / (1 / ROWS.x).mean()).fit()
    result = run("linreg(spread=x,weight=1/x) " + MODEL)
    same_fit(result, wanted)
    close(result["%rss"], wanted.ssr)
    close(result["res"].dropna(), wanted.resid)


@pytest.mark.parametrize("form", ["exponential", "linear", "fitted"])
def test_feasible_gls(form):
    z = sm.add_constant(ROWS[["d", "g"]])
    variances = {
        "exponential": np.exp(sm.OLS(np.log(OLS.resid**2), z).fit().fittedvalues),
        "linear": sm.OLS(OLS.resid**2, z).fit().fittedvalues,
        "fitted": OLS.fittedvalues**2,
    }
    options, card = ("", "") if form == "fitted" else (",zlist", "# d g\n")
    result = run(f"@fgls(form={form}{options}) {MODEL}{card}exclude\n# d w")
    wanted = sm.WLS(ROWS.ygap, X, 1 / variances[form]).fit()
    same_fit(result, wanted)
    close(result["%cdstat"], wanted.f_test("d=0,w=0").fvalue)


def test_gls_takes_the_usable_rows_of_omega():
    omega = 0.6 ** np.abs(ROWS.index.to_numpy()[:, None] - ROWS.index.to_numpy())
    result = run(
        "dec symm v(90,90)\newise v(i,j)=3*.6^abs(i-j)\n@gls(omega=v) ygap 1 90\n# constant x d w"
    )
    wanted = sm.GLS(ROWS.ygap, X, omega).fit()
    same_fit(result, wanted)
    close(result["%logl"], wanted.llf)


@pytest.mark.parametrize("criterion", ["aic", "bic"])
def test_retards_agrees_with_statsmodels_ardl(criterion):
    from statsmodels.tsa.ardl import ardl_select_order

    wanted = ardl_select_order(DATA.y, 3, DATA[["x"]], 3, ic=criterion).model
    result = run(f"@retards(maxlag=3,crit={criterion}) y\n# constant x")
    assert len(result["%beta"]) == len(wanted.exog_names)
    close(result["%beta"], wanted.fit().params)


def test_retards_searches_one_series_at_a_time_when_there_are_many():
    result = run("@retards(maxlag=7,crit=bic) y\n# constant x d w z1")
    assert "one series at a time" in result.listing
    assert "Y{1}" in result.regressions[0].labels


def test_fitted_values_and_their_errors():
    result = run("linreg " + MODEL + "prj(stderrs=se,xvx=h) fit 1 90")
    wanted = OLS.get_prediction(sm.add_constant(DATA[["x", "d", "w"]]))
    close(result["fit"], wanted.predicted_mean)
    close(result["se"], wanted.se_obs)
    close(result["h"] * OLS.scale, wanted.se_mean**2)


TESTS = {
    "exclude\n# d w": "d=0,w=0",
    "test\n# 2 3\n# 0.5 1": "x=0.5,d=1",
    "test(zeros)\n# 2 to 4": "x=0,d=0,w=0",
    "restrict 2\n# 2 4\n# 1 -2 .1\n# 3\n# 2 3": "x-2*w=0.1,2*d=3",
    "mrestrict 1 ||0,1,1,0|| ||2||": "x+d=2",
}


@pytest.mark.parametrize("test", TESTS)
def test_wald_tests_are_f_and_after_robust_errors_chi_squared(test):
    plain = OLS.f_test(TESTS[test])
    close(outcome(run("linreg " + MODEL + test)), [plain.fvalue, plain.pvalue])
    robust = sm.OLS(ROWS.ygap, X).fit(cov_type="HC0").wald_test(TESTS[test], scalar=True)
    close(outcome(run("linreg(robust) " + MODEL + test)), [robust.statistic, robust.pvalue])


def test_restricted_regression_is_the_substituted_one():
    result = run("linreg " + MODEL + "restrict(create) 1 u\n# 2 3\n# 1 1 2")
    wanted = sm.OLS(ROWS.ygap - 2 * ROWS.d, X.assign(x=X.x - X.d).drop(columns="d")).fit()
    close(result["%beta"][[0, 1, 3]], wanted.params)
    close(result["%stderrs"][[0, 1, 3]], wanted.bse)
    close(result["u"].dropna(), wanted.resid)
    assert result["%ndf"] == 83


def test_summarize_sums_and_takes_functions():
    total = OLS.t_test("x+2*d=0")
    result = run("linreg " + MODEL + "summarize(vector=||1,2||)\n# x d")
    close(
        [result["%sumlc"], result["%varlc"], result["%signif"]],
        [total.effect[0], total.sd[0, 0] ** 2, total.pvalue],
    )
    b, v = OLS.params.to_numpy(), OLS.cov_params().to_numpy()
    slopes = np.array([[0, 1 / b[2], -b[1] / b[2] ** 2, 0], [0, 0, 0, np.exp(b[3])]])
    result = run("linreg " + MODEL + "summarize %beta(2)/%beta(3)")
    close([result["%sumlc"], result["%varlc"]], [b[1] / b[2], slopes[0] @ v @ slopes[0]])
    close(result["%beta"], b)
    gaps = np.array([b[1] / b[2] - 1, np.exp(b[3]) - 1])
    joint = gaps @ np.linalg.solve(slopes @ v @ slopes.T, gaps)
    result = run("linreg " + MODEL + "@waldtest\n# %beta(2)/%beta(3)-1 exp(%beta(4))-1")
    close(outcome(result), [joint, stats.chi2.sf(joint, 2)])


def test_moments_rebuild_the_robust_matrix():
    result = run(
        "linreg "
        + MODEL
        + "mcov(lastreg) / res\ncompute v=%xx*%cmom*%xx\ncmoment(corr,print)\n# ygap x d"
    )
    close(result["v"], OLS.cov_HC0)
    close(result["%cmom"], ROWS[["ygap", "x", "d"]].corr())
    assert run("cmoment\n# y ygap x constant\nlinreg(cmom) y\n# constant x")["%nobs"] == 86


def test_information_criteria_count_the_variance():
    result = run("linreg " + MODEL + "@regcrits")
    wanted = [OLS.info_criteria(name, dk_params=1) / 86 for name in ("aic", "bic", "hqic")]
    close([result["%aic"], result["%sbc"], result["%hqcrit"]], wanted)


def test_statistics_against_scipy():
    result, y = run("statistics(fractiles) ygap"), ROWS.ygap
    names = "mean variance skewness kurtosis signif median fract05"
    wanted = [y.mean(), y.var(), stats.skew(y, bias=False), stats.kurtosis(y, bias=False)]
    close(
        [result[f"%{name}"] for name in names.split()],
        [*wanted, stats.ttest_1samp(y, 0).pvalue, y.median(), y.quantile(0.05)],
    )


@pytest.mark.parametrize(
    ("program", "message"),
    [
        ("linreg y 1 3\n# constant x w", "3 usable observations for 3 coefficients"),
        ("linreg(spread=z1) y\n# constant x", "not positive in 4"),
        ("@fgls(form=linear,zlist) z1\n# constant z2\n# z1 x y w", "of the 90 rows"),
        ("set one = t==5\nlinreg(hc=3) y\n# constant one", "exact in 1 row"),
        ("linreg(prewhiten) y\n# constant x", "needs LAGS"),
        ("linreg(lags=1,prewhiten) y 1 5\n# constant x", "more than 4 rows"),
        ("linreg(cluster=1) y\n# constant x", "at least 2 clusters"),
        ("exclude\n# x", "no regression yet"),
        ("linreg y\n# constant x\nexclude\n# d", "D is not in the latest regression"),
        ("linreg y\n# constant x\nrestrict 2\n# 2\n# 1 0\n# 2\n# 1 1", "contradict"),
        ("@gls(omega=%identity(3)) y\n# x", "3x3, but there are 90"),
        ("@gls(omega=%ones(90,90)) y\n# x", "not positive definite"),
    ],
)
def test_refusals(program, message):
    assert message in fails(program).message


@pytest.mark.parametrize(
    ("options", "count", "warning"),
    [
        ("cluster=d", 2, "2 clusters cannot support 2 coefficients"),
        ("cluster=%mod(t,9)", 9, "only 9 clusters, so the tests reject too often: hc=3 helps"),
        ("cluster=%mod(t,9),inst,optimalweights", 9, "only 9 clusters"),
        ("cluster=%mod(t,30)", 30, ""),
    ],
)
def test_clusters_are_counted_and_few_get_a_warning(options, count, warning):
    result = run(f"instruments constant x z1\nlinreg({options}) y\n# constant x")
    assert f"({count} Clusters)" in result.listing
    assert warning in warned(result) if warning else not result.warnings


def test_the_cluster_jackknife_allows_a_dummy_for_each_cluster():
    """HC3 is the spread of the estimates that leave out one cluster each."""
    frame = DATA.assign(part=np.arange(len(DATA)) % 4)
    dummies = "".join(f"set p{k} = part=={k}\n" for k in range(4))
    result = run(dummies + "linreg(cluster=part,hc=3) y\n# x p0 p1 p2 p3", frame)
    slopes = [
        sm.formula.ols("y ~ x + C(part)", frame[frame.part != k]).fit().params.x for k in range(4)
    ]
    assert "cannot support" not in warned(result)
    close(result["%stderrs"][0], np.linalg.norm(slopes - result["%beta"][0]))
