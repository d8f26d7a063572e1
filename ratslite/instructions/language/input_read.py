"""INPUT, READ and FIXED: values from lines of text."""

import re
from typing import Any

from ratslite.commands.arguments import Argument
from ratslite.commands.declaration import Items, Word, instruction
from ratslite.data.formats.unlabelled import Records, is_data_line
from ratslite.data.tables.number_cells import to_number
from ratslite.errors import DataError, RatsError
from ratslite.instructions.data.file_options import Format
from ratslite.instructions.language.compute_declare import declared_name, local
from ratslite.instructions.language.procedure_tools import capacity, fill, innermost
from ratslite.session.lines import Lines
from ratslite.session.session import Session
from ratslite.syntax import tree
from ratslite.values import conversion, types

_WORDS = re.compile(r""""([^"]*)"|'([^']*)'|([^\s,]+)""")


def _words(line: str) -> list[str]:
    return ["".join(parts) for parts in _WORDS.findall(line)]


def _value(word: str, type_: types.Type, lines: Lines) -> Any:
    if type_ in types.TEXTS:
        return word
    if (number := to_number(word)) is None:
        raise DataError(
            f'"{word[:30]}" in {lines.name} is not a number', "are there too few values?"
        )
    return number


def _read(
    session: Session,
    variables: list[Argument],
    lines: Lines,
    format: str | None = None,
    varying: bool = False,
) -> None:
    values: list[Any] = []
    kinds = []
    for variable in variables:
        if variable.is_new:
            raise variable.error(f"{variable} must be declared before it is read into")
    for variable in variables if varying else innermost(variables):
        type_ = variable.type or types.REAL
        kinds += [type_.holds if type_.is_array else type_] * (1 if varying else capacity(variable))
    if varying:
        if len(variables) != 1:
            raise RatsError("VARYING reads into one VECTOR")
        while (line := lines.peek()) is not None and not (
            lines.is_program and values and not (line.strip() and is_data_line(line))
        ):
            values += [_value(word, kinds[0], lines) for word in _words(lines.take() or "")]
        variables[0].assign(conversion.objects(values, (len(values),)))
        return
    if format and format.startswith("("):
        values = (
            Records(lines, format, session.warn, lambda line: True)
            .table(1, len(kinds), True)[:, 0]
            .tolist()
        )
    while len(values) < len(kinds) and (line := lines.take()) is not None:
        words, rest = _words(line), kinds[len(values) :]
        # A STRING takes a whole line, where a LABEL takes a word.
        if rest[0] == types.STRING and words and line.strip()[0] not in "\"'":
            words = [line.strip()]
        values += [_value(word, kind, lines) for word, kind in zip(words, rest, strict=False)]
        if len(words) > len(rest):
            session.warn(
                f"{lines.name}: a line has more values than are read; the rest are dropped"
            )
    fill(variables, values, DataError)


@instruction("input", "declare vector w(3)\ninput w\n0.2 0.3 0.5")
def input_(
    session: Session,
    variables: Items,
    *,
    unit: Word = "INPUT",
    format: Format | None = None,
    varying: bool = False,
) -> None:
    """Read variables and arrays, row by row, from the lines that follow in the program."""
    _read(session, variables, session.units.lines(unit), format, varying)


@instruction("read", "declare vector w(3)\nread(unit=input) w\n0.2 0.3 0.5")
def read(
    session: Session,
    variables: Items,
    *,
    unit: Word = "DATA",
    format: Format | None = None,
    varying: bool = False,
) -> None:
    """Read variables and arrays, row by row, from a text file."""
    if format and format not in ("free", "prn", "csv", "cdf", "tdf") and not format.startswith("("):
        raise DataError(f"READ takes text files, not {format.upper()}", "use DATA and MAKE")
    _read(session, variables, session.units.lines(unit), format, varying)


@instruction("fixed", "fixed vector w(2)\n0.25 0.75")
def fixed(session: Session, statement: tree.Instruction, type_and_names: Items) -> None:
    """Declare arrays, and fill them with the numbers on the lines that follow."""
    local.run(session, statement, type_and_names)
    lines = Lines.of("the program", "\n".join(statement.data))
    _read(session, [declared_name(item) for item in type_and_names], lines)
