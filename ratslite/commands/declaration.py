"""Declares instructions and Python procedures.

A command is a function, and its signature is the whole declaration. After the session come
the parameters and cards, in order; keyword-only parameters are the options. An annotation says
how each is read, and the docstring is the help. A dataclass as annotation is a shared group
of options.
"""

import dataclasses
import inspect
import textwrap
import types as python_types
import typing
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Literal, NamedTuple, get_args, get_origin

from ratslite.base.array_types import Floats
from ratslite.base.lazy import lazy
from ratslite.commands.arguments import Argument
from ratslite.commands.cards import Card, Cards
from ratslite.compiler.formulas import Formula
from ratslite.errors import UnknownNameError, nearest
from ratslite.syntax import tree
from ratslite.values import types
from ratslite.values.conversion import as_integer, as_real, as_text
from ratslite.values.series import Series, Term
from ratslite.workspace.spans import Span

REQUIRED = inspect.Parameter.empty
VAR_EXAMPLE = (  # which starts the examples that need a VAR
    "system(model=var)\nvariables y x\nlags 1 to 2\ndet constant\nend(system)\nestimate(noprint)\n"
)


class Reads(NamedTuple):
    """How an annotated parameter is read, and what the help calls it."""

    noun: str
    read: Callable[[Any], Any]
    source: Literal["item", "span", "rest", "card", "cards", "formula", "statement"] = "item"
    choices: tuple[str, ...] = ()  # where only these words will do


def _each(convert: Callable[[Any], Any]) -> Callable[[Argument], list[Any]]:
    return lambda item: item.converted(lambda _: [convert(value) for value in item.values()])


def _terms(items: list[Argument]) -> list[Term]:
    return [term for item in items for term in item.terms()]


def _series(items: list[Argument]) -> list[Series]:
    for item in items:
        if isinstance(item.node, tree.Lag):
            raise item.error("this list takes series without lags", "make the lag with SET first")
    return [term.series for term in _terms(items)]


def _regressors(card: Card) -> list[Term]:
    terms = card.terms()
    if not terms:
        raise card.error("this card lists no series")
    return terms


def _series_on(card: Card) -> list[Series]:
    terms = _regressors(card)
    if any(term.lag or term.is_constant for term in terms):
        raise card.error("this card takes series, with no lags and no CONSTANT")
    return [term.series for term in terms]


def _function(item: Argument) -> Callable[..., Any]:
    routine = item.typed(types.Type("FUNCTION"))
    names, location = routine.parameter_names, item.scope.source.locate(item.node.pos)

    def call(*values: Any) -> Any:
        if len(values) != len(names):
            raise item.error(f"{routine.name} must take {len(values)} arguments, not {len(names)}")
        return routine.run(dict(zip(names, values, strict=True)), {}, location)

    return call


def unchanged(thing: Any) -> Any:
    return thing


NewSeries = Annotated[Series, Reads("new series", Argument.new_series)]
Output = Annotated[Argument, Reads("variable to set", unchanged)]
Word = Annotated[str, Reads("word", Argument.word)]
Matrix = Annotated[Floats, Reads("matrix", Argument.matrix)]
Vector = Annotated[Floats, Reads("vector", Argument.vector)]
Labels = Annotated[list[str], Reads("strings", _each(as_text))]
Integers = Annotated[list[int], Reads("integers", _each(as_integer))]
Reals = Annotated[list[float], Reads("numbers", _each(as_real))]
Items = Annotated[list[Argument], Reads("list", unchanged, "rest")]
SeriesList = Annotated[list[Series], Reads("series", _series, "rest")]
TermList = Annotated[list[Term], Reads("regressors", _terms, "rest")]
Regressors = Annotated[list[Term], Reads("regressors", _regressors, "card")]
SeriesCard = Annotated[list[Series], Reads("series", _series_on, "card")]
SeriesArray = Annotated[list[Series], Reads("vector of series", lambda item: _series([item]))]
Function = Annotated[Callable[..., Any], Reads("function", _function)]
Body = Annotated[Argument, Reads("formula", unchanged, "formula")]

_READS = {
    int: Reads("integer", Argument.integer),
    float: Reads("number", Argument.real),
    str: Reads("text", Argument.text),
    bool: Reads("switch", Argument.switch),
    Series: Reads("series", Argument.series),
    Formula: Reads("series or formula", Argument.formula),
    Argument: Reads("value", unchanged),
    Span: Reads("range", Argument.entry, "span"),
    Card: Reads("values", unchanged, "card"),
    Cards: Reads("cards", unchanged, "cards"),
    tree.Instruction: Reads("", unchanged, "statement"),
}


def abbreviated(word: str, known: Sequence[str]) -> str | None:
    """The name that a word stands for. As in RATS, three letters are enough."""
    word = word.upper()
    if word in known:
        return word
    alike = [name for name in known if len(word) >= 3 and name[:3] == word[:3]]
    return next((name for name in alike if name.startswith(word)), alike[0] if alike else None)


def choose(item: Argument, choices: Sequence[str]) -> int:
    """The position, from 1, of the keyword that the item names or numbers. 0 is no choice."""
    names = [choice.upper() for choice in choices]
    # A procedure passes its own choice on in a local, but no local series can be meant.
    is_passed_on = item.local is not None and item.local.type in (types.INTEGER, *types.TEXTS)
    word = None if is_passed_on else item.name
    if word is None or (not abbreviated(word, names) and item.scope.find(word)):
        value = item.value()
        if isinstance(value, int) and str(value) not in names and 0 <= value <= len(names):
            return value
        word = str(value)
    if (found := abbreviated(word, names)) is None:
        error = UnknownNameError(f"{word} is not a choice here", nearest_choice(word, names))
        raise item.scope.place(error, item.node)
    return names.index(found) + 1


def nearest_choice(word: str, names: Sequence[str]) -> str:
    return nearest(word, names) or f"the choices are {', '.join(names)}"


def _reads(annotation: Any) -> Reads:
    origin, parts = get_origin(annotation), get_args(annotation)
    if origin in (typing.Union, python_types.UnionType):
        return _reads(next(part for part in parts if part is not type(None)))
    if origin is Annotated:
        declared: Reads = parts[1]
        return declared
    if origin is Literal:
        return Reads(
            "/".join(parts), lambda item: (None, *parts)[choose(item, parts)], choices=parts
        )
    if annotation in _READS:
        return _READS[annotation]
    type_: types.Type | None = getattr(annotation, "rats_type", None)
    if type_ is None:
        raise TypeError(f"a command cannot take a parameter annotated {annotation!r}")
    return Reads(type_.kind.lower(), lambda item: item.typed(type_))


class Field(NamedTuple):
    """A parameter, card or option. `keyword` is its name in Python; `group` holds it, if any."""

    name: str
    keyword: str
    reads: Reads
    default: Any
    group: str = ""

    @property
    def is_switch(self) -> bool:
        return self.reads.noun == "switch"


def _field(keyword: str, annotation: Any, default: Any, group: str = "") -> Field:
    return Field(keyword.strip("_").upper(), keyword, _reads(annotation), default, group)


@dataclass
class Command:
    name: str
    run: Callable[..., Any]
    example: str = ""
    aliases: tuple[str, ...] = ()
    cosmetic: tuple[str, ...] = ()  # options that change no result: accepted with a warning
    unbuilt: tuple[str, ...] = ()  # real options that ratslite lacks
    extensions: tuple[str, ...] = ()  # options that RATS lacks
    essential: tuple[str, ...] | None = None  # if given, no other option can stop a program
    topics: tuple[str, ...] = ()  # under which `help` lists it
    own_range: str = ""  # how it departs from the rule in spans.py

    @lazy
    def _declared(self) -> list[inspect.Parameter]:
        return list(inspect.signature(self.run, eval_str=True).parameters.values())[1:]

    @lazy
    def parameters(self) -> list[Field]:
        given = [p for p in self._declared if not self._is_option(p)]
        return [_field(p.name, p.annotation, p.default) for p in given]

    def _is_option(self, parameter: inspect.Parameter) -> bool:
        """Cards may stand among the keywords, so that they can follow optional parameters."""
        if parameter.kind is not parameter.KEYWORD_ONLY:
            return False
        return parameter.name in self.groups or _reads(parameter.annotation).source not in (
            "card",
            "cards",
        )

    @lazy
    def groups(self) -> dict[str, Any]:
        keywords = [p for p in self._declared if p.kind is p.KEYWORD_ONLY]
        return {p.name: p.annotation for p in keywords if dataclasses.is_dataclass(p.annotation)}

    @lazy
    def options(self) -> dict[str, Field]:
        fields = []
        for p in self._declared:
            if p.name in self.groups:
                members = dataclasses.fields(p.annotation)
                fields += [_field(m.name, m.type, m.default, p.name) for m in members]
            elif self._is_option(p):
                fields.append(_field(p.name, p.annotation, p.default))
        return {field.name: field for field in fields}

    @property
    def folder(self) -> str:
        """The topic that it is filed under; none for a user's own procedure."""
        parts = self.run.__module__.split(".")
        return parts[2] if parts[0] == "ratslite" and len(parts) > 3 else ""

    def forgives(self, option: str) -> bool:
        """Whether the option only decides how something looks, so that a fault is a warning."""
        return self.essential is not None and option not in self.essential

    @property
    def description(self) -> str:
        paragraphs = inspect.cleandoc(self.run.__doc__ or ""), textwrap.fill(self.own_range, 96)
        return "\n\n".join(filter(None, paragraphs))

    @property
    def summary(self) -> str:
        return " ".join(self.description.partition("\n\n")[0].split())

    @property
    def usage(self) -> str:
        line = self.name.lower() + ("(options)" if self.options else "")
        cards = ""
        for field in self.parameters:
            word = field.name.lower().replace("_", " ")
            if field.reads.source in ("card", "cards"):
                cards += f"\n# {word}"
            elif field.reads.source != "statement":
                forms = {"span": "start end", "formula": f"= {word}", "rest": f"{word}..."}
                line += " " + forms.get(field.reads.source, word)
        return line + cards


def instruction(
    name: str,
    example: str,
    *,
    aliases: str = "",
    cosmetic: str = "",
    unbuilt: str = "",
    extensions: str = "",
    essential: str | None = None,
    own_range: str = "",
    topics: str = "",
) -> Callable[[Callable[..., Any]], Command]:
    """Declare an instruction. Its lists are names separated by blanks, and `topics` by commas."""
    lists = {"aliases": aliases, "cosmetic": cosmetic, "unbuilt": unbuilt, "extensions": extensions}
    if essential is not None:
        lists["essential"] = essential
    names: dict[str, Any] = {kind: tuple(words.upper().split()) for kind, words in lists.items()}
    names["topics"] = tuple(filter(None, map(str.strip, topics.split(","))))
    return lambda run: Command(name.upper(), run, example, own_range=own_range, **names)


def procedure(example: str = "", **lists: str) -> Callable[[Callable[..., Any]], Command]:
    """Declare a procedure, which programs call as @ and the function's name."""
    return lambda run: instruction(f"@{run.__name__}", example, **lists)(run)
