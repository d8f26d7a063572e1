"""Takes the one table out of a .gz or .zip file."""

import io
from collections.abc import Iterator
from pathlib import PurePosixPath
from typing import IO

from ratslite.base import limits
from ratslite.data.disk import reading_as
from ratslite.errors import DataError, listed

_WORKBOOK_PARTS = ("[Content_Types].xml", "mimetype", "xl/workbook.xml")
_NOT_TABLES = (".pdf", ".doc", ".docx", ".htm", ".html", ".md", ".json", ".xml", ".prg", ".rpf")
_NOTES = ("readme", "read_me", "licen", "metadata", "notes", "codebook")
_PIECE_BYTES = 1 << 24


def unpacked(content: bytes, file: str, member: str | None = None) -> tuple[bytes, bool]:
    """The table, and whether `member` chose it in a .zip. Any other file comes back as it is."""
    if content.startswith(b"\x1f\x8b"):
        import gzip

        with reading_as(file, "a gzip file"):
            return b"".join(_pieces(gzip.GzipFile(fileobj=io.BytesIO(content)), file)), False
    if not content.startswith(b"PK\x03\x04"):
        return content, False
    import zipfile

    with reading_as(file, "a workbook or zip file"):
        archive = zipfile.ZipFile(io.BytesIO(content))
        if any(name in _WORKBOOK_PARTS for name in archive.namelist()):
            return content, False
        name, was_named = _only_table(archive.namelist(), member, file)
        return b"".join(_pieces(archive.open(name), file)), was_named


def _only_table(names: list[str], member: str | None, file: str) -> tuple[str, bool]:
    paths = [PurePosixPath(name) for name in names if not name.endswith("/")]
    paths = [path for path in paths if not any(part.startswith((".", "__")) for part in path.parts)]
    chosen = [
        p
        for p in paths
        if member and member.lower() in (p.name.lower(), p.stem.lower(), str(p).lower())
    ]
    tables = [
        p
        for p in paths
        if p.suffix.lower() not in _NOT_TABLES and not p.name.lower().startswith(_NOTES)
    ]
    found = chosen or tables or paths
    if len(found) != 1:
        held = listed(map(str, found), 10) or "nothing"
        raise DataError(
            f"{file} should hold one table, and holds {held}", 'choose one with SHEET="its name"'
        )
    if member and not chosen and not found[0].suffix.lower().startswith((".xl", ".ods")):
        raise DataError(f"{file} holds no {member}", f"it holds {listed(map(str, paths), 10)}")
    return next(name for name in names if PurePosixPath(name) == found[0]), bool(chosen)


def _pieces(stream: io.BufferedIOBase | IO[bytes], file: str) -> Iterator[bytes]:
    size = 0
    while piece := stream.read(_PIECE_BYTES):
        size += len(piece)
        check_unpacked_size(size, file)
        yield piece


def check_unpacked_size(size: int, file: str) -> None:
    if size > limits.FILE_BYTES:
        raise DataError(
            f"{file} unpacks to more than the limit of {limits.FILE_BYTES // 2**30} GiB"
        )
