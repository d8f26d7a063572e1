"""Cuts the files in tests/language/programs into cases.

A case starts at a line `*** name`. In it, `*> text` is the next line of the listing, `*~ text` is
part of a warning, and `;*! text` at the end of a line is part of the error that this line gives.
"""

import re
from typing import NamedTuple

from helpers import TESTS


class Case(NamedTuple):
    name: str
    text: str
    listing: list[str]
    warnings: list[str]
    error: tuple[int, str] | None


def cases():
    for path in sorted((TESTS / "language" / "programs").glob("*.prg")):
        _, *parts = re.split(r"^\*\*\* (.*)\n", path.read_text(encoding="utf-8"), flags=re.M)
        for name, text in zip(parts[::2], parts[1::2], strict=True):
            lines = text.splitlines()
            errors = [
                (n, line.partition(";*! ")[2]) for n, line in enumerate(lines, 1) if ";*! " in line
            ]
            listing, warnings = (
                [line[3:] for line in lines if line.startswith(mark)] for mark in ("*> ", "*~ ")
            )
            yield Case(
                f"{path.stem}: {name}", text, listing, warnings, errors[0] if errors else None
            )
