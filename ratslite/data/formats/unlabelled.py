"""Numbers with no names: free format and Fortran formats. Both are read a line at a time."""

import re
from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from ratslite.base.array_types import Floats
from ratslite.data.columns import Warn
from ratslite.data.tables.number_cells import is_missing, to_number
from ratslite.errors import DataError, counted

_CELLS = re.compile(r"[ \t]*,[ \t]*|\s+")
_DESCRIPTOR = re.compile(r"(\d{0,4})(?:([FEGDI])(\d{1,3})(?:\.(\d{1,2}))?|(X))|(/)")
_GROUP = re.compile(r"(\d{0,4})\(([^()]*)\)")
_LONGEST_FORMAT = 100_000


class LineSource(Protocol):
    name: str
    number: int

    def peek(self) -> str | None: ...
    def take(self) -> str | None: ...


def free_cells(line: str) -> list[str]:
    line = line.strip().removesuffix(",")
    return [cell.strip('"') for cell in _CELLS.split(line)] if line else []


def is_data_line(line: str) -> bool:
    """Whether a line holds numbers and missing values alone."""
    return all(to_number(cell) is not None for cell in free_cells(line))


class Field(NamedTuple):
    kind: str
    width: int
    decimals: int = 0


def fortran_fields(format_: str) -> list[Field]:
    text = format_.upper().replace(" ", "")
    while (group := _GROUP.search(text)) and len(text) < _LONGEST_FORMAT:
        text = text[: group.start()] + f",{group[2]}," * int(group[1] or 1) + text[group.end() :]
    fields: list[Field] = []
    for part in filter(None, text.replace("/", ",/,").split(",")):
        found = _DESCRIPTOR.fullmatch(part)
        if found is None or len(fields) > _LONGEST_FORMAT:
            hint = 'ratslite knows F, E, G, D, I, X and /, as in "(2x,6f10.2)"'
            raise DataError(f"{part[:20]} in the format {format_} is not understood", hint)
        repeat = int(found[1] or 1)
        if found[2]:
            fields += [Field(found[2], int(found[3]), int(found[4] or 0))] * repeat
        else:
            fields.append(Field("X", repeat) if found[5] else Field("/", 0))
    if not any(field.kind not in "X/" and field.width for field in fields):
        raise DataError(f"the format {format_} has no field for a number")
    return fields


class Records:
    """Reads records of so many values. A record starts on a new line and may span several."""

    def __init__(
        self, lines: LineSource, format_: str | None, warn: Warn, belongs: Callable[[str], bool]
    ) -> None:
        self.lines, self.warn, self.belongs = lines, warn, belongs
        self.fields = fortran_fields(format_) if format_ else None
        self.widths: set[int] = set()

    def table(self, series: int, rows: int | None, across: bool) -> Floats:
        """A column per series. Without a number of rows, all that there are."""
        if across and rows is None:
            values = self._record(None)
            if not values or len(values) % series:
                found = counted(len(values), "value")
                raise DataError(
                    f"{self.lines.name} has {found}, which do not divide among {series} series"
                )
            return np.array(values).reshape(series, -1).T
        records: list[list[float]] = []
        count, length = (series, rows) if across else (rows, series)
        while count is None or len(records) < count:
            record = self._record(length)
            if not record and not across and records:
                break
            if len(record) != length:
                what = f"series {len(records) + 1}" if across else f"observation {len(records) + 1}"
                hint = "check the range and ORG: with org=columns each line is one observation"
                raise DataError(
                    f"{self.lines.name} ends in {what}, after {len(record)} of its {length} values",
                    hint,
                )
            records.append(record)
        return np.array(records).T if across else np.array(records)

    def _record(self, length: int | None) -> list[float]:
        values: list[float] = []
        first_line = None
        while (length is None or len(values) < length) and (line := self._line()) is not None:
            first_line = first_line or self.lines.number
            values += self._fixed(line) if self.fields else self._free(line)
        if length is not None and len(values) > length and not self.fields:
            if first_line != self.lines.number and len(self.widths) > 1:
                raise DataError(
                    f"{self.lines.name}, lines {first_line} to {self.lines.number}: "
                    f"{len(values)} values where {length} are expected",
                    "a line may lack a value: write NA for it",
                )
            self.warn(
                f"{self.lines.name}: a line has more values than are read; the rest are dropped"
            )
        return values[:length]

    def _line(self) -> str | None:
        while (line := self.lines.peek()) is not None and not line.strip():
            self.lines.take()
        return self.lines.take() if line is not None and self.belongs(line) else None

    def _number(self, cell: str) -> float:
        value = to_number(cell)
        if value is None:
            self.warn(
                f'text is read as NA: "{cell[:30]}" in line '
                f"{self.lines.number} of {self.lines.name}"
            )
        return np.nan if value is None else value

    def _free(self, line: str) -> list[float]:
        cells = free_cells(line)
        if all(to_number(cell) is None for cell in cells) and (len(cells) > 1 or not self.widths):
            hint = "skip titles with skiplines=, or read names with format=prn"
            raise DataError(f"{self.lines.name}, line {self.lines.number}: text, not numbers", hint)
        self.widths.add(len(cells))
        return [self._number(cell) for cell in cells]

    def _fixed(self, line: str) -> list[float]:
        values, at = [], 0
        for kind, width, decimals in self.fields or ():
            if kind == "/":
                line, at = self._line() or "", 0
            elif kind != "X" and at < len(line.rstrip()):
                cell = line[at : at + width].strip()
                implied = "." not in cell and not is_missing(cell)
                values.append(self._number(cell) / 10.0 ** (decimals * implied))
            at += width
        return values


def fortran_lines(values: list[float], format_: str) -> list[str]:
    fields = fortran_fields(format_)
    lines = []
    rest = values[::-1]
    while rest:
        line = ""
        for kind, width, decimals in fields:
            if kind in "X/":
                line += " " * width if kind == "X" else "\n"
            elif rest:
                value = rest.pop()
                style = {"I": ".0f", "D": f".{decimals}E"}.get(kind, f".{decimals}{kind}")
                text = format(value, style) if value == value else "NA"
                if len(text) > width:
                    raise DataError(
                        f"{text} does not fit the {width} columns that {format_} gives it"
                    )
                line += text.rjust(width)
        lines.append(line.rstrip())
    return lines
