"""Tables whose series run across the rows, as agencies publish them with years along the top."""

from collections import Counter
from itertools import zip_longest
from typing import Any, NamedTuple

from ratslite.data.columns import ReadOptions, folded
from ratslite.data.tables.date_cells import written
from ratslite.data.tables.date_column import run_like_dates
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

_MOST_LABEL_COLUMNS = 20
_DATES_SAMPLED = 6


class _DateRow(NamedTuple):
    """`row` is its index among the rows, and `first` that of its first date among the cells."""

    row: int
    first: int
    cells: list[Any]


def under_dates(
    rows: list[Row], options: ReadOptions, file: str, delimiter: str | None
) -> Grid | None:
    """The table, if a row of dates heads it. The columns left of the dates hold the names."""
    if options.organization == "columns" or not options.labels:
        return None
    if (top := _date_row(rows, options)) is None:
        return None
    body = _series_rows(rows, top, options, file, delimiter)
    if not body:
        return None
    last = max(i for i, cell in enumerate(top.cells) if written(cell, numeric=True))
    body = [cells + [""] * (len(top.cells) - len(cells)) for cells in body]
    used = []
    for index in range(top.first, len(top.cells)):
        has_numbers = any(is_number(cells[index]) for cells in body)
        if written(top.cells[index], numeric=True) or (has_numbers and index < last):
            used.append(index)
        elif has_numbers:
            options.warn(f"{file}: column {index + options.left} has no date and is not read")
    corner = heading_text(top.cells[0]) if top.first == 1 else ""
    names = _names([cells[: top.first] for cells in body], options.names)
    return Grid(
        file,
        [corner, *names],
        [[cells[index] for index in used] for cells in (top.cells, *body)],
        [index + options.left for index in used],
        delimiter or "",
        "column",
        dated=0,
    )


def _first_date(cells: list[Any]) -> int | None:
    for index, cell in enumerate(cells[:_MOST_LABEL_COLUMNS]):
        if written(cell, numeric=True):
            dates = [c for c in cells[index : index + 3 * _DATES_SAMPLED] if not is_blank(c)]
            while dates and not written(dates[-1], numeric=True):
                dates.pop()
            return index if run_like_dates(dates[:_DATES_SAMPLED]) else None
        if is_number(cell):
            break
    return None


def _date_row(rows: list[Row], options: ReadOptions) -> _DateRow | None:
    wanted = {folded(name) for name in options.names}
    names_above = 0
    for at, (_, cells) in enumerate(rows[:SEARCHED_ROWS]):
        if (first := _first_date(cells)) is None:
            if not any(map(is_value, cells)):
                names_above = max(names_above, filled(cells))
            continue
        below = [row for _, row in rows[at + 1 : at + 10] if any(map(is_value, row))]
        if first == 0:  # no corner, if the rows below are a cell longer
            if not below or len(below[0]) != len(cells) + 1 or not is_text(below[0][0]):
                return None
            first, cells = 1, ["", *cells]
        if options.organization == "rows":
            return _DateRow(at, first, cells)
        if not below or not any(map(is_text, below[0][:first])):
            return None
        if wanted and wanted <= {folded(heading_text(cell)) for cell in cells[first:]}:
            return None  # the program takes the years for names
        dates = filled(cells[first:])
        is_observation = names_above >= dates and (dates < 4 or _first_date(below[0]) is not None)
        return None if is_observation else _DateRow(at, first, cells)
    return None


def _series_rows(
    rows: list[Row], top: _DateRow, options: ReadOptions, file: str, delimiter: str | None
) -> list[list[Any]]:
    wanted = {folded(name) for name in options.names}
    width = extent(top.cells)
    body: list[list[Any]] = []
    for at, (number, cells) in enumerate(rows):
        labels, values = cells[: top.first], cells[top.first :]
        if at == top.row or (at < top.row and 2 * sum(map(is_number, values)) <= width - top.first):
            continue  # a title may hold a number or two
        is_wanted = any(folded(heading_text(label)) in wanted for label in labels)
        if at > top.row + 1 and not is_wanted and _heads_a_table(cells, rows[at - 1][1]):
            warn_of_second_table(options, file, "row" if delimiter is None else "line", number)
            break
        holds_data = any(map(is_number, values)) or is_all_missing(values)
        is_named = is_wanted or filled(labels) == len(labels) > 1
        if not holds_data and not (is_named and len(cells) >= width and not filled(values)):
            continue
        if delimiter is not None and (len(cells) < width or extent(cells) > len(top.cells)):
            if (
                filled(labels)
                and 2 * sum(map(is_text, cells)) >= len(cells)
                and len(cells) < width - 1
            ):
                options.warn(f"{file}: line {number} is skipped as a note")
                continue
            raise DataError(
                f"{file}, line {number}: {counted(len(cells), 'cell')} "
                f"where the dates have {width}",
                f"write NA for a missing value; if the table ends above, add BOTTOM={number - 1}",
            )
        body.append(cells)
    return body


def _heads_a_table(cells: list[Any], above: list[Any]) -> bool:
    return not any(map(is_number, above)) and _first_date(cells) is not None


def _names(labels: list[list[Any]], wanted: list[str]) -> list[str]:
    """By default the first column that tells the rows apart; but any that does may be asked for."""
    texts = [list(map(heading_text, row)) for row in labels]
    namings = [*map(list, zip(*texts, strict=True)), [" ".join(row).strip() for row in texts]]
    names = list(next((one for one in namings if len(set(one)) == len(one)), namings[-1]))
    asked = set(map(folded, wanted))
    for naming in namings:
        keys = list(map(folded, naming))
        for key in asked:
            if keys.count(key) == 1 and key not in map(folded, names):
                names[keys.index(key)] = naming[keys.index(key)]
    return names


def runs_across(rows: list[Row], options: ReadOptions) -> bool:
    if options.organization is not None:
        return options.organization == "rows"
    sample = [[c for c in cells if not is_blank(c)] for _, cells in rows[:SEARCHED_ROWS]]
    sample = [cells for cells in sample if len(cells) > 1]
    if not sample or not options.labels:
        return False
    if run_like_dates([cells[0] for cells in sample[-_DATES_SAMPLED:]]):
        return False
    has_header = any(not any(map(is_value, cells)) and any(map(is_text, cells)) for cells in sample)
    named = sum(is_text(cells[0]) and any(map(is_number, cells[1:])) for cells in sample)
    wanted = {folded(name) for name in options.names}
    series = [
        cells for cells in sample if any(map(is_number, cells[1:])) or is_all_missing(cells[1:])
    ]
    if wanted and wanted <= {folded(str(cells[0])) for cells in series} and named:
        return True
    return not has_header and named >= max(1, len(sample) - 1)


def transposed(
    rows: list[Row], options: ReadOptions, file: str, delimiter: str | None
) -> list[Row]:
    held = [row for row in rows if any(map(is_value, row[1])) or is_all_missing(row[1][1:])]
    if not held:
        raise DataError(f"{file} holds no series that run across its rows", "try org=columns")
    width = Counter(len(cells) for _, cells in held).most_common()
    usual = max(length for length, count in width if count == width[0][1])
    if delimiter is not None:
        if len(held[0][1]) == usual - 1 and written(held[0][1][0], numeric=True):
            held[0] = (held[0][0], ["", *held[0][1]])
        held = [
            row
            for row in held
            if 2 * sum(map(is_text, row[1])) < len(row[1]) or len(row[1]) == usual
        ]
        for number, cells in held:
            if extent(cells) > usual or len(cells) < usual - (extent(held[0][1]) < usual):
                raise DataError(
                    f"{file}, line {number}: "
                    f"{counted(len(cells), 'cell')} where other lines have {usual}",
                    "write NA for a missing value; TOP= and BOTTOM= leave out titles and notes",
                )
    held = [row for row in held if filled(row[1]) > 1 or usual == 1]
    turned = zip_longest(*(cells for _, cells in held), fillvalue="")
    return [(number, list(cells)) for number, cells in enumerate(turned, options.left)]
