"""Searches lag lengths by an information criterion."""

import math
from functools import cache
from itertools import product

from ratslite.base.array_types import Floats
from ratslite.stats.descriptive import information_criteria
from ratslite.stats.distributions import concentrated_logl
from ratslite.stats.fit import require_rows
from ratslite.stats.least_squares import residual_sum, triangle_of

_MOST_COMBINATIONS = 20_000


def best_lengths(
    data: Floats, fixed: int, regressors: int, most: int, criterion: str
) -> tuple[tuple[int, ...], float, bool]:
    """The longest lag of y and of each regressor, the criterion, and whether all were compared.

    The columns are the fixed ones, y's lags from 1, each regressor's lags from 0, and y.
    """
    rows = len(data)
    require_rows(rows, data.shape[1] - 1, "the model with the longest lags")
    # Every candidate's columns have the same cross products as those of the triangle.
    triangle = triangle_of(lambda: iter([data]), rows)

    @cache
    def score(lengths: tuple[int, ...]) -> float:
        columns = list(range(fixed + lengths[0]))
        for index, length in enumerate(lengths[1:]):
            first = fixed + most + index * (most + 1)
            columns += range(first, first + length + 1)
        chosen = triangle[:, [*columns, -1]]
        rss = residual_sum(triangle_of(lambda: iter([chosen]), len(chosen)))[0]
        logl = concentrated_logl(rows, math.log(max(rss, 1e-300) / rows))
        return information_criteria(logl, rows, len(columns) + 1)[
            "aic" if criterion == "aic" else "sbc"
        ]

    choices = range(most + 1)
    if len(choices) ** (regressors + 1) <= _MOST_COMBINATIONS:
        best = min(product(choices, repeat=regressors + 1), key=score)
        return best, score(best), True

    def descend(lengths: tuple[int, ...]) -> tuple[int, ...]:
        nearby = (
            (*lengths[:i], k, *lengths[i + 1 :]) for i in range(len(lengths)) for k in choices
        )
        better = min(nearby, key=score)
        return descend(better) if score(better) < score(lengths) else lengths

    best = min((descend((start,) * (regressors + 1)) for start in (0, most)), key=score)
    return best, score(best), False
