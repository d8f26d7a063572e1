"""Reuses a factorisation while the regressors are unchanged, as when a loop redraws only y."""

import math

from ratslite.base.array_types import Floats
from ratslite.results import Sample
from ratslite.stats.least_squares import Design
from ratslite.values.series import Series, Term
from ratslite.workspace.sampling import gather
from ratslite.workspace.spans import Span
from ratslite.workspace.workspace import Workspace

_MOST_ELEMENTS = 1_000_000
_MOST_KEPT = 16


class Designs:
    def __init__(self) -> None:
        self._kept: dict[tuple[object, ...], tuple[int, Sample, Design]] = {}

    def gather(
        self, workspace: Workspace, depvar: Series, terms: list[Term], span: Span
    ) -> tuple[Sample, Floats, Design]:
        """The sample, y, and the factorised regressors."""
        # Everything that decides the range, but for the values themselves.
        key = (depvar.first, depvar.last, span, workspace.smpl_start, workspace.smpl_end, *terms)
        versions = 0  # they only ever rise, so any change shows in their sum
        for series, _ in terms:
            versions += series.version
        kept = self._kept.get(key)
        if kept and kept[0] == versions and not workspace.smpl_filter:
            _, sample, design = kept
            y = depvar.window(sample.rows[0], sample.rows[-1]).copy()
            if sample.calendar is workspace.calendar and math.isfinite(y.dot(y)):
                return sample, y, design
        sample, data = gather(workspace, [Term(depvar), *terms], span)
        design = Design(data[:, 1:])
        # The rows are a range only if none was left out, so that they did not depend on y's values.
        if (
            isinstance(sample.rows, range)
            and data.size <= _MOST_ELEMENTS
            and depvar.handle
            and not workspace.smpl_filter
        ):
            self._kept[key] = versions, sample, design
            if len(self._kept) > _MOST_KEPT:
                del self._kept[next(iter(self._kept))]
        return sample, data[:, 0], design
