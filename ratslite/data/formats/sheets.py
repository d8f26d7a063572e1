"""The cells of a workbook's sheets: XLS through xlrd, and the rest through calamine."""

import io
import re
import zipfile
from collections.abc import Callable
from datetime import date, time, timedelta
from functools import partial
from importlib.util import find_spec
from typing import Any, NamedTuple

from ratslite.data.archives import check_unpacked_size
from ratslite.data.disk import optional
from ratslite.errors import DataError

Cells = list[list[Any]]
_MOST_CELLS = 100_000_000
_UNCALCULATED = re.compile(rb'<c (r="\w+")(?: s="\d+")?>(<f>[^<]*</f>)<v(?: ?/>|></v>)')
_ORIGINS = date(1899, 12, 30), date(1904, 1, 1)


class Sheet(NamedTuple):
    name: str
    is_visible: bool
    cells: Callable[[], Cells]


def sheets_of(content: bytes, file: str) -> list[Sheet]:
    if content.startswith(b"PK"):
        return _calamine_sheets(_edited(content, _show_errors, file), file)
    if content.startswith(b"\x09") or find_spec("xlrd"):
        return _xls_sheets(content, file)
    return _calamine_sheets(content, file)


def _check_size(rows: int, columns: int, name: str, file: str) -> None:
    if rows * columns > _MOST_CELLS:
        raise DataError(f"{file}: sheet {name} spans more than {_MOST_CELLS:,} cells")


def _xls_sheets(content: bytes, file: str) -> list[Sheet]:
    xlrd = optional("xlrd", "reading an early XLS file")
    book = xlrd.open_workbook(
        file_contents=content,
        logfile=io.StringIO(),
        ragged_rows=True,
        ignore_workbook_corruption=True,
    )

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#ERROR!")
        if cell.ctype != xlrd.XL_CELL_DATE:
            return cell.value
        if cell.value < 0:
            return _ORIGINS[book.datemode] + timedelta(cell.value)
        moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
        return moment.time() if cell.value < 1 else moment

    def cells(sheet: Any) -> Cells:
        return [[*map(value, row), *[""] * (sheet.ncols - len(row))] for row in sheet.get_rows()]

    return [
        Sheet(sheet.name, not sheet.visibility, partial(cells, sheet)) for sheet in book.sheets()
    ]


def _calamine_sheets(content: bytes, file: str) -> list[Sheet]:
    calamine = optional("python_calamine", "reading a spreadsheet")
    book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))

    def cells(name: str) -> Cells:
        sheet = book.get_sheet_by_name(name)
        if sheet.end:
            _check_size(sheet.end[0] + 1, sheet.end[1] + 1, name, file)
        rows = sheet.to_python(skip_empty_area=False)
        if content.startswith(b"PK") and any(time in map(type, row) for row in rows):
            plain = calamine.CalamineWorkbook.from_filelike(
                io.BytesIO(_edited(content, _drop_styles, file))
            )
            serials = plain.get_sheet_by_name(name).to_python(skip_empty_area=False)
            _restore_early_dates(rows, serials, _ORIGINS[_counts_from_1904(content)])
        return rows

    return [
        Sheet(one.name, one.visible == calamine.SheetVisibleEnum.Visible, partial(cells, one.name))
        for one in book.sheets_metadata
    ]


def _restore_early_dates(rows: Cells, serials: Cells, origin: date) -> None:
    """calamine gives a date before the workbook's origin as the time of day 00:00."""
    for row, numbers in zip(rows, serials, strict=True):
        for column, serial in enumerate(numbers):
            if isinstance(row[column], time) and isinstance(serial, float) and serial < 0:
                row[column] = origin + timedelta(serial)


def _counts_from_1904(content: bytes) -> bool:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = (archive.read(n) for n in archive.namelist() if n.endswith("workbook.xml"))
        return any(re.search(rb'date1904="(1|true)"', part) for part in parts)


def _show_errors(sheet: bytes) -> bytes:
    """calamine gives an error cell as an empty one, and a row of them would be skipped."""
    if b'calcext:value-type="error"' in sheet:  # ODS
        return re.sub(rb'( office:string-value="")? calcext:value-type="error"', b"", sheet)
    if b"</f><v" in sheet:  # a library that wrote a formula may have left it without a value
        sheet = _UNCALCULATED.sub(rb'<c \1 t="str">\2<v>#UNCALCULATED!</v>', sheet)
    return sheet.replace(b' t="e"', b' t="str"')


def _drop_styles(sheet: bytes) -> bytes:
    return re.sub(rb'(<(?:\w+:)?c\b[^>]*?) s="\d+"', rb"\1", sheet)


def _edited(content: bytes, edit: Callable[[bytes], bytes], file: str) -> bytes:
    """The zipped workbook, with the XML of each sheet edited."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        check_unpacked_size(sum(part.file_size for part in archive.infolist()), file)
        changed = {}
        for name in archive.namelist():
            if re.fullmatch(r"xl/worksheets/[^/]*\.xml|content\.xml", name):
                sheet = archive.read(name)
                if (edited := edit(sheet)) != sheet:
                    changed[name] = edited
        if not changed:
            return content
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as copy:
            for name in archive.namelist():
                copy.writestr(name, changed.get(name) or archive.read(name))
    return buffer.getvalue()
