"""Regressors as a VECTOR[INTEGER], which is how RATS programs pass them around.

As in RATS, each word of the card takes one element, and so does each brace and each TO: `x{1 to 4}`
takes six. Procedures count on that when they cut a list.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ratslite.base import limits
from ratslite.base.array_types import Array
from ratslite.errors import RatsError
from ratslite.values.conversion import as_integer
from ratslite.values.series import Series, Term

OPEN, TO, CLOSE = (-(2**31) + k for k in range(3))  # far from any handle or lag


def _is(word: Any, mark: int) -> bool:
    return isinstance(word, int) and word == mark


def _lags(words: Iterator[Any]) -> list[int]:
    lags: list[int] = []
    for word in words:
        if _is(word, CLOSE):
            return lags
        if not (_is(word, TO) and lags):
            lags.append(as_integer(word))
            continue
        first, last = lags[-1], as_integer(next(words, CLOSE))
        if abs(last - first) >= limits.LIST_ITEMS:
            break
        step = 1 if first <= last else -1
        lags += range(first + step, last + step, step)
    raise RatsError("this regressor list ends in the middle of its lags")


def decode_terms(items: list[Any], as_series: Callable[[Any], Series]) -> list[Term]:
    terms: list[Term] = []
    words = iter(items)
    for word in words:
        if _is(word, OPEN) and terms:
            series = terms.pop().series
            terms += [Term(series, lag) for lag in _lags(words)]
        else:
            terms.append(Term(as_series(word)))
    return terms


def encode_terms(terms: list[Term]) -> Array:
    parts = ([series.handle, OPEN, lag, CLOSE] if lag else [series.handle] for series, lag in terms)
    return np.array([word for part in parts for word in part], dtype=np.int64)
