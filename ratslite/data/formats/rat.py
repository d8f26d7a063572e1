"""RATS's own binary format, in its old layout (read only) and that of version 4.

A file is a run of 256-byte blocks, numbered from 1. The header points to a linked list of
directory blocks, one per series, and each of those to a linked list of data blocks.
"""

import re
import struct
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ratslite.base.dates import Frequency, day_date, day_number, full_year
from ratslite.data.columns import Column, Dates, Warn, identifier, select
from ratslite.errors import DataError, RatsError

BLOCK = 256
_VALUES_PER_BLOCK = 31
_NAME_LENGTH = 16
_COMMENT_LENGTH = 80
_LATEST_UNDATED_START = 2**15 - 1  # it is kept in the field for the year
_MISSING = b"\x00\x00\x00\x00\x00\x00\xf8\xff"
_UNDATED, _PER_YEAR, _PER_WEEK, _EVERY_DAYS = 0, 2, 3, 4


class _Layout(NamedTuple):
    """Offsets, and the struct formats of a pointer and of a directory block's fields."""

    pointer: str
    first_directory: int
    series_count: int
    next_block: int
    directory: (
        str  # first data block, name, date class, frequency, year, period, day, count, comments
    )
    comments: int


_LAYOUTS = {
    b"RAT4": _Layout("<i", 30, 6, 4, "<12xi16s10xhi2xhhhi8xh", 86),
    b"RATS": _Layout("<H", 18, 10, 2, "<8xH8s2xhhhhh6xHh", 48),
}


def is_rat(content: bytes) -> bool:
    return content[:4] in _LAYOUTS and b"\0" in content[4:8]


class _File:
    def __init__(self, content: bytes, name: str) -> None:
        self.content, self.name = content, name
        if not is_rat(content):
            raise DataError(
                f"{name} is not a RATS data file", "DATA without FORMAT recognises the others"
            )
        if len(content) % BLOCK:
            raise self.damaged(
                f"it is truncated: {len(content)} bytes are not whole blocks of {BLOCK}"
            )
        self.layout = _LAYOUTS[content[:4]]
        self.visited: set[int] = set()

    def damaged(self, how: str) -> DataError:
        return DataError(f"{self.name} is damaged: {how}")

    def number(self, block: bytes, offset: int) -> int:
        return int(struct.unpack_from(self.layout.pointer, block, offset)[0])

    def chain(self, number: int) -> Iterator[bytes]:
        while number:
            if not 2 <= number <= len(self.content) // BLOCK:
                raise self.damaged(
                    f"it points to block {number}, which it lacks; it may be truncated"
                )
            if number in self.visited:
                raise self.damaged(f"its blocks loop back to block {number}")
            self.visited.add(number)
            block = self.content[(number - 1) * BLOCK : number * BLOCK]
            yield block
            number = self.number(block, self.layout.next_block)

    def column(self, block: bytes) -> Column:
        fields = struct.unpack_from(self.layout.directory, block)
        first, raw_name, *date, count, comment_count = fields
        name = _text(raw_name)
        blocks = self.chain(first)
        needed = -(-count // _VALUES_PER_BLOCK)
        data = b"".join(part[8:] for _, part in zip(range(needed), blocks, strict=False))
        if count < 0 or len(data) < 8 * count:
            raise self.damaged(f"{name} should have {count} values, but has {len(data) // 8}")
        values = np.frombuffer(data, "<f8", count)
        starts = (self.layout.comments + i * _COMMENT_LENGTH for i in range(min(comment_count, 2)))
        comments = tuple(_text(block[start : start + _COMMENT_LENGTH]) for start in starts)
        try:
            dates = _dates(count, *date)
        except RatsError:
            raise self.damaged(f"{name} has an impossible frequency or start") from None
        column = Column(name, np.where(np.isfinite(values), values, np.nan), dates, comments, True)
        date_class, _, year, period, _ = date
        return column.starting_at(year) if (date_class, period) == (_UNDATED, 1) else column


def _text(raw: bytes) -> str:
    return raw.partition(b"\0")[0].decode("latin-1").strip()


def _dates(count: int, date_class: int, per: int, year: int, period: int, day: int) -> Dates | None:
    if date_class in (_UNDATED, 1):
        return None
    if not (_PER_YEAR <= date_class <= _EVERY_DAYS and 0 < per <= 366 and 0 <= year <= 9999):
        raise RatsError("no such frequency")
    if date_class == _PER_YEAR:
        if not 1 <= period <= per:
            raise RatsError("no such period")
        frequency = Frequency("year", per)
        start = full_year(year) * per + period - 1
    else:
        first_day = day_number(year, period, day)
        weekly = date_class == _PER_WEEK and per == 1
        frequency = Frequency("days", 7 if weekly else per, first_day)
        if date_class == _PER_WEEK and not weekly:
            frequency = Frequency("week", min(per, 7))
        start = frequency.period_of(first_day)
    return Dates(frequency, start + np.arange(count))


def read(content: bytes, name: str) -> list[Column]:
    file = _File(content, name)
    columns = [
        file.column(block)
        for block in file.chain(file.number(content, file.layout.first_directory))
    ]
    if len(columns) < (promised := file.number(content, file.layout.series_count)):
        raise file.damaged(
            f"it should hold {promised} series, but only {len(columns)} can be reached"
        )
    return columns


def full_name(label: str) -> str:
    """A label as a name. Unlike a table's heading, a name keeps its final underscore."""
    return label.upper() if re.fullmatch(r"[^\W\d_]\w*", label) else identifier(label)


def stored_name(label: str) -> str:
    """The name under which a file holds a series: as in RATS, its first 16 characters."""
    name = full_name(label)[:_NAME_LENGTH]
    if not name or max(name) > "\xff":
        hint = "rename it with Latin letters, digits and underscores"
        raise DataError(f"the name {label} does not fit in a RATS data file", hint)
    return name


def check_names(labels: list[str], warn: Warn) -> None:
    """Say which names are cut, and refuse two that would become one."""
    seen: dict[str, str] = {}
    for label in labels:
        name, full = stored_name(label), full_name(label)
        if seen.setdefault(name, full) != full:
            message = f"{seen[name]} and {full} would both be stored as {name}"
            raise DataError(message, "make them differ in their first 16 characters")
        if name != full:
            warn(f"{full} is stored as {name}: a RATS data file keeps 16 characters of a name")


def check_comments(comments: tuple[str, ...], warn: Warn) -> None:
    if any(len(text) > _COMMENT_LENGTH or max(text, default="") > "\xff" for text in comments):
        warn(
            f"a RATS data file keeps {_COMMENT_LENGTH} characters of a comment, and only Latin ones"
        )


def positions_of(names: list[str], wanted: list[str], file: str) -> list[int]:
    """`select`, where a program may go on using a name that the file has cut."""
    held = [full_name(name) for name in names]
    if not wanted:
        if not held:
            raise DataError(f"{file} holds no series")
        return list(range(len(held)))
    positions = []
    for name in map(full_name, wanted):
        if name[:_NAME_LENGTH] in held:
            positions.append(held.index(name[:_NAME_LENGTH]))
            continue
        # A name of full length may have been cut, so a near miss could be another series.
        (found,) = select(names, [name], file)
        if len(held[found]) == _NAME_LENGTH and held[found].endswith("_"):
            raise DataError(f"there is no series {name} in {file}", f"did you mean {held[found]}?")
        positions.append(found)
    return positions


def _date_fields(column: Column, start: int) -> tuple[int, int, int, int, int]:
    if column.dates is None:
        return _UNDATED, 1, start, 1, 0
    frequency = column.dates.frequency
    if frequency.unit == "year":
        return _PER_YEAR, frequency.count, start // frequency.count, start % frequency.count + 1, 0
    day = day_date(frequency.last_day(start))
    date_class = _PER_WEEK if frequency.unit == "week" else _EVERY_DAYS
    return date_class, frequency.count, day.year, day.month, day.day


def write(columns: list[Column]) -> bytes:
    blocks, previous = [bytearray(BLOCK)], 0
    for column in columns:
        start, values = column.consecutive()
        if column.dates is None and start > _LATEST_UNDATED_START:
            start, values = 1, column.values
        directory, number = bytearray(BLOCK), len(blocks) + 1
        first = number + 1 if len(values) else 0
        name = stored_name(column.name).encode("latin-1").ljust(_NAME_LENGTH)
        fields = first, name, *_date_fields(column, start), len(values)
        struct.pack_into(
            _LAYOUTS[b"RAT4"].directory, directory, 0, *fields, len(column.comments[:2])
        )
        struct.pack_into("<i", directory, 0, previous)
        struct.pack_into("<i", directory, 32, 1)
        lines = (
            text.encode("latin-1", "replace")[:_COMMENT_LENGTH] for text in column.comments[:2]
        )
        directory[70:246] = (b" " * 16 + b"".join(t.ljust(_COMMENT_LENGTH) for t in lines)).ljust(
            176
        )
        if previous:
            struct.pack_into("<i", blocks[previous - 1], 4, number)
        blocks.append(directory)
        previous = number
        stored = np.where(np.isnan(values), np.frombuffer(_MISSING, "<f8"), values).astype("<f8")
        for at in range(0, len(values), _VALUES_PER_BLOCK):
            links = (
                len(blocks) if at else 0,
                len(blocks) + 2 if at + _VALUES_PER_BLOCK < len(values) else 0,
            )
            data = struct.pack("<ii", *links) + stored[at : at + _VALUES_PER_BLOCK].tobytes()
            blocks.append(bytearray(data.ljust(BLOCK, b"\0")))
    header = b"RAT4", len(columns), len(blocks), 2 if columns else 0, previous
    struct.pack_into("<4s2xi12xi4xi4xi", blocks[0], 0, *header)
    return b"".join(blocks)
