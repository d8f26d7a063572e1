"""A file's raw cells: as numbered rows, and as headings over columns."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ratslite.data.columns import ReadOptions
from ratslite.data.tables.date_cells import written
from ratslite.data.tables.number_cells import is_missing, is_number
from ratslite.errors import DataError

Row = tuple[int, list[Any]]
SEARCHED_ROWS = 200


@dataclass
class Grid:
    """Headings over columns of raw cells. `numbers` says where each observation is in the file."""

    file: str
    headings: list[str]
    columns: list[Sequence[Any]]
    numbers: Sequence[int]
    delimiter: str = ""
    unit: str = "row"
    dated: int | None = None  # the column of dates, if the layout or the format tells

    def place(self, index: int) -> str:
        return f"{self.unit} {self.numbers[index]}"


def is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def is_value(cell: Any) -> bool:
    return is_number(cell) or written(cell) is not None


def is_text(cell: Any) -> bool:
    return not (is_missing(cell) or is_value(cell))


def filled(cells: list[Any]) -> int:
    return sum(not is_blank(cell) for cell in cells)


def extent(cells: list[Any]) -> int:
    """The number of cells up to the last that is not blank."""
    end = len(cells)
    while end and is_blank(cells[end - 1]):
        end -= 1
    return end


def is_all_missing(cells: list[Any]) -> bool:
    return filled(cells) > 0 and all(map(is_missing, cells))


def heading_text(cell: Any) -> str:
    if isinstance(cell, float):
        return f"{cell:.10g}"
    return "" if cell is None else " ".join(str(cell).split())


def crop(rows: list[Row], options: ReadOptions) -> list[Row]:
    if min(options.top, options.left) < 1 or options.skiplines < 0:
        raise DataError("TOP and LEFT count from 1, and SKIPLINES from 0")
    top = max(options.top, options.skiplines + 1)
    bottom = options.bottom
    if top > 1 or bottom is not None:
        rows = [row for row in rows if row[0] >= top and (bottom is None or row[0] <= bottom)]
    if options.left > 1 or options.right is not None:
        rows = [(number, cells[options.left - 1 : options.right]) for number, cells in rows]
    return rows


def warn_of_second_table(
    options: ReadOptions, file: str, unit: str, start: int, end_of_first: int | None = None
) -> None:
    options.warn(
        f"{file}: a second table starts at {unit} {start}, and is not read. TOP={start} reads it, "
        f"and BOTTOM={end_of_first or start - 1} the first alone"
    )
