"""A fast path for large, clean delimited files. Whatever it doubts goes to the tolerant reader."""

import codecs
from dataclasses import replace
from importlib.util import find_spec
from itertools import compress
from typing import Any

import numpy as np

from ratslite.data.columns import ReadOptions
from ratslite.data.formats import delimited
from ratslite.data.tables.dating import may_date
from ratslite.data.tables.grid import SEARCHED_ROWS, Grid
from ratslite.data.tables.header_and_body import arrange
from ratslite.data.tables.number_cells import evidence, is_number
from ratslite.errors import DataError

SMALLEST_BYTES = 1 << 20
_PIECE_BYTES = 1 << 23
_MISSING = ["", "NA", "#N/A", "NaN", "."]


def read_clean(content: bytes, options: ReadOptions, file: str) -> Grid | None:
    cropped = (options.top, options.left, options.skiplines, options.bottom, options.right)
    if cropped != (1, 1, 0, None, None) or options.decimal == "comma" or options.encoding:
        return None
    if not options.labels or not find_spec("pyarrow") or b"\0" in content or b"\x1a" in content:
        return None
    sample = _ends_as_table(content, options, file)
    if sample is None:
        return None
    delimiter = sample.delimiter
    if b'"' in content and b' "' in content:
        return None  # pyarrow sees no quotes after a blank
    numeric = [any(map(is_number, cells)) for cells in sample.columns]
    marks = {evidence(cells)[0] for cells in compress(sample.columns, numeric)}
    if "comma" in marks or (delimiter == ";" and "point" not in marks) or not any(numeric):
        return None
    columns = _parse(content, delimiter, numeric)
    if columns is None:
        return None
    for heading, cells in zip(sample.headings, columns, strict=True):
        if _needs_the_text(heading, cells):
            return None
    return Grid(file, sample.headings, columns, range(2, len(columns[0]) + 2), delimiter, "line")


def _ends_as_table(content: bytes, options: ReadOptions, file: str) -> Grid | None:
    """The first and last lines, if the tolerant reader finds nothing in them but names and data."""
    head_end = 0
    for _ in range(SEARCHED_ROWS + 1):
        head_end = content.find(b"\n", head_end) + 1 or len(content)
    last_line = max(content.rfind(b"\n", 0, len(content) - 1) + 1, head_end)
    ends = content[:head_end].removeprefix(codecs.BOM_UTF8) + content[last_line:]
    if not ends.isascii() or b"\r" in (ends := ends.replace(b"\r\n", b"\n")):
        return None
    text, declared = delimited.split_declaration(ends.decode())
    delimiter = delimited.find_delimiter(text)
    if declared or delimiter not in (",", ";", "\t"):
        return None
    doubts: list[str] = []
    try:
        rows = list(delimited.rows_of(text, delimiter))
        sample = arrange(rows, replace(options, warn=doubts.append), file, delimiter)
    except DataError:
        return None
    is_all_data = sample.unit == "line" and list(sample.numbers) == list(range(2, len(rows) + 1))
    is_even = len(rows[0][1]) == len(sample.columns)
    return sample if is_all_data and is_even and not doubts else None


def _needs_the_text(heading: str, cells: Any) -> bool:
    """Whether the tolerant reader would make more of a column than pyarrow has."""
    if isinstance(cells, np.ndarray):  # 1990.10 is not 1990.1
        return may_date(heading, cells) and bool((cells % 1 != 0).any())
    mark, doubtful = evidence(cells)
    return mark == "comma" or doubtful is not None or any(cell[:2] == "# " for cell in cells)


def _parse(content: bytes, delimiter: str, numeric: list[bool]) -> list[Any] | None:
    """A piece at a time, so that pyarrow's own copy of the data stays small."""
    import pyarrow
    from pyarrow import csv

    kinds = {
        str(i): pyarrow.float64() if wanted else pyarrow.string()
        for i, wanted in enumerate(numeric)
    }
    options = (
        csv.ReadOptions(column_names=list(kinds)),
        csv.ParseOptions(
            delimiter=delimiter, quote_char=b'"' in content and '"', ignore_empty_lines=False
        ),
        csv.ConvertOptions(column_types=kinds, null_values=_MISSING),
    )
    room = _count_lines(content) - content.endswith(b"\n")
    columns: list[Any] = [np.empty(room) if wanted else [] for wanted in numeric]
    start = content.find(b"\n") + 1
    rows = 0
    whole = pyarrow.py_buffer(content)
    while start < len(content):
        end = content.find(b"\n", start + _PIECE_BYTES) + 1 or len(content)
        try:
            table = csv.read_csv(pyarrow.BufferReader(whole[start:end]), *options)
        except pyarrow.ArrowInvalid:
            return None
        if rows + len(table) > room:
            return None
        empty = np.full(len(table), any(numeric))
        for column, parsed, wanted in zip(columns, table.columns, numeric, strict=True):
            if not wanted:
                column += map(str.lstrip, parsed.to_pylist())
                continue
            values = np.concatenate(
                list(map(_floats, parsed.chunks)), out=column[rows : rows + len(table)]
            )
            if np.isinf(values).any():
                return None
            empty &= np.isnan(values)
        if empty.any():
            return None  # like an infinity, an empty row calls for a decision and a warning
        start, rows = end, rows + len(table)
    return columns if rows == room else None  # else a quotation mark has joined lines


def _count_lines(content: bytes) -> int:
    """Several times faster than bytes.count."""
    codes, step = np.frombuffer(content, np.uint8), 1 << 18
    return sum(
        int(np.count_nonzero(codes[at : at + step] == 10)) for at in range(0, len(codes), step)
    )


def _floats(chunk: Any) -> Any:
    # Read from the buffers, because to_numpy would load pandas.
    validity, data = chunk.buffers()
    values = np.frombuffer(data, float, len(chunk), chunk.offset * 8)
    if not chunk.null_count:
        return values
    valid = np.unpackbits(np.frombuffer(validity, np.uint8), bitorder="little")
    return np.where(valid[chunk.offset : chunk.offset + len(chunk)], values, np.nan)
