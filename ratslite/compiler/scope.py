"""What names mean at one place in a program."""

from dataclasses import dataclass, field
from typing import Any

from ratslite.compiler.host import Host
from ratslite.errors import RatsError, UnknownNameError, nearest
from ratslite.syntax import habits, tree
from ratslite.syntax.source import Source
from ratslite.values.types import Type, named_type
from ratslite.workspace.result_variables import RESULT_TYPES
from ratslite.workspace.variables import Variable


@dataclass
class Scope:
    session: Host
    source: Source
    locals: dict[str, Variable] = field(default_factory=dict)
    frozen: dict[tree.Node, Any] = field(default_factory=dict)  # the values of &name in a FRML
    ignores_panel: bool = False  # NOPANEL: lags run on into the individual before

    @property
    def panel(self) -> int:
        """The length of an individual, as far as lags are concerned."""
        return 0 if self.ignores_panel else self.session.workspace.calendar.panel

    def find(self, name: str) -> Variable | None:
        return self.locals.get(name) or self.session.workspace.find(name)

    def names_series(self, name: str) -> bool:
        variable = self.locals.get(name) or self.session.workspace.variables.get(name)
        return variable is not None and variable.names_series

    def require(self, node: tree.Name, noun: str = "series or variable") -> Variable:
        variable = self.find(node.name)
        if variable is None:
            known = [*self.locals, *self.session.workspace.variables]
            hint = nearest(node.name, [*known, *RESULT_TYPES] if node.name[0] == "%" else known)
            if node.name in habits.NAMES:
                hint = habits.NAMES[node.name]
            elif node.name[0] == "%" and self.session.library.function(node.name):
                hint = f"it is a function: write {node.name}()"
            raise self.place(UnknownNameError(f"there is no {noun} {node.name}", hint), node)
        return variable

    def declare(self, name: str, type_: Type) -> Variable:
        """The variable that has this name here, or else a new global of the type."""
        variable = self.find(name)
        if variable is None or variable.type is None:
            return self.session.workspace.declare(name, type_)
        return variable

    def type_named(self, name: tree.TypeName) -> Type:
        return named_type(name, self.session.workspace.own_types)

    def place(self, error: RatsError, node: tree.Node) -> RatsError:
        return error.at(self.source.locate(node.pos))

    def error(self, node: tree.Node, message: str, hint: str = "") -> RatsError:
        return self.place(RatsError(message, hint), node)
