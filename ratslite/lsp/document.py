"""What can be told of a program that is being edited. Places are offsets into its text."""

import inspect
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ratslite.base.lazy import lazy
from ratslite.commands.binding import match_option
from ratslite.commands.library import Library
from ratslite.data.gate import Gate
from ratslite.errors import Location, RatsError
from ratslite.help import completion
from ratslite.help.manual import BLOCKS, help_text, option_text
from ratslite.session.paths import find_file
from ratslite.session.session import read_source
from ratslite.syntax import tree
from ratslite.syntax.blocks import Program
from ratslite.syntax.reader import Line, Reader
from ratslite.syntax.source import Source

_WORD = re.compile(r"@?[%\w]+")
_DEFINITION = re.compile(r"(?:pro|fun)\w*\s+([%\w]+)", re.I)
_SOURCE = re.compile(r"sou\w*(?:\(.*?\))?\s+[\"']?([^\"']+)", re.I)
_COMMENT_OR_STRING = re.compile(
    r"/\*.*?(?:\*/|\Z)|(?:^|(?<=;))[^\S\n]*\*[^\n]*|\"[^\"\n]*\"?", re.S | re.M
)
_OPTIONS = re.compile(r"\s*[@#]?\w*(\((?:[^()]|\([^()]*\))*\))?")


class Definition(NamedTuple):
    """A procedure or function, with its first line and the comments above it."""

    place: Location
    about: str
    option_lines: list[str]

    @property
    def options(self) -> list[completion.OptionForm]:
        statements = (Program(Source(line)).next(strict=False) for line in self.option_lines)
        return completion.declared_options(filter(None, statements))


def _lines(source: Source) -> Iterator[tuple[Line, str]]:
    """Each statement's line and the comments before it. A half-written program has them too."""
    reader = Reader(source)
    with suppress(RatsError):
        while True:
            after = reader.pos
            if (line := reader.read()) is None:
                return
            yield line, source.text[after : line.offset]


class Document:
    def __init__(self, source: Source, library: Library, paths: Sequence[Path]) -> None:
        self.source, self.library = source, library
        self.folders = [*([source.path.parent] if source.path else []), Path(), *paths]

    def _file(self, name: str) -> Path | None:
        return find_file(name.strip(), self.folders, lambda message: None)

    def _defined_in(self, source: Source, seen: set[Path]) -> dict[str, Definition]:
        found = {}
        option_lines: list[str] = []
        for line, comments in _lines(source):
            if head := _DEFINITION.match(line.text):
                above = re.split(r"\n\s*\n", comments.lstrip(";\n"))[-1].strip()
                place = source.locate(line.offset + head.start(1))
                about, option_lines = f"{line.text}\n\n{above}".strip(), []
                found[head[1].upper()] = Definition(place, about, option_lines)
            elif line.head[:3] == "OPT":
                option_lines.append(line.text)
            elif named := _SOURCE.match(line.text):
                found |= self._defined_in_file(self._file(named[1]), seen)
        return found

    def _defined_in_file(self, path: Path | None, seen: set[Path]) -> dict[str, Definition]:
        if path is None or path.resolve() in seen or not path.is_file():
            return {}
        seen.add(path.resolve())
        try:
            return self._defined_in(read_source(Gate(), path, str(path.resolve())), seen)
        except RatsError:
            return {}

    @lazy
    def definitions(self) -> dict[str, Definition]:
        """Its own, and those of the files that it sources."""
        return self._defined_in(
            self.source, {self.source.path.resolve()} if self.source.path else set()
        )

    def _own(self, word: str) -> Definition | None:
        name = word.upper().removeprefix("@")
        if name in self.definitions or word[0] != "@":
            return self.definitions.get(name)
        return self._defined_in_file(self._file(f"{name.lower()}.src"), set()).get(name)

    def own_options(self, word: str) -> list[completion.OptionForm] | None:
        return own.options if (own := self._own(word)) else None

    def _is_code(self, offset: int) -> bool:
        return not any(
            one.start() < offset <= one.end()
            for one in _COMMENT_OR_STRING.finditer(self.source.text)
        )

    def _word_at(self, offset: int) -> re.Match[str] | None:
        text = self.source.text
        words = _WORD.finditer(text, text.rfind("\n", 0, offset) + 1)
        word = next((one for one in words if one.end() >= offset), None)
        return word if word and word.start() <= offset and self._is_code(word.end()) else None

    def _statement_before(self, offset: int) -> str:
        statement = completion.current_statement(self.source.text[:offset])
        return re.sub(r"^\s*(?:(?:[{}]|else\b)\s*)+", "", statement, flags=re.I)

    def completions(self, offset: int) -> tuple[int, list[str]]:
        """How many characters before the offset are being completed, and what they may become."""
        statement, names = self._statement_before(offset), {"CONSTANT"}
        if not (self._is_code(offset) or re.match(r"\s*(ope|sou)", statement, re.I)):
            return 0, []
        for line, _ in _lines(self.source):
            head = _OPTIONS.match(line.text)
            assert head is not None
            is_typed = line.offset <= offset <= line.offset + len(line.text)
            if not is_typed and line.head[:3] not in ("OPE", "SOU"):
                rest = _COMMENT_OR_STRING.sub("", line.text[head.end() :])
                names.update(re.findall(r"(?<![\w%.])(?:%%|[^\W\d])\w*", rest.upper()))
        files = (file.stem for folder in self.folders for file in folder.glob("*.[sS][rR][cC]"))
        procedures = [*self.definitions, *files]
        known = completion.Known(
            self.library, names - {"TO"}, procedures, self.own_options, self.folders[0]
        )
        return completion.completions(known, statement)

    def signature(self, offset: int) -> str:
        return completion.signature(self.library, self._statement_before(offset))

    def help(self, offset: int) -> str:
        """On the word there, by the part that it plays in its statement; nothing on a variable."""
        if (found := self._word_at(offset)) is None:
            return ""
        word, before = found[0].upper(), self._statement_before(found.start())
        is_call = self.source.text.startswith("(", found.end())
        if (word[0] == "@" or (is_call and before.strip())) and (own := self._own(word)):
            return "\n".join([own.about, *own.option_lines])
        command = completion.command_of(self.library, before)
        if command and completion.in_options(before) and before.rstrip()[-1] in "(,":
            option = match_option(tree.Option(0, word, None), list(command.options))
            text = option and option_text(command, command.options[option[0]])
            return f"{text}\n\nAn option of {command.name}. {command.description}" if text else ""
        if not before.strip() and word[0] not in "@%":
            blocks = [name for name in (*BLOCKS, "ELSE") if name[:3] == word[:3]]
            command = completion.command_of(self.library, word)
            word = blocks[0] if blocks else command.name if command else ""
        elif word[0] not in "@%" and not (is_call and self.library.function(word)):
            return ""
        with suppress(RatsError):
            return help_text(self.library, word) if word else ""
        return ""

    def definition(self, offset: int) -> Location | None:
        """Of the procedure or function there, or the start of the file that a SOURCE names."""
        for line, _ in _lines(self.source):
            named = _SOURCE.match(line.text)
            if named and line.offset <= offset <= line.offset + len(line.text):
                path = self._file(named[1])
                return Location(str(path.resolve()), 1, 1, "") if path else None
        if (found := self._word_at(offset)) is None:
            return None
        if own := self._own(found[0]):
            return own.place
        command = completion.command_of(self.library, found[0]) if found[0][0] == "@" else None
        if command is None:
            return None
        return Location(inspect.getfile(command.run), inspect.getsourcelines(command.run)[1], 1, "")
