"""BOXJENK where the search is hard, and its conventions, against statsmodels and gretl."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from helpers import DATA, OTHERS, SHARED, TESTS, close, needs_shared, run, warned
from scipy.signal import lfilter

SEASONAL_UNIT_ROOT = np.convolve([1, -0.4], [1, 0, 0, 0, -1])


def simulated(ar, ma, seed, count=120):
    shocks = np.random.default_rng(seed).standard_normal(count + 50)
    return pd.DataFrame({"y": lfilter(ma, ar, shocks)[50:]})


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("ar", "ma", "p", "q", "seasonal"),
    [
        ([1, -1.9, 0.9], [1, -0.2], 2, 1, 0),
        ([1, -0.5], [1, -1], 1, 1, 0),
        ([1], [1, -1.5, 0.5], 0, 2, 0),
        ([1], SEASONAL_UNIT_ROOT, 0, 1, 1),
        ([1, -0.8], [1, -0.7], 1, 1, 0),
    ],
    ids=["unit AR", "overdifferenced", "unit root in MA(2)", "seasonal unit MA", "cancelling"],
)
def test_no_worse_than_statsmodels(ar, ma, p, q, seasonal, seed):
    data = simulated(ar, ma, seed) + 3
    model = sm.tsa.ARIMA(data.y, order=(p, 0, q), seasonal_order=(0, 0, seasonal, 4))
    result = run(f"boxjenk(maxl,constant,ar={p},ma={q},sma={seasonal},span=4) y", data)
    assert result["%converged"] == 1
    assert result["%logl"] > model.fit(cov_type="none").llf - 1e-4
    assert np.isfinite(result["%stderrs"]).all()
    assert np.abs(np.roots([1, *result["%beta"][1 + p :][:q]])).max() < 1.0001


def test_an_overdifferenced_series_against_gretl():
    result = run("boxjenk(maxl,diffs=1,ar=1,ma=1) z1")
    close([*result["%beta"], result["%logl"]], OTHERS["overdifferenced"][:3], 0, 1e-4)
    close(result["%stderrs"], OTHERS["overdifferenced"][3:], 0.02)
    assert result["%converged"] == 1
    assert "differenced too often" in warned(result)


def test_differenced_noise_against_r():
    result = run(
        "open data noise.csv\ndata\nboxjenk(diffs=1,ma=1,maxl) x", None, paths=[TESTS / "fixtures"]
    )
    close([result["%beta"][0], result["%logl"]], [-1, -142.4856], 0, 1e-4)
    close(result["%stderrs"], [0.028], 0.02)
    assert result["%converged"] == 1


@needs_shared
def test_house_prices_near_a_unit_root_against_a_rats_listing():
    program = """calendar(m) 2000:12
        open data houseprices.csv
        data(format=cdf,org=columns) 2000:12 2024:1 hpi
        boxjenk(constant,ar=2,ma=1) hpi"""
    result = run(program, None, paths=[SHARED / "data"])
    close(result["%logl"], -323.2026, 0, 1e-4)
    close(result["%beta"][0], 27.46, 1e-3)
    assert result["%converged"] == 1


@pytest.mark.parametrize("root", [0.999, 1.0, 1.02])
@pytest.mark.parametrize("scale", [1e-8, 1e8])
def test_the_mean_is_found_on_either_side_of_a_unit_root(root, scale):
    """Least squares on the lags gives the same model, with an intercept for the mean."""
    y = (simulated(np.convolve([1, -root], [1, -0.6]), [1], 5).y + 100) * scale
    wanted = sm.tsa.AutoReg(y / scale, 2).fit().params.to_numpy()
    result = run("boxjenk(constant,ar=2) y", y.to_frame())
    close(result["%beta"], [scale * wanted[0] / (1 - wanted[1:].sum()), *wanted[1:]], 1e-4)
    assert result["%converged"] == 1


def test_gls_lists_the_regressors_first_and_differences_its_constant_away():
    wanted = sm.tsa.ARIMA(DATA.y.diff()[1:], DATA[["x", "d"]].diff()[1:], (1, 0, 0), trend="n")
    wanted = wanted.fit(method="innovations_mle")
    result = run("boxjenk(gls,diffs=1,ar=1,initial=||1.,0.,1.,-.2||) y\n# x constant d")
    assert result.regressions[0].labels == ("X", "Constant", "D", "AR{1}")
    close(result["%beta"], np.insert(wanted.params.to_numpy()[:3], 1, 0), 1e-3)
    close([result["%logl"], result["%ndf"]], [wanted.llf, 86], 1e-6)


def test_the_constant_option_stays_a_drift():
    result = run(
        "set trend = t\nboxjenk(gls,diffs=1,ar=1) y\n# trend x\n"
        "boxjenk(gls,constant,diffs=1,ar=1) y\n# x"
    )
    close(*(table.fit.beta for table in result.regressions), 1e-6)


@pytest.mark.parametrize(
    ("statement", "start"),
    [
        ("boxjenk(diffs=1,ar=2) y 1 80", 4),
        ("boxjenk(diffs=1,ar=2,maxl) y 1 80", 2),
        ("smpl 2 80\nboxjenk(sdiffs=1,span=4,ar=1,ma=3) y", 6),
        ("boxjenk(diffs=1,ar=2) y 10 80", 10),
    ],
)
def test_the_start_moves_past_what_lags_cost(statement, start):
    sample = run(statement).regressions[0].sample
    assert (sample.start, sample.end, sample.skipped) == (start, 80, 0)


def test_too_few_iterations_are_reported():
    assert run("boxjenk(maxl,constant,ar=2,ma=2,iterations=1) y")["%converged"] == 0


def test_an_exploding_recursion_is_no_convergence():
    result = run("boxjenk(constant,ma=1,initial=||4.,1.5||) y")
    assert result["%converged"] == 0
    assert "not invertible" in warned(result)


def test_the_exact_likelihood_gives_the_invertible_twin():
    wanted = sm.tsa.ARIMA(DATA.y, order=(0, 0, 2)).fit().params
    close(run("boxjenk(maxl,constant,ma=2,initial=||4.,3.,4.||) y")["%beta"], wanted[:3], 0, 1e-4)


@pytest.mark.parametrize("every", [3, 11])
def test_many_gaps_and_few(every):
    data = DATA.assign(y=DATA.y.where(DATA.index % every != 1))
    result = run("boxjenk(maxl,constant,ar=2,regressors) y / res\n# x", data)
    model = sm.tsa.ARIMA(data.y, data.x, (2, 0, 0))
    close(result["%logl"], model.fit().llf, 0, 1e-4)
    variance = result["%rss"] / result["%nobs"]
    wanted = model.filter([*result["%beta"][[0, 3, 1, 2]], variance], cov_type="none")
    errors = wanted.standardized_forecasts_error[0][data.y.notna()]
    close(result["res"].dropna(), errors * variance**0.5, 0, 1e-6)


def test_a_higher_peak_at_the_unit_root_is_found():
    """This series has a lower one at -0.87, where statsmodels stops."""
    data = simulated([1], [1, -1], 22, count=100)
    model = sm.tsa.ARIMA(data.y, order=(0, 0, 1), trend="n")
    result = run("boxjenk(maxl,ma=1) y", data)
    close(result["%beta"], [-1], 1e-4)
    assert result["%logl"] > model.fit().llf + 0.3


def test_conditional_sums_with_no_minimum_stop_at_the_unit_root():
    result = run("boxjenk(constant,ar=1,ma=1) y", simulated([1, -0.5], [1, -1], 3))
    close([result["%beta"][2], result["%converged"]], [-1, 0], 1e-3)
    assert "MAXL" in warned(result)


def test_prj_carries_the_moving_average_past_the_sample():
    result = run("boxjenk(constant,ar=1,ma=2) y * 70\nprj f 71 75\nuforecast(static) g 71 75")
    close(result["f"].loc[71:75], result["g"].loc[71:75])


def test_one_individual_of_a_panel_takes_no_lag_from_another():
    alone = run("boxjenk(constant,ar=2) y", DATA[40:80].reset_index(drop=True))
    close(run("cal(panelobs=40)\nboxjenk(constant,ar=2) y 2//1 2//40")["%beta"], alone["%beta"])
