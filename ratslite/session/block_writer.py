"""Joins the statements of a block into the source of one Python function.

Each expression has been compiled and run already, so its source is reused as it stands. That
leaves the meaning alone, and takes away the calls between the statements.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from ratslite.commands.arguments import Argument
from ratslite.compiler.fragments import bail, written
from ratslite.compiler.operators import HELPERS
from ratslite.session.session import Session
from ratslite.syntax.tree import Statement

_OWN_NAMES = re.compile(r"(?<![\w.])(_\d+|v\d+)\b")  # an expression's objects and temporaries


class BlockWriter:
    """`for_machine` writes for the translator: loops are inlined, and the rest is handed back."""

    def __init__(self, session: Session, for_machine: bool = False) -> None:
        self.for_machine = for_machine
        self.loops: list[tuple[str, str]] = []  # the source of NEXT and BREAK, in each inlined loop
        self.returning = ""  # that of RETURN, in an inlined function
        self._names: dict[str, Any] = HELPERS | {"session": session, "bail": bail}
        self._lines: list[str] = []
        self._indent = self._count = 0

    def name(self, thing: Any = None) -> str:
        """A new name: for the thing, or without one for a local."""
        self._count += 1
        name = f"n{self._count}"
        if thing is not None:
            self._names[name] = thing
        return name

    def line(self, text: str) -> None:
        self._lines += [" " * (self._indent + 1) + part for part in text.split("\n")]

    @contextmanager
    def under(self, head: str) -> Iterator[None]:
        self.line(head)
        self._indent += 1
        self.line("pass")
        yield
        self._indent -= 1

    @property
    def is_deep(self) -> bool:
        return self._indent > 40  # Python's parser has a limit

    def source_of(self, item: Argument, as_statement: bool = False) -> str | None:
        """None if the item has not been compiled yet."""
        if (found := item.source(as_statement)) is None:
            return None
        text, names = found
        prefix = self.name()
        self._names |= {prefix + name: thing for name, thing in names.items() if name[1:].isdigit()}
        return _OWN_NAMES.sub(rf"{prefix}\1", text)

    def at(self, statement: Statement) -> None:
        """Errors and warnings point at the session's current statement."""
        if not self.for_machine:
            self.line(f"session.current={self.name(statement)}")

    def call(self, runner: Any) -> None:
        """Of something that is not inlined. Its `run` may change from one pass to the next."""
        if self.for_machine:
            self.line("bail()")
        else:
            self.line(f"if (jump:={self.name(runner)}.run()) is not None: return jump")

    def function(self, parameters: str = "") -> Callable[..., Any]:
        return written("\n".join([f"def run({parameters}):", " t=0", *self._lines]), self._names)
