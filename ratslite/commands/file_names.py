"""Parameters that are a file name or other free text."""

from typing import Annotated

from ratslite.commands.arguments import Argument
from ratslite.commands.declaration import Reads

RawText = Annotated[Argument, Reads("text", lambda item: item)]


def file_name(item: Argument, text: str) -> str:
    """A name as it stands, in quotes, or as &variable."""
    text = text.strip()
    if text.startswith("&"):
        variable = item.scope.find(text[1:].strip().upper())
        if variable is None or not isinstance(variable.value, str):
            raise item.error(f"{text[1:].upper()} is not a STRING variable with a file name")
        return str(variable.value)
    if len(text) > 1 and text[0] in "\"'“”‘’" and text[-1] in "\"'“”‘’":
        return text[1:-1]
    if not text:
        raise item.error("a file name is needed here")
    return text
