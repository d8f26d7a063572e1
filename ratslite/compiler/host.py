"""All that compiled code knows of the session that runs it."""

from collections.abc import Iterable
from typing import Protocol, TypeVar

import numpy as np

from ratslite.compiler.signatures import Function
from ratslite.errors import Location
from ratslite.workspace.workspace import Workspace

Item = TypeVar("Item")


class Functions(Protocol):
    def function(self, name: str) -> Function | None: ...
    def function_names(self) -> list[str]: ...


class Host(Protocol):
    workspace: Workspace

    @property
    def library(self) -> Functions: ...
    @property
    def random(self) -> "np.random.Generator": ...
    @property
    def is_in_block(self) -> bool: ...
    def warn(self, message: str, at: Location | None = None) -> None: ...
    def track(self, items: Iterable[Item], label: str) -> Iterable[Item]: ...
