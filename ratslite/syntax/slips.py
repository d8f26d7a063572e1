"""Code that is legal, and surely not what its writer meant."""

from collections.abc import Callable, Iterator
from itertools import pairwise

from ratslite.errors import Location
from ratslite.syntax import habits, tree
from ratslite.syntax.spelling import spells
from ratslite.syntax.tree import Node

Spellings = Callable[[str], tuple[str, ...]]  # of the instruction that a word runs, if any
Finding = tuple[Node, str]
_LOGICAL = (".and.", ".or.", ".not.")
_ARITHMETIC = ("+", "-", "*", "/", "^")
_ORDERINGS = ("<", ">", "<=", ">=")
_ON_NUMBERS = ("LOG", "EXP", "SQRT", "ABS", "SIN", "COS", "TAN", "%MAX", "%MIN", "%VALID", "%IF")


def slips_in(statement: tree.Statement, spellings_of: Spellings) -> Iterator[tuple[str, Location]]:
    """Those that the text alone shows."""
    text = statement.source.text
    for node in statement.walk():
        found: list[Finding] = []
        if isinstance(node, tree.Instruction):
            found += _look_alike(node, spellings_of)
            if node.key == "COM":
                found += _decimal_commas(node.items, text, gives_value=False)
            elif node.key == "LIS" and "=" not in node.location.text:
                found.append((node, "LIST only serves CARDS; PRINT shows series"))
            elif node.key == "SET" and node.formula is not None:
                found += _assignments_as_values(node.formula)
        elif isinstance(node, tree.Group):
            found += _decimal_commas(node.steps, text, gives_value=True)
        elif _is_ordering(node) and _is_ordering(getattr(node, "left", node)):
            found.append((node, f"{node} compares a 0 or 1 with the last; write a<x.and.x<b"))
        elif (condition := _condition_of(node)) is not None:
            found += _assignments_as_conditions(condition)
        for part, message in found:
            yield message, statement.source.locate(_start(part))


def _start(node: Node) -> int:
    return node.pos if isinstance(node, tree.Statement) else min(part.pos for part in node.walk())


def _look_alike(statement: tree.Instruction, spellings_of: Spellings) -> Iterator[Finding]:
    word = statement.name
    if len(word) <= 3 or not word[0].isalpha() or statement.key in ("END", "EXE"):
        return
    names = spellings_of(word)
    if names and not any(spells(word, name) for name in names):
        hint = f"; {habits.INSTRUCTIONS[word]}" if word in habits.INSTRUCTIONS else ""
        yield statement, f"{word} is read as {names[0]}, because only three letters count{hint}"


def _is_ordering(node: Node) -> bool:
    return isinstance(node, tree.Binary) and node.operator in _ORDERINGS


def _holds(node: Node, kind: type[Node]) -> bool:
    return any(isinstance(part, kind) for part in node.walk())


def _decimal_commas(steps: list[Node], text: str, gives_value: bool) -> Iterator[Finding]:
    """A comma separates expressions, and the value is that of the last."""
    for before, after in pairwise(steps):
        at = _start(after)
        is_in_number = text[at - 2 : at + 1].replace(",", "", 1).isdecimal() and text[at - 1] == ","
        advice = "; a decimal is written with a point, as in 0.5" if is_in_number else ""
        is_idle = not _holds(before, tree.Assign) and (
            is_in_number or not _holds(before, tree.Call)
        )
        if gives_value and is_idle:
            yield before, f"{before} is thrown away, because a comma separates expressions{advice}"
        elif not gives_value and is_in_number and not _holds(after, tree.Assign):
            yield after, f"{after} is thrown away, because a comma separates expressions{advice}"


def _condition_of(node: Node) -> Node | None:
    match node:
        case tree.Conditional(condition=condition):
            return condition
        case tree.Option(name=name, value=value) if name[:3] in ("SMP", "SHA"):
            return value
        case tree.Call(target=tree.Name(name="%IF"), arguments=[first, *_]):
            return first
    return None


def _operands(node: Node, operators: tuple[str, ...]) -> Iterator[Node]:
    """What these operators, and brackets, join into the node's value."""
    waiting = [node]
    while waiting:
        match waiting.pop():
            case tree.Group(steps=steps):
                waiting.append(steps[-1])
            case tree.Binary(operator=operator, left=left, right=right) if operator in operators:
                waiting += [right, left]
            case tree.Prefix(operator=operator, operand=operand) if operator in operators:
                waiting.append(operand)
            case other:
                yield other


def _comparison_meant(node: tree.Assign) -> Finding:
    return (
        node,
        f"{node} gives {node.target} that value; to compare, write {node.target}=={node.value}",
    )


def _assignments_as_conditions(condition: Node) -> Iterator[Finding]:
    for part in _operands(condition, _LOGICAL):
        if isinstance(part, tree.Assign) and not _holds(part.value, tree.Call):
            yield _comparison_meant(part)


def _assignments_as_values(formula: Node) -> Iterator[Finding]:
    """A formula may keep a running total, but has no reason to keep a constant or a name."""
    for part in _operands(formula, (*_LOGICAL, *_ARITHMETIC)):
        if not isinstance(part, tree.Assign):
            continue
        value = next(_operands(part.value, _LOGICAL))  # as in iq=100.and.x>1
        value = value.operand if isinstance(value, tree.Prefix) else value
        is_whole = part is formula or (isinstance(formula, tree.Group) and formula.steps == [part])
        if isinstance(value, tree.Constant | tree.Date) or (
            is_whole and isinstance(value, tree.Name)
        ):
            yield _comparison_meant(part)


def series_numbers_in(formula: Node, names_series: Callable[[str], bool]) -> Iterator[Finding]:
    """Where a formula computes with an INTEGER that stands for a series."""
    for part in _operands(formula, (*_ARITHMETIC, *_ORDERINGS)):
        if isinstance(part, tree.Call) and str(part.target) in _ON_NUMBERS:
            for argument in part.arguments:
                yield from series_numbers_in(argument, names_series)
        elif isinstance(part, tree.Name) and names_series(part.name):
            values = f"{part.name.lower()}{{0}}"
            yield part, f"{part} is the number of a series here; {values} gives the series' values"


def lag_meant(element: tree.Call) -> str | None:
    """For a series' element at a negative entry, which is how EViews writes a lag."""
    match element.arguments:
        case [tree.Prefix(operator="-", operand=tree.Constant(value=lag))]:
            written = f"{element.target}{{{lag}}}".lower()
            return f"{element} is entry -{lag}, which does not exist; the lag is written {written}"
    return None
