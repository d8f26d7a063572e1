"""Finds the table among a file's rows: its header, its body, and the titles and notes around it."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise, takewhile, zip_longest
from typing import Any

from ratslite.data.columns import ReadOptions, folded, identifier
from ratslite.data.tables import across
from ratslite.data.tables.date_cells import written
from ratslite.data.tables.date_column import run_like_dates
from ratslite.data.tables.date_parts import DATE_NAMES, YEAR_NAMES
from ratslite.data.tables.grid import (
    SEARCHED_ROWS,
    Grid,
    Row,
    extent,
    filled,
    heading_text,
    is_all_missing,
    is_blank,
    is_text,
    is_value,
    warn_of_second_table,
)
from ratslite.data.tables.number_cells import is_number
from ratslite.errors import DataError, counted

_MOST_CODE_ROWS = 30
_DATES_SAMPLED = 6


def arrange(rows: list[Row], options: ReadOptions, file: str, delimiter: str | None) -> Grid:
    """The table in the rows. `delimiter` is None for a spreadsheet, whose rows cannot be ragged."""
    if not any(filled(cells) for _, cells in rows):
        raise DataError(f"{file} holds no data")
    unit = "row" if delimiter is None else "line"
    if (grid := across.under_dates(rows, options, file, delimiter)) is not None:
        return grid
    if across.runs_across(rows, options):
        rows = across.transposed(rows, options, file, delimiter)
        unit = "column"
    table = _Table(rows, options, file, unit, exact=delimiter is not None and unit == "line")
    headings, body = table.split()
    columns: list[Sequence[Any]] = list(zip_longest(*(cells for _, cells in body), fillvalue=""))
    headings += [""] * (len(columns) - len(headings))
    columns += [[""] * len(body)] * (len(headings) - len(columns))
    return Grid(file, headings, columns, [number for number, _ in body], delimiter or "", unit)


class _Table:
    def __init__(
        self, rows: list[Row], options: ReadOptions, file: str, unit: str, exact: bool
    ) -> None:
        self.rows, self.options, self.file, self.unit, self.exact = rows, options, file, unit, exact

    def split(self) -> tuple[list[str], list[Row]]:
        if not self.options.labels:
            body = self._body(self.rows, 0)
            if self.exact:
                self._check_lengths(body, extent(body[0][1]), len(body[0][1]))
            return [], body
        at = self._header()
        self._warn_of_table_above(at)
        headings = [heading_text(cell) for cell in self.rows[at][1]]
        below = self._first_table(self.rows[at + 1 :], self.rows[at][1])
        body = self._body(below, filled(self.rows[at][1]))
        if self.exact:
            headings = self._with_corner(headings, body)
            self._check_lengths(body, extent(headings), len(headings))
        return headings, body

    def _header(self) -> int:
        rows = [cells[:300] for _, cells in self.rows[:SEARCHED_ROWS]]
        wanted = {folded(name) for name in self.options.names}
        data = [
            i for i, cells in enumerate(rows) if any(map(is_value, cells)) or is_all_missing(cells)
        ]
        if not data:
            raise DataError(f"{self.file} holds no numbers")
        extents = Counter(
            extent(rows[i]) for i in data if sum(map(is_text, rows[i])) < filled(rows[i])
        )
        width = max(extents, key=lambda size: (extents[size] * 4 >= max(extents.values()), size))
        solid = [
            i for i in data if extent(rows[i]) >= width - 1 and not any(map(is_text, rows[i][1:]))
        ]

        def merit(index: int) -> tuple[int, bool, bool, float, int]:
            names = [heading_text(cell) for cell in rows[index] if not is_blank(cell)]
            covers = extent(rows[index]) >= width - self.exact
            tidy = sum(identifier(name) == name.upper() for name in names) / len(names)
            named = len(wanted & set(map(folded, names)))
            texts = not any(map(is_value, rows[index]))
            fits = covers and (len(rows[index]) <= len(rows[data[-1]]) + 1 or not self.exact)
            return named, texts, fits, len(set(names)) * (1 + tidy) * fits, index

        end = next((i for i in solid if i > 0 and not is_text(rows[i][0])), data[-1])
        candidates = [
            i
            for i in range(end)
            if any(map(is_text, rows[i])) or wanted & {folded(str(c)) for c in rows[i]}
        ]
        if not candidates:
            hint = "use the option NOLABELS, and list the names in DATA"
            raise DataError(f"{self.file} has no {self.unit} of series names", hint)
        best = max(candidates, key=merit)
        if not any(merit(best)[:2]):
            return candidates[0]
        # Under the names, agencies add rows for the unit, the source and so on.
        fitting = [index for index in candidates if merit(index)[2]]
        corner = folded(heading_text(rows[best][0]))
        is_settled = merit(best)[0] or corner in DATE_NAMES | YEAR_NAMES
        is_one_block = len(fitting) > 2 and all(filled(row) for row in rows[fitting[0] : best])
        is_dated = written(_lead(rows[end]), numeric=True) is not None
        return fitting[0] if is_one_block and is_dated and not is_settled else best

    def _warn_of_table_above(self, header: int) -> None:
        above = self.rows[:header]
        numeric = [
            n for n, cells in above if sum(map(is_number, cells)) > max(1, filled(cells) / 2)
        ]
        if len(numeric) > 1:
            self.options.warn(
                f"{self.file}: the names are taken from {self.unit} {self.rows[header][0]}, "
                f"and the numbers above it are not read; BOTTOM={numeric[-1]} reads those"
            )

    def _first_table(self, rows: list[Row], header: list[Any]) -> list[Row]:
        """The rows down to a second table, less any that only repeat the header."""
        kept: list[Row] = []
        for at, row in enumerate(rows):
            is_repeat = row[1] == header
            follows_gap = at > 0 and rows[at - 1][1][1:2] in ([], [""], [None]) and len(header) > 1
            if (is_repeat or follows_gap) and (start := _table_start(rows, at, header)):
                ends = (number for number, cells in reversed(rows[:start]) if filled(cells))
                warn_of_second_table(self.options, self.file, self.unit, rows[start][0], next(ends))
                return [row for row in kept if row[0] < rows[start][0]]
            if is_repeat:
                self.options.warn(
                    f"{self.file}: {self.unit} {row[0]} repeats the names, and is skipped"
                )
            else:
                kept.append(row)
        return kept

    def _body(self, rows: list[Row], width: int) -> list[Row]:
        single = width == 1
        kept = [row for row in rows if filled(row[1][:1]) or filled(row[1]) or (single and row[1])]
        kept = [row for row in kept if not self._is_comment(row[1][0])]
        numeric_lead = sum(is_value(_lead(cells)) for _, cells in kept[:50]) * 2 > len(kept[:50])
        start, end = 0, len(kept)
        while start < end and self._is_note(kept[start][1], width, numeric_lead, at_top=True):
            start += 1
        while start < end and self._is_note(kept[end - 1][1], width, numeric_lead, at_top=False):
            end -= 1
        start += _code_rows(kept[start:end])
        if start == end:
            raise DataError(f"{self.file} holds no observations")
        for number, cells in kept[:start] + kept[end:]:
            if any(map(is_number, cells)) or (single and filled(cells)) or number < kept[start][0]:
                text = " ".join(map(str, cells)).strip()[:40]
                self.options.warn(
                    f'{self.file}: {self.unit} {number} is skipped as a note: "{text}"'
                )
        body = kept[start:end]
        if written(_lead(body[0][1])) is None:
            self._warn_of_gaps(rows, body, width)
        return body

    def _warn_of_gaps(self, rows: list[Row], body: list[Row], width: int) -> None:
        """Without dates, an empty row may be an observation with no values."""
        gaps = body[-1][0] - body[0][0] + 1 - len(body)
        if gaps > 1 and all(b[0] - a[0] > 1 for a, b in pairwise(body)):
            return  # double spacing
        if width:
            above = takewhile(lambda row: row[0] < body[0][0], rows)
            gaps += sum(bool(cells) and not filled(cells) for _, cells in above)
        if gaps:
            self.options.warn(
                f"{self.file}: {counted(gaps, f'empty {self.unit}')} among the data skipped; "
                "write NA where an observation is missing"
            )

    @staticmethod
    def _is_comment(cell: Any) -> bool:
        return isinstance(cell, str) and cell.startswith("# ")

    def _is_note(self, cells: list[Any], width: int, numeric_lead: bool, at_top: bool) -> bool:
        if not filled(cells):
            return not at_top or not self.exact
        if at_top and width == 1:
            return False
        if at_top and all(isinstance(cell, str) and not cell.strip("-–—=_ ") for cell in cells):
            return True  # a rule under the names, or units where there are none
        values = sum(map(is_value, cells))
        texts = sum(map(is_text, cells))
        if not texts:
            return False
        if not values:
            return numeric_lead or filled(cells) < width or texts == filled(cells)
        lead = _lead(cells)
        is_total = folded(str(lead)).startswith(
            ("TOTAL", "SUM", "MEAN", "AVERAGE", "SOURCE", "NOTE", "COPYRIGHT")
        )
        return (
            numeric_lead
            and is_text(lead)
            and (is_total or values < texts or filled(cells) < width - 1)
        )

    def _with_corner(self, headings: list[str], body: list[Row]) -> list[str]:
        """Dates or row names often have no heading of their own."""
        if not all(extent(cells) <= len(headings) + 1 <= len(cells) for _, cells in body[:100]):
            return headings
        leads = [cells[0] for _, cells in body[:100]]
        counts = leads == [str(number) for number in range(1, len(leads) + 1)]
        labelled = all(written(lead, numeric=True) or not is_number(lead) for lead in leads)
        surplus = any(extent(cells) > len(headings) for _, cells in body[:100])
        return ["", *headings] if surplus and (counts or labelled) else headings

    def _check_lengths(self, body: list[Row], least: int, most: int) -> None:
        for number, cells in body:
            if len(cells) < least or (len(cells) > most and extent(cells) > most):
                hint = "every line needs a cell for each name; write NA for a missing value"
                if len(cells) > most:
                    hint = "a number with a comma in it needs quotes, or another delimiter"
                elif not any(map(is_value, cells)) or number == body[-1][0]:
                    hint += f". If the table ends above, add BOTTOM={number - 1}"
                if number == body[0][0]:
                    hint += ". If the names are on another line, give it as TOP="
                found = counted(len(cells), "cell")
                raise DataError(
                    f"{self.file}, line {number}: {found} where {least} are expected", hint
                )


def _lead(cells: list[Any]) -> Any:
    return next((cell for cell in cells if not is_blank(cell)), "")


def _code_rows(rows: list[Row]) -> int:
    """How many rows of identifiers or codes lie over the dates, each with a word for a date."""
    leads = [_lead(cells) for _, cells in rows[: _MOST_CODE_ROWS + _DATES_SAMPLED]]
    count = len(list(takewhile(lambda c: is_text(c) and not re.search(r"\d\d", str(c)), leads)))
    return count if count and run_like_dates(leads[count : count + _DATES_SAMPLED]) else 0


def _table_start(rows: list[Row], at: int, header: list[Any]) -> int | None:
    """If the row heads another table, the index of that table's title, or else its own."""
    cells = rows[at][1]
    if any(map(is_value, cells)):
        return None
    names = [heading_text(cell) for cell in cells if is_text(cell)]
    if cells != header and (len(names) < 2 or len(set(names)) < len(names)):
        return None
    below = (row for _, row in rows[at + 1 : at + 4])
    if not any(2 * sum(map(is_value, row)) > filled(row) >= len(names) - 1 for row in below):
        return None
    end = at
    while end and not any(map(is_value, rows[end - 1][1])) and not is_all_missing(rows[end - 1][1]):
        end -= 1
    if end in (0, at) or not any(
        any(map(is_number, row)) for _, row in rows[max(end - 3, 0) : end]
    ):
        return None
    return next(i for i in range(end, at + 1) if filled(rows[i][1]))
