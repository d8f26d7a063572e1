"""Regressor lists, and tables: a column per regressor, with its handle above its lag."""

from typing import Annotated

import numpy as np

from ratslite.base.array_types import Array
from ratslite.compiler.signatures import (
    ArgumentError,
    IntegerVector,
    Listed,
    Stored,
    Vector,
    function,
)
from ratslite.estimators.latest import instrument_list
from ratslite.session.session import Session
from ratslite.values import types
from ratslite.values.conversion import as_integer
from ratslite.values.regressor_lists import decode_terms, encode_terms
from ratslite.values.series import Series, Term, lagged_at

RegressorTable = Annotated[Array, types.Type("RECTANGULAR", types.INTEGER)]


def _terms(session: Session, listed: Listed) -> list[Term]:
    return decode_terms(listed.tolist(), session.workspace.as_series)


def table_of(terms: list[Term]) -> Array:
    handles = [term.series.handle for term in terms]
    return np.array([handles, [term.lag for term in terms]], dtype=np.int64)


@function("%rlempty")
def rlempty() -> IntegerVector:
    """An empty regressor list."""
    return encode_terms([])


@function("%rladdone")
def rladdone(session: Session, regressors: Listed, series: Series) -> IntegerVector:
    """The list with a series added."""
    return encode_terms([*_terms(session, regressors), Term(series)])


@function("%rladdlag")
def rladdlag(session: Session, regressors: Listed, series: Series, lag: int) -> IntegerVector:
    """The list with one lag of a series added."""
    return encode_terms([*_terms(session, regressors), Term(series, lag)])


@function("%rladdlaglist")
def rladdlaglist(
    session: Session, regressors: Listed, series: Series, lags: Stored
) -> IntegerVector:
    """The list with several lags of a series added."""
    return encode_terms(
        _terms(session, regressors) + [Term(series, as_integer(k)) for k in lags.tolist()]
    )


@function("%rlconcat")
def rlconcat(session: Session, first: Listed, second: Listed) -> IntegerVector:
    """Two regressor lists joined."""
    return encode_terms(_terms(session, first) + _terms(session, second))


@function("%rladdlist")
def rladdlist(session: Session, regressors: Listed, series: Listed) -> IntegerVector:
    """The list with several series added."""
    return rlconcat.single(session, regressors, series)


@function("%rlcount")
def rlcount(session: Session, regressors: Listed) -> int:
    """The number of regressors in a list, with each lag counted."""
    return len(_terms(session, regressors))


@function("%tablefromrl")
def tablefromrl(session: Session, regressors: Listed) -> RegressorTable:
    """A list as a table: the series' handles in row 1, and their lags in row 2."""
    return table_of(_terms(session, regressors))


@function("%rlfromtable")
def rlfromtable(session: Session, table: RegressorTable) -> IntegerVector:
    """The list for a table with the series' handles in row 1, and their lags in row 2."""
    if len(table) != 2:
        raise ArgumentError("a regressor table has 2 rows")
    as_series = session.workspace.as_series
    return encode_terms([Term(as_series(handle), lag) for handle, lag in table.T.tolist()])


@function("%instlist")
def instlist(session: Session) -> IntegerVector:
    """The instruments, as a regressor list."""
    return encode_terms(instrument_list(session))


@function("%instxvector", changes=True)
def instxvector(session: Session, entry: int) -> Vector:
    """The instruments' values at one entry."""
    panel = session.workspace.calendar.panel
    return np.array([lagged_at(*term, entry, panel) for term in instrument_list(session)])
