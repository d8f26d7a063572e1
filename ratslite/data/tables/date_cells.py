"""The ways in which one cell may spell a date."""

import re
from datetime import date
from typing import Any, NamedTuple

from ratslite.data.columns import folded
from ratslite.data.tables.number_cells import unflagged

_MONTH_NAMES = (
    "JAN ENE GEN ЯНВ|FEB FEV ФЕВ|MAR MAER MRZ MRT MAA МАР|APR AVR ABR АПР|"
    "MAY MAI MAG MEI MAJ МАИ МАЯ|"
    "JUN JUIN GIU ИЮН|JUL JUIL LUG ИЮЛ|AUG AOU AGO АВГ|SEP SET СЕН|OCT OKT OTT OUT ОКТ|NOV НОЯ|"
    "DEC DEZ DIC DES ДЕК"
)
_MONTHS = {n: m for m, names in enumerate(_MONTH_NAMES.split("|"), 1) for n in names.split()}
# The periods in a year, by the word that goes with their number.
_MARKERS = dict.fromkeys(
    "Q T K QTR KV KW КВ QUARTER QUARTAL TRIM TRIMESTRE KWARTAAL КВАРТАЛ".split(), 4
)
_MARKERS |= {"M": 12, "MM": 12, "月": 12, "S": 2, "H": 2, "W": 52, "P": 0}
_FILLERS = {"ST", "ND", "RD", "TH", "ER", "E", "EME", "DE", "OF", "Г", "年", "日"}
_YEAR_IN_WORDS = re.compile(r"(?:YR|CY|FY)\s?(\d{4})|(\d{4})\s?(?:年|г\.?|JJ00)")
SPAN_OF_YEARS = re.compile(r"(\d{4})\s?[-/–]\s?(\d\d|\d{4})")
# After a date: (p), [YR2019], a footnote's (1), or a word such as "provisional" in brackets.
_REMARK = re.compile(r"(?<=\S)\s*[(\[][^()\[\]]*[)\]]$|(?<=\d)\s?[A-Za-z]$")
_ROMAN = {"I": 1, "II": 2, "III": 3, "IV": 4}
_TIME = re.compile(r"(?<=\d)[T ]\d\d?:\d\d(:\d\d(\.\d+)?)?\s*(Z|[AP]M|[-+]\d\d:?\d\d)?$", re.I)
_PIECES = re.compile(r"[0-9]+|[^\W\d_]+")
_SEPARATORS = re.compile(r"[\w\s:/.,'\-–]+")


class Written(NamedTuple):
    """A date as written. `form` is 'day' (three numbers in an order yet to be decided), 'ymd',
    'period' (year and number, with `per_year` if a letter gave it), 'year', 'span' (of two
    years) or 'serial'."""

    form: str
    numbers: tuple[int, ...]
    per_year: int = 0
    dotted: bool = False


def written(cell: Any, numeric: bool = False) -> Written | None:
    """`numeric` lets plain numbers count, as under a heading such as DATE."""
    if isinstance(cell, date):
        return Written("ymd", (cell.year, cell.month, cell.day))
    if isinstance(cell, int | float):
        return _from_digits(f"{cell:.10g}") if numeric and cell == cell else None
    text = _TIME.sub("", cell.strip()) if isinstance(cell, str) and len(cell) < 200 else ""
    found = _from_text(text, numeric)
    if found is None and text and not text[-1].isdecimal():
        bare = _REMARK.sub("", unflagged(text))
        return _from_text(bare, numeric) if bare != text else None
    return found


def period_named(cell: Any) -> tuple[int, int] | None:
    """A period with no year, such as Jan, Q2, M07 or III: its number, and how many a year has."""
    if (month := month_named(cell)) is not None:
        return month, 12
    if re.match(r"\s*\d+(\W\d|\s*[MSHWK]\b)", str(cell), re.I):
        return None  # an amount or a term, as in 1.5M and 3M
    found = written(f"2000 {cell}") or written(f"{cell} 2000")
    is_period = found is not None and found.form == "period" and found.per_year
    return (found.numbers[1], found.per_year) if found and is_period else None


def month_named(cell: Any) -> int | None:
    word = folded(str(cell))
    return (_MONTHS.get(word[:4]) or _MONTHS.get(word[:3])) if word.isalpha() else None


def _from_text(text: str, numeric: bool) -> Written | None:
    if numeric and (year := _YEAR_IN_WORDS.fullmatch(text)):
        text = year[1] or year[2]
    if len(text) > 40 or not _SEPARATORS.fullmatch(text) or text[0] in "-.":
        return None
    if re.fullmatch(r"[0-9]+([.,][0-9]*)?", text):
        return _from_digits(text.replace(",", ".")) if numeric else None
    if (span := SPAN_OF_YEARS.fullmatch(text)) and int(span[2]) == int(span[1]) + 1:
        return Written("span", (int(span[1]),))
    pieces = _PIECES.findall(text)
    digits = [piece for piece in pieces if piece[0].isascii() and piece.isdigit()]
    words = [folded(piece) for piece in pieces if piece not in digits]
    if words == ["年", "月", "日"] and len(digits) == 3:
        return Written("ymd", tuple(map(int, digits))) if len(digits[0]) == 4 else None
    if words != ["E"]:  # which is an exponent
        words = [word for word in words if word not in _FILLERS]
    if len(words) == 2 and words[0] in _ROMAN and _MARKERS.get(words[1]) == 4:
        words.pop()  # as in II trimestre 2019
    if not digits or len(words) > 1 or max(map(len, digits)) > 4:
        return None
    return _with_word(words[0], digits, pieces) if words else _without_word(digits, text)


def _from_digits(text: str) -> Written | None:
    whole, _, fraction = text.partition(".")
    if not whole.isdigit():
        return None
    if len(whole) == 4 and 1000 <= int(whole) <= 2999:
        return Written(
            "year", (int(whole), round(float(f"0.{fraction or 0}") * 10000), len(fraction))
        )
    if fraction.strip("0"):
        return None
    if (
        len(whole) in (6, 8)
        and whole[:2] in ("17", "18", "19", "20", "21")
        and 1 <= int(whole[4:6]) <= 12
    ):
        parts = int(whole[:4]), int(whole[4:6]), int(whole[6:] or 1)
        return Written("ymd", parts) if len(whole) == 8 else Written("period", parts[:2])
    return Written("serial", (int(whole),)) if len(whole) == 5 else None


def _with_word(word: str, digits: list[str], pieces: list[str]) -> Written | None:
    numbers = [int(piece) for piece in digits]
    if word in _ROMAN and len(digits) == 1 and len(digits[0]) == 4:
        return Written("period", (numbers[0], _ROMAN[word]), 4)
    if word in _MARKERS and len(digits) == 2:
        if pieces[:2] == digits and 4 not in map(len, digits):
            return None  # an amount, as in 1.5M
        year_first = len(digits[0]) == 4 or (len(digits[0]) == 2 and pieces[0] == digits[0])
        year, period = numbers if year_first and len(digits[1]) < 4 else numbers[::-1]
        return Written("period", (year, period), _MARKERS[word])
    month = month_named(word)
    if month is None or len(digits) > 2 or len(digits[-1]) == 3:
        return None
    if len(digits) == 1:
        return Written("period", (numbers[0], month), 12) if len(digits[0]) > 1 else None
    year, day = numbers if len(digits[0]) == 4 else numbers[::-1]
    return Written("ymd", (year, month, day))


def _without_word(digits: list[str], text: str) -> Written | None:
    numbers = tuple(map(int, digits))
    lengths = [len(piece) for piece in digits]
    if "," in text or (re.fullmatch(r"[\d\s'.]+", text) and (3 in lengths or "." not in text)):
        return None  # a number with thousands separators
    if len(digits) == 3 and lengths[1] <= 2 and min(lengths[0], lengths[2]) <= 2:
        return Written("ymd" if lengths[0] == 4 else "day", numbers, dotted="." in text)
    if (
        len(digits) == 2
        and lengths[0] in (2, 4)
        and lengths[1] <= 2
        and (lengths[0] == 4 or ":" in text)
    ):
        return Written("period", numbers)
    if len(digits) == 2 and lengths[0] <= 2 and lengths[1] == 4:
        return Written("period", numbers[::-1])
    return None
