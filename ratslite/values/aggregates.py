"""HASH and LIST: the collections that grow as a program adds to them."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ratslite.base import limits
from ratslite.errors import RatsError, counted
from ratslite.values.types import Type


def _check_room(count: int) -> None:
    if count >= limits.OBJECT_ELEMENTS:
        raise RatsError(f"a HASH or LIST holds at most {limits.OBJECT_ELEMENTS:,} elements")


class Hash:
    """Elements by name, in the order they were added. As in RATS, a key's case is ignored."""

    def __init__(self, type_: Type) -> None:
        self.rats_type = type_
        self._entries: dict[str, tuple[str, Any]] = {}

    def __contains__(self, key: str) -> bool:
        return key.casefold() in self._entries

    def __getitem__(self, key: str) -> Any:
        return self._entries[key.casefold()][1]

    def __setitem__(self, key: str, item: Any) -> None:
        if key not in self:
            _check_room(len(self._entries))
        spelling = self._entries.get(key.casefold(), (key,))[0]
        self._entries[key.casefold()] = spelling, item

    @property
    def pairs(self) -> list[tuple[str, Any]]:
        return list(self._entries.values())

    @property
    def items(self) -> list[Any]:
        return [item for _, item in self._entries.values()]


class List:
    """Elements numbered from 1, to which + adds one."""

    def __init__(self, type_: Type, items: Iterable[Any] = ()) -> None:
        self.rats_type = type_
        self.items = list(items)

    def append(self, item: Any) -> None:
        _check_room(len(self.items))
        self.items.append(item)

    def position(self, number: int, name: str) -> int:
        if not 1 <= number <= len(self.items):
            length = counted(len(self.items), "element")
            hint = f"add one with: compute {name.lower()}={name.lower()}+value"
            raise RatsError(f"{name}({number}) is out of range: {name} has {length}", hint)
        return number - 1


def members_of(value: Any) -> Iterable[Any]:
    """The objects in an array or collection; else the value itself."""
    if isinstance(value, Hash | List):
        return value.items
    return value.flat if isinstance(value, np.ndarray) and value.dtype == object else [value]
