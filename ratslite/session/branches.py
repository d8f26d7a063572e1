"""IF, and the conditions that WHILE and UNTIL share with it."""

from ratslite.commands.arguments import Argument
from ratslite.compiler.scope import Scope
from ratslite.errors import RatsError
from ratslite.session.block_writer import BlockWriter
from ratslite.session.joining import Block
from ratslite.session.session import Session
from ratslite.session.steps import Jump
from ratslite.syntax import tree
from ratslite.values.conversion import as_real, mismatch
from ratslite.values.series import Series

_MOST_INLINED = 30  # each ELSE IF is a level deeper


class Condition:
    def __init__(self, head: tree.Conditional, scope: Scope, session: Session) -> None:
        assert head.condition is not None
        self._head, self._session = head, session
        self._item = Argument(head.condition, scope)

    def holds(self) -> bool:
        self._session.current = self._head
        try:
            value = self._item.value()
        except RatsError as error:
            raise error.at(self._head.location) from None
        return self._truth(value)

    def _truth(self, value: object) -> bool:
        item = self._item
        if not isinstance(value, (float, int)):
            try:
                if isinstance(value, Series):
                    hint = "name one entry, as in x(t), or use %IF inside a SET"
                    raise mismatch("a number", value, hint)
                value = as_real(value)
            except RatsError as error:
                raise item.scope.place(error, item.node) from None
        if value != value:
            self._session.warn(
                f"the condition of this {self._head.keyword} is NA, which counts as false"
            )
            return False
        return bool(value)

    def write(self, writer: BlockWriter) -> str:
        """Writes what must come first, and returns the test."""
        source, held = writer.source_of(self._item), writer.name()
        if source is None:
            writer.line("bail()" if writer.for_machine else f"{held}={writer.name(self.holds)}()")
            return "0" if writer.for_machine else held
        writer.at(self._head)
        writer.line(f"{held}={source}")
        if writer.for_machine:
            writer.line(f"if {held}!={held}: bail()")
            return held
        is_plain = f"type({held}) is float and {held}=={held} or type({held}) is int"
        return f"({held} if {is_plain} else {writer.name(self._truth)}({held}))"


class Choice:
    """An IF with its ELSE IFs and its ELSE."""

    def __init__(
        self, statement: tree.Statement, branches: list[tuple[Condition, Block]], otherwise: Block
    ) -> None:
        self.statement, self._branches, self._otherwise = statement, branches, otherwise

    def run(self) -> Jump | None:
        for condition, body in self._branches:
            if condition.holds():
                return body.run()
        return self._otherwise.run()

    @property
    def needs_python(self) -> bool:
        return self._otherwise.needs_python and all(body.needs_python for _, body in self._branches)

    def write(self, writer: BlockWriter, first: int = 0) -> None:
        if first == 0 and len(self._branches) > _MOST_INLINED:
            writer.call(self)
        elif first == len(self._branches):
            self._otherwise.write(writer)
        else:
            condition, body = self._branches[first]
            with writer.under(f"if {condition.write(writer)}:"):
                body.write(writer)
            with writer.under("else:"):
                self.write(writer, first + 1)
