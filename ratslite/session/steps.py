"""A step runs one compiled statement. It returns None, or a Jump for what encloses it."""

from collections.abc import Callable
from typing import NamedTuple

from ratslite.errors import RatsError


class Jump(NamedTuple):
    """BREAK, NEXT, RETURN, or GOTO with its label."""

    kind: str
    label: str = ""


BREAK = Jump("BREAK")
NEXT = Jump("NEXT")
RETURN = Jump("RETURN")
Step = Callable[[], Jump | None]


def refuse_stray(jump: Jump | None) -> None:
    """Complain of a jump that nothing caught."""
    if jump is None:
        return
    if jump.kind == "GOTO":
        hint = "a label is a line :name, in this block or one around it"
        raise RatsError(f"there is no label {jump.label} to go to", hint)
    place = "a procedure" if jump is RETURN else "a loop"
    raise RatsError(f"{jump.kind} is only allowed inside {place}")
