"""Finds declarations in a package, with no list of its modules and without loading them all."""

import os
from collections.abc import Callable, Iterator
from importlib import import_module
from types import ModuleType
from typing import Any

from ratslite.base.lazy import lazy
from ratslite.base.packages import folder_of


def declared_in(module: ModuleType, kind: type) -> Iterator[Any]:
    """A module may hold a declaration under a name of its own, or several in a tuple."""
    for thing in list(vars(module).values()):
        for one in thing if type(thing) is tuple else [thing]:
            if type(one) is kind:
                yield one


def modules_under(package: str) -> dict[str, str]:
    """Each module or package in the package and in its topics, with the file that starts it."""

    def children(name: str, folder: str) -> Iterator[tuple[str, os.DirEntry[str]]]:
        for entry in sorted(os.scandir(folder), key=lambda entry: entry.name):
            stem, ending = os.path.splitext(entry.name)
            if stem[0] not in "_." and (ending == ".py" or entry.is_dir()):
                yield f"{name}.{stem}", entry

    found = {}
    for topic, entry in children(package, folder_of(package)):
        members = children(topic, entry.path) if entry.is_dir() else [(topic, entry)]
        for name, member in members:
            found[name] = (
                os.path.join(member.path, "__init__.py") if member.is_dir() else member.path
            )
    return {name: file for name, file in found.items() if os.path.isfile(file)}


class Family:
    """The declarations of one kind in a package. A name counts up to `key_length` letters.

    Reading a module's text costs a hundredth of loading it. So the modules load in the order of
    `clues`: pieces of text that probably stand beside a name's declaration, the surest first.
    The clues only save time. If they fail, the other modules load too.
    """

    def __init__(
        self, package: str, kind: type, key_length: int | None, clues: Callable[[str], list[str]]
    ) -> None:
        self._package, self._kind, self._key_length, self._clues = package, kind, key_length, clues
        self._found: dict[str, Any] = {}

    @lazy
    def _unloaded(self) -> dict[str, bytes]:
        texts = {}
        for name, path in modules_under(self._package).items():
            with open(path, "rb") as file:
                texts[name] = file.read()
        return texts

    def find(self, name: str) -> Any:
        key = name[: self._key_length]
        if key in self._found or not self._unloaded:
            return self._found.get(key)
        for clue in [*self._clues(key.lower()), ""]:
            for module in [name for name, text in self._unloaded.items() if clue.encode() in text]:
                self._load(module)
                if key in self._found:
                    return self._found[key]
        return None

    def every(self) -> list[Any]:
        for module in list(self._unloaded):
            self._load(module)
        unique = {declared.name: declared for declared in self._found.values()}
        return [unique[name] for name in sorted(unique)]

    def _load(self, module: str) -> None:
        for declared in declared_in(import_module(module), self._kind):
            for spelling in (declared.name, *getattr(declared, "aliases", ())):
                taken = self._found.setdefault(spelling[: self._key_length], declared)
                if taken is not declared:
                    raise TypeError(f"{spelling}, in {module}, cannot be told from {taken.name}")
        del self._unloaded[module]
