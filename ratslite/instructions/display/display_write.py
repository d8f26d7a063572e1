"""DISPLAY and WRITE: values as lines of text."""

from typing import Any, Literal

import numpy as np

from ratslite.commands.arguments import Argument
from ratslite.commands.declaration import Items, Output, Word, instruction
from ratslite.data.formats.unlabelled import fortran_lines
from ratslite.instructions.data.copy_change import output_format, write_rows
from ratslite.instructions.data.file_options import Format
from ratslite.output.number_formats import displayed, fixed, pictured
from ratslite.results import Text
from ratslite.session.session import Session
from ratslite.syntax import tree
from ratslite.values import types
from ratslite.values.aggregates import Hash, List
from ratslite.values.conversion import as_array
from ratslite.values.equations import Equation
from ratslite.values.series import Series

_DELIMITERS = {"tab": "\t", "comma": ",", "semicolon": ";"}
_LAST_COLUMN = 10_000


class Held:
    """The line that DISPLAY(HOLD) left open."""

    line: "Line | None" = None
    unit = "OUTPUT"


def rows_of(value: Any, type_: types.Type | None) -> list[list[Any]]:
    """An array's rows as they are printed: a symmetric one shows its lower triangle."""
    rows: list[list[Any]] = np.atleast_2d(value).tolist()
    if type_ and type_.is_triangular:
        return [row[: index + 1] for index, row in enumerate(rows)]
    return rows


def scalar_text(value: Any, picture: str | None) -> str:
    if isinstance(value, float):
        return pictured(value, picture) if picture else displayed(value)
    if isinstance(value, int):
        return str(value).rjust(len(picture) if picture and picture[0] != "*" else 0)
    if isinstance(value, complex):
        real, imaginary = (scalar_text(part, picture).strip() for part in (value.real, value.imag))
        return f"({real},{imaginary})" if value == value else "NA"
    if isinstance(value, Equation):
        names = " ".join(term.label for term in value.terms)
        return f"Equation for {value.dependent.label if value.dependent else '*'}: {names}"
    return value if isinstance(value, str) else getattr(value, "label", f"<{types.type_of(value)}>")


class Line:
    """Text under construction, with a position that @ can move."""

    def __init__(self, delimiter: str | None) -> None:
        self.delimiter = delimiter
        self.done: list[str] = []
        self.text = ""
        self.values: list[Any] = []
        self.column: int | None = None
        self.align = "<"
        self.started = False

    def move(self, item: Argument) -> None:
        assert isinstance(item.node, tree.Marker)
        if not item.parts:
            raise item.error("@ needs a column", "write @20, @+3 or @-1")
        amount, operand = item.parts[0].integer(), item.parts[0].node
        if abs(amount) > _LAST_COLUMN:
            raise item.error(f"a column cannot lie beyond {_LAST_COLUMN:,}")
        current = len(self.text) + self.started if self.column is None else self.column
        self.column = max(current + amount if isinstance(operand, tree.Prefix) else amount - 1, 0)
        self.align = item.node.text[2:] or "<"

    def add(self, text: str) -> None:
        if self.delimiter:
            self.text += self.delimiter * self.started + text.strip()
        elif self.column is None:
            self.text += " " * self.started + text
        else:
            text = text if self.align == "<" else text.strip()
            point = text.index(".") if "." in text else len(text)
            start = max(
                self.column
                - {"<": 0, ">": len(text) - 1, "^": len(text) // 2, ".": point}[self.align],
                0,
            )
            # Moving back may take up blanks, but never hides what was written.
            written = self.text.rstrip()
            self.text = written.ljust(start) + (" " if start < len(written) else "") + text
        self.column, self.align, self.started = None, "<", True

    def new_line(self) -> None:
        if self.started:
            self.done.append(self.text)
        self.text, self.started = "", False

    def show(self, value: Any, type_: types.Type | None, picture: str | None) -> None:
        if isinstance(value, Series) and value.handle:
            value = value.window(value.first, value.last)
        if isinstance(value, Hash):
            self._show_keyed(value, picture)
            return
        value = as_array(value) if isinstance(value, List) else value
        if not isinstance(value, np.ndarray):
            self.add(scalar_text(value, picture))
            return
        rows = rows_of(value, type_)
        for row in rows:
            nested = any(isinstance(element, np.ndarray) for element in row)
            if len(rows) > 1:
                self.new_line()
            for element in row:
                if nested:
                    self.new_line()
                self.show(
                    element.label if isinstance(element, Series) else element,
                    type_ and type_.element,
                    picture,
                )
        if len(rows) > 1:
            self.new_line()

    def _show_keyed(self, table: Hash, picture: str | None) -> None:
        for key, item in table.pairs:
            self.new_line()
            self.add(f'"{key}" =>')
            shown = item.label if isinstance(item, Series) else item
            self.show(shown, table.rats_type.holds, picture)
        self.new_line()

    def finished(self) -> str:
        return "\n".join([*self.done, self.text] if self.started else self.done)


@instruction("display", 'display "Mean" *.### 2.0/3', aliases="?", cosmetic="window")
def display(
    session: Session,
    items: Items,
    *,
    store: Output | None = None,
    unit: Word = "OUTPUT",
    hold: bool = False,
    delimited: Literal["none", "tab", "comma", "semicolon"] = "none",
) -> None:
    """Print strings and values on a line. `?` is short for it.

    A picture such as ##.## or *.### formats the numbers after it. @20 moves to column 20, and
    @+3 or @-1 from where the line stands. STORE= keeps the text in a string instead.
    """
    held = session.workspace.state(Held)
    line = (None if store else held.line) or Line(_DELIMITERS.get(delimited))
    picture = None
    for index, item in enumerate(items):
        node = item.node
        if store and index == 0 and item.is_placeholder and _has_text(store):
            line.add(store.text())
        elif isinstance(node, tree.Marker) and node.kind == "POSITION":
            line.move(item)
        elif isinstance(node, tree.Frozen) and isinstance(item.value(), str):
            picture = item.value()
        elif isinstance(node, tree.Marker) and str(item) != "/":
            picture = None if item.is_placeholder else node.text
        else:
            value = item.value()
            line.show(value, item.type, picture)
            if isinstance(value, int | float | str | np.ndarray):
                line.values.append(value.copy() if isinstance(value, np.ndarray) else value)
    if store is not None:
        store.assign(line.finished(), types.STRING)
        return
    held.line, held.unit = line, unit
    if hold:
        session.at_end.add(_release)
    else:
        _release(session)


def _has_text(store: Argument) -> bool:
    """Where there is none to go on from, a leading * is the default picture."""
    variable = store.scope.find(store.name) if store.name else None
    return not store.is_new and bool(variable.peek() if variable else store.value())


def _release(session: Session) -> None:
    held = session.workspace.state(Held)
    line, held.line = held.line, None
    if line is not None:
        session.units.write(held.unit, Text(line.finished(), tuple(line.values)))


def _written(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:15.4e}" if 0 < abs(value) < 0.01 else fixed(value, 4).rjust(15)
    return f"{value:15d}" if isinstance(value, int) else scalar_text(value, None) + " "


def _flat_rows(value: Any, type_: types.Type | None) -> list[list[Any]]:
    value = as_array(value) if isinstance(value, List) else value
    if not isinstance(value, np.ndarray):
        return [[value]]
    rows = rows_of(value, type_)
    if value.size and isinstance(value.flat[0], np.ndarray):
        return [
            inner
            for row in rows
            for item in row
            for inner in _flat_rows(item, type_ and type_.element)
        ]
    return rows


@instruction("write", "write ||1.0,2.0|3.0,4.0||")
def write(
    session: Session,
    values: Items,
    *,
    unit: Word = "OUTPUT",
    format: Format | None = None,
    skip: bool = True,
) -> None:
    """Print arrays a row to a line, or write them to a unit as CSV, XLSX or in a Fortran format."""
    rows: list[list[Any]] = []
    after_scalar = False
    for item in values:
        value = item.value()
        is_scalar = not isinstance(value, np.ndarray | List)
        if is_scalar and after_scalar:
            rows[-1].append(value)
        else:
            if rows and skip and format is None:
                rows.append([])
            rows += _flat_rows(value, item.type)
        after_scalar = is_scalar
    format = output_format(session, unit, format)
    if format.startswith("("):
        numbers = ([float(v) for v in row if isinstance(v, int | float)] for row in rows)
        session.units.write(
            unit, Text("\n".join(t for row in numbers for t in fortran_lines(row, format)))
        )
    elif format == "free" and unit == "OUTPUT":
        text = "\n".join("".join(map(_written, row)) for row in rows)
        session.emit(
            Text(
                text,
                tuple(value for row in rows for value in row if isinstance(value, int | float)),
            )
        )
    else:
        write_rows(
            session,
            unit,
            [
                [v if isinstance(v, int | float) else scalar_text(v, None) for v in row]
                for row in rows
            ],
            format,
        )
