"""A call of a procedure written in RATS: its parameters, options and cards."""

from collections.abc import Callable
from typing import Any

from ratslite.base.lazy import lazy
from ratslite.commands.arguments import Argument
from ratslite.commands.binding import match_option, unknown_option
from ratslite.commands.cards import Card, Cards, slots
from ratslite.commands.declaration import choose
from ratslite.compiler.scope import Scope
from ratslite.errors import counted
from ratslite.session.block_writer import BlockWriter
from ratslite.session.routines import Routine, Store
from ratslite.syntax import tree
from ratslite.values import types
from ratslite.values.conversion import as_integer, as_real, fresh
from ratslite.values.series import Series
from ratslite.values.types import REAL, Type
from ratslite.workspace.spans import Span, workspace_range


def _names_series(item: Argument) -> bool:
    variable = item.scope.find(item.name) if item.name else None
    return variable is not None and (variable.names_series or variable.type == types.SERIES)


class ProcedureCall:
    """A statement that calls a procedure written in RATS."""

    def __init__(self, routine: Routine, statement: tree.Instruction, scope: Scope) -> None:
        self.routine = routine
        self.scope = scope
        self.location = statement.location
        self.cards = [Card(card, scope) for card in statement.cards]
        given = slots([Argument(item, scope) for item in statement.items])
        names = routine.parameter_names
        if extra := next((item for item in given[len(names) :] if item), None):
            takes = counted(len(names), "parameter")
            raise extra.error(f"@{routine.name} takes {takes}: {' '.join(names)}")
        self.given = {name: item for name, item in zip(names, given, strict=False) if item}
        for option in statement.options:
            self._bind_option(option)

    def _bind_option(self, option: tree.Option) -> None:
        routine, names = self.routine, list(self.routine.options)
        found = match_option(option, names)
        if found is None:
            raise self.scope.place(unknown_option(f"@{routine.name}", option, names), option)
        name, positive = found
        if option.value is None and name not in routine.switches:
            raise self.scope.error(option, f"the option {name} needs a value")
        value = option.value or tree.Constant(option.pos, int(positive))
        self.given[name] = Argument(value, self.scope)

    def __call__(self) -> None:
        routine, session = self.routine, self.routine.session
        values: dict[str, Any] = {}
        stores: dict[str, Store] = {}
        for name, item in self.given.items():
            type_ = routine.scope.locals[name].type
            assert type_ is not None
            if item.omitted:
                continue
            if name in routine.choices:
                values[name] = choose(item, routine.choices[name])
            elif name not in routine.by_address and type_ == types.SERIES:
                values[name] = self._series(item)
            elif name not in routine.by_address:
                values[name] = self._value(item, type_)
                if type_ == types.INTEGER:
                    routine.scope.locals[name].names_series = _names_series(item)
            elif type_ == types.SERIES:
                values[name] = item.new_series()
            else:
                variable = self.scope.declare(item.name, type_) if item.name else None
                unset = (variable.peek() if variable else item.value()) is None
                values[name] = fresh(type_, name, session.workspace) if unset else item.typed(type_)
                stores[name] = item.assign
        cards = Cards(f"@{routine.name}", self.cards, self.scope)
        session.caller_cards.append(cards)
        try:
            routine.run(values, stores, self.location)
        finally:
            session.caller_cards.pop()
        if cards.remaining:
            session.warn(f"@{routine.name} did not read all of its cards")

    @property
    def is_numeric(self) -> bool:
        """Whether only numbers are passed, and the procedure only computes with them."""
        routine, passed = self.routine, self._passed
        return (
            not self.cards
            and passed.keys() == {*routine.parameter_names, *routine.options}
            and all(self._is_number(name, item) for name, item in passed.items())
            and routine.is_numeric
        )

    @lazy
    def _passed(self) -> dict[str, Argument]:
        defaults = self.routine.defaults.items()
        return self.given | {name: item for name, item in defaults if name not in self.given}

    def _is_number(self, name: str, item: Argument) -> bool:
        routine = self.routine
        type_ = routine.scope.locals[name].type
        if type_ not in types.NUMBERS or name in routine.choices or item.source() is None:
            return False
        if name in routine.by_address:
            return item.name is not None and item.type == type_
        return item.type in types.NUMBERS

    def machine_form(self) -> Callable[[], Any]:
        """The call, for the translator."""
        routine = self.routine
        writer, body = (BlockWriter(routine.session, for_machine=True) for _ in range(2))
        handed_back = []
        for name, item in self._passed.items():
            variable = routine.scope.locals[name]
            own = f"{writer.name(variable)}.value"
            if item.local is not None:
                writer.line(f"if not {writer.name(item.local)}.supplied: bail()")
            convert = writer.name(as_real if variable.type == REAL else as_integer)
            writer.line(f"{own}={convert}({writer.source_of(item)})")
            if name in routine.by_address and name in self.given and item.name:
                handed_back.append(f"{writer.name(self.scope.find(item.name))}.value={own}")
        routine.write_body(body, "return 0")
        writer.line("\n".join([f"{writer.name(body.function())}()", *handed_back]))
        return writer.function()

    def _value(self, item: Argument, type_: Type) -> Any:
        """An array, HASH or LIST is not copied, so that setting its elements reaches the caller."""
        if self._is_formula(item, type_):
            return item.formula()
        if type_.has_elements and not item.is_new and item.type == type_:
            return item.value()
        return item.typed(type_)

    def _series(self, item: Argument) -> Series:
        """A series or its handle; a formula, such as smpl=t>5, is computed into a new one."""
        names = {node.name for node in item.node.walk() if isinstance(node, tree.Name)}
        is_test = getattr(item.node, "operator", "+") not in ("+", "-")
        if item.name or not (
            is_test or "T" in names or item.type == REAL or str(item).startswith("%VALID")
        ):
            return item.series()
        workspace = self.routine.session.workspace
        series = workspace.new_series(str(item))
        item.expression.store(series, *workspace_range(workspace, Span()))
        return series

    @staticmethod
    def _is_formula(item: Argument, type_: Type) -> bool:
        return type_ == types.FRML and not (item.name and item.type == types.FRML)
