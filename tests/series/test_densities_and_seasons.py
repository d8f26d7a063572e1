import numpy as np
import pytest
from helpers import DATA, close, run
from statsmodels.nonparametric.kde import KDEUnivariate

KERNELS = {"epanechnikov": "epa", "triangular": "tri", "gaussian": "gau", "flat": "uni"}


@pytest.mark.parametrize("kernel", KERNELS)
def test_a_kernel_density_is_statsmodels(kernel):
    result = run(f"density(type={kernel},bandwidth=1.3,maxgrid=9) y / at height")
    fit = KDEUnivariate(DATA.y.to_numpy(copy=True))
    fit.fit(KERNELS[kernel], bw=1.3, fft=False)
    wanted = [np.nan_to_num(fit.evaluate(point)).item() for point in result["at"]]
    close(result["height"], wanted, 1e-7)


@pytest.mark.parametrize("kernel", ["logistic", "parzen"])
def test_the_other_kernels_integrate_to_one(kernel):
    program = f"set at 1 2001 = (t-1001)/20.0\ndensity(type={kernel},bandwidth=1.0,grid=input) y 1 90 at height"
    close(run(program)["height"].sum() / 20, 1, 1e-5)


@pytest.mark.parametrize(
    ("calendar", "season"), [("cal(w) 2020:1:3", 52), ("cal(d) 2020:1:3", 5), ("cal(m) 2020:1", 12)]
)
def test_the_calendar_gives_the_length_of_a_season(calendar, season):
    result = run(f"{calendar}\ndifference(sdiffs=1) y / change")
    close(result["change"].dropna(), DATA.y.diff(season).dropna())
