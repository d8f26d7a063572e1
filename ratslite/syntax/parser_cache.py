"""Builds the Lark parser, and keeps its tables from one run to the next.

The cache is a pickle, which runs code as it loads. So it is used only if it is the user's own and
nobody else can write it.
"""

import os
import stat
import sys
import zlib
from contextlib import suppress
from functools import cache
from pathlib import Path

import lark

from ratslite.base.packages import folder_of
from ratslite.syntax.builder import Builder


@cache
def lark_parser() -> lark.Lark:
    folder = Path(folder_of("ratslite.grammar"))
    grammar = (folder / "rats.lark").read_text(encoding="utf-8")
    stored: str | bool = False
    with suppress(OSError, RuntimeError):
        stored = str(_cache_file(grammar))
    return lark.Lark(grammar, parser="lalr", lexer="basic", transformer=Builder(), cache=stored)


def _cache_file(grammar: str) -> Path:
    chosen = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    folder = (Path(chosen) if chosen else Path.home() / ".cache") / "ratslite"
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    folder = folder.resolve()
    if not _is_private(folder.lstat()):
        raise PermissionError(folder)
    version = f"{zlib.crc32(grammar.encode()):x}-{lark.__version__}-{sys.hexversion:x}"
    file = folder / f"grammar-{version}.pickle"
    if file.is_symlink() or (file.exists() and not _is_private(file.stat())):
        file.unlink()
    if not file.exists():
        file.touch(mode=0o600)  # Lark fills an empty one, and would make a new one by the umask
    return file


def _is_private(status: os.stat_result) -> bool:
    if sys.platform == "win32":  # which has no such bits, and keeps each user's folder private
        return True
    return status.st_uid == os.getuid() and not status.st_mode & (stat.S_IWGRP | stat.S_IWOTH)
