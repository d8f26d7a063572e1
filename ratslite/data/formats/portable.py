"""PORTABLE format, the text twin of a RATS data file."""

import re
from collections.abc import Callable

import numpy as np

from ratslite.base.dates import Calendar, Frequency, day_number, full_year
from ratslite.data.columns import Column, Dates
from ratslite.data.tables.number_cells import to_number
from ratslite.errors import DataError

_RANGE = re.compile(r"\s*(\S+)\s+data\s+from\s+([\d:]{1,12})\s+to\s+([\d:]{1,12})\s*$", re.I)
_RULE = re.compile(r"\s*={10,}\s*$")
_PER_YEAR = {"annual": 1, "semiannual": 2, "quarterly": 4, "monthly": 12}
_PER_LINE = 4


def is_portable(text: str) -> bool:
    lines = [line for line in text[:2000].split("\n") if line.strip()][:8]
    return any(map(_RANGE.match, lines)) and any(map(_RULE.match, lines))


def _period(frequency: Frequency | None, text: str) -> int:
    parts = [int(part or 0) for part in text.split(":")]
    if frequency is None:
        return parts[0]
    if len(parts) == 3:
        return frequency.period_of(day_number(*parts))
    return frequency.period_in_year(full_year(parts[0]), [*parts, 1][1])


def _frequency(word: str, start: str, place: str) -> Frequency | None:
    word = word.lower()
    if word in ("undated", "irregular"):
        return None
    if word in _PER_YEAR or re.fullmatch(r"[1-9]\d{0,2}/year", word):
        return Frequency("year", _PER_YEAR.get(word) or int(word.partition("/")[0]))
    if daily := re.fullmatch(r"daily(?:\(([1-7])\))?", word):
        return Frequency("week", int(daily[1] or 5))
    if every := re.fullmatch(r"(bi)?weekly|([1-9]\d{0,2})-day", word):
        days = int(every[2] or (14 if every[1] else 7))
        return Frequency("days", days, _period(Frequency("week", 7), start) + 1)
    raise DataError(f'{place}: "{word}" is not a frequency')


def read(text: str, file: str) -> list[Column]:
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    heads = [i for i, (_, line) in enumerate(lines) if i and _RANGE.match(line)]
    if not heads:
        raise DataError(f"{file} is not in PORTABLE format")
    ends = [head - 1 for head in heads[1:]] + [len(lines)]
    return [
        _column(lines[head - 1 : max(end, head + 1)], file)
        for head, end in zip(heads, ends, strict=True)
    ]


def _column(lines: list[tuple[int, str]], file: str) -> Column:
    name, (number, heading), *rest = lines[0][1].strip(), *lines[1:]
    found = _RANGE.match(heading)
    assert found is not None
    frequency = _frequency(found[1], found[2], f"{file}, line {number}")
    first = _period(frequency, found[2])
    last = _period(frequency, found[3])
    rule = next((i for i, (_, line) in enumerate(rest) if _RULE.match(line)), -1)
    values = []
    for number, line in rest[rule + 1 :]:
        for cell in [] if _RULE.match(line) else line.split()[1:]:
            if (value := to_number(cell)) is None:
                raise DataError(f'{file}, line {number}: "{cell[:30]}" is not a number')
            values.append(value)
    if len(values) != last - first + 1:
        raise DataError(f"{file}: {name} has {len(values)} values for {last - first + 1} dates")
    dates = Dates(frequency, first + np.arange(len(values))) if frequency else None
    comments = tuple(line.strip() for _, line in rest[: max(rule, 0)])
    return Column(name, np.array(values, dtype=float), dates, comments).starting_at(first)


def entry_labels(frequency: Frequency | None, first: int) -> Callable[[int], str]:
    """Labels for the positions in a column that starts at this period or, undated, entry."""
    return Calendar(frequency, first).label if frequency else lambda at: str(first + at - 1)


def write(columns: list[Column]) -> str:
    lines = []
    for column in columns:
        first, values = column.consecutive()
        frequency = column.dates.frequency if column.dates else None
        label = entry_labels(frequency, first)
        name = frequency.name if frequency else "Undated"
        lines += [
            f"    {column.series_name}",
            f"     {name} data from {label(1)} to {label(len(values))}",
        ]
        lines += [*(f"     {comment}" for comment in column.comments), "=" * 79]
        for at in range(0, len(values), _PER_LINE):
            texts = (repr(v) if v == v else "NA" for v in values[at : at + _PER_LINE].tolist())
            lines.append(f"{label(at + 1):<10}" + "".join(f" {text:>16}" for text in texts))
    return "\n".join(lines) + "\n"
