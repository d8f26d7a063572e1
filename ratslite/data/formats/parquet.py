"""Parquet files, through pyarrow."""

import io
from typing import Any

from ratslite.data.columns import ReadOptions
from ratslite.data.disk import optional, reading_as
from ratslite.data.formats.frame_grid import frame_grid
from ratslite.data.tables.date_column import run_like_dates
from ratslite.data.tables.grid import Grid
from ratslite.errors import DataError


def read(content: bytes, options: ReadOptions, file: str) -> Grid:
    parquet = optional("pyarrow.parquet", "reading Parquet")
    with reading_as(file, "a Parquet file"):
        frame = parquet.read_table(io.BytesIO(content)).to_pandas()
        index = frame.index
        if index.names == [None] and index.dtype.kind in "iu" and not _holds_dates(index):
            return frame_grid(frame, file)  # the index only numbers the rows
        names = ["" if name is None or name in frame else name for name in index.names]
        return frame_grid(frame.reset_index(allow_duplicates=True, names=names), file)


def _holds_dates(index: Any) -> bool:
    return bool(index.isin(range(1800, 2100)).all()) or run_like_dates(index[:50].tolist())


def write(rows: list[list[Any]]) -> bytes:
    parquet = optional("pyarrow.parquet", "writing Parquet")
    import pyarrow

    buffer, names = io.BytesIO(), list(rows[0])
    if names[0] in names[1:]:  # the dates, beside a series that has their name
        names[0] = "DATES"
    if len(set(names)) < len(names):
        raise DataError("two columns of a Parquet file cannot have the same name")
    columns = [pyarrow.array(cells[1:]) for cells in zip(*rows, strict=True)]
    parquet.write_table(pyarrow.table(columns, names=names), buffer)
    return buffer.getvalue()
