"""Tables that give years, quarters and months in one column, as the ONS and the BLS do."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ratslite.base.dates import Frequency
from ratslite.data.columns import ReadOptions
from ratslite.data.tables.date_cells import written
from ratslite.data.tables.date_parts import SAMPLE
from ratslite.data.tables.grid import Grid
from ratslite.errors import counted

_WHOLE_YEAR = ("M13", "Q05")  # the BLS's periods for an annual average


def of_one_frequency(grid: Grid, dated: int | None, options: ReadOptions) -> Grid:
    """The rows of the calendar's frequency if there are any, else those of the highest."""
    counts = _by_dates(grid.columns[dated]) if dated is not None else _by_periods(grid)
    if counts is None or len(set(counts)) < 2 or 0 in counts:
        return grid
    frequency = options.calendar.frequency if options.calendar else None
    is_held = frequency is not None and frequency.unit == "year" and frequency.count in counts
    wanted = frequency.count if frequency and is_held and dated is not None else max(counts)
    rows = [row for row, count in enumerate(counts) if count == wanted]
    options.warn(
        f"{grid.file} mixes frequencies: its {Frequency('year', wanted).name.lower()} rows are "
        f"read, and {counted(len(counts) - len(rows), 'other')} left out"
    )
    columns = [_taken(cells, rows) for cells in grid.columns]
    return replace(grid, columns=columns, numbers=_taken(grid.numbers, rows))


def _taken(cells: Sequence[Any], rows: list[int]) -> Any:
    return cells[rows] if isinstance(cells, np.ndarray) else [cells[row] for row in rows]


def _per_year(cell: Any) -> int:
    """Zero where the spelling does not tell."""
    date = written(cell, numeric=True)
    if date is None:
        return 0
    return int(not date.numbers[1]) if date.form == "year" else date.per_year


def _by_dates(cells: Sequence[Any]) -> list[int] | None:
    seen = {_per_year(cell) for cell in (*cells[:SAMPLE], cells[-1])} - {0}
    return list(map(_per_year, cells)) if len(seen) > 1 else None


def _by_periods(grid: Grid) -> list[int] | None:
    for cells in grid.columns:
        sample = [cell.strip() for cell in cells[:SAMPLE] if isinstance(cell, str)]
        for whole, count in zip(_WHOLE_YEAR, (12, 4), strict=True):
            if whole in sample and all(cell[:1] == whole[0] and len(cell) == 3 for cell in sample):
                return [1 if str(cell).strip() == whole else count for cell in cells]
    return None
