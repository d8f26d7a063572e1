"""Finds a program's faults without running it or opening any other file."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from ratslite.commands.binding import match_option, resolve_option, unknown_option
from ratslite.commands.declaration import Command, Field, abbreviated, nearest_choice
from ratslite.commands.library import BLOCK_WORDS, Library
from ratslite.compiler.calls import SPECIAL_FORMS
from ratslite.driver.outcome import Notice
from ratslite.errors import RatsError, UnknownNameError, UnsupportedError, nearest
from ratslite.help.completion import OptionForm, declared_options
from ratslite.session.paths import find_file
from ratslite.syntax import tree
from ratslite.syntax.blocks import Program
from ratslite.syntax.habits import explained
from ratslite.syntax.slips import slips_in
from ratslite.syntax.source import Source
from ratslite.values.types import named_type
from ratslite.workspace.result_variables import RESULT_TYPES


class Checker:
    """A mistake is an error. What real RATS may have and ratslite lacks is an UnsupportedError.

    `options_elsewhere` gives those of an @NAME in another file, if the caller has read that.
    """

    def __init__(
        self,
        source: Source,
        library: Library,
        paths: Sequence[Path] = (),
        options_elsewhere: Callable[[str], list[OptionForm] | None] = lambda name: None,
    ) -> None:
        self.source, self.library, self.options_elsewhere = source, library, options_elsewhere
        self.folders = [*([source.path.parent] if source.path else []), Path(), *paths]
        self.own_names: set[str] = set()
        self.own_options: dict[str, list[str]] = {}  # by @NAME, of the procedures defined here
        self.possible_variables: set[str] = set()
        self.sources_files = False
        self.warnings: list[Notice] = []

    def problems(self) -> list[RatsError]:
        program, statements, found = Program(self.source), [], []
        while True:
            statement = program.next(strict=False)
            found += program.errors
            if statement is None and not program.errors:
                break
            if statement is not None:
                statements.append(statement)
                self._skip_data(program, statement)
        whole = tree.Block(0, self.source, statements)
        self.warnings = [Notice(*slip) for slip in slips_in(whole, self.library.spellings_of)]
        self.possible_variables = _possible_variables(whole)
        for node in whole.walk():
            self.own_names.update(_names_made(node))
            if isinstance(node, tree.Definition):
                names = (option.name for option in declared_options(node.walk()))
                self.own_options.setdefault(f"@{node.name}", []).extend(names)
            self.sources_files |= isinstance(node, tree.Instruction) and node.key == "SOU"
        for node in whole.walk():
            found += self._examine(node)
        return sorted(found, key=_position)

    def _skip_data(self, program: Program, statement: tree.Statement) -> None:
        """Lines after an instruction that reads them are data, up to the next statement."""
        if not any(map(_reads_program, statement.walk())):
            return
        reader, first = program.reader, True
        while (line := reader.peek_raw()) is not None and (first or not self._is_statement(line)):
            first = first and not line.strip()
            reader.read_raw()

    def _is_statement(self, line: str) -> bool:
        head = Program(Source(line)).reader.peek()
        if head[:1] in ("@", "?", "{", ":") or head[:3] in [word[:3] for word in BLOCK_WORDS]:
            return True
        with suppress(UnknownNameError), suppress(UnsupportedError):
            self.library.instruction(head or "-")
            return True
        return line.lstrip().startswith("/*")

    def _examine(self, node: tree.Node) -> Iterator[RatsError]:
        try:
            if isinstance(node, tree.Instruction) and node.name:
                yield from self._instruction(node)
            elif isinstance(node, tree.TypeName) and node.name[:3] not in ("SWI", "CHO"):
                self._type(node)
            elif isinstance(node, tree.Call) and isinstance(node.target, tree.Name):
                name = node.target.name
                known = name in self.own_names or name in RESULT_TYPES or name in SPECIAL_FORMS
                if (
                    name[0] == "%"
                    and name[1:2] != "%"
                    and not known
                    and not self.library.function(name)
                ):
                    raise UnsupportedError(f"ratslite has no function {name}")
        except RatsError as error:
            yield explained(error.at(self.source.locate(node.pos)))

    def _type(self, node: tree.TypeName) -> None:
        if node.name in self.own_names:
            return
        try:
            named_type(tree.TypeName(node.pos, node.name, None), {})
        except UnknownNameError:
            if not self.sources_files:
                raise
            message = f"{node.name} is no built-in type: it needs a NEWTYPE in a sourced file"
            raise UnsupportedError(message) from None

    def _options_in_rats(self, name: str) -> list[str] | None:
        """None unless it is a procedure written in RATS whose text is known."""
        if name in self.own_options or not name.startswith("@"):
            return self.own_options.get(name)
        found = self.options_elsewhere(name)
        return None if found is None else [option.name for option in found]

    def _procedure(self, name: str) -> Command | None:
        """None for one of the user's."""
        file = f"{name.lower()}.src"
        if name in self.own_names or find_file(file, self.folders, lambda _: None):
            return None
        if (command := self.library.procedure(name)) is not None:
            return command
        known = [*(own[1:] for own in self.own_options), *self.library.procedure_names()]
        need = "a sourced file that defines it, or " * self.sources_files + f"the file {file}"
        raise UnsupportedError(f"@{name} is not built in: it needs {need}", nearest(name, known))

    def _instruction(self, node: tree.Instruction) -> Iterator[RatsError]:
        command: Command | None = None
        if (names := self._options_in_rats(node.name)) is not None:
            for option in node.options:
                if match_option(option, names) is None:
                    yield unknown_option(node.name, option, names).at(
                        self.source.locate(option.pos)
                    )
        elif node.name.startswith("@"):
            command = self._procedure(node.name[1:])
        elif node.key not in ("EXE", "ELS", "}", "DOF", "PRO", "FUN"):
            command = self.library.instruction(node.name)
        for option in node.options:
            try:
                if command is not None and not command.forgives(option.name):
                    self._choice(command, resolve_option(command, option)[0], option.value)
            except RatsError as error:
                # RATS has many options that ratslite has never heard of.
                lacking = UnsupportedError(
                    error.message.replace(" has no ", " in ratslite has no "), error.hint
                )
                yield lacking.at(self.source.locate(option.pos))

    def _choice(self, command: Command, field: Field | None, value: tree.Node | None) -> None:
        """A variable may hold the choice, so only a word that can be none is judged."""
        if field is None or command.forgives(field.name) or not isinstance(value, tree.Name):
            return
        word, choices = value.name, [choice.upper() for choice in field.reads.choices]
        may_be_variable = self.sources_files or word in self.possible_variables or word[0] == "%"
        if choices and not may_be_variable and not abbreviated(word, choices):
            raise UnknownNameError(
                f"{command.name} has no choice {word} for {field.name}",
                nearest_choice(word, choices),
            )


def _possible_variables(program: tree.Block) -> set[str]:
    """The names that stand anywhere but as an option's whole value."""
    nodes = list(program.walk())
    statements = (node for node in nodes if isinstance(node, tree.Instruction))
    values = {id(option.value) for node in statements for option in node.options}
    names = {node.name for node in nodes if isinstance(node, tree.Name) and id(node) not in values}
    return names.union(*(node.parameters for node in nodes if isinstance(node, tree.Definition)))


def _position(error: RatsError) -> tuple[int, int]:
    return (error.location.line, error.location.column) if error.location else (0, 0)


def _reads_program(node: tree.Node) -> bool:
    if not isinstance(node, tree.Instruction):
        return False
    options = {option.name[:3]: str(option.value) for option in node.options}
    unit = options.get("UNI", "INPUT" if node.key == "INP" else "")
    return (node.key in ("INP", "REA", "DAT") and unit[:3] == "INP") or (
        node.key == "COP" and "HEA" in options
    )


def _names_made(node: tree.Node) -> list[str]:
    if isinstance(node, tree.Definition):
        return [node.name]
    made = [node.target] if isinstance(node, tree.Assign) else []
    if isinstance(node, tree.Instruction) and (node.type or node.formula):
        made = node.items
    return [part.name for item in made for part in item.walk() if isinstance(part, tree.Name)]
