"""A running interpreter, as instructions and procedures see it."""

import dataclasses
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, Protocol, TypeVar

import numpy as np

from ratslite.base import limits
from ratslite.base.array_types import Floats
from ratslite.base.encoding import decode
from ratslite.base.lazy import lazy
from ratslite.commands.binding import Binding
from ratslite.commands.cards import Cards
from ratslite.commands.library import Library
from ratslite.compiler.formulas import Formula
from ratslite.compiler.scope import Scope
from ratslite.data.gate import Gate
from ratslite.errors import (
    EstimationError,
    Location,
    RatsError,
    UnknownNameError,
    UnsupportedError,
    nearest,
)
from ratslite.output.layout import Style
from ratslite.results import Echo, Result, Sample, TestResult
from ratslite.session import paths
from ratslite.session.estimation import Estimation, Latest
from ratslite.session.publishing import TEST_RESULTS
from ratslite.session.routines import ProcedureCall, Routine
from ratslite.session.statements import Step, compile_block, declare_reals, refuse_stray
from ratslite.session.units import Units
from ratslite.syntax import habits, tree
from ratslite.syntax.blocks import Program
from ratslite.syntax.reader import Reader
from ratslite.syntax.slips import slips_in
from ratslite.syntax.source import Source
from ratslite.values.series import Term, lagged
from ratslite.workspace.sampling import gather
from ratslite.workspace.spans import Span
from ratslite.workspace.workspace import Workspace

Item = TypeVar("Item")
_WARNINGS_PER_STATEMENT = 10


class Progress(Protocol):
    def track(self, items: Iterable[Item], label: str) -> Iterable[Item]: ...
    def show(self, label: str, done: int, total: int | None) -> None: ...
    def pulse(self) -> None: ...
    def clear(self) -> None: ...


class HaltError(Exception):
    """HALT: the program is over."""


def read_source(gate: Gate, path: Path, name: str | None = None) -> Source:
    return Source(decode(gate.read(path)), name or str(path), path)


class Session:
    def __init__(
        self,
        library: Library,
        on_result: Callable[[Result], None],
        on_warning: Callable[[str, Location | None], None],
        paths: Sequence[Path] = (),
    ) -> None:
        self.library = library
        self.workspace = Workspace()
        self.gate = Gate()
        self.units = Units(self)
        self.paths = list(paths)
        self.progress: Progress | None = None
        self.ask_for_card: Callable[[str, str], tree.Card | None] | None = None
        self.ask_for_line: Callable[[], str | None] | None = None
        self.current: tree.Statement | None = None
        self.readers: list[Reader] = []  # the program, then the files it is sourcing
        self.caller_cards: list[Cards] = []
        self.typed: list[str] = []  # lines that the current statement got from the prompt
        self.at_end: set[Callable[[Session], None]] = set()  # shows what is still held back
        self.echo = False
        self.style: Style = "course"
        self.depth = self.calls = 0
        self.in_section = False
        self.on_result = on_result
        self._on_warning = on_warning
        self._warned: set[tuple[Any, str]] = set()
        self._warning_counts: Counter[Any] = Counter()

    # What procedures use

    def emit(self, result: Result) -> None:
        """Add a result to the listing."""
        if not self.units.redirect(result):
            self.on_result(result)

    def warn(self, message: str, at: Location | None = None) -> None:
        """Tell the user something on the side. A loop does not repeat it."""
        statement = self.current
        if (statement, message) in self._warned:
            return
        if self._warning_counts[statement] < _WARNINGS_PER_STATEMENT:
            self._warned.add((statement, message))
            self._warning_counts[statement] += 1
            self._on_warning(message, at or (statement.location if statement else None))

    def report(self, test: TestResult, show: bool = True) -> None:
        """Set %CDSTAT and %SIGNIF from a test, and print it."""
        self.workspace.publish(TEST_RESULTS, test)
        if show:
            self.emit(test)

    def gather(
        self, terms: Sequence[Term], span: Span, smpl: Formula | None = None
    ) -> tuple[Sample, Floats]:
        """The entries in the range at which every term has a value, and a column per term."""
        return gather(self.workspace, terms, span, smpl)

    def columns(self, terms: Sequence[Term], sample: Sample) -> Floats:
        """The terms' values in the sample's rows, NA where they have none."""
        entries, panel = sample.entries, sample.calendar.panel
        first, last = int(entries[0]), int(entries[-1])
        rows = [lagged(*term, first, last, panel)[entries - first] for term in terms]
        return np.array(rows).reshape(len(terms), len(entries)).T

    def has_estimated(self) -> bool:
        return self.workspace.state(Latest).estimation is not None

    def latest(self) -> Estimation:
        """The latest regression or other estimation."""
        estimation = self.workspace.state(Latest).estimation
        if estimation is None:
            raise EstimationError("there is no regression yet", "run LINREG first")
        return estimation

    @lazy
    def random(self) -> "np.random.Generator":
        """The one stream of random numbers, which SEED restarts."""
        return np.random.default_rng()

    def track(self, items: Iterable[Item], label: str) -> Iterable[Item]:
        """The items of a loop that may be long, shown as progress where there is a terminal."""
        return self.progress.track(items, label) if self.progress else items

    def pulse(self) -> None:
        """Show that an estimation of unknown length is still running."""
        if self.progress:
            self.progress.pulse()

    # Running

    def run(self, statement: tree.Statement) -> None:
        """Run one statement at the top level of a file."""
        scope, outer = Scope(self, statement.source), self.in_section
        self.current = statement
        for slip in slips_in(statement, self.library):
            self._on_warning(*slip)
        self.in_section = outer or not isinstance(statement, tree.Instruction)
        try:
            if not isinstance(statement, tree.Instruction | tree.Definition):
                declare_reals([statement], scope)
            refuse_stray(compile_block([statement], scope)())
        except RatsError as error:
            raise habits.explained(error.at(self.current.location)) from None
        finally:
            self.in_section = outer

    def run_file(self, path: Path, echo: bool = False) -> None:
        """SOURCE a file."""
        if any(r.source.path and r.source.path.resolve() == path.resolve() for r in self.readers):
            raise RatsError(f"{path.name} sources itself, directly or through other files")
        if len(self.readers) > limits.SOURCE_DEPTH:
            raise RatsError(f"SOURCE is nested more than {limits.SOURCE_DEPTH} deep")
        self.units.flush()
        program, caller = Program(read_source(self.gate, path)), self.current
        self.readers.append(program.reader)
        try:
            while (statement := program.next()) is not None:
                if echo:
                    self.emit(Echo(program.written))
                self.run(statement)
        except RatsError as error:
            if caller is not None:
                error.calls.append((f"in {path.name}, sourced", caller.location))
            raise
        finally:
            self.readers.pop()
        self.current = caller

    def define(self, definition: tree.Definition) -> None:
        self.workspace.routines[definition.name] = Routine(definition, self)

    def bind_procedure(self, statement: tree.Instruction, scope: Scope) -> Step:
        name = statement.name[1:]
        if not statement.name.startswith("@"):
            if not statement.items:
                raise RatsError("EXECUTE needs the name of a procedure")
            name = str(statement.items[0])
            statement = dataclasses.replace(statement, items=statement.items[1:])
        if name not in self.workspace.routines and (path := self.find_file(f"{name.lower()}.src")):
            self.run_file(path)
        if name in self.workspace.routines:
            return ProcedureCall(self.workspace.routines[name], statement, scope)
        if (command := self.library.procedure(name)) is not None:
            return Binding(command, statement, scope)
        close = nearest(name, [*self.workspace.routines, *self.library.procedure_names()])
        hint = f"put {name.lower()}.src beside the program or in a --path folder"
        if name in habits.PROCEDURES:
            raise UnknownNameError(f"there is no procedure @{name}", habits.PROCEDURES[name])
        kind = UnknownNameError if close else UnsupportedError
        raise kind(f"there is no procedure @{name}", f"{close} If not, {hint}" if close else hint)

    # Files

    def folders(self) -> list[Path]:
        """Where files are looked for: beside the program, in the working folder, on the path."""
        sources = [reader.source for reader in reversed(self.readers)]
        if self.current is not None:
            sources.insert(0, self.current.source)
        return [*(source.path.parent for source in sources if source.path), Path(), *self.paths]

    def home(self) -> Path:
        """The folder that files are written to: the main program's."""
        path = self.readers[0].source.path if self.readers else None
        return path.parent if path else Path()

    def find_file(self, name: str) -> Path | None:
        return paths.find_file(name, self.folders(), self.warn)

    def require_file(self, name: str) -> Path:
        path = self.find_file(name)
        if path is None:
            raise paths.not_found(name, self.folders())
        return path
