"""What the unit-root and correlation procedures show beside their statistics."""

import numpy as np
import pytest
from helpers import DATA, close, run
from statsmodels.tsa.stattools import adfuller


def test_dickey_fullers_normalised_bias():
    """Hamilton (1994), section 17.7, on statsmodels' regression."""
    fit = adfuller(DATA.y, 2, autolag=None, regresults=True)[-1].resols
    level, *lags = fit.params[:3]
    close(run("@dfunit(lags=2,nottest) y")["%cdstat"], fit.nobs * level / (1 - sum(lags)))


@pytest.mark.parametrize(
    ("test", "stars"),
    [("@kpss trend", "**"), ("@kpss y", ""), ("@dfunit y", "**"), ("@dfunit curve", "")],
)
def test_stars_mark_a_rejection_in_the_tests_own_tail(test, stars):
    (table,) = run(f"set trend = t+y\nset curve = t^2+y\n{test}").results
    assert table.rows[-1][-1].text == stars


def test_a_correlograms_band_is_two_standard_errors():
    (plot,) = run("@bjident y").graphs[0].plots
    close(plot.y.grid, np.array([-2, 2]) / len(DATA) ** 0.5)
