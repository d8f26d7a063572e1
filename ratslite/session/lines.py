"""Text that successive instructions read a line at a time."""

from collections.abc import Callable
from typing import Any


class Lines:
    def __init__(self, name: str, peek: Callable[[], str | None], take: Callable[[], Any]) -> None:
        self.name = name
        self.peek = peek
        self._take = take
        self.number = 0
        self.is_program = False

    @classmethod
    def of(cls, name: str, text: str) -> "Lines":
        rest = text.split("\n")[::-1]
        return cls(name, lambda: rest[-1] if rest else None, rest.pop)

    def take(self) -> str | None:
        line = self.peek()
        if line is not None:
            self._take()
            self.number += 1
        return line
