"""NLLS and MAXIMIZE, against R, statsmodels and results in closed form."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from helpers import DATA, R, close, fails, run, warned
from statsmodels.sandbox.regression.gmm import NonlinearIVGMM

LOGIT = "nonlin a b c\ncom a=b=c=0.0\nfrml logl = (p=%logistic(a+b*x+c*y,1.0)), log(%if(d,p,1-p))\n"
NORMAL = "com m=1.0, s=1.0\nfrml logl = %logdensity(s,y-m)\n"


def test_nonlinear_least_squares():
    result = run("nonlin a b c\ncom a=b=c=1.0\nfrml f y = a+b*x^c\nnlls(frml=f) y\nsummarize b*c")
    close([*result["%beta"], *result["%stderrs"]], R["nls"], 1e-4)
    close([result["c"], result["%sumlc"]], [R["nls"][2], R["nls"][1] * R["nls"][2]], 1e-4)
    assert result["%converged"] == 1


@pytest.mark.parametrize(
    "options",
    [
        "robusterrors",
        "spread=w",
        "instruments",
        "instruments,spread=w",
        "instruments,robusterrors",
        "instruments,wmatrix=%diag(||1.,2.,.3,5.||)",
        "instruments,wmatrix=%diag(||1.,2.,.3,5.||),robusterrors",
        "instruments,optimalweights,iterations=100,lags=2,lwindow=neweywest",
    ],
)
def test_a_linear_formula_gives_linregs_table(options):
    result = run(
        f"inst constant z1 z2 z1{{1}}\nlinreg({options}) ygap\n# constant x\nnonlin a b\n"
        f"com a=b=0.0\nfrml f = a+b*x\nnlls(frml=f,cvcrit=1e-7,{options}) ygap"
    )
    linear, nonlinear = (table.fit for table in result.regressions)
    close([*nonlinear.beta, *nonlinear.stderrs], [*linear.beta, *linear.stderrs], 1e-6)
    if "instruments" in options:
        close([result["%jstat"], result["%jdf"]], [linear.overidentification.value, 2], 1e-6)


def test_nonlinear_gmm_against_statsmodels():
    model = NonlinearIVGMM(
        DATA.y.to_numpy(),
        DATA[["x"]].to_numpy(),
        sm.add_constant(DATA[["z1", "z2", "d"]]).to_numpy(),
        lambda beta, x: np.exp(beta[0] + beta[1] * x[:, 0]),
    )
    wanted = model.fit(
        np.array([1.0, 0.1]),
        maxiter=50,
        wargs={"centered": False},
        optim_args={"disp": 0, "gtol": 1e-10},
    )
    result = run(
        "inst constant z1 z2 d\nnonlin a b\ncom a=1.0, b=0.0\nfrml f = exp(a+b*x)\n"
        "nlls(frml=f,instruments,optimalweights) y"
    )
    close([*result["%beta"], *result["%stderrs"]], [*wanted.params, *wanted.bse], 1e-3)
    close(result["%uzwzu"], wanted.jtest()[0], 1e-3)
    assert result["%converged"] == 1


def test_lagged_instruments_stay_inside_an_individual():
    result = run(
        "cal(panelobs=30)\ninst constant z1{1} z2\nlinreg(inst) y\n# constant x\nnonlin a b\n"
        "com a=b=0.0\nfrml f = a+b*x\nnlls(frml=f,inst) y"
    )
    linear, nonlinear = (table.fit for table in result.regressions)
    assert nonlinear.nobs == 87
    close(nonlinear.beta, linear.beta, 1e-6)


def test_evaluating_prints_nothing_and_moves_nothing():
    result = run(
        "inst constant z1 z2\nnonlin a b\ncom a=1.0, b=.5\nfrml f = a+b*x\n"
        "nlls(frml=f,inst,method=evaluate) y"
    )
    resid = DATA.y - 1 - DATA.x / 2
    explained = sm.OLS(resid, sm.add_constant(DATA[["z1", "z2"]])).fit().fittedvalues
    close([result["%rss"], result["%uzwzu"]], [resid @ resid, explained @ explained])
    assert not result.listing.strip()


@pytest.mark.parametrize("options", ["method=bfgs", "pmethod=simplex,piters=5"])
def test_maximize_a_logit(options):
    result = run(LOGIT + f"maximize({options}) logl")
    close([*result["%beta"], *result["%stderrs"], result["%funcval"]], R["logit"], 1e-4)


def test_other_covariances_and_methods():
    model = sm.Logit(DATA.d, sm.add_constant(DATA[["x", "y"]]))
    fit = model.fit(disp=0, cov_type="HC0")
    close(run(LOGIT + "maximize(robusterrors) logl")["%stderrs"], fit.bse, 1e-4)
    scores = model.score_obs(fit.params)
    close(run(LOGIT + "maximize(method=bhhh) logl")["%xx"], np.linalg.inv(scores.T @ scores), 1e-4)
    close(run(LOGIT + "maximize(method=simplex) logl")["%beta"], fit.params, 1e-3)


@pytest.mark.parametrize("scale", [1e-9, 1e-4, 1e4, 1e9])
def test_the_scale_of_the_data_does_not_matter(scale):
    y = DATA.y * scale
    result = run(
        f"nonlin m s\n{NORMAL}com m={scale}, s={scale**2}\nmaximize logl", DATA.assign(y=y)
    )
    close(result["%beta"], [y.mean(), y.var(ddof=0)], 1e-4)


def test_constraints_parameter_sets_and_vectors():
    result = run("nonlin m s m<=4.0\n" + NORMAL + "maximize logl")
    close([result["m"], result["s"]], [4, ((DATA.y - 4) ** 2).mean()], 1e-4)
    close(
        run("nonlin m s m=2.0\n" + NORMAL + "maximize logl")["%beta"],
        [((DATA.y - 2) ** 2).mean()],
        1e-4,
    )
    result = run(
        "linreg y\n# constant x\ncom wanted=%beta\nfrml(lastreg,vector=b) mean\nnonlin(parmset=first) b\n"
        "nonlin(parmset=second) s\ncom s=1.0, b=%const(0.0)\nfrml logl = %logdensity(s,y-mean)\nmaximize(parmset=first+second) logl"
    )
    close(result["b"], result["wanted"], 1e-4)
    assert result.regressions[-1].labels == ("B(1)", "B(2)", "S")


def test_no_convergence_is_said_in_the_table():
    result = run(LOGIT + "maximize(iterations=1) logl")
    assert result["%converged"] == 0
    assert "NO CONVERGENCE IN 1 ITERATIONS" in result.listing
    assert "did not converge" in warned(result)


def test_missing_data_are_skipped_but_a_bad_start_is_named():
    assert run("nonlin m s\n" + NORMAL.replace("y-m", "ygap-m") + "maximize logl")["%nobs"] == 86
    for given in ("maximize logl 1 90", "maximize logl 1 *", "smpl 1 90\nmaximize logl"):
        error = fails(f"nonlin a\ncom a=4.0\nfrml inner = log(x-a)\nfrml logl = -inner^2\n{given}")
        assert f"entry {(DATA.x <= 4).argmax() + 1}, because LOG(X-A) is" in error.message
    error = fails("nonlin a\ncom a=.5\nclear h\nfrml logl = h(t)=a*h{1}+1, -h^2\nmaximize logl")
    assert "entry 1, because H{1} is" in error.message


def test_equalities_and_bounds_in_least_squares():
    model = "com a=b=c=.5\nfrml f y = a+b*x+c*d\nnlls(frml=f) y"
    for constraint, cards in (("b+c.eq.1.", "# 2 3\n# 1 1 1"), ("c.le.0.7 b.ge.0.", "# 3\n# 1 .7")):
        result = run(f"nonlin a b c {constraint}\n{model}")
        wanted = run(f"linreg y\n# constant x d\nrestrict(create) 1\n{cards}")
        close(
            [*result["%beta"], *result["%stderrs"]], [*wanted["%beta"], *wanted["%stderrs"]], 1e-4
        )
        assert result["%converged"] == 1


def test_a_bare_series_in_a_formula_is_set_at_the_current_entry():
    result = run(
        "set past = 0.0\nnonlin m b v v.ge.0.\nfrml e = y-m-b*past{1}\nfrml logl = (past=e), -log(v)-e^2/v\n"
        "com m=4.0, b=.1, v=1.0\nmax(method=simplex,iters=4) logl 2 *\nmax logl 2 *"
    )
    close(result["%beta"][:2], run("boxjenk(constant,ma=1) y 2 *")["%beta"], 1e-4)
    assert not warned(result)


@pytest.mark.parametrize("estimate", ["nlls(frml=f) ygap", "maximize fit", "maximize fit * 90"])
def test_the_default_range_is_where_the_formula_can_be_computed(estimate):
    result = run(
        f"nonlin a b\ncom a=b=1.0\nfrml f = a+b*log(t-3)\nfrml fit = -(ygap-f)^2\n{estimate}"
    )
    wanted = sm.OLS(DATA.ygap[3:], sm.add_constant(np.log(np.arange(1, 88))), "drop").fit()
    close([*result["%beta"], result["%nobs"]], [*wanted.params, wanted.nobs], 1e-4)
    assert "entry 2, because LOG(T-3) is" in warned(result)


def test_an_undefined_entry_is_noticed_after_many_missing_ones():
    error = fails(
        "set v = %if(t>2500,t,%na)\nnonlin a\ncom a=1.0\nfrml f = -(a-1/(v-2900))^2\nmax f 1 3000",
        pd.DataFrame({"y": np.zeros(3000)}),
    )
    assert "entry 2900" in error.message


def laplace_regression(seed, scale=1.0):
    random = np.random.default_rng(seed)
    x = random.gamma(3.0, size=600)
    return pd.DataFrame({"x": x, "y": scale * (1 + 2 * x + random.laplace(size=600))})


@pytest.mark.parametrize(
    ("program", "scale"),
    [
        ("nonlin a b s\nfrml logl = -log(s)-abs(y-a-b*x)/s\nmax logl", 1.0),
        ("nonlin a b\nfrml logl = (e=y-a-b*x), %if(e<0,e,-e)\nmax(robusterrors) logl", 1e5),
    ],
)
def test_a_likelihood_made_of_kinks(program, scale):
    """Median regression, from statsmodels. Under unit Laplace errors the covariance is (X'X)^-1.

    One sample's standard errors rest on the few residuals near zero, so they are averaged.
    """
    ratios = []
    for seed in range(8):
        data = laplace_regression(seed, scale)
        x = sm.add_constant(data.x)
        result = run("com a=b=e=0.0, s=1.0\n" + program, data)
        close(
            result["%beta"][:2], sm.QuantReg(data.y, x).fit(p_tol=1e-9, max_iter=5000).params, 1e-3
        )
        assert result["%converged"] == 1
        ratios.append(result["%stderrs"][:2] / np.sqrt(np.diag(np.linalg.inv(x.T @ x))) / scale)
    close(np.mean(ratios, axis=0), [1, 1], 0.15)


def test_the_level_top_of_a_median():
    y = laplace_regression(0).eval("y-2*x")
    result = run("nonlin m\ncom m=0.0\nfrml logl = -abs(y-m)\nmax logl", pd.DataFrame({"y": y}))
    assert np.sort(y)[299] <= result["m"] <= np.sort(y)[300]
    close(result["%stderrs"], [600**-0.5], 0.2)


def test_a_peak_at_which_the_scores_vanish():
    """The variance falls over time, so the best k is zero."""
    y = DATA.y / np.sqrt(np.arange(1, 91))
    result = run(
        "nonlin m k s\ncom m=s=k=1.0\nfrml logl = %logdensity(s+k^2*t,y-m)\nmax logl",
        DATA.assign(y=y),
    )
    close(result["%beta"], [y.mean(), 0, y.var(ddof=0)], 1e-4, 1e-6)
    close(result["%stderrs"][[0, 2]], [y.std(ddof=0) / 90**0.5, y.var(ddof=0) / 45**0.5], 1e-3)
    assert result["%converged"] == 1


def test_a_function_that_is_no_likelihood():
    result = run("nonlin a b\ncom a=-1.2, b=1.0\nfrml f = -100*(b-a^2)^2-(1-a)^2\nmax f")
    close([*result["%beta"], result["%converged"]], [1, 1, 1], 1e-4)


@pytest.mark.parametrize("method", ["bfgs", "bhhh"])
@pytest.mark.parametrize("mean", ["m", "m*(x<idle)"])
def test_a_parameter_whose_small_changes_have_no_effect(method, mean):
    formula = NORMAL.replace("y-m", f"y-{mean}")
    result = run(f"nonlin m idle s\ncom idle=70.0\n{formula}maximize(method={method}) logl")
    close(result["%beta"], [DATA.y.mean(), 70, DATA.y.var(ddof=0)], 1e-4)
    assert result["%converged"] == 1
    assert "IDLE" in warned(result)


@pytest.mark.parametrize(
    "formula",
    [
        "a*y+b",
        "a*1e60*y+b",
        "%logdensity(4.0,y-a-b)",
        "%logdensity(4.0,y-a*b)",
        "%if(y<20*a,-log(a)-b^2,%na)",
    ],
)
def test_a_function_with_no_peak_does_not_converge(formula):
    assert run(f"nonlin a b\ncom a=1.0, b=2.0\nfrml f = {formula}\nmax f")["%converged"] == 0


@pytest.mark.parametrize("options", ["", "(method=bhhh)", "(robusterrors)"])
def test_a_parameter_on_its_bound_has_no_standard_error(options):
    result = run(f"nonlin m s m<=0.5\n{NORMAL}com m=0.0\nmaximize{options} logl")
    close(result["%beta"], [0.5, ((DATA.y - 0.5) ** 2).mean()], 1e-5)
    assert result["%stderrs"][0] == 0 < result["%stderrs"][1]
    assert "on a bound" in warned(result)


def test_contradictory_constraints_are_named():
    assert "contradict" in warned(run(f"nonlin m s m<=0.5 m>=1.0\n{NORMAL}maximize logl"))


def test_a_likelihood_with_no_peak_or_no_search_has_not_converged():
    separated = "nonlin a b\ncom a=b=0.0\nfrml l = log(%if(z1>0,%cdf(a+b*z1),1-%cdf(a+b*z1)))\n"
    assert run(separated + "maximize l")["%converged"] == 0
    assert run(separated + "maximize(iters=0) l")["%converged"] == 0
