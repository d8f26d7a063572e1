"""The REPL's loop. Line editing is in prompt.py, and is optional."""

import sys
from collections import deque
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from ratslite import __version__
from ratslite.cli.console import Console
from ratslite.commands.cards import refuse_bare_cards
from ratslite.compiler.scope import Scope
from ratslite.driver.interpreter import Interpreter
from ratslite.errors import RatsError
from ratslite.help.completion import needs_more
from ratslite.instructions.data.dedit import Editing
from ratslite.output.text import lines_of
from ratslite.results import Cell, Table
from ratslite.syntax import tree
from ratslite.syntax.blocks import Program
from ratslite.syntax.parser import is_card, parse_line
from ratslite.syntax.source import Source
from ratslite.values import types
from ratslite.values.aggregates import Hash, List
from ratslite.values.series import Series
from ratslite.workspace.workspace import PREDEFINED, Workspace

_PROMPT, _MORE, _CARD = "rats> ", "  ... ", "card> "
_COMMANDS = ":list shows the workspace, :save FILE keeps the statements that worked, :quit leaves."


class Repl:
    def __init__(self, interpreter: Interpreter, console: Console) -> None:
        self.interpreter, self.console = interpreter, console
        self.session = interpreter.session
        self._waiting: deque[str] = deque()  # typed, and not yet run
        self._line_number = 1
        self._read = self._line_editor()
        self.session.ask_for_card, self.session.ask_for_line = (
            self._ask_for_card,
            self._ask_for_line,
        )
        console.interactive = True

    def _line_editor(self) -> Callable[[str, str], str]:
        if (
            sys.stdin.isatty()
            and sys.stdout.isatty()
            and find_spec("prompt_toolkit")
            and find_spec("pygments")
        ):
            from ratslite.cli.prompt import Prompt

            return Prompt(self.session).read
        return lambda prompt, hint: input(prompt)

    def loop(self) -> None:
        print(f"ratslite {__version__}. Type help, or help linreg.\n{_COMMANDS}")
        while not self.interpreter.halted:
            try:
                text = self._entry(_PROMPT)
                if text is None or self._is_farewell(text):
                    break
                self._handle(text)
            except RatsError as error:
                self.console.error(error)
            except KeyboardInterrupt:
                self._waiting.clear()
                self.console.interrupted()

    def _next_text(self, prompt: str, hint: str = "") -> str | None:
        if self._waiting:
            return self._waiting.popleft()
        sys.stdout.flush()
        try:
            return self._read(prompt, hint)
        except EOFError:
            return None

    def _entry(self, prompt: str, hint: str = "") -> str | None:
        """Text up to the end of a whole statement."""
        text = self._next_text(prompt, hint)
        while text is not None and needs_more(text + "\n"):
            if (
                more := self._next_text(
                    _MORE, "The statement goes on. After an IF, an empty line runs it."
                )
            ) is None:
                break
            text += "\n" + more
        return text

    def _is_farewell(self, text: str) -> bool:
        word = text.strip().lower().removesuffix("()")
        return word in (":quit", ":q", "exit") or (
            word == "quit" and not self.session.workspace.state(Editing).path
        )

    def _source(self, text: str) -> Source:
        source = Source(text + "\n", "<input>", first_line=self._line_number)
        self._line_number += source.text.count("\n")
        return source

    def _handle(self, text: str) -> None:
        word, _, rest = text.strip().partition(" ")
        if word.lower() == ":list":
            print(
                *(line.rstrip() for line in lines_of(_contents(self.session.workspace))), sep="\n"
            )
        elif word.lower() == ":save":
            self._save(rest.strip().strip("\"'"))
        elif word.startswith(":") and "\n" not in text:
            raise RatsError(f"there is no command {word}", _COMMANDS)
        else:
            self.interpreter.execute(self._source(text), self.console.error)
            if text.strip().lower() == "help":
                print(_COMMANDS)

    def _save(self, name: str) -> None:
        if not name:
            raise RatsError(":save needs a file name", "write: :save work.prg")
        path = Path(name if Path(name).suffix else f"{name}.prg").expanduser()
        if path.exists() and (
            self._next_text(f"Replace {path}? [y/N] ") or ""
        ).strip().lower() not in ("y", "yes"):
            print("Not saved.")
            return
        kept = [text for text in self.interpreter.succeeded if text.strip().lower()[:3] != "hel"]
        self.session.gate.draft(path, "".join(f"{text}\n" for text in kept).encode())
        self.session.gate.commit(path)
        print(f"{len(kept)} statements saved in {path}")

    def _ask_for_card(self, owner: str, what: str) -> tree.Card | None:
        text = self._entry(_CARD, f"{owner} waits for a card: # and then {what or 'its values'}")
        if text is None:
            return None
        reader = Program(Source(text)).reader
        if text.strip() and not reader.peek():
            return self._ask_for_card(owner, what)  # only a comment
        if not is_card(reader.peek()):
            numbered = Source(text, "<input>", first_line=self._line_number)
            refuse_bare_cards(Program(numbered).reader, Scope(self.session, numbered))
            # The instruction fails with its own message, and this line runs after it.
            self._waiting.appendleft(text)
            return None
        reader = Program(self._source(text)).reader
        line = reader.read()
        assert line is not None
        if rest := reader.source.text[reader.pos :].strip("; \n"):
            self._waiting.appendleft(rest)
        card = parse_line(line, reader)
        assert isinstance(card, tree.Card)
        self.session.typed.append(line.text)
        return card

    def _ask_for_line(self) -> str | None:
        line, _, rest = (
            self._next_text("data> ", "Type the data. An empty line ends them.") or ""
        ).partition("\n")
        if rest:
            self._waiting.appendleft(rest)
        if line.strip():
            self.session.typed.append(line)
        return line if line.strip() else None


def _summary(value: object) -> str:
    if isinstance(value, np.ndarray):
        return types.size_of(value)
    if isinstance(value, Hash | List):
        return f"{len(value.items)}-element"
    if isinstance(value, complex):
        return f"({value.real},{value.imag})"
    return str(value)[:50] if isinstance(value, int | float | str) else ""


def _contents(workspace: Workspace) -> Table:
    label, rows = workspace.calendar.label, []
    for name, variable in workspace.variables.items():
        value = (
            None if name in PREDEFINED or (name[0] == "%" and name[1:2] != "%") else variable.peek()
        )
        if isinstance(value, Series):
            first, last = value.valid_range()
            held = (
                f"{label(first)} to {label(last)}, {int(np.isfinite(value.values).sum())} values"
                if last
                else "no values"
            )
        elif value is not None:
            held = _summary(value)
        else:
            continue
        rows.append((Cell.of(name), Cell.of(str(variable.type)), Cell.of(held)))
    rows += [
        (Cell.of(name), Cell.of("FUNCTION" if r.is_function else "PROCEDURE"), Cell.of(""))
        for name, r in workspace.routines.items()
    ]
    title = (
        [workspace.calendar.describe(1, workspace.length) or f"{workspace.length} entries"]
        if workspace.length
        else []
    )
    if workspace.smpl_start or workspace.smpl_end:
        ends = (label(end) if end else "*" for end in (workspace.smpl_start, workspace.smpl_end))
        title.append(f"SMPL {' '.join(ends)}")
    return Table(
        tuple(title),
        ("Name", "Type", "Contents") if rows else (),
        tuple(rows),
        () if rows else ("The workspace is empty.",),
    )
