"""Cells to numbers: decimal commas, thousands separators and the spellings of a missing value."""

import math
import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ratslite.base.array_types import Floats
from ratslite.data.columns import Warn
from ratslite.errors import DataError

MISSING = frozenset(
    "na n/a #n/a #na nan n.a. n.a n.d. nd n/d #n/d #nv #н/д н/д null none missing <na> nat "
    "- -- --- – — − : .. ... … ? *".split()
) | {""}
# What a spreadsheet shows where a formula failed. Each is missing, but worth a warning.
_ERROR = re.compile(r"#[^\W\d][\w/]*[!?]|Err:\d{3}")
# What agencies put after a figure: Eurostat's letters, (p), [r], an asterisk, a footnote's mark.
_FLAG = re.compile(
    r"(?<=[\d:])(?:\s+(?!bn)[bcdefinprsuz]{1,3}|[pre]|\s*[(\[][A-Za-z]{1,2}[)\]]|\s*[*†‡¹²³⁴⁵⁶⁷⁸⁹]+)$"
)
_STATA_MISSING = re.compile(r"\.\D{0,2}")
_BLANKS = "[ \u00a0\u202f\u2009'’]"
_EXPONENT = r"(?:[eEdD][-+]?\d+)?"
_SIGNS = str.maketrans({"−": "-", "–": "-", "$": None, "€": None, "£": None})


def _pattern(point: str, group: str) -> re.Pattern[str]:
    whole = rf"\d+|[1-9]\d{{0,2}}(?:{group}\d\d)*(?:{group}\d{{3}})+|\d{{1,3}}(?:{_BLANKS}\d{{3}})+"
    return re.compile(rf"[-+]?(?:(?:{whole})(?:{point}\d*)?|{point}\d+){_EXPONENT}", re.ASCII)


_PATTERNS = {"point": _pattern(r"\.", ","), "comma": _pattern(",", r"\.")}


def _bare(text: str) -> str:
    text = text.translate(_SIGNS).strip()
    return f"-{text[1:-1]}" if text[:1] == "(" and text[-1:] == ")" else text


def unflagged(text: str) -> str:
    text = text.strip()
    return text if text[-1:].isdecimal() else _FLAG.sub("", text)


def is_missing(cell: Any) -> bool:
    if not isinstance(cell, str):
        return cell is None or cell != cell
    text = cell.strip()
    if text[:1] == ":":
        text = unflagged(text)
    return text.lower() in MISSING or bool(_STATA_MISSING.fullmatch(text) or _ERROR.fullmatch(text))


def is_number(cell: Any) -> bool:
    if not isinstance(cell, str):
        return isinstance(cell, int | float)
    text = _bare(unflagged(cell))
    return any(pattern.fullmatch(text) for pattern in _PATTERNS.values())


def to_number(cell: Any, decimal: str = "point") -> float | None:
    """None for text that is neither a number nor a missing value."""
    if is_missing(cell):
        return math.nan
    if not isinstance(cell, str):
        return float(cell) if isinstance(cell, int | float) and math.isfinite(cell) else None
    text = _bare(cell)
    if not _PATTERNS[decimal].fullmatch(text):
        return None
    text = re.sub(_BLANKS, "", text).replace("," if decimal == "point" else ".", "")
    value = float(text.replace(",", ".").lower().replace("d", "e"))
    return value if math.isfinite(value) else None


def evidence(cells: Sequence[Any]) -> tuple[str | None, str | None]:
    """The decimal mark that most cells prove, and a cell that could be read either way."""
    votes, doubtful = {"point": 0, "comma": 0}, None
    for cell in cells:
        if isinstance(cell, str) and ("," in cell or "." in cell):
            text = _bare(unflagged(cell))
            fits = [mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(text)]
            if len(fits) == 2:
                doubtful = doubtful or unflagged(cell)
            elif fits:
                votes[fits[0]] += 1
                if votes[fits[0]] > 100:
                    break
    return max(votes, key=lambda mark: votes[mark]) if any(votes.values()) else None, doubtful


class NumberReader:
    """Decides the decimal mark by the column, else by the whole file, else by its delimiter."""

    def __init__(
        self, columns: list[Sequence[Any]], delimiter: str, decimal: str | None, warn: Warn
    ) -> None:
        self.columns, self.delimiter, self.decimal, self.warn = columns, delimiter, decimal, warn

    def read(self, cells: Sequence[Any], name: str, place: Callable[[int], str]) -> Floats:
        if isinstance(cells, np.ndarray):
            return np.where(np.isinf(cells), np.nan, cells) if np.isinf(cells).any() else cells
        decimal = self.decimal or self._mark(cells, name)
        if decimal == "point" and (plain := _plain(cells)) is not None:
            return plain
        numbers = [to_number(cell, decimal) for cell in cells]
        flagged: list[int] = []
        texts: list[int] = []
        for row, number in enumerate(numbers):
            if number is None:
                numbers[row] = to_number(unflagged(str(cells[row])), decimal)
                (texts if numbers[row] is None else flagged).append(row)
            elif number != number and _ERROR.fullmatch(str(cells[row]).strip()):
                texts.append(row)
        if flagged:
            self.warn(
                f"flags after the numbers of {name} are dropped: {_shown(cells, flagged, place)}"
            )
        if texts:
            self.warn(f"text in {name} is read as NA: {_shown(cells, texts, place)}")
        return np.array(numbers, dtype=float)

    def _mark(self, cells: Sequence[Any], name: str) -> str:
        mark, doubtful = evidence(cells)
        if mark or doubtful is None:
            return mark or "point"
        others = {evidence(other)[0] for other in self.columns if not isinstance(other, np.ndarray)}
        others.discard(None)
        if len(others) == 1:
            return str(others.pop())
        fix = "say which with the option decimal=point or decimal=comma"
        if "," not in doubtful:
            if self.delimiter == ";" and any(str(cell).strip().isdigit() for cell in cells):
                self.warn(f"{doubtful} in {name} is read with a decimal point; {fix}")
            return "point"
        mark = {",": "point", ";": "comma"}.get(self.delimiter)
        if mark is None:
            raise DataError(
                f"{doubtful} in {name} may have a decimal comma or a thousands comma", fix
            )
        self.warn(f"{doubtful} in {name} is read as {to_number(doubtful, mark):g}; if not, {fix}")
        return mark


def _shown(cells: Sequence[Any], rows: list[int], place: Callable[[int], str]) -> str:
    shown = ", ".join(f'"{str(cells[row]).strip()[:30]}" in {place(row)}' for row in rows[:3])
    return shown + (f" and {len(rows) - 3} more" if len(rows) > 3 else "")


def _plain(cells: Sequence[Any]) -> Floats | None:
    try:
        values = np.array([math.nan if cell in ("", "NA") else float(cell) for cell in cells])
    except (ValueError, TypeError, OverflowError):
        return None
    underscored = any("_" in cell for cell in cells if isinstance(cell, str))
    return None if underscored or np.isinf(values).any() else values
