"""What a prompt, notebook or editor needs to know of text that is being typed."""

import os
import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ratslite.commands.declaration import Command, abbreviated
from ratslite.commands.library import BLOCK_WORDS, Library
from ratslite.errors import IncompleteInputError, RatsError
from ratslite.session.session import Session
from ratslite.syntax import tree
from ratslite.syntax.blocks import Program
from ratslite.syntax.source import Source
from ratslite.workspace.result_variables import RESULT_TYPES

_WORD = re.compile(r"[@%\w$]*$")
_HEAD = re.compile(r"\s*(@?\w+)")
_FILE = re.compile(
    r"\s*(?:(?:ope\w*)(?:\(.*?\))?\s+\w+|(?:sou|ded)\w*(?:\(.*?\))?|:save)\s+[\"']?(.*)$", re.I
)


class OptionForm(NamedTuple):
    """What completion needs of an option, whether Python or a program declares it."""

    name: str
    is_switch: bool
    is_on: bool
    choices: Sequence[str]


def declared_options(statements: Iterable[tree.Node]) -> list[OptionForm]:
    """Those of the OPTION instructions among these."""
    found = []
    for node in statements:
        if isinstance(node, tree.Instruction) and node.key == "OPT" and node.type and node.items:
            kind, (name, *rest) = node.type.name[:3], map(str, node.items)
            choices = rest[1:] if kind == "CHO" else ()
            is_on = rest[:1] not in ([], ["0"])
            found.append(OptionForm(name.lstrip("*"), kind == "SWI", is_on, choices))
    return found


def _options_of(command: Command) -> list[OptionForm]:
    return [
        OptionForm(name, field.is_switch, bool(field.default), field.reads.choices)
        for name, field in command.options.items()
    ]


class Known(NamedTuple):
    """The names that can be offered, and the folder in which files are looked for."""

    library: Library
    variables: Iterable[str]
    procedures: Iterable[str]
    own_options: Callable[[str], list[OptionForm] | None]  # by @NAME, if it is the program's own
    folder: Path = Path()

    @classmethod
    def in_session(cls, session: Session) -> "Known":
        routines = session.workspace.routines

        def own_options(word: str) -> list[OptionForm] | None:
            routine = routines.get(word[1:])
            return None if routine is None else declared_options(routine.definition.walk())

        return cls(session.library, session.workspace.variables, routines, own_options)


def needs_more(text: str) -> bool:
    """Whether the text stops inside a statement, or after an IF that an ELSE may yet follow."""
    program, last = Program(Source(text)), None
    while (statement := program.next(strict=False)) is not None or program.errors:
        if any(isinstance(error, IncompleteInputError) for error in program.errors):
            return True
        last = statement
    final_line = text.removesuffix("\n").rpartition("\n")[2].strip().lower()
    undecided = isinstance(last, tree.Choice) and not last.otherwise
    return undecided and bool(final_line) and not re.search(r"\bend\s*if\s*;?$", final_line)


def command_of(library: Library, statement: str) -> Command | None:
    head = _HEAD.match(statement)
    with suppress(RatsError):
        if head and head[1].startswith("@"):
            return library.procedure(head[1][1:].upper())
        if head and len(head[1]) >= 3:
            return library.instruction(head[1].upper())
    return None


def current_statement(before_cursor: str) -> str:
    joined = re.sub(r"\$[^\S\n]*\n", " ", before_cursor)
    return re.split(r"[;\n]", joined)[-1]


def in_options(before: str) -> re.Match[str] | None:
    """If a statement stops among its options. The group is the one whose value comes next."""
    return re.fullmatch(r"\s*@?\w+\((?:[^()]|\([^()]*\))*?(?:(\w+)=)?", before)


def completions(known: Known, before_cursor: str) -> tuple[int, list[str]]:
    """How many characters are being completed, and what they may become."""
    statement = current_statement(before_cursor)
    if file := _FILE.match(statement):
        folder, typed = os.path.split(file[1])
        with suppress(OSError):
            entries = os.scandir(known.folder / os.path.expanduser(folder))
            return len(typed), _starting(
                typed, (e.name + ("/" if e.is_dir() else "") for e in entries if e.name[0] != ".")
            )
        return 0, []
    word = found[0] if (found := _WORD.search(statement)) else ""
    return len(word), _starting(
        word, (name.lower() for name in _candidates(known, statement.removesuffix(word), word))
    )


def _starting(typed: str, names: Iterable[str]) -> list[str]:
    return sorted({name for name in names if name.lower().startswith(typed.lower())})


def _options(known: Known, statement: str) -> list[OptionForm] | None:
    word = statement.partition("(")[0].strip().upper()
    if word[0] == "@" and (own := known.own_options(word)) is not None:
        return own
    command = command_of(known.library, statement)
    return None if command is None else _options_of(command)


def _candidates(known: Known, before: str, word: str) -> list[str]:
    library = known.library
    if before.strip().lower() in ("", "help") and not word.startswith("%"):
        if word.startswith("@"):
            return [f"@{name}" for name in (*library.procedure_names(), *known.procedures)]
        return [*BLOCK_WORDS, *(command.name for command in library.instructions())]
    if (place := in_options(before)) and (options := _options(known, before)) is not None:
        if before.rstrip()[-1] in "(,":
            names = [one.name + "=" * (not one.is_switch) for one in options]
            return names + [f"NO{one.name}" for one in options if one.is_switch and one.is_on]
        choices = {one.name: one.choices for one in options}
        if (name := abbreviated(place[1] or "", list(choices))) and choices[name]:
            return list(choices[name])
    if word.startswith("%"):
        return [
            *RESULT_TYPES,
            *known.variables,
            *(f"{name}(" for name in library.function_names()),
        ]
    return [name for name in known.variables if name[0] != "%" and name not in ("I", "J", "T")]


def signature(library: Library, before_cursor: str) -> str:
    """One line on the function or instruction being typed."""
    statement = current_statement(before_cursor)
    call = re.search(r"(%\w+)\((?:[^()]|\([^()]*\))*$", statement)
    if call and (function := library.function(call[1].upper())):
        return f"{function.usage}   {function.summary}"
    command = command_of(library, statement)
    return command.usage.replace("\n", "   ") if command else ""
