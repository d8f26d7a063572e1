"""Parses one statement with the Lark grammar, and words its failures."""

import re
import unicodedata
from collections.abc import Iterator

from lark import Token, UnexpectedCharacters, UnexpectedToken

from ratslite.errors import RatsError, RatsSyntaxError
from ratslite.syntax import tree
from ratslite.syntax.parser_cache import lark_parser
from ratslite.syntax.reader import Line, Reader
from ratslite.syntax.tokens import (
    BracketError,
    Shape,
    Spacer,
    made,
    shape_of,
    start_of,
    take_options,
)

# RATS wants the bracket to touch the name, but "data (format=csv)" can mean nothing else.
_SPACED_OPTIONS = re.compile(r"\s+\(\s*\w+\s*(,|=(?!=))")
_TAKES_NO_OPTIONS = (Shape.COMPUTATION, Shape.CONDITION, Shape.DO)
_OPENING_TOKEN = {
    Shape.COMPUTATION: "_EVALUATES",
    Shape.DECLARATION: "_DECLARES",
    Shape.OPTION: "_DECLARES",
    Shape.ALIAS: "_DECLARES",
}


def is_card(head: str) -> bool:
    return head == "#" or head[:3] == "CAR"


def parse_line(line: Line, reader: Reader) -> tree.Statement:
    """The statement on a line. The reader is put back if a second one follows a condition."""
    source = reader.source
    try:
        tokens = _tokens(line, reader)
        parser = lark_parser().parse_interactive()
        for token in tokens:
            parser.feed_token(token)
        statement: tree.Statement = parser.feed_token(
            made("$END", "", tokens[-1].end_pos or line.offset)
        )(source)
    except BracketError as error:
        raise RatsSyntaxError(error.message).at(source.locate(start_of(error.token))) from None
    except UnexpectedToken as error:
        raise _unexpected(error.token, line).at(source.locate(start_of(error.token))) from None
    except _StrayCharacterError as error:
        raise _stray(source.text[error.pos]).at(source.locate(error.pos)) from None
    return statement


class _StrayCharacterError(Exception):
    def __init__(self, pos: int) -> None:
        self.pos = pos


def _lex(line: Line, skip: int) -> Iterator[Token]:
    base = line.offset + skip
    parser = lark_parser().parse_interactive(line.text[skip:])
    try:
        for token in parser.lexer_thread.lex(parser.parser_state):
            token.start_pos += base
            token.end_pos += base
            yield token
    except UnexpectedCharacters as error:
        raise _StrayCharacterError(base + (error.pos_in_stream or 0)) from None


def _tokens(line: Line, reader: Reader) -> list[Token]:
    head, shape = line.head, shape_of(line.head)
    if len(head) == 1 and not head.isalpha() and head not in "#?:{}":
        hint = "data lines belong after INPUT or DATA(UNIT=INPUT); a card starts with #"
        error = RatsSyntaxError(f"a statement cannot start with {head}", hint)
        raise error.at(reader.source.locate(line.offset))
    kind = {Shape.DO: "DO", Shape.CONDITION: "CONDITIONAL"}.get(shape, "HEAD")
    tokens = [made("CARD" if is_card(head) else kind, head, line.offset)]
    used = len(head)
    if _has_options(line, shape):
        tokens += take_options(_lex(line, used))
        used = start_of(tokens[-1]) + 1 - line.offset
    if shape is Shape.RAW:
        rest = line.text[used:].strip()
        at = line.offset + len(line.text) - len(rest)
        return [*tokens, made("RAW", rest, at)] if rest else tokens
    if shape in _OPENING_TOKEN:
        tokens.append(made(_OPENING_TOKEN[shape], "", line.offset + used))
    spacer = Spacer(shape)
    tokens += spacer.space(list(_lex(line, used)))
    if spacer.rest is not None:
        reader.pos = start_of(spacer.rest)
    return tokens


def _has_options(line: Line, shape: Shape) -> bool:
    if shape in _TAKES_NO_OPTIONS or line.head == "?" or is_card(line.head):
        return False
    rest = line.text[len(line.head) :]
    if shape is Shape.RAW and line.head[:3] in ("END", "SOU", "OPE"):
        rest = rest.lstrip()
    return rest.startswith("(") or _SPACED_OPTIONS.match(rest) is not None


def _unexpected(token: Token, line: Line) -> RatsError:
    shape = shape_of(line.head)
    hint = ""
    if shape is Shape.DO:
        hint = "a loop starts like this: do i=1,10"
    elif token == "=" and not line.text[len(line.head) :].partition("=")[0].strip():
        name = line.head.lower()
        hint = f"write compute {name}=... for one value, or set {name} = ... for a series"
    elif token.type == "$END":
        hint = "to go on in the next line, end this one with $"
    elif token.type == "_TO" or (token.type == "NAME" and token.upper() == "TO"):
        hint = "TO belongs in lists, such as the cards of a regression"
    elif token.type in ("NAME", "INTEGER", "REAL", "STRING"):
        hint = "an operator or a comma may be missing before it"
    if token.type == "$END":
        return RatsSyntaxError("the statement ends too early", hint)
    return RatsSyntaxError(f"{str(token)[:40] or 'this item'} was not expected here", hint)


def _stray(char: str) -> RatsError:
    if char in "\"'“”„‘’":
        return RatsSyntaxError(f"the string that opens with {char} is never closed")
    name = unicodedata.name(char, "control character").lower()
    shown = f"{char} " if char.isprintable() else ""
    hint = "" if char.isascii() else "text pasted from a PDF often holds such signs: retype it"
    return RatsSyntaxError(
        f"the character {shown}({name}, U+{ord(char):04X}) is out of place", hint
    )
