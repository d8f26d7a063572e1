"""A DataFrame that a library has read, as a grid of cells."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ratslite.data.tables.grid import Grid
from ratslite.errors import DataError


def frame_grid(frame: Any, file: str) -> Grid:
    if not len(frame):
        raise DataError(f"{file} holds no observations")
    columns: list[Sequence[Any]] = []
    for _, column in frame.items():
        if column.dtype.kind in "biuf":
            columns.append(column.to_numpy(float, na_value=np.nan))
        elif column.dtype.kind == "M":
            columns.append(column.dt.strftime("%Y-%m-%d").fillna("").tolist())
        else:
            columns.append(
                ["" if empty else str(c) for c, empty in zip(column, column.isna(), strict=True)]
            )
    return Grid(file, [str(name) for name in frame.columns], columns, range(1, len(frame) + 1))
