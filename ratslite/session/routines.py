"""Procedures and functions written in RATS."""

from collections.abc import Callable
from typing import Any

from ratslite.base import limits
from ratslite.base.lazy import lazy
from ratslite.commands.arguments import Argument
from ratslite.compiler.scope import Scope
from ratslite.errors import Location, RatsError
from ratslite.session.block_writer import BlockWriter
from ratslite.session.joining import Block
from ratslite.session.session import Session
from ratslite.session.statements import compile_block, declare_reals
from ratslite.session.steps import RETURN, refuse_stray
from ratslite.syntax import tree
from ratslite.values import types
from ratslite.values.conversion import fresh
from ratslite.values.series import Series
from ratslite.values.types import INTEGER, REAL, Type
from ratslite.workspace.variables import Variable

Store = Callable[[Any], Any]


class Routine:
    """Its variables are static, as in RATS; a recursive call saves and restores them."""

    def __init__(self, definition: tree.Definition, session: Session) -> None:
        self.definition = definition
        self.session = session
        self.name = definition.name
        self.is_function = definition.is_function
        self.parameter_names = definition.parameters
        self.scope = Scope(session, definition.source)
        self.by_address: set[str] = set()
        self.options: dict[str, Variable] = {}
        self.choices: dict[str, list[str]] = {}
        self.switches: set[str] = set()
        self.defaults: dict[str, Argument] = {}
        self._active = 0
        self._keeps_locals = False  # whether a call need set nothing but the parameters
        untyped = REAL if self.is_function else INTEGER
        self.parameters = [self._add(name, untyped) for name in definition.parameters]
        self.result = self._add(self.name if self.is_function else "", REAL)
        for node in definition.walk():
            if (
                isinstance(node, tree.Instruction)
                and node.type
                and node.key in ("TYP", "LOC", "OPT", "FIX")
            ):
                try:
                    self._declare(node, node.type)
                except RatsError as error:
                    raise error.at(node.location) from None
        self._blank: dict[str, Any] = {}

    @property
    def rats_type(self) -> Type:
        return Type("FUNCTION", self.result.type)

    def _add(self, name: str, type_: Type) -> Variable:
        variable = self.scope.locals[name] = Variable(name, type_, self.session.workspace)
        return variable

    def _declare(self, statement: tree.Instruction, type_name: tree.TypeName) -> None:
        if statement.key == "OPT":
            self._declare_option(statement, type_name)
            return
        type_ = self.scope.type_named(type_name)
        for item in statement.items:
            name = self._declared_name(item)
            if statement.key != "TYP":
                if name not in self.parameter_names:
                    self._add(name, type_)
            elif name in self.parameter_names or name == self.result.name:
                self.scope.locals[name].type = type_
            else:
                raise self.scope.error(item, f"{name} is not a parameter of {self.name}")

    def _declare_option(self, statement: tree.Instruction, type_name: tree.TypeName) -> None:
        if not statement.items:
            raise RatsError("OPTION needs a name", "write: option real weight 1.0")
        name = self._declared_name(statement.items[0])
        kind = type_name.name[:3]
        type_ = INTEGER if kind in ("SWI", "CHO") else self.scope.type_named(type_name)
        self.options[name] = self._add(name, type_)
        if len(statement.items) > 1:
            self.defaults[name] = Argument(statement.items[1], self.scope)
        if kind == "CHO":
            self.choices[name] = [str(item) for item in statement.items[2:]]
        elif kind == "SWI":
            self.switches.add(name)

    def _declared_name(self, item: tree.Node) -> str:
        by_address = isinstance(item, tree.Marker) and item.operand is not None
        node = item.operand if isinstance(item, tree.Marker) else item
        while isinstance(node, tree.Call):
            node = node.target
        if not isinstance(node, tree.Name):
            raise self.scope.error(item, f"a name is needed here, not {item}")
        if by_address:
            self.by_address.add(node.name)
        return node.name

    @lazy
    def _body(self) -> Block:
        declare_reals(self.definition.body, self.scope)
        return compile_block(self.definition.body, self.scope, self.session)

    def evaluate(
        self, values: list[Any], stores: list[Store | None], entry: int, at: Location
    ) -> Any:
        """Call the function. It sees the caller's entry as T."""
        self.session.workspace.entry.value = entry
        if self._keeps_locals and self.session.depth < limits.CALL_DEPTH:
            if self._active:
                return self._evaluate_recursively(values, at)
            return self._evaluate_again(values, at)
        names = self.parameter_names
        returned = {name: store for name, store in zip(names, stores, strict=True) if store}
        return self.run(dict(zip(names, values, strict=True)), returned, at)

    @lazy
    def _own_variables(self) -> list[Variable]:
        return [one for one in self.scope.locals.values() if one not in self.parameters]

    @lazy
    def _has_own_series(self) -> bool:
        return any(_holds_series(one.type) for one in self._own_variables)

    def _evaluate_recursively(self, values: list[Any], at: Location) -> Any:
        saved = [(variable, variable.value) for variable in self.scope.locals.values()]
        for variable in self._own_variables:
            variable.value = self._empty(variable, recursive=True)
        try:
            return self._evaluate_again(values, at)
        finally:
            for variable, value in saved:
                variable.value = value

    def _evaluate_again(self, values: list[Any], at: Location) -> Any:
        """`run`, without the work that such a call does not need."""
        session = self.session
        for position, parameter in enumerate(self.parameters):
            parameter.value = values[position]
        caller = session.current
        session.depth += 1
        session.calls += 1
        self._active += 1
        try:
            if (jump := self._body.run()) is not None and jump is not RETURN:
                refuse_stray(jump)
        except RatsError as error:
            error.calls.append((f"in {self.name}, called", at))
            raise
        finally:
            session.depth -= 1
            self._active -= 1
        session.current = caller
        return self.result.value

    def machine_form(self) -> Callable[..., Any] | None:
        """`evaluate`, for the translator."""
        if not self._keeps_locals or self._active:
            return None
        writer = BlockWriter(self.session, for_machine=True)
        writer.line(f"{writer.name(self.session.workspace.entry)}.value=entry")
        for position, parameter in enumerate(self.parameters):
            writer.line(f"{writer.name(parameter)}.value=values[{position}]")
        self.write_body(writer, f"return {writer.name(self.result)}.value")
        return writer.function("values,stores,entry,at")

    def write_body(self, writer: BlockWriter, returning: str) -> None:
        writer.returning = returning
        self._body.write(writer)
        writer.line(returning)

    @property
    def is_numeric(self) -> bool:
        """Whether machine code can stand in for a call that gives it every parameter."""
        return self._is_self_contained and not self._active and not self._body.needs_python

    @lazy
    def _is_self_contained(self) -> bool:
        """Machine code neither empties a local series nor notes what a caller left out."""
        return not self._has_own_series and not any(
            (isinstance(node, tree.Name) and node.name == "%DEFINED")
            or (isinstance(node, tree.Instruction) and node.calls_procedure)
            for node in self.definition.walk()
        )

    def run(self, values: dict[str, Any], stores: dict[str, Store], at: Location) -> Any:
        session, variables = self.session, self.scope.locals
        if session.depth >= limits.CALL_DEPTH:
            hint = "a procedure or function that calls itself needs a case in which it does not"
            raise RatsError(f"calls are nested more than {limits.CALL_DEPTH} deep", hint)
        saved = [(v, v.peek(), v.supplied) for v in variables.values()] if self._active else []
        caller = session.current
        session.depth += 1
        session.calls += 1
        try:
            self._enter(values)
            jump = self._body.run()
            refuse_stray(None if jump is RETURN else jump)
            result = self.result.value
            outputs = {name: variables[name].value for name in stores}
        except RatsError as error:
            error.calls.append((f"in {'' if self.is_function else '@'}{self.name}, called", at))
            raise
        finally:
            session.depth -= 1
            self._active -= 1
            for variable, value, supplied in saved:
                variable.value, variable.supplied = value, supplied
        session.current = caller
        self._keeps_locals = not (self.by_address or self.options or self._has_own_series)
        for name, store in stores.items():
            if outputs[name] is not None:
                store(outputs[name])
        return result

    def _enter(self, values: dict[str, Any]) -> None:
        recursive = self._active > 0
        self._active += 1
        for name, variable in self.scope.locals.items():
            passed = name in self.parameter_names or name in self.options
            variable.supplied = name in values or not passed
            if name in values:
                variable.value = values[name]
            elif passed or recursive or name not in self._blank or _holds_series(variable.type):
                variable.value = self._empty(variable, recursive)
        for name, default in self.defaults.items():
            if name not in values and not default.omitted:
                self.options[name].assign(default.value())
                self.options[name].supplied = True

    def _empty(self, variable: Variable, recursive: bool) -> Any:
        """A local series is used again, so that a procedure in a loop does not pile them up."""
        held = self._blank.get(variable.name)
        if type(held) in (int, float):
            return held
        if isinstance(held, Series) and not recursive:
            held.clear()
            return held
        assert variable.type is not None
        value = fresh(variable.type, variable.name, self.session.workspace)
        self._blank.setdefault(variable.name, value)
        return value


def _holds_series(type_: Type | None) -> bool:
    """Such a local starts each call empty, lest entries of the call before stay in it."""
    return type_ is not None and (type_ == types.SERIES or _holds_series(type_.element))
