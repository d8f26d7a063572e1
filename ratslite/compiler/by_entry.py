"""Runs a formula entry by entry, as machine code once that has proved worth it."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from ratslite.base.array_types import Floats
from ratslite.compiler.fragments import playing, written
from ratslite.compiler.hot_loops import HotLoop
from ratslite.values.protocols import SeriesStore
from ratslite.values.series import Series
from ratslite.workspace.variables import Variable


class ByEntry:
    def __init__(self, at: Callable[[int], Any], workspace: SeriesStore) -> None:
        self._at = at
        # Machine code finds what changes from one run to the next in variables.
        self._target, self._results, self._offset = (
            Variable("", None, workspace) for _ in range(3)
        )
        names = {
            "at": at,
            "target": self._target,
            "results": self._results,
            "offset": self._offset,
            "store": playing("set element", lambda: None),
        }
        self._listing = HotLoop(
            lambda: written("lambda t: store(at(t),results.value,t-offset.value)", names)
        )
        self._storing = HotLoop(lambda: written("lambda t: target.value.put(t,at(t))", names))

    def values(self, low: int, high: int) -> Floats:
        at, passes = self._at, range(low, high + 1)
        left = self._listing.share(passes)
        if left is passes:
            return np.fromiter(map(at, passes), float, len(passes))
        results = np.empty(len(passes))
        self._results.value, self._offset.value = results, low - 1
        for entry in left:
            results[entry - low] = at(entry)
        return results

    def left_to_store(self, target: Series, low: int, high: int) -> Iterable[int]:
        """The entries that the caller must set. The others are set as it asks for the next."""
        self._target.value = target
        return self._storing.share(range(low, high + 1))
