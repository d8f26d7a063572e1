"""Programs written for the first release still work, and what it stored still opens."""

import inspect
import json
import pkgutil
from pathlib import Path

import numpy as np
import pytest
from helpers import DATA, EXAMPLES, close, command, run

import ratslite
from ratslite.output.pictures import picture
from ratslite.stats.arma import Arma, Orders, innovations
from ratslite.stats.garch import Garch
from ratslite.stats.optimize import Search

RELEASE = Path(__file__).parent / "first_release"
ESTIMATES = json.loads((RELEASE / "examples.json").read_text())
CALENDARS = {
    "quarterly": "cal(q) 1990:2",
    "weekly": "cal(w) 2020:1:3",
    "daily": "cal(d) 2020:2:27",
    "undated": "",
}


def fault_of(line):
    """A parameter may gain a default, and new ones may follow if they have one."""
    name, _, listed = line.partition("(")
    try:
        found = pkgutil.resolve_name(name)
    except (ImportError, AttributeError):
        owner, _, field = name.rpartition(".")
        return (
            None
            if field in getattr(pkgutil.resolve_name(owner), "__annotations__", ())
            else "is gone"
        )
    if not listed:
        return None
    old = [word for word in listed.removesuffix(")").split(",") if word]
    new = [p for p in inspect.signature(found).parameters.values() if p.name != "self"]
    if [p.name for p in new[: len(old)]] != [word.removesuffix("=") for word in old]:
        return f"now takes {[p.name for p in new]}"
    optional = [p for p, word in zip(new, old, strict=False) if word.endswith("=")] + new[
        len(old) :
    ]
    required = [p.name for p in optional if p.default is p.empty]
    return f"now requires {required}" if required else None


def test_documented_imports():
    lines = (RELEASE / "names.txt").read_text().splitlines()
    assert [f"{line} {fault}" for line in lines if (fault := fault_of(line))] == []
    assert picture(run("graph\n# y").graphs[0], "svg").startswith(b"<?xml")


@pytest.mark.parametrize("name", ESTIMATES)
def test_examples(name):
    regressions = ratslite.run_file(EXAMPLES / f"{name}.prg").regressions
    found = [[*one.fit.beta, *one.fit.stderrs] for one in regressions]
    for wanted in ESTIMATES[name]:
        # 1e-4 is how closely two searches for one peak agree.
        assert any(len(got) == len(wanted) and np.allclose(got, wanted, 1e-4, 0) for got in found)


def test_seeded_draws():
    assert ratslite.run_file(RELEASE / "draws.prg").listing == (RELEASE / "draws.out").read_text()
    rates = ratslite.run_file(EXAMPLES / "montecarlo.prg").listing.split()[2:]
    assert rates == ["Ordinary", "0.361", "HC0", "0.131", "HC3", "0.088"]


def holds(new, old):
    """Whether JSON has all that it had, with numbers equal but for rounding."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == (pytest.approx(old, rel=1e-9, abs=1e-12) if isinstance(old, float) else old)


def test_flags_and_json():
    Path("mine").mkdir()
    ran = command(
        *(RELEASE / "results.prg", "--echo", "--keep-going", "--style", "modern"),
        *("--output", "a.txt", "--json", "a.json", "--html", "a.html"),
        *("--path", "mine", "--procedures", "mine", "--graphs", "drawn", "--graph-format", "svg"),
    )
    assert ran.returncode == 0
    assert holds(*(json.loads(p.read_text()) for p in (Path("a.json"), RELEASE / "results.json")))
    assert all(Path(name).stat().st_size for name in ("a.txt", "a.html", "drawn/graph-01.svg"))
    for flags in (
        "--check",
        "--no-graphs -o b",
        "-i",
        "--interactive",
        "--reference",
        "--version",
        "-h",
    ):
        assert command(*flags.split(), stdin="disp 1\n").returncode == 0


@pytest.mark.parametrize("file", sorted((RELEASE / "files").iterdir()), ids=lambda path: path.name)
def test_files_that_it_wrote(file):
    result = run(f"{CALENDARS[file.stem]}\nopen data {file}\ndata", None)
    entries = np.arange(1, 6)
    close(result["gdp"], 100 / 3 + entries, 0)
    close(result["a_sixteen_letter"], np.where(entries == 2, np.nan, -entries * 1e-7), 0)
    assert not result.warnings


def test_the_models_of_ratslite_stats():
    """The figures are the first release's."""
    y, ones = DATA.y.to_numpy(), np.ones((len(DATA), 1))
    arma = Arma(y, ones, Orders([1], [], [1], []))
    close(arma.fit(y, True, Search()).beta, [4.34449091, 0.37752273, -0.13711847], 1e-4)
    close(arma.conditional(np.array([1, 0.5, 0.2]))[:2], [4.64915, -1.66043], 1e-7)
    close(
        innovations(np.array([1, -0.5]), np.array([1, 0.2]), y)[1][:2],
        [1.2858201, 1.00787224],
        1e-7,
    )
    garch = Garch(y, ones, ones[:, :0], 1, 1, False, False, True, integrated="drift")
    assert (garch.labels("B"), len(garch.start())) == ([], 4)
    close(garch.terms(np.array([1, 0.1, 0.5, 0.2])).sum(), -225.71324010580747)


def test_a_procedure_that_builds_its_own_estimation():
    Path("own.py").write_text(
        """
from ratslite.api import Estimation, Outputs, Regressors, Series, Session, Span, Term, procedure
from ratslite.stats.correlation import residual_q
from ratslite.stats.linear import ols

@procedure()
def own(session: Session, y: Series, span: Span, terms: Regressors, *, outputs: Outputs) -> None:
    sample, data = session.gather([Term(y), *terms], span)
    fit = ols(data[:, 0], data[:, 1:])
    shown = {"omit": frozenset({"f"}), "dependent": "Mine"}
    estimation = Estimation(fit, sample, y, terms, table_options=shown, kind="ar1")
    estimation.table_options |= residual_q(fit.resid, 0)
    outputs.deliver(session, estimation)
    assert session.latest().kind == "ar1" and session.latest().testable("ar1")
"""
    )
    listing = run("@own y\n# constant x", procedures=["."]).listing
    assert [word in listing for word in ("Mine", "Q(", "Regression F")] == [True, True, False]
