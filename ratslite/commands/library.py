"""Finds instructions, functions and Python procedures, loading only the modules it needs."""

import importlib
import importlib.util
import sys
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from ratslite.commands.declaration import Command
from ratslite.commands.discovery import Family, declared_in, modules_under
from ratslite.commands.unbuilt import OBSOLETE, UNBUILT
from ratslite.compiler.calls import SPECIAL_FORMS
from ratslite.compiler.signatures import PLAIN_FUNCTIONS, Function
from ratslite.errors import RatsError, UnknownNameError, UnsupportedError, nearest
from ratslite.syntax import habits
from ratslite.syntax.spelling import spells

ENTRY_POINT_GROUP = "ratslite.procedures"
BLOCK_WORDS = "DO DOFOR IF ELSE WHILE UNTIL LOOP BEGIN PROCEDURE FUNCTION CARDS EXECUTE".split()


def _instruction_clues(key: str) -> list[str]:
    return [f'@instruction("{key}', f'@instruction(\n    "{key}', f'"{key}"', f'"{key}']


def _function_clues(name: str) -> list[str]:
    return [f'"{name}"', f'"{name}(']


_INSTRUCTIONS = Family("ratslite.instructions", Command, 3, _instruction_clues)
_FUNCTIONS = Family("ratslite.functions", Function, None, _function_clues)


@cache
def _built_in_procedures() -> dict[str, str]:
    """The module of each, by its name."""
    return {name.rpartition(".")[2]: name for name in modules_under("ratslite.procedures")}


class Library:
    def __init__(self, procedure_folders: Sequence[Path] = ()) -> None:
        self._files = {
            file.stem.upper(): file
            for folder in reversed(procedure_folders)
            for file in sorted(folder.glob("*.py"))
        }
        self._procedures: dict[str, Command] = {}

    def instruction(self, name: str) -> Command:
        command: Command | None = _INSTRUCTIONS.find(name)
        if command is not None:
            return command
        if name in habits.INSTRUCTIONS:
            raise UnknownNameError(f"there is no instruction {name}", habits.INSTRUCTIONS[name])
        for unbuilt in UNBUILT:
            if unbuilt[:3] == name[:3]:
                raise UnsupportedError(f"ratslite does not have the instruction {unbuilt}")
        for obsolete in OBSOLETE:
            if obsolete[:3] == name[:3]:
                message = (
                    f"{obsolete} belongs to RATS 2 and 3, whose dialect ratslite does not have"
                )
                raise UnsupportedError(message)
        hint = nearest(name, [*(known.name for known in self.instructions()), *BLOCK_WORDS])
        if name.lower() in _built_in_procedures():
            hint = f"it is a procedure: write @{name.lower()}"
        raise UnknownNameError(f"there is no instruction {name[:40]}", hint)

    def spellings_of(self, word: str) -> tuple[str, ...]:
        """The name and aliases of the instruction that a word runs; none if it runs none."""
        command: Command | None = _INSTRUCTIONS.find(word)
        return (command.name, *command.aliases) if command else ()

    def lacks(self, name: str) -> bool:
        """Whether the word spells an instruction of RATS's that is not built."""
        return not self.spellings_of(name) and any(spells(name, one) for one in UNBUILT)

    def instructions(self) -> list[Command]:
        return _INSTRUCTIONS.every()

    def function(self, name: str) -> Function | None:
        if name[0] != "%" and name not in PLAIN_FUNCTIONS:
            return None
        found: Function | None = _FUNCTIONS.find(name)
        return found

    def functions(self) -> list[Function]:
        return _FUNCTIONS.every()

    def function_names(self) -> list[str]:
        return [*(function.name for function in self.functions()), *SPECIAL_FORMS]

    def procedure(self, name: str) -> Command | None:
        """The user's own of this name, else the built-in one, else an installed package's."""
        if name not in self._procedures:
            if name in self._files:
                self._procedures[name] = _only_procedure(name, _load(self._files[name]))
            elif name.lower() in _built_in_procedures():
                module = importlib.import_module(_built_in_procedures()[name.lower()])
                self._procedures[name] = _only_procedure(name, module)
            elif name == "UFORECAST":  # a procedure before it became an instruction
                self._procedures[name] = self.instruction(name)
            elif name in (installed := _installed()):
                self._procedures[name] = _only_procedure(name, installed[name].load())
        return self._procedures.get(name)

    def procedure_names(self) -> list[str]:
        return sorted({*self._files, *map(str.upper, _built_in_procedures()), *_installed()})


def _installed() -> dict[str, Any]:
    from importlib.metadata import entry_points

    return {point.name.upper(): point for point in entry_points(group=ENTRY_POINT_GROUP)}


def _load(file: Path) -> ModuleType:
    spec = importlib.util.spec_from_file_location(f"ratslite_user_{file.stem}", file)
    assert spec is not None and spec.loader is not None
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    try:
        spec.loader.exec_module(module)
    except Exception as error:
        raise RatsError(f"{file} cannot be loaded: {type(error).__name__}: {error}") from error
    return module


def _only_procedure(name: str, loaded: ModuleType | Command) -> Command:
    if isinstance(loaded, Command):
        return loaded
    for command in declared_in(loaded, Command):
        if command.name == f"@{name}":
            found: Command = command
            return found
    hint = f"define a function {name.lower()} there, decorated with @procedure()"
    raise RatsError(f"{loaded.__file__} declares no procedure {name}", hint)
