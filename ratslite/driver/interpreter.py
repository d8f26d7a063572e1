"""The interpreter that the command line, the REPL, the kernel and Python callers all drive."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ratslite.commands.library import Library
from ratslite.driver.outcome import Notice, Run
from ratslite.errors import (
    EstimationError,
    InternalError,
    Location,
    OutputError,
    RatsError,
    was_interrupted,
)
from ratslite.output.layout import Style
from ratslite.results import Echo, Result
from ratslite.session.estimation import Latest
from ratslite.session.execution import ExecutingSession
from ratslite.session.session import HaltError, read_source
from ratslite.syntax.blocks import Passage, Program
from ratslite.syntax.source import Source

if TYPE_CHECKING:
    import pandas as pd

Folder = str | os.PathLike[str]
_RECURSION_LIMIT = 8000  # room for the deepest nesting and calls that the limits allow


class Interpreter:
    """A workspace that lasts from one call to the next. Two interpreters share nothing.

    `paths` are further folders to look for files in, and `procedures` folders of Python
    procedures. The callbacks are for `execute`, which streams; `run` collects instead.
    """

    def __init__(
        self,
        *,
        paths: Iterable[Folder] = (),
        procedures: Iterable[Folder] = (),
        style: Style = "course",
        echo: bool = False,
        on_result: Callable[[Result], None] = lambda result: None,
        on_notice: Callable[[Notice], None] = lambda notice: None,
    ) -> None:
        self.style = style
        self.on_notice = on_notice
        self.on_passage: Callable[[Passage], None] | None = None  # before each statement runs
        self.halted = False
        self.succeeded: list[str] = []  # the statements that ran, as they were written
        library = Library([Path(folder) for folder in procedures])
        self.session = ExecutingSession(
            library, on_result, self._notify, [Path(path) for path in paths]
        )
        self.session.echo = echo
        self.session.style = style

    def run(self, text: str, data: "pd.DataFrame | None" = None) -> Run:
        """Run program text, after loading the columns of `data` as series."""
        return self._collect(Source(text, "<text>"), data)

    def run_file(self, path: Folder, data: "pd.DataFrame | None" = None) -> Run:
        return self._collect(read_source(self.session.gate, Path(path)), data)

    def __getitem__(self, name: str) -> Any:
        """A variable's current value; a series comes as a pandas Series."""
        return Run([], [], self.session.workspace, self.style)[name]

    def execute(self, source: Source, on_error: Callable[[RatsError], None] | None = None) -> None:
        """Run a source. With `on_error`, a failed statement is reported to it and the rest run."""
        program, session = Program(source), self.session
        self.halted = False
        session.readers.append(program.reader)
        try:
            with room_to_compute():
                failed = self._run_all(program, on_error)
                # At a prompt, the next entry may go on with a held line or an open page.
                while session.at_end and session.ask_for_card is None:
                    session.at_end.pop()(session)
        except BaseException:
            session.units.abandon()
            raise
        else:
            if failed:
                session.units.abandon()
            else:
                session.units.finish()
        finally:
            session.readers.pop()

    def _run_all(self, program: Program, on_error: Callable[[RatsError], None] | None) -> bool:
        """Whether any statement failed."""
        failed = False
        while True:
            try:
                if not self._run_next(program):
                    return failed
            except HaltError:
                self.halted = True
                return failed
            except (RatsError, KeyboardInterrupt) as error:
                latest = self.session.workspace.state(Latest)
                latest.before_failure = latest.estimation
                latest.failure_went_unseen = bool(on_error) and self.session.ask_for_card is None
                if on_error is None or not isinstance(error, RatsError):
                    raise
                failed = True
                for each in program.errors or [error]:
                    on_error(each)

    def _run_next(self, program: Program) -> bool:
        session, workspace = self.session, self.session.workspace
        known, calls = len(workspace.variables), session.calls
        statement = program.next(strict=False)
        if self.on_passage:
            self.on_passage(program.passage)
        if program.errors:
            raise program.errors[0]
        if statement is None:
            return False
        if session.echo:
            session.emit(Echo(program.written))
        session.typed.clear()
        if session.progress:
            session.progress.clear()
        try:
            session.run(statement)
        except (HaltError, BrokenPipeError, OutputError):
            raise
        except BaseException as error:
            # Code that a routine has compiled still refers to the variables it made.
            if session.calls == calls:
                workspace.forget_unused(known)
            if was_interrupted(error):
                raise KeyboardInterrupt from None
            if isinstance(error, RatsError) or not isinstance(error, Exception):
                raise
            raise _translated(error).at((session.current or statement).location) from error
        finally:
            if session.progress:
                session.progress.clear()
        self.succeeded.append("\n".join([program.written, *session.typed]))
        return True

    def _notify(self, message: str, location: Location | None) -> None:
        self.on_notice(Notice(message, location))

    def _collect(self, source: Source, data: "pd.DataFrame | None") -> Run:
        results: list[Result] = []
        notices: list[Notice] = []
        streams = self.session.on_result, self.on_notice
        self.session.on_result, self.on_notice = results.append, notices.append
        try:
            if data is not None:
                from ratslite.driver.frames_in import load_frame

                with room_to_compute():
                    load_frame(self.session, data)
            self.execute(source)
        except RatsError as error:
            error.partial = Run(results, notices, self.session.workspace, self.style)
            raise
        finally:
            self.session.on_result, self.on_notice = streams
        return Run(results, notices, self.session.workspace, self.style)


def run(text: str, data: "pd.DataFrame | None" = None, **settings: Any) -> Run:
    """Run program text in a fresh workspace. The settings are those of Interpreter."""
    return Interpreter(**settings).run(text, data)


def run_file(path: Folder, data: "pd.DataFrame | None" = None, **settings: Any) -> Run:
    """Run a program file in a fresh workspace. The settings are those of Interpreter."""
    return Interpreter(**settings).run_file(path, data)


@contextmanager
def room_to_compute() -> Iterator[None]:
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(max(before, _RECURSION_LIMIT))
    try:
        with np.errstate(all="ignore"):  # what cannot be computed is NA
            yield
    finally:
        sys.setrecursionlimit(before)


def _translated(error: Exception) -> RatsError:
    if isinstance(error, RecursionError):
        hint = "split a very long expression; check for a FRML that uses itself"
        return RatsError("this is nested too deeply to evaluate", hint)
    if isinstance(error, MemoryError):
        return RatsError("there is not enough memory for this")
    if isinstance(error, OverflowError):
        return RatsError("a number is too large")
    if isinstance(error, np.linalg.LinAlgError):
        return EstimationError(f"the matrix algebra failed: {str(error).lower()}")
    hint = "this is a fault in ratslite or a Python procedure; RATSLITE_DEBUG=1 shows where"
    return InternalError(f"{type(error).__name__}: {error}", hint)
