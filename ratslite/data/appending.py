"""Adds lines to a text file, in its own encoding and with its own line ends."""

import re

from ratslite.base.encoding import bare_encoding
from ratslite.errors import DataError

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1e]")
_CTRL_Z = "\x1a"


class OldText:
    """What a file held when OPEN(APPEND) first wrote to it."""

    def __init__(self, content: bytes, file: str) -> None:
        self._file = file
        self._encoding = bare_encoding(content)
        text = content.decode(self._encoding, errors="replace")
        if _CONTROL_CHARACTERS.search(text) or content.startswith((b"%PDF", b"<stata_dta>")):
            raise DataError(
                f"{file} is not a text file, so text cannot be added to it",
                "APPEND is for text; write a workbook or other binary file whole, under a new name",
            )
        # Readers stop at the Ctrl-Z of DOS, and would not see what came after it.
        while text.endswith(_CTRL_Z):
            text = text[:-1]
            content = content.removesuffix(_CTRL_Z.encode(self._encoding))
        found = re.search(r"\r\n|\r|\n", text)
        self._line_end = found[0] if found else "\n"
        is_open_line = text.removeprefix("\ufeff")[-1:] not in ("", "\r", "\n")
        self.content = content + self.encode("\n" if is_open_line else "")

    def encode(self, text: str) -> bytes:
        try:
            return text.replace("\n", self._line_end).encode(self._encoding)
        except UnicodeEncodeError as error:
            letter = error.object[error.start]
            raise DataError(
                f"{self._file} is in the encoding {self._encoding}, which has no {letter}",
                "save the file as UTF-8 first",
            ) from None
