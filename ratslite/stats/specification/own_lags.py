"""Recognises a lag of the dependent variable by its values, however it was made."""

from typing import NamedTuple

import numpy as np

from ratslite.base.array_types import Array, Floats
from ratslite.stats.lags import earlier, rows_with_lag

_ROWS_EXAMINED = 2000
_FEWEST_FOR_A_LINE = 5
_FEWEST_FOR_AN_ORDER = 12  # fewer can rise together by chance


class OwnLag(NamedTuple):
    lag: int
    is_copy: bool  # the lag itself, or that plus a constant
    is_level: bool = False  # a lag of the series whose change y is


def own_lags(y: Floats, x: Floats, times: Array, longest: int) -> dict[int, OwnLag]:
    """By position, the columns that are a rescaled or otherwise monotone function of a lag of y.

    If y is the change in a series, a lag of that series counts too.
    """
    y, x, times = y[:_ROWS_EXAMINED], x[:_ROWS_EXAMINED], times[:_ROWS_EXAMINED]
    past = earlier(y, times, np.arange(1, longest + 1))
    later = rows_with_lag(times)
    changes = np.full(x.shape, np.nan)
    changes[later] = x[later] - x[later - 1]
    # Where y only ever rises, any trend is a monotone function of its lags.
    follows_y_itself = _is_monotone(y, x)
    found: dict[int, OwnLag] = {}
    for lag, values in enumerate(past.T, 1):
        slopes = _exact_slopes(values, x)
        is_level = ~np.isnan(_exact_slopes(values, changes))
        is_function = ~np.isnan(slopes) | (_is_monotone(values, x) & ~follows_y_itself)
        for at in np.flatnonzero(is_function | is_level).tolist():
            found.setdefault(at, OwnLag(lag, bool(abs(slopes[at] - 1) < 1e-6), bool(is_level[at])))
    return found


def _complete(values: Floats, x: Floats) -> tuple[Floats, Floats]:
    rows = ~np.isnan(values) & ~np.isnan(x).any(axis=1)
    return values[rows], x[rows]


def _exact_slopes(values: Floats, x: Floats) -> Floats:
    """The slope of each column that lies on a line in the values; NA for the others."""
    values, x = _complete(values, x)
    slopes = np.full(x.shape[1], np.nan)
    if len(values) < _FEWEST_FOR_A_LINE or not np.ptp(values):
        return slopes
    values, centred = values - values.mean(), x - x.mean(axis=0)
    products = values @ centred
    squares = (centred**2).sum(axis=0)
    on_line = (products**2 > (1 - 1e-9) * squares * (values @ values)) & (np.ptp(x, axis=0) > 0)
    slopes[on_line] = products[on_line] / (values @ values)
    return slopes


def _is_monotone(values: Floats, x: Floats) -> Array:
    values, x = _complete(values, x)
    steps = np.diff(x[np.argsort(values, kind="stable")], axis=0)
    one_way = (steps >= 0).all(axis=0) | (steps <= 0).all(axis=0)
    return one_way & (np.count_nonzero(steps, axis=0) >= _FEWEST_FOR_AN_ORDER)
