"""The sweep operator, against block algebra and statsmodels."""

import numpy as np
import pytest
import statsmodels.api as sm
from expressions import SQUARE, TALL, refusal, value
from helpers import DATA, close, run


def test_the_blocks_of_a_wide_matrix():
    a = np.hstack([SQUARE, TALL])
    inverse, right, below = np.linalg.inv(a[:2, :2]), a[:2, 2:], a[2:, :2]
    wanted = np.block(
        [[inverse, inverse @ right], [-below @ inverse, a[2:, 2:] - below @ inverse @ right]]
    )
    for expression in ("%sweeptop(a,2)", "%sweeplist(a,||2,1||)", "%sweep(%sweep(a,1),2)"):
        close(value(expression, a=a), wanted)


def test_a_second_sweep_undoes_the_first_and_the_argument_stays():
    close(value("%sweeplist(a,||3,1,3,1||)", a=SQUARE * 1e9), SQUARE * 1e9)
    close(value("(%sweep(a,2),a)", a=SQUARE), SQUARE)
    close(value("%sweeptop(a,0)", a=SQUARE), SQUARE)


def test_sweeping_cross_moments_runs_the_regression():
    fit = sm.OLS(DATA.y, sm.add_constant(DATA[["x", "w"]])).fit()
    swept = np.asarray(run("cmom(noprint)\n# constant x w y\ncom s=%sweeptop(%cmom,3)")["s"])
    close(swept[:3, :3], fit.normalized_cov_params)
    close(swept[:, 3], [*fit.params, fit.ssr])


@pytest.mark.parametrize(
    ("expression", "words"),
    [
        ("%sweep(b,3)", "no pivot 3"),
        ("%sweep(b,0)", "no pivot 0"),
        ("%sweeptop(b,1000000000000)", "no pivot 3"),
        ("%sweeptop(b,-1)", "negative"),
        ("%sweeplist(b,||1.5||)", "INTEGER"),
        ("%sweeptop(%outerxx(b/3),3)", "pivot 3 is zero"),
        ("%sweep(%fill(2,2,%na),1)", "missing values"),
    ],
)
def test_refusals(expression, words):
    assert words in refusal(expression, b=TALL)
