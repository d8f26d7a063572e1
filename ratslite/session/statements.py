"""Compiles statements, and blocks of them, to steps."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import count
from typing import Any

from ratslite.commands.arguments import Argument
from ratslite.commands.binding import Binding
from ratslite.commands.cards import Card, Cards
from ratslite.compiler.expressions import Generator
from ratslite.compiler.scope import Scope
from ratslite.errors import RatsError
from ratslite.session.session import Session
from ratslite.session.steps import BREAK, NEXT, Jump, Step
from ratslite.syntax import tree
from ratslite.syntax.tree import Statement
from ratslite.values import types
from ratslite.values.conversion import as_array, mismatch
from ratslite.values.series import Series


class _Slot:
    """A statement's step. An instruction is bound when it first runs, because earlier statements
    make the names that it needs, and is settled when it runs again."""

    def __init__(self, statement: Statement, scope: Scope, session: Session) -> None:
        self.statement = statement
        self.step: Step
        if isinstance(statement, tree.Instruction):
            self.step = partial(self._bind, statement, scope, session)
        else:
            self.step = _compile(statement, scope, session)

    def _bind(self, statement: tree.Instruction, scope: Scope, session: Session) -> Jump | None:
        if statement.name.startswith("@") or statement.key == "EXE":
            bound = session.bind_procedure(statement, scope)
        else:
            bound = Binding(session.library.instruction(statement.name), statement, scope)
        jump = bound()
        self.step = partial(self._settle, bound) if isinstance(bound, Binding) else bound
        return jump

    def _settle(self, bound: Binding) -> Jump | None:
        self.step = bound.settled()
        return self.step()


def compile_block(statements: list[Statement], scope: Scope, session: Session) -> Step:
    steps = [_Slot(statement, scope, session) for statement in statements]
    labels = {s.name: i for i, s in enumerate(statements) if isinstance(s, tree.Label)}

    def run() -> Jump | None:
        remaining = steps
        while True:
            for slot in remaining:
                session.current = slot.statement
                try:
                    jump = slot.step()
                except RatsError as error:
                    raise error.at(slot.statement.location) from None
                if jump is not None:
                    break
            else:
                return None
            if jump.label not in labels:
                return jump
            remaining = steps[labels[jump.label] :]

    return run


def declare_reals(statements: list[Statement], scope: Scope) -> None:
    """Type variables by their first mention in the text, as RATS does, not by the first to run.

    Otherwise a branch that says x=1 could make an INTEGER of what an earlier one set to 0.5.
    """
    seen: set[str] = set()
    for node in tree.Block(0, scope.source, statements).walk():
        if isinstance(node, tree.Assign) and isinstance(node.target, tree.Name):
            name = node.target.name
            simple = not any(isinstance(part, tree.Assign) for part in node.value.walk())
            if simple and name not in seen and scope.find(name) is None:
                with suppress(RatsError):
                    if Generator(scope).code(node.value).type == types.REAL:
                        scope.session.workspace.add(name, types.REAL)
        elif isinstance(node, tree.Name):
            seen.add(node.name)


def _compile(statement: Statement, scope: Scope, session: Session) -> Step:
    match statement:
        case tree.Block():
            return compile_block(statement.body, scope, session)
        case tree.WithCards():
            return _with_cards(statement, scope, session)
        case tree.Do():
            return _do(statement, scope, session)
        case tree.DoFor():
            return _dofor(statement, scope, session)
        case tree.Choice():
            return _choice(statement, scope, session)
        case tree.Conditional():
            return _repetition(statement, scope, session)
        case tree.Definition():
            return lambda: session.define(statement)
    return lambda: None


def _with_cards(statement: tree.WithCards, scope: Scope, session: Session) -> Step:
    body = compile_block([statement.body], scope, session)

    def run() -> Jump | None:
        cards = Cards("the block", [Card(card, scope) for card in statement.cards], scope)
        session.caller_cards.append(cards)
        try:
            jump = body()
        finally:
            session.caller_cards.pop()
        cards.refuse_rest()
        return jump

    return run


def _test(head: tree.Conditional, scope: Scope, session: Session) -> Callable[[], bool]:
    assert head.condition is not None
    condition = Argument(head.condition, scope)

    def holds() -> bool:
        session.current = head
        try:
            value = condition.value()
        except RatsError as error:
            raise error.at(head.location) from None
        if isinstance(value, Series):
            hint = "name one entry, as in x(t), or use %IF inside a SET"
            raise scope.place(mismatch("a number", value, hint), condition.node)
        if not isinstance(value, (float, int)):
            value = condition.real()
        if value != value:
            session.warn(f"the condition of this {head.keyword} is NA, which counts as false")
            return False
        return bool(value)

    return holds


def _choice(statement: tree.Choice, scope: Scope, session: Session) -> Step:
    branches = [
        (_test(b, scope, session), compile_block(b.body, scope, session))
        for b in statement.branches
    ]
    otherwise = compile_block(statement.otherwise, scope, session)

    def run() -> Jump | None:
        for holds, body in branches:
            if holds():
                return body()
        return otherwise()

    return run


def _repetition(statement: tree.Conditional, scope: Scope, session: Session) -> Step:
    body = compile_block(statement.body, scope, session)
    keyword = statement.keyword
    holds = _test(statement, scope, session) if statement.condition else lambda: False

    def run() -> Jump | None:
        for _ in session.track(count(), keyword):
            if keyword == "WHILE" and not holds():
                break
            if (jump := body()) is not None and jump is not NEXT:
                return None if jump is BREAK else jump
            if keyword == "UNTIL" and holds():
                break
        return None

    return run


def _do(statement: tree.Do, scope: Scope, session: Session) -> Step:
    body = compile_block(statement.body, scope, session)
    name = statement.index.name
    bounds = [Argument(bound, scope) for bound in statement.bounds]

    def run() -> Jump | None:
        index = scope.declare(name, types.INTEGER)
        if index.type != types.INTEGER:
            raise RatsError(f"the index of a DO must be an INTEGER, but {name} is a {index.type}")
        first, last, step = [*(bound.typed(types.INTEGER) for bound in bounds), 1][:3]
        if step == 0:
            raise bounds[2].error("the step of a DO cannot be 0")
        passes = range(first, last + (1 if step > 0 else -1), step)
        for value in session.track(passes, f"DO {name}"):
            index.value = value
            try:
                jump = body()
            except RatsError as error:
                error.calls.append((f"in the loop with {name}={value}", statement.location))
                raise
            if jump is not None and jump is not NEXT:
                return None if jump is BREAK else jump
        return None

    return run


def _dofor(statement: tree.DoFor, scope: Scope, session: Session) -> Step:
    body = compile_block(statement.body, scope, session)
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
                if (jump := body()) is not None and jump is not NEXT:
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
