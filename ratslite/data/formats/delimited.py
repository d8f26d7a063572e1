"""Delimited text to rows of cells. The delimiter is the one that makes the best table."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator

from ratslite.data.tables.grid import is_value
from ratslite.data.tables.number_cells import is_missing
from ratslite.errors import DataError

BLANKS, BLANKS_OR_COMMAS, NONE = " ", " ,", ""
_DELIMITERS = ("\t", ";", ",", "|", BLANKS, NONE, BLANKS_OR_COMMAS)
_SAMPLE_LINES = 120
_MOST_LINES_IN_A_CELL = 20
_WORDS = {
    # A no-break space between digits separates thousands; anywhere else it is a blank.
    BLANKS: re.compile(r'"([^"]*)"(?!\S)|((?:\S|(?<=\d)[\xa0\u202f](?=\d{3}(?!\d)))+)'),
    BLANKS_OR_COMMAS: re.compile(r'"([^"]*)"|([^ \t,]+)'),
}
# French's library heads its columns with names such as "Lo 30", indented past the dates.
_NUMBERED_NAMES = re.compile(r" {4,}(?=[^\s\d.+-])(?!.*  [-+.\d]).*[A-Za-z] \d\d?(  |\s*$)")
_DATED_ROW = re.compile(r" *\d{4,8} ")
_DECLARATION = re.compile(r'"?sep=(.)"?\s*\n', re.I)

Row = tuple[int, list[str]]


def rows_of(text: str, delimiter: str) -> Iterator[Row]:
    """Each record, with the number of the line on which it starts."""
    if delimiter in _WORDS:
        words = _WORDS[delimiter]
        lines = text.split("\n")
        for number, line in enumerate(lines, 1):
            if _NUMBERED_NAMES.match(line) and _DATED_ROW.match(
                "".join(lines[number : number + 1])
            ):
                yield number, re.split(r" {2,}", line.strip())
            else:
                yield number, [quoted or bare for quoted, bare in words.findall(line)]
        return
    reader = csv.reader(io.StringIO(text), delimiter=delimiter or "\x1f", skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            spans = reader.line_num - number
            if spans and (spans > _MOST_LINES_IN_A_CELL or _swallows_rows(cells, delimiter)):
                raise csv.Error
            yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        message = f"line {number} opens a quotation mark that is never closed"
        raise DataError(message, "close it or take it out") from None


def _swallows_rows(cells: list[str], delimiter: str) -> bool:
    """Whether the further lines of a quoted cell look like rows of the table."""
    least = max(len(cells), 2) if delimiter else 1
    for line in (line for cell in cells for line in cell.split("\n")[1:]):
        pieces = line.split(delimiter) if delimiter else [line]
        if len(pieces) >= least and any(map(is_value, pieces)):
            return True
    return False


def split_declaration(text: str) -> tuple[str, str | None]:
    """Excel's first line `sep=;` names the delimiter. It is blanked, to keep the line numbers."""
    declared = _DECLARATION.match(text)
    return ("\n" + text[declared.end() :], declared[1]) if declared else (text, None)


def find_delimiter(text: str) -> str:
    sample = "\n".join(text[: 1 << 20].split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES])
    usable = [d for d in _DELIMITERS if d in (NONE, BLANKS) or d[-1] in sample]
    return max(usable, key=lambda delimiter: _score(sample, delimiter))


def _score(sample: str, delimiter: str) -> float:
    """How many cells of the usual rows are values, and whether a header fits those rows."""
    try:
        rows = [cells[:200] for _, cells in rows_of(sample, delimiter)]
    except DataError:  # a stray quotation mark must not hand the file to another delimiter
        return _score(sample.replace('"', ""), delimiter) if '"' in sample else 0.0
    values = [list(map(is_value, row)) for row in rows]
    data = [index for index, row in enumerate(values) if any(row)]
    if not data:
        return 0.0
    width = Counter(len(rows[index]) for index in data).most_common(1)[0][0]
    usual = [index for index in data if len(rows[index]) == width]
    if width == 1 and delimiter not in (NONE, BLANKS):
        return 0.0
    shares = [
        sum(ok or is_missing(cell) for cell, ok in zip(rows[i], values[i], strict=True)) / width
        for i in usual
    ]
    headers = [
        len(row)
        for row, found in zip(rows[: usual[-1]], values, strict=False)
        if row and not all(found)
    ]
    fits = width in headers or width + 1 in headers
    header = 1.0 if fits else 0.8 if width - 1 in headers or not headers else 0.5
    # Mixed separators split notes into many cells, and would win for that alone.
    return (
        sum(3 + share for share in shares) * header * (0.7 if delimiter == BLANKS_OR_COMMAS else 1)
    )
