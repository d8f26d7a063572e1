"""Tests of constant error variance.

Each test is an object made from the explanatory data and called with residuals, so that a
bootstrap repeats only the cheap part.
"""

from collections.abc import Callable, Iterator
from itertools import combinations

import numpy as np

from ratslite.base.array_types import Array, Floats
from ratslite.base.lazy import lazy
from ratslite.errors import EstimationError, counted
from ratslite.stats.distributions import Statistic, f_test
from ratslite.stats.fit import Fit
from ratslite.stats.least_squares import (
    Design,
    is_rounding_noise,
    residual_sum,
    row_blocks,
    triangle_of,
)
from ratslite.stats.linear import ols, with_constant


def _require_terms(rows: int, rank: int, listed: int) -> None:
    if rank < 2:
        raise EstimationError("the test needs at least one variable that is not constant")
    if rows <= rank:
        message = (
            f"the auxiliary regression has {counted(listed, 'term')} for {counted(rows, 'row')}"
        )
        raise EstimationError(message, "test on fewer variables, or use more observations")


def _require_variation(values: Floats) -> None:
    if not values.any():
        raise EstimationError("the residuals are all zero: the fit is perfect")
    if is_rounding_noise(values - values.mean(), values):
        raise EstimationError(
            "the residuals all have the same size, so there is nothing to explain"
        )


class VarianceRegression:
    """Regresses a measure of the residuals' size on a constant and Z."""

    def __init__(self, z: Floats) -> None:
        self.design = Design(with_constant(z))
        _require_terms(len(z), self.design.rank, z.shape[1] + 1)

    def fit(self, sizes: Floats) -> Fit:
        _require_variation(sizes)
        return ols(sizes, self.design)

    def breusch_pagan(self, resid: Floats, original: bool = False) -> Statistic:
        fit = self.fit(scaled_squares(resid))
        if original:
            return Statistic((fit.tss - fit.rss) / 2, "Chi-Squared", (fit.rank - 1,))
        return lagrange_multiplier(fit)


def scaled_squares(resid: Floats) -> Floats:
    squares = resid * resid
    return squares / (squares.mean() or 1.0)


def log_squares(resid: Floats) -> Floats:
    # An exact zero arrives as rounding noise, whose logarithm would be an arbitrary outlier.
    if zeros := int((np.abs(resid) <= 1e-11 * np.abs(resid).max()).sum()):
        message = f"log(e^2) does not exist: {zeros} of the {len(resid)} residuals are zero"
        raise EstimationError(message, "a dummy for a single row makes its residual zero")
    return np.log(resid * resid)


def lagrange_multiplier(fit: Fit) -> Statistic:
    return Statistic(fit.nobs * fit.rsquared, "Chi-Squared", (fit.rank - 1,))


class White:
    """White's auxiliary terms: a constant, levels, squares and products, in that order.

    The terms are made a block of rows at a time, and from centred variables, which span the
    same space and keep it well-conditioned.
    """

    def __init__(self, x: Floats, products: bool = True) -> None:
        self.x = x
        varying = np.flatnonzero(x.max(axis=0) > x.min(axis=0)).tolist()
        self.terms: list[tuple[int, ...]] = [(), *((i,) for i in varying)]
        self.terms += [(i, i) for i in varying]
        if products:
            self.terms += combinations(varying, 2)

    def columns(self, x: Floats, last: Floats | None = None) -> Floats:
        made = np.empty((len(self.terms) + (last is not None), len(x)))
        for row, term in zip(made, self.terms, strict=False):
            if len(term) == 2:
                np.multiply(x[:, term[0]], x[:, term[1]], out=row)
            else:
                row[:] = x[:, term[0]] if term else 1.0
        if last is not None:
            made[-1] = last
        return made.T

    @lazy
    def _means(self) -> Floats:
        means: Floats = self.x.mean(axis=0)
        return means

    def test(self, resid: Floats) -> tuple[Statistic, Statistic, Array]:
        """T times R², the F form, and the positions of the terms that are not redundant."""
        squares, count = resid * resid, len(resid)
        _require_variation(squares)
        squares -= squares.mean()

        def blocks() -> Iterator[Floats]:
            for rows in row_blocks(count):
                yield self.columns(self.x[rows] - self._means, squares[rows])

        rss, kept = residual_sum(triangle_of(blocks, count))
        _require_terms(count, len(kept), len(self.terms))
        tss, df = float(squares.dot(squares)), len(kept) - 1
        multiplier = Statistic(count * (1 - rss / tss), "Chi-Squared", (df,))
        return multiplier, f_test(tss, rss, df, count - df - 1), kept


class GoldfeldQuandt:
    """Compares the rows with the lowest values of a variable to those with the highest."""

    def __init__(self, x: Floats, key: Floats, omitted: int | None = None) -> None:
        count = len(key)
        omitted = count // 3 if omitted is None else omitted
        if not 0 <= omitted < count:
            raise EstimationError(f"{omitted} of the {count} rows cannot be left out")
        if key.min() == key.max():
            raise EstimationError("the variable to sort by is constant")
        order = np.argsort(key, kind="stable")
        size = (count - omitted) // 2
        self.groups = order[:size], order[count - size :]
        self.designs = [Design(x[rows]) for rows in self.groups] if size else []
        if not size or any(size <= design.rank for design in self.designs):
            message = (
                f"the groups are too small: {count} rows less {omitted} left out give "
                f"{size} in each, for {counted(x.shape[1], 'coefficient')}"
            )
            raise EstimationError(message, "leave out fewer rows with ngq=")
        ordered = key[order]
        self.ties_cross_a_cut = any(ordered[at - 1] == ordered[at] for at in (size, count - size))

    def fits(self, y: Floats) -> list[Fit]:
        return [
            ols(y[rows], design) for rows, design in zip(self.groups, self.designs, strict=True)
        ]

    def test(self, y: Floats) -> Statistic:
        smaller, larger = sorted(self.fits(y), key=lambda fit: fit.seesq)
        if smaller.is_perfect:
            message = f"the fit is perfect in a group of {smaller.nobs} rows: its variance is zero"
            raise EstimationError(message)
        return Statistic(larger.seesq / smaller.seesq, "F", (larger.ndf, smaller.ndf))


def bootstrap(
    test: Callable[[Floats], Statistic],
    resid: Floats,
    design: Design | None,
    draws: Iterator[int],
    random: "np.random.Generator",
) -> float:
    """The p-value under independent errors with the residuals' own distribution.

    Each draw resamples the residuals and, if the regressors are known, fits the model again.
    """
    observed, pool = test(resid).value, resid - resid.mean()
    exceeding = done = 1
    for _ in draws:
        errors = pool[random.integers(len(pool), size=len(pool))]
        try:
            value = test(errors if design is None else design.solve(errors)[1]).value
        except EstimationError:
            continue  # a tiny sample can repeat one residual throughout
        exceeding, done = exceeding + (value >= observed), done + 1
    return exceeding / done
