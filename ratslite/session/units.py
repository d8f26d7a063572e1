"""I/O units: the names that OPEN ties to files."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol

from ratslite.base.encoding import decode
from ratslite.data.appending import OldText
from ratslite.data.archives import unpacked
from ratslite.data.disk import is_device
from ratslite.data.gate import Gate
from ratslite.errors import DataError, Location, RatsError
from ratslite.output.layout import Style
from ratslite.output.text import TextRenderer
from ratslite.results import Result
from ratslite.results.graphs import Graph
from ratslite.session import paths
from ratslite.session.lines import Lines
from ratslite.syntax.reader import Reader


@dataclass
class Unit:
    """A file name, and how far it has been read or what is waiting to be written."""

    name: str
    append: bool = False
    format: str | None = None
    origin: Location | None = None  # of the name, in its OPEN
    found: Path | None = None  # the file that the name meant at its OPEN DATA
    source: Path | None = None
    target: Path | None = None
    lines: Lines | None = None
    old_text: OldText | None = None  # under APPEND
    written: list[bytes] = field(default_factory=list)
    unsaved: bool = False
    complete: bool = False  # it holds a binary file
    is_window: bool = False  # which is shown in the listing, and has no file
    renderer: TextRenderer = field(default_factory=TextRenderer)


class UnitHost(Protocol):
    """What units need from the session."""

    gate: Gate
    style: Style
    readers: list[Reader]
    on_result: Callable[[Result], None]
    ask_for_line: Callable[[], str | None] | None

    def emit(self, result: Result) -> None: ...
    def warn(self, message: str) -> None: ...
    def home(self) -> Path: ...
    def require_file(self, name: str) -> Path: ...


class Units:
    def __init__(self, session: UnitHost) -> None:
        self.session = session
        self.output: Unit | None = None  # where CHANGE OUTPUT sends the listing
        self._open: dict[str, Unit] = {}
        self._whole_files: set[Path] = set()  # those of `write_file`, in this run

    def open(self, name: str, unit: Unit) -> None:
        self._release(name)
        unit.renderer.style = self.session.style
        self._open[name] = unit

    def get(self, name: str) -> Unit:
        if name not in self._open:
            raise RatsError(f"no file is open as {name}", f"first write: open {name.lower()} FILE")
        return self._open[name]

    def is_open(self, name: str) -> bool:
        return name in self._open

    def close(self, name: str) -> None:
        if (unit := self._release(name)) is not None and unit.target is not None:
            self.session.gate.commit(unit.target)

    def flush(self) -> None:
        for unit in self._open.values():
            self._save(unit)

    def finish(self) -> None:
        """After a run that ended well."""
        self._whole_files.clear()
        try:
            self.flush()
        except RatsError:
            self.abandon()
            raise
        self.session.gate.commit_all()

    def abandon(self) -> None:
        """After a failure, keep an old file whole rather than replace it with part of a new one."""
        self._whole_files.clear()
        for unit in self._open.values():
            try:
                self._save(unit)
            except RatsError as error:  # which must not hide the failure itself
                self.session.warn(error.message)
        for path in self.session.gate.hold_back():
            self.session.warn(
                f"{path.name} is left as it was, because the program failed before closing it"
            )

    def source(self, name: str) -> Path:
        unit = self.get(name)
        self.flush()
        if unit.source is None:
            try:
                unit.source = unit.target or self.session.require_file(unit.name)
            except RatsError as error:
                raise error.at(unit.origin) if unit.origin else error from None
        if self.session.gate.identity(unit.source) in self._whole_files:
            raise DataError(
                f"{unit.source.name} is also the name of a table or graph that this run writes",
                "give the table or graph another name",
            )
        return unit.source

    def target(self, name: str) -> Path:
        unit, gate = self.get(name), self.session.gate
        if unit.target is None:
            path = paths.file_to_write(unit.name, self.session.home(), self.session.warn)
            gate.check_target(path)
            if not unit.append:
                self.warn_if_in_use(path)
            elif path.is_file():
                self.flush()
                if content := gate.current(path):
                    unit.old_text = OldText(content, path.name)
                    unit.written.append(unit.old_text.content)
            unit.target = path
        return unit.target

    def _holder(self, path: Path) -> str | None:
        """The name of an open unit whose file this is."""
        identity = self.session.gate.identity
        for name, unit in self._open.items():
            held = unit.source or unit.target or unit.found
            if held and identity(held) == identity(path):
                return name
        return None

    def warn_if_in_use(self, path: Path) -> None:
        """Called before a program writes a file afresh."""
        if (name := self._holder(path)) and not is_device(path):
            self.session.warn(f"{path.name} is open as {name}, and is being overwritten")
        elif self.session.gate.is_users_input(path) and path.is_file():
            self.session.warn(f"{path.name} was read by this program, and is being overwritten")

    def prepare(self, name: str) -> None:
        """Make the unit ready for text."""
        if not self.get(name).is_window:
            self.target(name)

    def lines(self, name: str, content: bytes = b"") -> Lines:
        """The unit's remaining lines. Those of INPUT follow in the program.

        `content` is the file's, if the caller has read it already.
        """
        if name == "INPUT" and name not in self._open:
            return self._program_lines()
        unit = self.get(name)
        if unit.lines is None:
            path = self.source(name)
            content = content or unpacked(self.session.gate.read(path), path.name)[0]
            unit.lines = Lines.of(path.name, decode(content))
        return unit.lines

    def write(self, name: str, result: Result) -> None:
        if name == "OUTPUT":
            self.session.emit(result)
            return
        if name == "SCREEN" and name not in self._open:
            self.session.on_result(result)
            return
        self.prepare(name)
        self._append(self.get(name), result)

    def write_whole(self, name: str, content: bytes) -> None:
        """Write a binary file, which cannot be added to."""
        path, unit = self.target(name), self.get(name)
        if unit.written or unit.complete:
            raise DataError(
                f"{path.name} already holds data, and this format is written whole",
                "OPEN another file",
            )
        unit.written.append(content)
        unit.complete = unit.unsaved = True
        self._save(unit)

    def write_file(self, name: str, content: bytes) -> None:
        """Write a whole file that is no unit, such as a graph. It may not replace an input."""
        gate = self.session.gate
        path = paths.file_to_write(name, self.session.home(), self.session.warn)
        if gate.is_users_input(path) or self._holder(path):
            raise DataError(
                f"{path.name} is a file that this program uses, and is not replaced",
                "choose another name",
            )
        gate.draft(path, content)
        if (identity := gate.identity(path)) in self._whole_files:
            self.session.warn(f"{path.name} was written earlier in this run, and is replaced")
        self._whole_files.add(identity)

    def redirect(self, result: Result) -> bool:
        if self.output is None or isinstance(result, Graph):
            return False
        self._append(self.output, result)
        return True

    def _append(self, unit: Unit, result: Result) -> None:
        if unit.is_window:
            self.session.on_result(result)
            return
        if unit.complete:
            raise DataError(f"{unit.name} is a binary file, and text cannot be added to it")
        text = unit.renderer.render(result)
        unit.written.append(unit.old_text.encode(text) if unit.old_text else text.encode())
        unit.unsaved = True

    def _save(self, unit: Unit) -> None:
        if unit.unsaved and unit.target is not None:
            unit.unsaved = False
            self.session.gate.draft(unit.target, b"".join(unit.written))

    def _release(self, name: str) -> Unit | None:
        if (unit := self._open.pop(name, None)) is not None:
            if unit is self.output:
                self.output = None
            self._save(unit)
        return unit

    def _program_lines(self) -> Lines:
        if not self.session.readers:
            raise DataError("there is no program to read data lines from")
        reader, ask = self.session.readers[-1], self.session.ask_for_line
        typed: list[str] = []

        def peek() -> str | None:
            if not typed and reader.peek_raw() is None and ask and (line := ask()):
                typed.append(line)
            return typed[0] if typed else reader.peek_raw()

        lines = Lines(reader.source.name, peek, lambda: typed.pop() if typed else reader.read_raw())
        lines.is_program = True
        lines.number = reader.source.locate(max(reader.pos - 1, 0)).line
        return lines
