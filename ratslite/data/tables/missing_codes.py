"""Notices a number that probably stands for a missing value, such as -99.99."""

import re
from collections.abc import Callable

import numpy as np

from ratslite.base.array_types import Floats
from ratslite.data.columns import ReadOptions

_NINES = re.compile(r"-?99+(\.9+)?")


def warn_of_codes(
    values: Floats, name: str, place: Callable[[int], str], options: ReadOptions
) -> None:
    if options.missing is not None:
        values = np.where(values == options.missing, np.nan, values)
    if not len(values):
        return
    for extreme in {float(np.fmin.reduce(values)), float(np.fmax.reduce(values))}:
        text = f"{extreme:.15g}"
        if _NINES.fullmatch(text) and _stands_apart(extreme, values):
            first = place(int(np.argmax(values == extreme)))
            advice = f"if it is, add the option missing={text}"
            if options.missing is not None:
                formula = f"%if({name}=={text},%na,{name})".lower()
                advice = f"as MISSING= takes one code, remove it with SET and {formula}"
            options.warn(
                f"{text} in {name}, first in {first}, looks like a missing-value code; {advice}"
            )


def _stands_apart(code: float, values: Floats) -> bool:
    others = values[(values != code) & ~np.isnan(values)]
    if code < 0 and (code != -99 or not len(others)):
        return code % 1 != 0 or not len(others) or bool(others.min() - code > np.ptp(others) / 10)
    if not len(others):
        return False
    gap, spread = np.abs(others - code).min(), np.ptp(others)
    if code < 0:
        return gap > spread / 3
    # A real value may well be 99 or 99.9, and a short series may jump.
    is_repeated = np.count_nonzero(values == code) > 1
    return bool(gap > spread and (code >= 999 or (is_repeated and gap > code / 2)))
