"""Edits RATS data files: DEDIT, the instructions that follow it, and SAVE."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ratslite.commands.arguments import Argument
from ratslite.commands.cards import slots
from ratslite.commands.declaration import Items, Word, instruction
from ratslite.commands.file_names import RawText, file_name
from ratslite.data import reading, writing
from ratslite.data.columns import Column, ReadOptions
from ratslite.data.formats import portable, rat
from ratslite.errors import DataError, RatsError
from ratslite.instructions.data.copy_change import output_format, write_content
from ratslite.instructions.data.file_options import Format, Layout, Organization, runs_across
from ratslite.results import Cell, Table
from ratslite.session import paths
from ratslite.session.session import Session
from ratslite.session.units import Unit
from ratslite.syntax import tree
from ratslite.values import types
from ratslite.values.conversion import as_text
from ratslite.values.series import Series
from ratslite.workspace.spans import Span, range_or

_NEW_FILE = "dedit(new) mine.rat\n"
_MOST_COMMENTS = 2


class Editing:
    """The RATS data file that DEDIT opened, with its changes so far."""

    path: Path | None = None
    has_changes = False

    def __init__(self) -> None:
        self.columns: dict[str, Column] = {}
        self.long_names: dict[str, str] = {}  # those that were cut, by what is left of them

    def require(self) -> Path:
        if self.path is None:
            hint = "open one first: dedit(new) my.rat"
            raise RatsError("no RATS data file is being edited", hint)
        return self.path

    def named(self, items: list[Argument]) -> list[str]:
        """The stored names of the listed series; of all, if none is listed."""
        names, file = list(self.columns), self.require().name
        if not items:
            return names
        wanted = list(map(_name, items))
        found = [names[i] for i in rat.positions_of(names, wanted, file)]
        for stored, full in zip(found, map(rat.full_name, wanted), strict=True):
            known = rat.full_name(self.long_names.get(stored, full))
            if full not in (stored, known):
                raise DataError(f"there is no series {full} in {file}", f"{stored} holds {known}")
        return found

    def add(self, session: Session, columns: list[Column]) -> None:
        """A series that is stored again keeps its comments."""
        labels = [column.name for column in columns]
        earlier = (self.long_names.get(rat.stored_name(label)) for label in labels)
        rat.check_names([*filter(None, earlier), *labels], session.warn)
        for column in columns:
            name = rat.stored_name(column.name)
            if name != rat.full_name(column.name):
                if name in self.columns and name not in self.long_names:
                    session.warn(f"{column.name} replaces {name}, which may be another series")
                self.long_names[name] = column.name
            old, self.has_changes = self.columns.get(name), True
            comments = column.comments or (old.comments if old else ())
            self.columns[name] = replace(column, name=name, comments=comments, is_stored_name=True)

    def remove(self, name: str) -> None:
        self.has_changes = True
        self.columns.pop(name, None)
        self.long_names.pop(name, None)


def _editing(session: Session) -> Editing:
    editing = session.workspace.state(Editing)
    editing.require()
    return editing


def _name(item: Argument) -> str:
    """A series' name on the file: a word, a string, or &variable."""
    return item.name or item.text()


def _column(session: Session, name: str, series: Series, start: int, end: int) -> Column:
    if not series.handle:
        raise RatsError("CONSTANT cannot be stored", "make a series of ones with SET")
    values = np.array(series.window(start, end))
    return Column.on_calendar(name, values, session.workspace.calendar, start)


@instruction("dedit", _NEW_FILE + "store y x\nsave", topics="files")
def dedit(session: Session, file: RawText, *, new: bool = False) -> None:
    """Open a RATS data file for editing; nothing is written until SAVE. NEW starts an empty one."""
    name = file_name(file, str(file))
    editing = session.workspace.state(Editing)
    if new:
        path = paths.file_to_write(name, session.home(), session.warn)
        held = []
        session.gate.check_target(path)
        if path != editing.path:
            session.units.warn_if_in_use(path)
    else:
        path = session.require_file(name)
        held = rat.read(session.gate.read(path), path.name)
    if editing.path is not None and editing.has_changes:
        session.warn(f"the changes to {editing.path.name} were not saved, and are dropped")
    editing.path, editing.long_names, editing.has_changes = path, {}, False
    editing.columns = {rat.stored_name(column.name): column for column in held}
    if not session.units.is_open("DATA"):
        session.units.open("DATA", Unit(str(path), source=path))


@instruction("store", _NEW_FILE + "store y x", extensions="decimal encoding")
def store(
    session: Session,
    series: Items,
    *,
    convert: Format | None = None,
    layout: Layout,
    unit: Word = "DATA",
    missing: float | None = None,
) -> None:
    """Add series to the file being edited, or with CONVERT= those of the file open as DATA.

    With no list it adds all. Values equal to MISSING= are stored as NA. Names are cut to 16
    characters.
    """
    editing = _editing(session)
    if convert:
        path = session.units.source(unit)
        across = runs_across(layout.organization)
        organization = None if across is None else "rows" if across else "columns"
        settings: dict[str, Any] = vars(layout) | {"organization": organization}
        options = ReadOptions(
            convert, names=list(map(_name, series)), missing=missing, warn=session.warn, **settings
        )
        columns = reading.read_columns(session.gate.read(path), options, path.name)
    else:
        listed = [term.series for item in series for term in item.terms()]
        columns = [
            _column(session, one.label, one, one.first, one.last).starting_at(one.first)
            for one in listed or session.workspace.all_series()
        ]
    editing.add(session, [column.without_code(missing) for column in columns])


@instruction("include", _NEW_FILE + 'include(comments="In tonnes") output y 1 20')
def include(
    session: Session, name_series_start_end: Items, *, comments: Argument | None = None
) -> None:
    """Add one series to the file being edited, under a name and over a range of your choice.

    Without the series, it is the one of that name. COMMENTS= is one or two strings, or the number
    of comment lines that follow in the program.
    """
    editing = _editing(session)
    name, *rest = slots(name_series_start_end) or [None]
    if name is None:
        raise RatsError("INCLUDE needs a name for the series", "write: include name series")
    source: Argument | None = None
    if rest and _is_series(rest):
        source, *rest = rest
    if len(rest) > 2:
        raise RatsError("INCLUDE takes a name, a series, a start and an end")
    series = (source or name).series()
    span = Span(*(item.entry() if item and not item.omitted else None for item in rest))
    start, end = range_or(session.workspace, span, series.first, series.last)
    if start > end:
        raise RatsError(f"the range is empty: {series.label} has nothing to store there")
    column = _column(session, _name(name), series, start, end)
    column.comments = _comments(session, comments)
    rat.check_comments(column.comments, session.warn)
    editing.add(session, [column.starting_at(start if span.start is None else 1)])


def _is_series(rest: list[Argument | None]) -> bool:
    """Whether the parameters after the name start with the series, and not with the range."""
    first = rest[0]
    if len(rest) == 3 or first is None or first.is_new:
        return len(rest) == 3 or first is not None
    return not isinstance(first.node, tree.Date) and first.type != types.INTEGER


def _comments(session: Session, item: Argument | None) -> tuple[str, ...]:
    values = [] if item is None else item.values()
    is_count = len(values) == 1 and isinstance(values[0], int)
    if not 0 <= (values[0] if is_count else len(values)) <= _MOST_COMMENTS:
        raise RatsError(f"a series has at most {_MOST_COMMENTS} lines of comment")
    if not is_count:
        return tuple(map(as_text, values))
    lines = session.units.lines("INPUT")
    return tuple((lines.take() or "").strip() for _ in range(values[0]))


@instruction("delete", _NEW_FILE + "store y x\ndelete x")
def delete(session: Session, name: Items) -> None:
    """Take series out of the file being edited."""
    editing = _editing(session)
    for found in editing.named(name) if name else ():
        editing.remove(found)


@instruction("rename", _NEW_FILE + "store y\nrename y output")
def rename(session: Session, old: Argument, new: Argument) -> None:
    """Give a series of the file being edited another name."""
    editing = _editing(session)
    (found,) = editing.named([old])
    name = rat.stored_name(_name(new))
    if name != found and name in editing.columns:
        raise DataError(f"{editing.require().name} has a series {name} already", "DELETE it first")
    rat.check_names([_name(new)], session.warn)
    editing.has_changes = True
    editing.long_names.pop(found, None)
    editing.columns[found] = replace(editing.columns[found], name=name)
    editing.columns = {
        name if key == found else key: column for key, column in editing.columns.items()
    }


@instruction("catalog", _NEW_FILE + "store y x\ncatalog(full)")
def catalog(session: Session, names: Items, *, full: bool = False, unit: Word = "OUTPUT") -> None:
    """List the series of the file being edited, with their ranges; with FULL, their comments."""
    editing, rows = _editing(session), []
    for name in editing.named(names):
        column = editing.columns[name]
        first, values = column.consecutive()
        frequency = column.dates.frequency if column.dates else None
        label = portable.entry_labels(frequency, first)
        fields: list[str | int] = [name, frequency.name if frequency else "Undated"]
        fields += [label(1), label(max(len(values), 1)), len(values)]
        rows.append(tuple(map(Cell.of, fields + ([" ".join(column.comments)] if full else []))))
    headings = ("Series", "Frequency", "From", "To", "Entries", *(["Comments"] if full else []))
    session.units.write(
        unit, Table((f"Catalog of {editing.require().name}",), headings, tuple(rows))
    )


@instruction("prtdata", _NEW_FILE + "store y\nprtdata")
def prtdata(
    session: Session,
    names: Items,
    *,
    unit: Word = "OUTPUT",
    format: Format = "portable",
    organization: Organization | None = None,
) -> None:
    """Print series of the file being edited, or write them to a unit in any format of COPY's."""
    editing = _editing(session)
    columns = [editing.columns[name] for name in editing.named(names)]
    if not columns:
        raise DataError(f"{editing.require().name} holds no series")
    format = output_format(session, unit, format)
    options = writing.WriteOptions(format, bool(runs_across(organization)), True, warn=session.warn)
    write_content(session, unit, writing.file_content(columns, options), format)


@instruction("save", _NEW_FILE + "store y\nsave")
def save(session: Session) -> None:
    """Write the file being edited."""
    editing = _editing(session)
    path = editing.require()
    session.gate.draft(path, rat.write(list(editing.columns.values())))
    session.gate.commit(path)
    editing.has_changes = False


@instruction("quit", "quit")
def quit_(session: Session) -> None:
    """Stop editing a file, and drop the changes that were not saved."""
    session.workspace.state(Editing).path = None
