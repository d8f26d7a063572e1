"""@REGTABLE, @REGCONFIDENCE and REPORT's files: read back, and compiled where pdflatex is there."""

import csv
import html
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
import statsmodels.api as sm
from helpers import DATA, close, command, fails, on_panel, run, warned
from markdown_it import MarkdownIt

ODD = r"a_b 5% & #1 \x {y} $z ~^ <b> |*[é] -- β"
TWO = f"""set odd = z1\nlabels odd\n# "{ODD}"\nlinreg(noprint) y\n# constant x\n@regkeep
linreg(noprint,robusterrors) ygap\n# odd x constant\n@regkeep(title="=Robust_1")\n"""
REPORT = f"""report(action=define,hlabels=||"","Value"||)\nreport(row=new) "[{ODD[:9]}" -1.23456
report(row=new,atcol=2,special=parens,picture="*.##") 0.04567\nreport(row=new) "*exact" 1.0/3
report(row=new,span) "Across both"\nreport(action=format,atrow=1,torow=1,atcol=2,picture="*.###")\n"""
PLAIN = sm.OLS(DATA.y, sm.add_constant(DATA.x)).fit()
ROBUST = sm.OLS(DATA.ygap, sm.add_constant(DATA[["z1", "x"]]), missing="drop").fit(cov_type="HC0")


def printed(text, attempt=run):
    return attempt(text + "\n@regtable").tables[-1].to_frame(printed=True).set_index("")


def test_the_table_against_statsmodels():
    table = run(TWO + '@regtable(title="Two fits")').tables[0]
    frame, shown = table.to_frame(), table.to_frame(printed=True)
    assert list(frame) == ["(1)", "=Robust_1"] and table.title == ("Two fits",)
    close(
        frame.loc["X"].T, [[f.params.x, f.bse.x, f.tvalues.x, f.pvalues.x] for f in (PLAIN, ROBUST)]
    )
    close(
        frame.loc[["nobs", "rsquared", "logl"]].T,
        [[f.nobs, f.rsquared, f.llf] for f in (PLAIN, ROBUST)],
    )
    assert np.isnan(frame.loc[(ODD, "coefficient"), "(1)"])
    assert list(shown["(1)"][2:6]) == [f"{PLAIN.params.x:.3f}***", f"({PLAIN.bse.x:.3f})", "", ""]
    assert list(shown.set_index("").loc["Standard errors"]) == ["Ordinary", "White"]


def test_stars_digits_and_what_stands_below():
    level = ROBUST.pvalues.z1
    options = f"levels=||{level * 1.01},{level * 0.99}||,digits=1,extra=tstats"
    shown = run(f"{TWO}@regtable({options})").tables[0].to_frame(printed=True)["=Robust_1"]
    assert list(shown[4:6]) == [f"{ROBUST.params.z1:.1f}*", f"({ROBUST.tvalues.z1:.2f})"]
    bare = run(TWO + "@regtable(nostars,extra=neither)")
    assert "*" not in bare.listing.replace(ODD, "") and not bare.tables[0].notes


@pytest.mark.parametrize("unit", [1e3, 1e12, 1e-12])
def test_no_coefficient_is_rounded_away(unit):
    shown = printed(f"set big = {unit}*x\nlinreg y\n# constant big\n@regkeep")["(1)"]
    close(
        [shown.iloc[2].strip("*"), shown.iloc[3].strip("()")],
        [PLAIN.params.x / unit, PLAIN.bse.x / unit],
        0.05,
    )
    assert ("e" in shown.iloc[2]) == ("e" in shown.iloc[3])


@pytest.mark.parametrize(
    ("text", "estimator", "errors"),
    [
        ("linreg(robust,lags=4,lwindow=newey) y\n# x", "OLS", "Newey-West (4 lags)"),
        ("linreg(hc=3) y\n# x", "OLS", "White (HC3)"),
        ("linreg(cluster=g,spread=w) y\n# x", "WLS", f"Clustered ({DATA.g.nunique()} groups)"),
        ("instruments z1 z2\nlinreg(inst) y\n# x", "2SLS", "Ordinary"),
        ("instruments z1 z2\nlinreg(inst,optimal) y\n# x", "GMM", "White"),
        ("linreg y\n# x\nlinreg(create,lastreg,covmat=2*%xx)", "OLS", "Supplied"),
        ("linreg y\n# x\nlinreg(create,lastreg,coeffs=2*%beta)", "Supplied", "Supplied"),
        ("rreg(robust) y\n# x", "LAD", "Powell"),
        ("ar1 y\n# x", "AR(1) errors", "Ordinary"),
        ("boxjenk(ar=1,constant) y", "ARIMA", "Ordinary"),
        ("ddv(dist=logit,robust) d\n# constant x", "Binary Logit", "White"),
        ("garch(q=1) / y", "GARCH Model", "Ordinary"),
        ("@fm\n# y x", "Fully Modified LS", "Long-run"),
        ("nonlin a\ncom a=1.0\nfind min (a-2)^2\nend find", "FIND Optimization", "None"),
    ],
)
def test_any_estimation_can_be_kept(text, estimator, errors):
    shown = printed(text + "\n@regkeep")["(1)"]
    assert (shown["Estimator"], shown["Standard errors"]) == (estimator, errors)
    assert shown.iloc[1].startswith("(") == (errors != "None")


@pytest.mark.parametrize(
    "options", ["", ",optimal", ",optimal,cluster=g", ",optimal,lags=4,lwindow=newey", ",cluster=g"]
)
def test_the_same_errors_have_the_same_name_whatever_the_instruction(options):
    text = "instruments constant z1 z2\nnonlin a b\nfrml f y = a+b*x\n"
    text += (
        f"linreg(inst{options}) y\n# constant x\n@regkeep\nnlls(frml=f,inst{options}) y\n@regkeep"
    )
    linear, nonlinear = printed(text).loc["Standard errors"]
    assert linear == nonlinear


def test_a_system_gets_a_column_for_each_equation():
    var = "system(model=m)\nvariables y x\nlags 1\ndet constant\nend(system)\n"
    result = run(
        f'{var}estimate\n@regkeep(title="VAR")\n@regconfidence(lower=low)\nsur(model=m)\n@regkeep\n@regtable'
    )
    frame = result.tables[-1].to_frame()
    assert list(frame) == ["VAR Y", "VAR X", "(2) Y", "(2) X"] and len(result["low"]) == 6
    coefficients = frame.xs("coefficient", level="statistic").to_numpy()
    close(coefficients.T.ravel(), np.tile(result["%beta"], 2))


def test_series_that_share_a_label_keep_their_own_rows():
    text = 'labels z1 x\n# "Years" "Years"\nlinreg y\n# z1 constant x\n@regkeep\n'
    shown = printed(text + "linreg y\n# constant x\n@regkeep")
    assert list(shown.loc["Years", "(2)"]) == ["", f"{PLAIN.params.x:.3f}***"]


@pytest.mark.parametrize(
    ("first", "second", "label", "filled"),
    [
        ("garch(q=1,regressors) / y\n# constant c", "garch(q=1) / y", "C", [[1, 0], [1, 1]]),
        ("linreg y\n# c", "garch(q=1) / y", "C", [[1, 0], [0, 1]]),
        ("linreg y\n# x", "garch(q=1,regressors) / y\n# x", "X", [[1, 1]]),
        ("linreg y\n# x", "garch(q=1,xregressors) / y\n# x", "X", [[1, 0], [0, 1]]),
        ("linreg y\n# ma{1}", "boxjenk(ma=1) y", "MA{1}", [[1, 0], [0, 1]]),
        ("linreg y\n# x", "boxjenk(ma=1,regressors) y\n# x", "X", [[1, 1]]),
        ("linreg y\n# rho", "ar1 y\n# x", "RHO", [[1, 0], [0, 1]]),
    ],
)
def test_a_parameter_and_a_regressor_of_one_name_keep_their_own_rows(first, second, label, filled):
    text = f"set c = z1\nset ma = z1\nset rho = z1\n{first}\n@regkeep\n{second}\n@regkeep"
    assert (printed(text).loc[[label]] != "").to_numpy().tolist() == filled


def test_a_coefficient_restricted_to_zero_is_not_called_dropped():
    text = "set twice = 2*x\nlinreg y\n# x z1 twice\nrestrict(create) 1\n# 2\n# 1.0 0.0\n@regkeep"
    assert list(printed(text).loc[["Z1", "TWICE"], "(1)"]) == ["0.000", "dropped"]


def test_measures_of_fit_say_what_they_measure():
    text = "ddv(dist=logit) d\n# constant x\n@regkeep\nrreg y\n# constant x\n@regkeep\n"
    shown = printed(text + "boxjenk(ar=1,diffs=1) y\n@regkeep")
    logit = sm.Logit(DATA.d, sm.add_constant(DATA.x)).fit(disp=0)
    assert list(shown.loc["McFadden's R-squared"]) == [f"{logit.prsquared:.3f}", "", ""]
    assert shown.loc["R-squared", "(2)"] == ""
    assert list(shown.loc[["Dependent", "Differences"], "(3)"]) == ["Y", "1"]


def test_keeping_after_a_failure_says_which_estimation_it_is():
    text = "linreg y\n# constant\nlinreg y\n# typo\n@regkeep\nlinreg y\n# y{1}\n@regkeep"
    said = command("--keep-going", stdin="all 9\nset y = t^2\n" + text).stderr
    assert re.findall("the estimation before it, at line (.*)", said) == ["3"]


def test_a_column_kept_after_a_failure_is_marked_in_its_file():
    text = "all 9\nset y = t^2\nlinreg y\n# constant\n@regkeep\nlinreg y\n# typo\n@regconfidence\n"
    said = command("--keep-going", stdin=text + '@regkeep\n@regtable(file="t.csv")').stderr
    assert said.count("the estimation before it") == 2
    assert "Kept after an error,,YES" in Path("t.csv").read_text().splitlines()


def test_panel_columns_name_their_effects():
    shown = printed(
        "pregress(effects=both) y\n# x\n@regkeep\npregress(method=pooled) y\n# x\n@regkeep",
        on_panel,
    )
    assert list(shown.loc["Effects"]) == ["Individual and time", ""]


def test_dropped_and_unconverged_estimates_are_not_dressed_up():
    shown = printed("set twice = 2*x\nlinreg y\n# x twice\n@regkeep\ngarch(iters=1) / y\n@regkeep")
    assert shown.loc["TWICE", "(1)"] == "dropped" and list(shown.loc["Converged"]) == ["", "NO"]


def test_what_is_kept_stays_until_it_is_cleared():
    text = "linreg y\n# constant x\n@regkeep\ncom %beta(2)=9.0\nset y = 0.0\n@regtable(clear)\n"
    close(run(text).tables[0].to_frame().loc[("X", "coefficient")], PLAIN.params.x)
    assert "no estimation has been kept" in fails(text + "@regtable").message
    assert list(printed(TWO + "@regkeep(clear)")) == ["(1)"]


def test_each_file_holds_the_printed_table():
    saves = "".join(
        f'@regtable(file="t.{ending}",noprint)\n' for ending in ("csv", "XLSX", "md", "html")
    )
    table = run(f"{TWO}{saves}@regtable").tables[0]
    wanted = [list(table.columns), *table.to_frame(printed=True).to_numpy().tolist()]
    rows = list(csv.reader(Path("t.csv").read_text().splitlines()))
    assert rows[0][2] == "'=Robust_1" and rows[1 : len(wanted)] == wanted[1:]
    sheet = openpyxl.load_workbook("t.XLSX").active
    assert [cell.value for cell in sheet[6]][::2] == wanted[5][::2] and sheet["C1"].data_type == "s"
    assert (sheet["B11"].value, sheet["B12"].number_format) == (90, "0.000")
    pages = (
        Path("t.html").read_text(),
        MarkdownIt().enable("table").render(Path("t.md").read_text()),
    )
    for page in pages:
        assert cells_of(page) == [text for row in wanted for text in row]


def cells_of(page):

    return [html.unescape(text) for text in re.findall(r"<t[dh](?: [^>]*)?>(.*?)</t[dh]>", page)]


def test_report_keeps_its_pictures_and_brackets():
    shows = "".join(
        f"open(format={kind}) out r.{kind}\nreport(action=show,unit=out)\n"
        for kind in ("csv", "xlsx", "html", "tex")
    )
    run(REPORT + shows)
    assert Path("r.csv").read_text().splitlines()[1:4] == [
        "[a_b 5% &,-1.235",
        ",(0.05)",
        f"*exact,{1 / 3}",
    ]
    sheet = openpyxl.load_workbook("r.xlsx").active
    assert [cell.value for cell in sheet["B"]][1:4] == [-1.235, "(0.05)", 1 / 3]
    assert cells_of(Path("r.html").read_text())[3:6] == ["-1.235", "", "(0.05)"]
    source = Path("r.tex").read_text()
    assert (
        r"{[}a\_b 5\% \& & $-1.235$ \\" in source and r"\multicolumn{2}{l}{Across both}" in source
    )
    assert "for REPORT only" in fails("open(format=tex) copy y.tex\ncopy / y").message


@pytest.mark.skipif(
    not (shutil.which("pdflatex") and shutil.which("pdftotext")), reason="needs LaTeX"
)
def test_latex_compiles_and_prints_labels_as_typed():
    tiny = "set big = 1.e12*x\nlinreg(noprint) y\n# big\n@regkeep\n"
    run(
        f'{TWO}{tiny}@regtable(file="t.tex",title="50% of #1")\n{REPORT}open copy r.tex\nreport(action=show,unit=copy,format=tex)'
    )
    preamble = r"\documentclass{article}\usepackage[T1]{fontenc}\usepackage{lmodern,booktabs}"
    Path("paper.tex").write_text(preamble + r"\begin{document}\input{t}\par\input{r}\end{document}")
    subprocess.run(["pdflatex", "-halt-on-error", "paper"], check=True, capture_output=True)
    text = subprocess.check_output(["pdftotext", "-layout", "paper.pdf", "-"], text=True)
    assert all(part in text for part in (ODD, "50% of #1", "=Robust_1", "[a_b 5% &", "*exact"))


def test_letters_that_pdflatex_lacks_get_a_warning():
    assert "cannot set 工 资" in warned(
        run('linreg y\n# x\n@regkeep(title="工资")\n@regtable(file="t.tex")')
    )


def test_a_table_never_replaces_the_data():
    DATA.to_csv("mine.csv", index=False)
    text = 'open data mine.csv\ndata\nlinreg y\n# x\n@regkeep\n@regtable(file="{}")'
    assert "is not replaced" in fails(text.format("mine.csv"), None).message
    assert pd.read_csv("mine.csv").shape == DATA.shape
    later = 'linreg y\n# x\n@regkeep\n@regtable(file="mine.csv")\nopen data mine.csv\ndata / z1'
    assert "mine.csv is left as it was" in warned(fails(later).partial)
    assert "also the name of a table" in fails(later.removesuffix(" / z1")).message
    assert pd.read_csv("mine.csv").shape == DATA.shape
    assert ".tex" in fails(text.format("t.docx"), None).hint


def test_confidence_intervals_against_statsmodels():
    result = run("linreg y\n# constant x\n@regconfidence(conf=.9,lower=a,upper=b)")
    close(np.column_stack([result["a"], result["b"]]), PLAIN.conf_int(0.1))
    result = run("set twice = 2*x\nlinreg(robust) ygap\n# constant z1 x twice\n@regconfidence")
    close(
        result.tables[0].to_frame()[["Lower", "Upper"]],
        [*ROBUST.conf_int().to_numpy(), [np.nan] * 2],
    )
    assert ".95" in fails("linreg y\n# x\n@regconfidence(conf=95)").hint
