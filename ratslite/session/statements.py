"""Compiles statements to what runs them."""

from contextlib import suppress

from ratslite.commands.cards import Card, Cards
from ratslite.compiler.expressions import Generator
from ratslite.compiler.scope import Scope
from ratslite.errors import RatsError
from ratslite.session.block_writer import BlockWriter
from ratslite.session.branches import Choice, Condition
from ratslite.session.joining import Block, InstructionStep, Runnable
from ratslite.session.loops import Do, Repetition, dofor
from ratslite.session.session import Session
from ratslite.session.steps import Jump, Step
from ratslite.syntax import tree
from ratslite.syntax.tree import Statement
from ratslite.values import types


def compile_block(statements: list[Statement], scope: Scope, session: Session) -> Block:
    return Block([_compile(statement, scope, session) for statement in statements], session)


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


class _Other:
    """A statement that a joined block only calls."""

    needs_python = True

    def __init__(self, statement: Statement, run: Step) -> None:
        self.statement, self.run = statement, run

    def write(self, writer: BlockWriter) -> None:
        writer.at(self.statement)
        writer.call(self)


class _Braces:
    def __init__(self, statement: Statement, body: Block) -> None:
        self.statement, self._body = statement, body

    def run(self) -> Jump | None:
        return self._body.run()

    @property
    def needs_python(self) -> bool:
        return self._body.needs_python

    def write(self, writer: BlockWriter) -> None:
        self._body.write(writer)


def _compile(statement: Statement, scope: Scope, session: Session) -> Runnable:
    def block(statements: list[Statement]) -> Block:
        return compile_block(statements, scope, session)

    match statement:
        case tree.Instruction():
            return InstructionStep(statement, scope, session)
        case tree.Block():
            return _Braces(statement, block(statement.body))
        case tree.Do():
            return Do(statement, block(statement.body), scope, session)
        case tree.Choice():
            branches = [
                (Condition(one, scope, session), block(one.body)) for one in statement.branches
            ]
            return Choice(statement, branches, block(statement.otherwise))
        case tree.Conditional():
            return Repetition(statement, block(statement.body), scope, session)
        case tree.DoFor():
            return _Other(statement, dofor(statement, block(statement.body), scope, session))
        case tree.WithCards():
            return _Other(statement, _with_cards(statement, scope, session))
        case tree.Definition():
            return _Other(statement, lambda: session.define(statement))
    return _Other(statement, lambda: None)


def _with_cards(statement: tree.WithCards, scope: Scope, session: Session) -> Step:
    body = compile_block([statement.body], scope, session)

    def run() -> Jump | None:
        cards = Cards("the block", [Card(card, scope) for card in statement.cards], scope)
        session.caller_cards.append(cards)
        try:
            jump = body.run()
        finally:
            session.caller_cards.pop()
        cards.refuse_rest()
        return jump

    return run
