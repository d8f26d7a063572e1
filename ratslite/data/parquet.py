"""Parquet files, through pyarrow."""

import io
from typing import Any

from ratslite.data.columns import ReadOptions
from ratslite.data.date_column import run_like_dates
from ratslite.data.files import optional, reading_as
from ratslite.data.frame_grid import frame_grid
from ratslite.data.grid import Grid


def read(content: bytes, options: ReadOptions, file: str) -> Grid:
    parquet = optional("pyarrow.parquet", "reading Parquet")
    with reading_as(file, "a Parquet file"):
        frame = parquet.read_table(io.BytesIO(content)).to_pandas()
        index = frame.index
        if (
            index.names == [None]
            and index.dtype.kind in "iu"
            and not run_like_dates(index[:50].tolist())
        ):
            return frame_grid(frame, file)  # the index only numbers the rows
        names = ["" if name is None or name in frame else name for name in index.names]
        return frame_grid(frame.reset_index(allow_duplicates=True, names=names), file)


def write(rows: list[list[Any]]) -> bytes:
    parquet = optional("pyarrow.parquet", "writing Parquet")
    import pyarrow

    buffer = io.BytesIO()
    columns = [pyarrow.array(cells[1:]) for cells in zip(*rows, strict=True)]
    parquet.write_table(pyarrow.table(columns, names=rows[0]), buffer)
    return buffer.getvalue()
