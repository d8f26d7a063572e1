"""Finds the files that programs name, often with another computer's paths."""

import os
import re
from collections.abc import Callable, Iterable
from pathlib import Path

from ratslite.errors import DataError, nearest

_FOREIGN_ROOT = re.compile(r"[A-Za-z]:|~?/")


def _parts(name: str) -> list[str]:
    return [part for part in name.replace("\\", "/").split("/") if part not in ("", ".")]


def _entries(folder: Path) -> list[str]:
    try:
        return sorted(os.listdir(folder))
    except (OSError, ValueError):
        return []


def _ignoring_case(folder: Path, parts: list[str]) -> Path | None:
    for part in parts:
        if not os.path.exists(folder / part):
            part = next((name for name in _entries(folder) if name.lower() == part.lower()), "")
            if not part:
                return None
        folder /= part
    return folder if os.path.isfile(folder) else None


def find_file(name: str, folders: Iterable[Path], warn: Callable[[str], None]) -> Path | None:
    """The named file in the first folder that has it; else under ever shorter tails of its path."""
    places, parts = list(dict.fromkeys(folders)), _parts(name)
    if os.path.isfile(expanded := os.path.expanduser(name)) and os.path.isabs(expanded):
        return Path(expanded)
    if name.startswith("/") and (found := _ignoring_case(Path("/"), parts)):
        return found
    rooted = _FOREIGN_ROOT.match(name.replace("\\", "/")) is not None
    if rooted and parts:
        parts[0] = parts[0][2:] if parts[0][1:2] == ":" else parts[0]
        parts = [part for part in parts if part]
    for skipped in range(len(parts)):
        for folder in places:
            if found := _ignoring_case(folder, parts[skipped:]):
                if skipped or rooted:
                    warn(f"{name} is not on this computer; using {found}")
                return found
    return None


def not_found(name: str, folders: Iterable[Path]) -> DataError:
    places = list(dict.fromkeys(folders))
    close = nearest("".join(_parts(name)[-1:]), [n for folder in places for n in _entries(folder)])
    searched = f"looked in {', '.join(map(str, places))}; add folders with --path"
    if re.match(r"\w+://", name):
        searched = "ratslite does not download files: save it beside the program"
    return DataError(f"the file {name} was not found", close or searched)


def file_to_write(name: str, home: Path, warn: Callable[[str], None]) -> Path:
    """Where to write. A folder from another computer is replaced by the program's own."""
    native = Path(os.path.expanduser(name if os.sep == "\\" else name.replace("\\", "/")))
    path = home / native
    if os.path.isdir(path.parent):
        return path
    if "\\" not in name and name[1:2] != ":":
        raise DataError(f"{name} cannot be written: there is no folder {path.parent}")
    warn(f"the folder of {name} is not on this computer; writing {home / native.name}")
    return home / native.name
