"""DO, WHILE, UNTIL and LOOP, whose passes may run as machine code; and DOFOR."""

from collections.abc import Callable
from typing import Any

from ratslite.commands.arguments import Argument
from ratslite.compiler.hot_loops import HotLoop
from ratslite.compiler.scope import Scope
from ratslite.errors import RatsError
from ratslite.session.block_writer import BlockWriter
from ratslite.session.branches import Condition
from ratslite.session.joining import Block
from ratslite.session.session import Session
from ratslite.session.steps import BREAK, NEXT, Jump, Step
from ratslite.syntax import tree
from ratslite.values import types
from ratslite.values.conversion import as_array, as_integer
from ratslite.values.series import Series
from ratslite.workspace.variables import Variable

_ENDLESS = range(2**62)


def _write_outermost(body: Block, writer: BlockWriter) -> None:
    """A loop that runs once, which NEXT leaves. BREAK is for Python."""
    writer.loops.append(("break", "bail()"))
    with writer.under("while 1:"):
        body.write(writer)
        writer.line("break")


def _write_inner(body: Block, writer: BlockWriter) -> None:
    writer.loops.append(("continue", "break"))
    body.write(writer)
    writer.loops.pop()


class Do:
    def __init__(self, statement: tree.Do, body: Block, scope: Scope, session: Session) -> None:
        self.statement: tree.Statement = statement
        self._name, self._body, self._scope, self._session = (
            statement.index.name,
            body,
            scope,
            session,
        )
        self._bounds = [Argument(bound, scope) for bound in statement.bounds]
        self._label = f"DO {self._name}"
        self._index: Variable | None = None
        self._hot = HotLoop(self._one_pass)

    def _declared_index(self) -> Variable:
        index = self._index = self._scope.declare(self._name, types.INTEGER)
        if index.type != types.INTEGER:
            raise RatsError(
                f"the index of a DO must be an INTEGER, but {self._name} is a {index.type}"
            )
        return index

    def run(self) -> Jump | None:
        index, body, bounds = self._declared_index(), self._body, self._bounds
        first, last = bounds[0].whole_number(), bounds[1].whole_number()
        step = bounds[2].whole_number() if len(bounds) > 2 else 1
        if step == 0:
            raise bounds[2].error("the step of a DO cannot be 0")
        passes = range(first, last + (1 if step > 0 else -1), step)
        for value in self._session.track(self._hot.share(passes), self._label):
            index.value = value
            try:
                jump = body.run()
            except RatsError as error:
                error.calls.append(
                    (f"in the loop with {self._name}={value}", self.statement.location)
                )
                raise
            if jump is not None and jump is not NEXT:
                return None if jump is BREAK else jump
        return None

    @property
    def needs_python(self) -> bool:
        return self._body.needs_python

    def _one_pass(self) -> Callable[[int], Any] | None:
        if self.needs_python:
            return None
        writer = BlockWriter(self._session, for_machine=True)
        writer.line(f"{writer.name(self._index)}.value=index")
        _write_outermost(self._body, writer)
        return writer.function("index")

    def write(self, writer: BlockWriter) -> None:
        bounds = (
            [writer.source_of(bound) for bound in self._bounds] if writer.for_machine else [None]
        )
        if None in bounds or self._index is None:
            writer.at(self.statement)
            writer.call(self)
            return
        value, last, step = (writer.name() for _ in range(3))
        for name, bound in zip((value, last, step), [*bounds, "1"], strict=False):
            writer.line(f"{name}={writer.name(as_integer)}({bound})")
        writer.line(f"if {step}==0: bail()")
        with writer.under(f"while {value}<={last} if {step}>0 else {value}>={last}:"):
            writer.line(f"{writer.name(self._index)}.value={value}\n{value}={value}+{step}")
            _write_inner(self._body, writer)


class Repetition:
    """WHILE, UNTIL, or LOOP, which has no condition."""

    def __init__(
        self, statement: tree.Conditional, body: Block, scope: Scope, session: Session
    ) -> None:
        self.statement: tree.Statement = statement
        self._keyword, self._body, self._session = statement.keyword, body, session
        condition = Condition(statement, scope, session) if statement.condition else None
        self._while = condition if self._keyword == "WHILE" else None
        self._until = condition if self._keyword == "UNTIL" else None
        self._hot = HotLoop(self._one_pass)

    def run(self) -> Jump | None:
        body, before, after = self._body, self._while, self._until
        for _ in self._session.track(iter(self._hot.share(_ENDLESS)), self._keyword):
            if before is not None and not before.holds():
                break
            if (jump := body.run()) is not None and jump is not NEXT:
                return None if jump is BREAK else jump
            if after is not None and after.holds():
                break
        return None

    @property
    def needs_python(self) -> bool:
        return self._body.needs_python

    def _one_pass(self) -> Callable[[int], Any] | None:
        if self.needs_python:
            return None
        writer = BlockWriter(self._session, for_machine=True)
        if self._while is not None:
            writer.line(f"if not {self._while.write(writer)}: bail()")
        _write_outermost(self._body, writer)
        if self._until is not None:
            writer.line(f"if {self._until.write(writer)}: bail()")
        return writer.function("index")

    def write(self, writer: BlockWriter) -> None:
        if not writer.for_machine:
            writer.at(self.statement)
            writer.call(self)
            return
        has_run = writer.name()
        writer.line(f"{has_run}=0")
        with writer.under("while 1:"):
            if self._while is not None:
                writer.line(f"if not {self._while.write(writer)}: break")
            if self._until is not None:
                with writer.under(f"if {has_run}:"):
                    writer.line(f"if {self._until.write(writer)}: break")
            writer.line(f"{has_run}=1")
            _write_inner(self._body, writer)


def dofor(statement: tree.DoFor, body: Block, scope: Scope, session: Session) -> Step:
    items = [Argument(item, scope) for item in statement.items]
    node = statement.index
    declared = node.type if isinstance(node, tree.Cast) else None
    node = node.operand if isinstance(node, tree.Cast) else node

    def run() -> Jump | None:
        if not isinstance(node, tree.Name):
            raise scope.error(node, "the index of a DOFOR must be a name")
        known = scope.find(node.name)
        type_ = scope.type_named(declared) if declared else known.type if known else None
        values = [value for item in items for value in _elements(item, type_)]
        index = scope.declare(node.name, type_ or _index_type(values))
        before = index.peek()
        try:
            for number, value in enumerate(session.track(values, f"DOFOR {node.name}"), 1):
                index.assign(value)
                index.names_series = isinstance(value, Series) and index.type == types.INTEGER
                session.workspace.set_results(doforpass=number)
                if (jump := body.run()) is not None and jump is not NEXT:
                    return None if jump is BREAK else jump
        except RatsError as error:
            error.calls.append((f"in the loop over {node.name}", statement.location))
            raise
        finally:
            index.names_series = False
            if before is not None:
                index.value = before
        return None

    return run


def _elements(item: Argument, type_: types.Type | None) -> list[Any]:
    if type_ is not None and type_.is_array and as_array(item.value()).dtype != object:
        return [item.value()]
    if item.joint() == "TO" and isinstance(item.parts[0].value(), Series):
        return [term.series for term in item.terms()]
    return item.values()


def _index_type(values: list[Any]) -> types.Type:
    found = {types.type_of(value) for value in values} - {types.SERIES, types.INTEGER}
    return found.pop() if len(found) == 1 else types.INTEGER
