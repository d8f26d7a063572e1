"""Runs statements and files, and links a call to its procedure."""

import dataclasses
from pathlib import Path

from ratslite.base import limits
from ratslite.commands.binding import Binding
from ratslite.compiler.scope import Scope
from ratslite.errors import (
    RatsError,
    UnknownNameError,
    UnsupportedError,
    nearest,
)
from ratslite.results import Echo
from ratslite.session.procedure_calls import ProcedureCall
from ratslite.session.routines import Routine
from ratslite.session.session import Session, read_source
from ratslite.session.statements import compile_block, declare_reals
from ratslite.session.steps import Step, refuse_stray
from ratslite.syntax import habits, tree
from ratslite.syntax.blocks import Program
from ratslite.syntax.slips import slips_in


class ExecutingSession(Session):
    def run(self, statement: tree.Statement) -> None:
        scope, outer = Scope(self, statement.source), self.in_section
        self.current = statement
        for slip in slips_in(statement, self.library.spellings_of):
            self._on_warning(*slip)
        self.in_section = outer or not isinstance(statement, tree.Instruction)
        try:
            if not isinstance(statement, tree.Instruction | tree.Definition):
                declare_reals([statement], scope)
            refuse_stray(compile_block([statement], scope, self).run())
        except RatsError as error:
            raise habits.explained(error.at(self.current.location)) from None
        finally:
            self.in_section = outer

    def run_file(self, path: Path, echo: bool = False) -> None:
        if any(r.source.path and r.source.path.resolve() == path.resolve() for r in self.readers):
            raise RatsError(f"{path.name} sources itself, directly or through other files")
        if len(self.readers) > limits.SOURCE_DEPTH:
            raise RatsError(f"SOURCE is nested more than {limits.SOURCE_DEPTH} deep")
        self.units.flush()
        program = Program(read_source(self.gate, path))
        caller = self.current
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
