"""A piece of generated Python source, with what is known of its value."""

from dataclasses import dataclass
from typing import NamedTuple

from ratslite.syntax.tree import Node
from ratslite.values.types import Type


class Code(NamedTuple):
    text: str
    type: Type | None
    varies: bool = False  # differs from entry to entry


@dataclass(eq=False, repr=False)
class Ready(Node):
    """Code that stands in a tree."""

    code: Code
