"""A piece of generated Python source, with what is known of its value."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

from ratslite.syntax.tree import Node
from ratslite.values.types import Type


class Code(NamedTuple):
    text: str
    type: Type | None
    varies: bool = False  # differs from entry to entry
    statement: str = ""  # a faster form of an assignment, where its value is not needed


@dataclass(eq=False, repr=False)
class Ready(Node):
    """Code that stands in a tree."""

    code: Code


def bail() -> None:
    """In source that is written only for machine code: hand this pass back to Python."""


def playing(role: str, function: Callable[..., Any]) -> Callable[..., Any]:
    """Tell the translator to machine code what a function is, where its source would not."""
    function.role = role  # type: ignore[attr-defined]
    return function


def written(source: str, names: dict[str, Any]) -> Callable[..., Any]:
    """A lambda, or a def of `run`, that keeps its source for whatever compiles it further."""
    exec(_compiled(source if source.startswith("def") else f"run = {source}"), names)
    function: Callable[..., Any] = names.pop("run")
    function.source = source  # type: ignore[attr-defined]
    return function


@lru_cache(maxsize=4096)
def _compiled(source: str) -> Any:
    return compile(source, "<ratslite>", "exec")
