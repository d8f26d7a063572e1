"""Truncated and weighted draws, against SciPy's distributions."""

from collections import Counter

import numpy as np
import pytest
from expressions import draws, refusal, value
from helpers import close, run
from scipy import stats


@pytest.mark.parametrize(
    ("draw", "law"),
    [
        ("%rantruncate(1,2,0,6)", stats.truncnorm(-0.5, 2.5, 1, 2)),
        ("%rantruncate(1,2,%na,2)", stats.truncnorm(-np.inf, 0.5, 1, 2)),
        ("%rantruncate(1,2,%na,%na)", stats.norm(1, 2)),
        ("%rantruncate(0,1,50,%na)", stats.truncnorm(50, np.inf)),
        ("%rantruncate(0,1,-60,-59.99)", stats.truncnorm(-60, -59.99)),
        ("%randirichlet(||1,4,2.5||)(2)", stats.beta(4, 3.5)),
    ],
)
def test_draws_have_their_law(draw, law):
    assert stats.kstest(run(f"seed 1\nset x 1 3000 = {draw}", None)["x"], law.cdf).pvalue > 0.01


def test_a_truncated_series_is_the_same_entry_by_entry():
    draw = "%rantruncate(ygap(t),2,%if(d(t),0,%na),%if(d(t),%na,0))"
    result = run(f"seed 3\nset a = {draw}\nseed 3\nset b = 0.0\ndo t=1,90\ncom b(t)={draw}\nend do")
    close(result["a"], result["b"])
    assert result["a"].isna().sum() == 4


def test_branches_follow_their_weights():
    counts = Counter(run("seed 1\nset x 1 3000 = %ranbranch(||0,1,0,5,2,0||)", None)["x"])
    assert sorted(counts) == [2, 4, 5]
    assert stats.chisquare([counts[2], counts[4], counts[5]], [375, 1875, 750]).pvalue > 0.01


def test_every_combination_is_as_likely():
    counts = Counter(frozenset(row) for row in draws("%rancombo(5,2)", 10000).tolist())
    assert len(counts) == 10
    assert set().union(*counts) == {1, 2, 3, 4, 5}
    assert stats.chisquare(list(counts.values())).pvalue > 0.01


def test_a_missing_mean_gives_na():
    assert np.isnan(value("%rantruncate(%na,1,0,1)"))


@pytest.mark.parametrize(
    ("expression", "words"),
    [
        ("%rantruncate(0,1,2,1)", "below the upper"),
        ("%rantruncate(0,0,1,2)", "above zero"),
        ("%ranbranch(||0,0||)", "not all 0"),
        ("%ranbranch(||2,-1||)", "0 or more"),
        ("%ranbranch(||2,%na||)", "missing values"),
        ("%ranbranch(%zeros(0,1))", "weights"),
        ("%randirichlet(||1,0||)", "above zero"),
        ("%randirichlet(%zeros(0,1))", "empty"),
        ("%rancombo(2,5)", "cannot be drawn"),
        ("%rancombo(100000000000,5)", "at most"),
    ],
)
def test_refusals(expression, words):
    assert words in refusal(expression)
