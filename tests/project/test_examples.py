"""Every example runs, and those with published figures reproduce them."""

from functools import cache

import pytest
from helpers import EXAMPLES, close, warned

import ratslite


@cache
def example(name):
    return ratslite.run_file(EXAMPLES / f"{name}.prg")


@pytest.mark.parametrize("name", sorted(path.stem for path in EXAMPLES.glob("*.prg")))
def test_example_runs_cleanly_and_is_described(name):
    assert example(name).results
    assert name == "cmus" or not warned(example(name))
    assert f"`{name}.prg`" in (EXAMPLES / "README.md").read_text()


def test_wage_figures_from_eviews():
    plain, robust, weighted = example("wages").regressions
    printed = {"rtol": 0, "atol": 6e-7}
    close(plain.fit.beta, [5.213965, 0.057326, 0.015714, 0.000165, 0.005787], **printed)
    close(plain.fit.stderrs, [0.132947, 0.007388, 0.013301, 0.000557, 0.000980], **printed)
    close([plain.fit.rsquared, plain.fit.durbin], [0.162323, 1.812399], **printed)
    close([plain.fit.rss, plain.fit.logl], [138.7665, -434.8326], 0, 6e-5)
    close(robust.fit.stderrs, [0.130678, 0.007919, 0.013952, 0.000591, 0.000984], **printed)
    close(weighted.fit.beta, [5.233690, 0.058700, 0.010861, 0.000335, 0.005709], **printed)
    close(weighted.fit.stderrs, [0.129050, 0.008460, 0.013878, 0.000589, 0.001017], **printed)
    close(weighted.fit.rss, 0.811109, **printed)
    tests = [test.statistic for test in example("wages").tests]
    close(
        [test.value for test in tests], [28.08589, 2.194008, 62.51085, 5.075883], 4e-7
    )  # one unit in the last digit
    close([test.p_value for test in tests[:2]], [0.008803, 0.008333], **printed)
    assert {test.df[0] for test in tests} == {13}


def test_goldfeld_quandt_exercise_and_its_rats_twin():
    result = example("goldfeld_quandt")
    low = result.regressions[0].fit
    close([*low.beta, low.rss], [-1.1786, 0.3024, 1.869], 1e-4)
    assert "4.28 8.47" in result.listing
    python, rats = (test.statistic for test in result.tests)
    assert python.df == rats.df == (6, 6)
    close(rats.value, python.value, 1e-12)


def test_garch_figures_that_real_rats_printed():
    for table in example("garch").regressions:
        assert table.fit.nobs == 1866
        assert table.fit.convergence.converged
        close(table.fit.logl, -2068.1265, 0, 1e-4)
        close(table.fit.beta, [-0.020636, 0.016180, 0.110125, 0.868370], 0, 1e-4)


def test_gls_with_a_diagonal_matrix_is_weighted_least_squares():
    tables = example("gls").regressions
    close(tables[-1].fit.stderrs, tables[1].fit.stderrs)


def test_bootstrap_bands_hold_the_impact_response():
    for plot in example("var").graphs[0].plots:
        response, lower, upper = (trace.y[0] for trace in plot.traces)
        assert lower <= response <= upper
