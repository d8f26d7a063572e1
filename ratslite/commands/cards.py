"""Supplementary cards, as the instruction that reads them sees them."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any, Protocol, cast

from ratslite.commands.arguments import Argument
from ratslite.compiler.scope import Scope
from ratslite.errors import RatsError
from ratslite.syntax import tree
from ratslite.syntax.reader import Reader
from ratslite.values import types
from ratslite.values.conversion import as_integer, as_real
from ratslite.values.regressor_lists import decode_terms
from ratslite.values.series import Term
from ratslite.workspace.variables import Variable
from ratslite.workspace.workspace import Workspace

_WORD = re.compile(r"[^\W\d][\w%$]*")


class CardList:
    """The index and values of the latest LIST, over which CARDS repeats."""

    name = ""
    values: tuple[Any, ...] = ()


class Card:
    def __init__(self, card: tree.Card, scope: Scope) -> None:
        self.card = card
        self.scope = scope
        self.items = [Argument(item, scope) for item in card.items]
        self._terms: list[Term] | None = None

    def with_index(self, name: str, value: Any) -> "Card":
        """A copy in which the LIST's index has this value, however late the card is read."""
        index = Variable(name, None, self.scope.session.workspace)
        index.assign(value)
        return Card(self.card, replace(self.scope, locals=self.scope.locals | {name: index}))

    def terms(self) -> list[Term]:
        """The card in regression format. Do not change the list: it may be handed out again."""
        if self._terms is not None:
            return self._terms
        terms = [term for item in self.items for term in item.terms()]
        if all(item.is_fixed for item in self.items):
            self._terms = terms
        return terms

    def leading_terms(self, entries: int) -> list[Term]:
        """The first so many words of the card, where each brace and each TO counts as one."""
        return decode_terms(self.words()[: max(entries, 0)], self.scope.session.workspace.as_series)

    def words(self) -> list[Any]:
        return [word for item in self.items for word in item.words()]

    def values(self) -> list[Any]:
        return [value for item in self.items for value in item.values()]

    def reals(self) -> list[float]:
        return self._each(as_real)

    def integers(self) -> list[int]:
        return self._each(as_integer)

    def slots(self, count: int, what: str) -> list[Argument | None]:
        """Exactly `count` parameters, None where one is left out."""
        found = slots(self.items)
        if not found or found[0] is None or len(found) > count:
            raise self.error(f"this card takes: {what}")
        given = [None if item is None or item.omitted else item for item in found]
        return given + [None] * (count - len(found))

    def error(self, message: str, hint: str = "") -> RatsError:
        return RatsError(message, hint).at(self.card.location)

    def _each(self, convert: Callable[[Any], Any]) -> list[Any]:
        try:
            return [convert(value) for value in self.values()]
        except RatsError as error:
            raise error.at(self.card.location) from None


def slots(items: list[Argument]) -> list[Argument | None]:
    """One slot per parameter: * leaves one empty, and / two."""
    found: list[Argument | None] = []
    for item in items:
        found += [None] * (2 if str(item) == "/" else 1) if item.is_placeholder else [item]
    return found


def refuse_bare_cards(reader: Reader, scope: Scope) -> None:
    """Lines that only list series are cards without their #. They are taken, and so not run."""
    places = []
    while True:
        before, line = reader.pos, reader.read()
        names = set(_WORD.findall(line.text.upper())) - {"TO"} if line else set()
        variables = [scope.find(name) for name in names]
        is_list = all(one is not None and one.type == types.SERIES for one in variables)
        if line is None or not (line.head == "CONSTANT" or (line.head in names and is_list)):
            reader.pos = before
            break
        places.append(reader.source.locate(line.offset))
    if places:
        hint = "a card is a line that starts with #, right below the instruction"
        raise RatsError("this line needs a # in front", hint).at(places[0])


class Cards:
    """The cards of one call, in order. Without any of its own, it reads its caller's."""

    def __init__(self, owner: str, cards: list[Card], scope: Scope) -> None:
        self.owner = owner
        self._cards = cards
        self._source = cast(CardSource, scope.session)  # the compiler sees less of the session
        self._next = 0
        self._repeats = 0

    @property
    def remaining(self) -> bool:
        return self._next < len(self._cards)

    def take(self, what: str = "") -> Card:
        if self._next < len(self._cards):
            return self._advance()
        if not self._cards:
            for caller in reversed(self._source.caller_cards):
                if caller.remaining:
                    return caller._advance()
        if (typed := self._source.missing_card(self.owner, what)) is not None:
            self._cards = [*self._cards, typed]
            return self._advance()
        more = "another card" if self._cards else "a card"
        hint = "a card is a line that starts with #, right below the instruction"
        raise RatsError(f"{self.owner} needs {more}{f' with {what}' if what else ''}", hint)

    def refuse_rest(self) -> None:
        if self._next < len(self._cards) and not self._cards[self._next].card.repeated:
            hint = "to continue a long card, end its line with $"
            raise self._cards[self._next].error(f"{self.owner} does not read this card", hint)

    def _advance(self) -> Card:
        card = self._cards[self._next]
        if not card.card.repeated:
            self._next += 1
            return card
        listing = self._source.workspace.state(CardList)
        if not listing.values:
            raise card.error("CARDS needs a LIST before it", "write: list k = 1 to 3")
        value = listing.values[self._repeats]
        self._repeats = (self._repeats + 1) % len(listing.values)
        self._next += self._repeats == 0
        return card.with_index(listing.name, value)


class CardSource(Protocol):
    """The session, which has the cards that a statement lacks."""

    workspace: Workspace
    caller_cards: list[Cards]

    def missing_card(self, owner: str, what: str) -> Card | None: ...
