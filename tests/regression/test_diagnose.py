"""@diagnose: the decision, its advice on made data, and cures that run as printed and cure."""

import importlib.util
import re
from collections import Counter

import numpy as np
import pytest
import statsmodels.api as sm
from helpers import DATA, EXAMPLES, ROOT, close, fails, run
from statsmodels.tsa.stattools import adfuller, coint

from ratslite.procedures.regression.diagnose.advice import Findings, advise
from ratslite.results import Table

MAKE = "all 200\nseed 4\nset x = %uniform(1,9)\nset z = %ran(1)\nset e = %ran(1)\n"
DATED = "cal(q) 1970:1\n" + MAKE
PANEL = "cal(panelobs=5)\n" + MAKE + "set own = %if(%period(t)==1,%ran(2),own{1})\n"
SERIAL = DATED + "set(first=0) u = .7*u{1}+e\nset(first=0) s = .7*s{1}+z\n"
WALK = DATED + "set(first=0) w = w{1}+z\nset(first=0) v = v{1}+e\n"
MACRO = "calendar(q) 1959:1\nopen data usmacro.csv\ndata(format=csv,org=columns)\n"
WAGES = "open data wage2.csv\ndata(format=csv,org=columns)\n"


def fit(card="x", options="", y="y"):
    return f"\nlinreg(noprint{options}) {y}\n# constant {card}\n@diagnose"


def checked(program):
    return run(program, None, paths=[EXAMPLES])


def tables(result):
    """The rows of the latest check-up's tables, by their first cell."""
    found = [one for one in result.results if isinstance(one, Table)][-3:]
    return {row[0].value: [cell.value for cell in row[1:]] for table in found for row in table.rows}


def advice(result):
    return " ".join(result.results[-1].text.replace("\n* ", " ").split())


def first_cure(result):
    return re.match(r".*?\n# [^\n]*(\n# [^\n]*)?", result.results[-1].text, re.S)[0]


# The program, the advice, and a part of the lines to paste.
CURABLE = {
    "spread": (MAKE + "set y = 1+x+x*e" + fit(options=",smpl=z>-2"), "robust", "linreg(robusterrors,hc=3,smpl=z>-2) y"),
    "arch": (DATED + "set(first=0) u = e*sqrt(.2+.8*u{1}^2)\nset y = x+u" + fit(), "robust", "GARCH"),
    "serial": (SERIAL + "set y = 1+s+u" + fit("s"), "hac", "lags=4,lwindow=neweywest,prewhiten) y 1970:01 2019:04"),
    "serial, with gaps": (SERIAL + "set y = %if(%mod(t,9),s+u,%na)" + fit("s"), "hac", "prewhiten"),
    "serial, undated lags": (SERIAL[14:] + "set y = s+u" + fit("s{0 1}"), "hac", "s s{1}"),
    "short user's lags": (SERIAL + "set y = 1+s+u" + fit("s", ",lags=1,lwindow=parzen"), "hac", "(lags=1,lwindow=parzen,prewhiten)"),
    "effects": (PANEL + "set y = x+own+e" + fit(), "cluster", "(cluster=%indiv(t),hc=3)"),
    "clusters of periods": (PANEL + "set y = x+own+e" + fit(options=",cluster=%period(t)"), "cluster", "(cluster=%indiv(t),hc=3)"),
    "few individuals": ("cal(panelobs=50)\n" + MAKE + "set y = x+%indiv(t)+e" + fit(), "form", "x indiv_2 indiv_3 indiv_4"),
    "dynamic": (SERIAL + "set(first=0) y = .5*y{1}+x+u" + fit("x y{1}"), "dynamics", "y{1} y{2} x{1}"),
    "dynamic, by IV": (SERIAL + "set(first=0) y = .5*y{1}+x+u\ninst constant y{1} x z" + fit("x y{1}", ",inst"), "dynamics", "y{1} x z y{2} x{1}"),
    "changes on a level": (SERIAL + "set(first=0) y = .7*y{1}+u\ndiff y / dy" + fit("y{1}", y="dy"), "dynamics", "y{1} dy{1}"),
    "dynamic panel": (PANEL.replace("200", "1000") + "set y = own+e+%if(%period(t)==1,%ran(3),.5*y{1})" + fit("y{1}"), "dynamics", "constant y{2} linreg(instruments,cluster=%indiv(t)) d_y"),
    "forecasts": (SERIAL + fit("u{4}", y="u"), "hac", "# constant u{4}"),
    "periods": ("cal(panelobs=10)\n" + MAKE + "set y = x+sin(%period(t))+e" + fit(), "form", "period(9)"),
    "walks and a break": (WALK + "set post = t>90" + fit("w post", y="v"), "differences", "hc=1"),
    "gentle trend": (DATED + "set y = z+.03*t+e" + fit("z"), "form", "set trend = t"),
    "another list by now": (MAKE + "set w = z+x/3+e\nset y = w+x*e\ninst constant x z\nlinreg(noprint,inst) y\n# constant w\ninst e\n@diagnose", "robust", "instruments constant x z"),
    "walks": (WALK + "set d_v = 1" + fit("w", y="v"), "differences", "set d_v2 = v-v{1}"),
    "walks, trend, SMPL": (WALK + "set trend = t\nsmpl 1975:1 *" + fit("trend w{1}", y="v"), "differences", "# constant d_w{1}"),
    "cointegrated": (WALK + "set y = w+z+e" + fit("w"), "cointegration", "w d_w{-2 to 2}"),
    "curved": (MAKE + "set y = x^2+z+e" + fit("z x"), "form", "set x_sq = x^2"),
    "common trend": (DATED + "set y = .05*t+e\nset w = .05*t+z" + fit("w"), "form", "set trend = t"),
    "spread, by IV": (MAKE + "set w = z+x/3+e\nset y = w+x*e\ninst constant x z" + fit("w", ",inst"), "robust", "linreg(inst,optimalweights)"),
    "serial, by GMM": (SERIAL + "set w = s+x+e\nset y = w+u\ninst constant x s" + fit("w", ",inst,optimal"), "hac", "prewhiten,optimal)"),
    "wrong weights": (MAKE + "set y = x+e" + fit(options=",spread=x^2"), "robust", "hc=3,spread=x^2) y"),
    "wrong FGLS": (MAKE + "set y = x+x*e\n@fgls(noprint,zlist) y\n# constant x\n# z\n@diagnose", "robust", "zlist) y 1 200 # constant x # z"),
    "wrong AR1": (DATED + "set(first=0) u = e+.9*e{1}\nset y = x+u\nar1(noprint,method=corc) y\n# constant x\n@diagnose", "hac", "prewhiten,method=corc) y * 2019:04"),
}  # fmt: skip


@pytest.mark.parametrize(("program", "cure", "lines"), CURABLE.values(), ids=CURABLE)
def test_the_first_cure_leaves_nothing_to_cure(program, cure, lines):
    result = checked(program)
    assert (result["%%cure"], lines in advice(result)) == (cure, True), advice(result)
    assert checked(f"{program}\n{first_cure(result)}\n@diagnose")["%%cure"] == "none"
    whole = result.results[-1].text
    pasted = checked(f"{program}\n{whole}").regressions
    assert len(pasted) == len(re.findall(r"^(linreg|ar1|@fgls)", whole, re.M))
    assert all(table.fit.nobs > 0.7 * result["%nobs"] for table in pasted)


@pytest.mark.parametrize("name", CURABLE)
def test_the_verdict_is_the_same_unprinted_and_french_is_all_french(name):
    program, cure, _ = CURABLE[name]
    assert checked(program + "(noprint)")["%%cure"] == cure
    french = checked(program + "(lang=fr)").listing
    prose = [line for line in french.splitlines() if not re.match(r"[a-z@#]", line)]
    english = r"\b(the|is|of|and|not|with|lags?|Constant|Coeff|Chi2|Robust|entry|form|limit)\b"
    assert not re.findall(english, "\n".join(prose))


@pytest.mark.parametrize(
    ("program", "words"),
    [
        (DATED + "set y = 1+x+e" + fit(), "No cure is needed: the ordinary"),
        (MAKE + "set y = x+x*e" + fit(options=",spread=x^2"), "The weights worked"),
        (MAKE + "set y = x+x*e\n@fgls(noprint) y\n# constant x\n@diagnose", "The weights worked"),
        (SERIAL + "set y = s+u\nar1(noprint) y\n# constant s\n@diagnose", "AR1 worked"),
        (PANEL + "set y = x+own+e" + fit(options=",cluster=%indiv(t)"), "Keep cluster=%indiv(t)"),
        (PANEL + "set y = x+own+e" + fit(options=",lwindow=panel"), "Keep lwindow=panel"),
        (WAGES + fit("educ exper", ",robusterrors,hc=3", "wage 1 25"), "Keep robusterrors,hc=3"),
        (MACRO + fit("unemp cpi", y="tbilrate 1959:1 1960:2"), "too small for advice: 6 rows"),
        (WALK + fit("v{1} x", y="v"), "With a unit root, t-statistics"),
        (MAKE + "set y = x+e\ninst constant x z" + fit("x", ",inst"), "No cure is needed"),
    ],
)
def test_what_needs_no_cure(program, words):
    result = checked(program)
    assert (result["%%cure"], words in advice(result)) == ("none", True), advice(result)
    assert "Cure:" not in result.listing


def test_the_users_clusters_are_kept_and_shown():
    groups = "set g = %block(t,5)\nset own = %if(%mod(t,5)==1,%ran(2),own{1})\nset y = x+own+e"
    result = checked(MAKE + groups + fit(options=",cluster=g"))
    assert result.results[-2].columns[-1] == "Yours: Clustered(40)"
    close(tables(result)["X"][-1], result["%stderrs"][1])
    assert tables(result)["Are the errors independent?"][-1] == "correlation within clusters"


def test_after_gmm_it_shows_gmm():
    result = checked(
        WAGES + "inst constant exper meduc feduc sibs" + fit("educ exper", ",inst,optimal", "wage")
    )
    close(tables(result)["EDUC"], [result["%beta"][1], result["%stderrs"][1]])
    close(tables(result)["Hansen's J"][1], result["%jstat"])
    assert "with GMM" not in advice(result)


@pytest.mark.parametrize(
    ("made", "verdict"),
    [
        ("set a = 5*(x+z)+e+%ran(1)\nset b = a+.3*%ran(1)\nset y = a+b+e", "weak instruments"),
        ("set a = x+e+%ran(1)\nset b = z+%ran(1)\nset y = a+b+e+s", "instruments are not valid"),
    ],
)
def test_bad_instruments_lead(made, verdict):
    result = checked(MAKE + f"set s = %ran(1)\n{made}\ninst constant x z s" + fit("a b", ",inst"))
    assert result["%%cure"] == "instruments"
    assert verdict in result.listing


@pytest.mark.parametrize("made", ["unemp{1}", "100*unemp{1}-3", "log(unemp{1})", "unemp{2}"])
def test_a_lag_is_known_by_its_values(made):
    result = checked(MACRO + f"set ul = {made}" + fit("ul tbilrate", y="unemp"))
    assert result["%%cure"] == "dynamics"
    assert tables(result)["Durbin-Watson"][-1].startswith("not valid")


def test_the_level_behind_a_change_is_a_lag_and_a_trend_is_not():
    assert checked(MACRO + "diff unemp / du" + fit("unemp{1}", y="du"))["%%cure"] == "dynamics"
    assert (
        tables(checked(DATED + "set y = t^2+e\nset trend = t" + fit("trend")))["Durbin-Watson"][-1]
        == ""
    )


def test_dwtest_knows_a_lag_by_its_values_too():
    named, made = (
        run(f"set l = y{{1}}\nlinreg y\n# constant x {lag}\n@dwtest") for lag in ("y{1}", "l")
    )
    close(made["%cdstat"], named["%cdstat"])
    assert "Durbin's h" in made.listing


def test_the_manuals_trending_series_are_differenced_even_after_ar1():
    regression = " realcons\n# constant realdpi tbilrate\n@diagnose"
    for estimator in ("linreg", "ar1(robusterrors)"):
        result = checked(MACRO + estimator + regression)
        assert result["%%cure"] == "differences"
        assert checked(MACRO + first_cure(result))["%stderrs"].max() < 10


def test_its_figures_are_those_of_the_single_tests():
    model = "cal(a) 1900:1\nlinreg ygap / res\n# constant x w\n"
    rows = tables(run(model + "@diagnose"))
    singles = {
        "Goldfeld-Quandt, W": "@goldfeld_quandt ygap / w\n# constant x w",
        "Breusch-Pagan": "@breuschpagan res\n# x w",
        "White": "@white res\n# x w",
        "ARCH, 1 lag": "@archtest(lags=1,form=lm) res",
        "Durbin-Watson": "@dwtest",
        "Breusch-Godfrey, 1 lag": "@breuschgodfrey",
        "RESET, powers 2 and 3": "@regreset(h=3)",
    }
    for name, test in singles.items():
        close(rows[name][1], run(model + test)["%cdstat"])


def test_its_own_tests_against_statsmodels():
    rows, model = (
        tables(run("cal(panelobs=6)" + fit("x d"))),
        sm.formula.ols("y ~ x + d", DATA).fit(),
    )
    frame = DATA.assign(who=np.arange(len(DATA)) // 6)
    effects = sm.formula.ols("y ~ x + d + C(who)", frame).fit()
    close(rows["Individual effects"][1:3], effects.compare_f_test(model)[:2])
    frame["past"] = model.resid.groupby(frame.who).shift().fillna(0)
    godfrey = sm.formula.ols("y ~ x + d + past", frame).fit(cov_type="HC3")
    close(rows["Robust Godfrey, 1 lag"][1], godfrey.tvalues.past**2)
    cook = model.get_influence().cooks_distance[0]
    undated = tables(run(fit("x d")))
    close(undated[f"Cook's distance, entry {cook.argmax() + 1}"][1], cook.max())
    powers = np.column_stack([model.fittedvalues**2, model.fittedvalues**3])
    scores = sm.OLS(powers, model.model.exog).fit().resid * model.resid.to_numpy()[:, None]
    close(
        undated["Robust RESET"][1], len(DATA) - sm.OLS(np.ones(len(DATA)), scores).fit().ssr, 1e-7
    )


def test_its_unit_root_tests_against_statsmodels():
    result = checked(WALK + fit("w", y="v"))
    close(tables(result)["Dickey-Fuller, W"][1], adfuller(result["w"], 5, autolag="BIC")[0])
    close(
        tables(result)["Engle-Granger"][1],
        coint(result["v"], result["w"], maxlag=5, autolag="BIC")[0],
    )


def test_the_level_is_shared_among_questions_and_their_tests():
    rows = tables(checked(DATED + "set y = x+(1+x/9)*e" + fit()))
    deciding = [row[2] for row in rows.values() if row[-1] == "decides: variance"]
    close(rows["Is the variance constant?"][0], 3 * len(deciding) * min(deciding))


def test_an_influential_row_is_named():
    result = checked(DATED + "com x(9)=40.0\nset y = x+e\ncom y(9)=0.0" + fit())
    assert "Check the data at 1972:01" in advice(result)


def test_after_weighting_goldfeld_quandt_sorts_by_the_users_regressors():
    rows = tables(checked(WAGES + fit("educ exper iq", ",spread=educ^2", "lwage")))
    assert [name[17:] for name in rows if name.startswith("Goldfeld")] == ["EDUC", "EXPER", "IQ"]


def test_the_bootstrap_makes_goldfeld_quandt_valid_and_can_still_reject():
    skewed = MAKE + "set y = 1+x+exp(e)" + fit()
    assert tables(checked(skewed))["Goldfeld-Quandt, X"][-1] == "not valid here (1)"
    result = checked(skewed + "(boot=99)")
    assert tables(result)["Goldfeld-Quandt, X"][-1] == ""
    assert round(result["%signif"] * 100, 9) % 1 == 0
    assert checked(CURABLE["spread"][0] + "(boot=19)")["%%cure"] == "robust"


def test_a_cure_leaves_enough_instruments():
    program = MACRO + "inst constant unemp{1 to 3}" + fit("unemp{1} tbilrate", ",inst", "unemp")
    assert checked(f"{program}\n{first_cure(checked(program))}")["%jdf"] >= 1


def test_no_square_is_squared():
    result = checked(MAKE + "set y = exp(x/2)+e\nset sq = x^2" + fit("x sq"))
    assert (result["%%cure"], "sq_sq" in advice(result)) == ("form", False)


def test_white_is_left_out_when_it_has_hundreds_of_idle_terms():
    result = checked(DATED + fit("z{0 to 29}", y="e"))
    assert "496 terms" in result.listing
    assert tables(result)["White, short form"][-1] == "decides: variance"


def test_graphs():
    assert "Residuals over time" in [
        plot.header for plot in checked(DATED + fit(y="e") + "(graph)").graphs[0].plots
    ]
    result = checked(CURABLE["spread"][0] + "(lang=fr,graph)")
    assert [plot.header for plot in result.graphs[0].plots][-1] == "Diagramme Q-Q normal"


def test_what_it_cannot_judge_is_refused():
    assert "needs a LINREG" in fails("boxjenk(ar=1) y\n@diagnose").message
    assert (
        "have changed" in fails("linreg(spread=w) y\n# constant x\nset x = z1\n@diagnose").message
    )


@pytest.mark.parametrize("rows", [4, 6, 12, 21, 30])
@pytest.mark.parametrize("calendar", ["", "cal(m) 2000:1", "cal(panelobs=3)"])
@pytest.mark.parametrize(
    "estimator",
    ["linreg", "linreg(inst,cluster=d)", "linreg(weight=w,smpl=%mod(t,2).or.t<5)", "ar1(rho=.5)"],
)
def test_small_and_lopsided_samples_get_an_answer(rows, calendar, estimator):
    card = "x" if rows < 12 else "constant x d"
    result = run(
        f"{calendar}\ninst constant z1 z2 d\n{estimator} y 1 {max(rows, 6)}\n# {card}\n@diagnose"
    )
    assert ("too small" in advice(result)) == (result["%nobs"] < 20)


@pytest.mark.parametrize(
    ("found", "cures"),
    [
        ({"is_too_small": True, "is_serial": True}, []),
        ({"roots": "spurious", "is_serial": True, "is_weak": True}, ["differences"]),
        (
            {"is_weak": True, "is_misshapen": True, "is_heteroskedastic": True},
            ["instruments", "form", "robust"],
        ),
        ({"is_serial": True, "has_own_lag": True, "is_invalid": True}, ["dynamics"]),
        ({"roots": "cointegrated", "is_serial": True}, ["cointegration"]),
        ({"is_serial": True, "chosen": "robust"}, ["hac"]),
        ({"is_serial": True, "individuals": 50, "chosen": "hac"}, ["cluster"]),
        ({"is_serial": True, "individuals": 3}, ["hac"]),
        ({"is_heteroskedastic": True, "chosen": "cluster"}, []),
    ],
)
def test_the_order_of_concern(found, cures):
    steps = advise(Findings(**found))
    assert [step.cure for step in steps if step.cure != "none"] == cures


def study():
    spec = importlib.util.spec_from_file_location("advice", ROOT / "benchmarks" / "advice.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@pytest.mark.parametrize(
    "world",
    [
        "Ideal, 1 regressor",
        "Ideal, 8 regressors",
        "Error's spread is x, uniform",
        "AR(1) errors and x, 0.8",
        "Individual effects, 5 periods",
        "Lagged y, AR(1) errors, 0.5",
        "Independent random walks",
        "Cointegrated series",
        "Jointly weak instruments",
    ],
)
def test_a_small_version_of_the_study(world):
    """Of 40 samples, a rate of 90% gives 32 or more 98 times in 100."""
    module = study()
    outcomes = [module.trial(world, 200, number) for number in range(40)]
    assert Counter(outcome.cure for outcome in outcomes)[module.WORLDS[world].right] >= 32
    assert sum(outcome.covered_after for outcome in outcomes) >= 32
