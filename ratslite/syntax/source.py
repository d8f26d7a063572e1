"""A program's text, and the way back from an offset to its line and column."""

import re
from bisect import bisect_right
from pathlib import Path

from ratslite.base.encoding import plain_lines
from ratslite.base.lazy import lazy
from ratslite.errors import Location


class Source:
    def __init__(
        self, text: str, name: str = "<input>", path: Path | None = None, first_line: int = 1
    ) -> None:
        self.text = plain_lines(text)
        self.name = name
        self.path = path
        self.first_line = first_line

    @lazy
    def _line_starts(self) -> list[int]:
        return [0, *(match.end() for match in re.finditer("\n", self.text))]

    def locate(self, offset: int) -> Location:
        index = bisect_right(self._line_starts, offset) - 1
        start = self._line_starts[index]
        end = self.text.find("\n", start)
        line = self.text[start : end if end >= 0 else None]
        return Location(self.name, index + self.first_line, offset - start + 1, line)
