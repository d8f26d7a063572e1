"""A block of statements: run one by one at first, and as one function once it has run often."""

from typing import Protocol

from ratslite.commands.arguments import Argument
from ratslite.commands.binding import Binding
from ratslite.compiler.scope import Scope
from ratslite.errors import RatsError
from ratslite.session.block_writer import BlockWriter
from ratslite.session.session import Session
from ratslite.session.steps import Jump, Step
from ratslite.syntax import tree

RUNS_BEFORE_JOINING = 12


class Runnable(Protocol):
    statement: tree.Statement

    @property
    def run(self) -> Step: ...
    @property
    def needs_python(self) -> bool:
        """Whether it is sure to run an instruction that machine code cannot."""

    def write(self, writer: BlockWriter) -> None: ...


class InstructionStep:
    """It is bound when it first runs, because earlier statements make the names that it needs,
    and is settled when it runs again."""

    def __init__(self, statement: tree.Instruction, scope: Scope, session: Session) -> None:
        self.statement: tree.Statement = statement
        self.run: Step = self._bind
        self._instruction, self._scope, self._session = statement, scope, session
        self._bound: Step | None = None

    def _bind(self) -> Jump | None:
        statement, session = self._instruction, self._session
        if statement.calls_procedure:
            bound = session.bind_procedure(statement, self._scope)
        else:
            bound = Binding(session.library.instruction(statement.name), statement, self._scope)
        jump = bound()
        self._bound = bound
        self.run = self._settle if isinstance(bound, Binding) else bound
        return jump

    def _settle(self) -> Jump | None:
        assert isinstance(self._bound, Binding)
        self.run = self._bound.settled()
        return self.run()

    @property
    def _expressions(self) -> list[Argument] | None:
        """Those of a COMPUTE that has run."""
        if isinstance(self._bound, Binding) and self._bound.command.name == "COMPUTE":
            return self._bound.listed
        return None

    @property
    def _is_spent(self) -> bool:
        """A declaration that gives no sizes has nothing to do after its first run."""
        key, items = self._instruction.key, self._instruction.items
        only_names = all(isinstance(item, tree.Name) for item in items)
        return isinstance(self._bound, Binding) and (
            key in ("TYP", "OPT") or (key in ("LOC", "DEC") and only_names)
        )

    @property
    def _is_numeric_call(self) -> bool:
        return bool(getattr(self._bound, "is_numeric", False))

    @property
    def needs_python(self) -> bool:
        is_jump = self._instruction.key in ("BRE", "NEX", "RET")
        is_other = self._expressions is None and not is_jump and not self._is_spent
        return self._bound is not None and is_other and not self._is_numeric_call

    def write(self, writer: BlockWriter) -> None:
        if self._is_spent:
            return
        writer.at(self.statement)
        key = self._instruction.key
        if (expressions := self._expressions) is not None:
            for expression in expressions:
                writer.line(writer.source_of(expression, as_statement=True) or "")
        elif writer.loops and key in ("NEX", "BRE") and not self._instruction.items:
            writer.line(writer.loops[-1][key == "BRE"])
        elif writer.returning and key == "RET" and not self._instruction.items:
            writer.line(writer.returning)
        elif writer.for_machine and self._is_numeric_call:
            writer.line(f"{writer.name(self._bound)}()")
        else:
            writer.call(self)


class Block:
    def __init__(self, steps: list[Runnable], session: Session) -> None:
        self.run: Step = self._one_by_one
        self._steps, self._session = steps, session
        statements = enumerate(step.statement for step in steps)
        self._labels = {one.name: at for at, one in statements if isinstance(one, tree.Label)}
        self.runs = 0

    def _one_by_one(self) -> Jump | None:
        self.runs += 1
        if self.runs == RUNS_BEFORE_JOINING and not self._labels:
            self.run = self._joined()
        session, remaining = self._session, self._steps
        while True:
            for step in remaining:
                session.current = step.statement
                try:
                    jump = step.run()
                except RatsError as error:
                    raise error.at(step.statement.location) from None
                if jump is not None:
                    break
            else:
                return None
            if jump.label not in self._labels:
                return jump
            remaining = self._steps[self._labels[jump.label] :]

    def _joined(self) -> Step:
        writer = BlockWriter(self._session)
        with writer.under("try:"):
            self.write(writer)
        with writer.under(f"except {writer.name(RatsError)} as error:"):
            writer.line("raise error.at(session.current.location) from None")
        return writer.function()

    @property
    def needs_python(self) -> bool:
        return bool(self._labels) or any(step.needs_python for step in self._steps)

    def write(self, writer: BlockWriter) -> None:
        """A block that has not run yet is called, and will be joined when its own time comes."""
        if self._steps and (self._labels or not self.runs or writer.is_deep):
            writer.call(self)
            return
        for step in self._steps:
            step.write(writer)
