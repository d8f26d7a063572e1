"""Reads and writes whole files, safely."""

import os
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from ratslite.base import limits
from ratslite.errors import DataError, RatsError


def read_bytes(path: Path) -> bytes:
    try:
        if path.stat().st_size > limits.FILE_BYTES:
            raise DataError(f"{path} is larger than the limit of {limits.FILE_BYTES // 2**30} GiB")
        with path.open("rb") as file:
            return file.read() if path.is_file() else file.read(limits.FILE_BYTES // 16)
    except (OSError, ValueError) as error:
        raise DataError(f"{path} cannot be read: {_reason(error)}") from None


def write_atomically(contents: Mapping[Path, bytes]) -> None:
    """Write all under temporary names, then rename, so that a failure leaves the old files whole.

    Only the gate calls this.
    """
    temporaries: dict[Path, Path] = {}
    try:
        for path, content in contents.items():
            if is_device(path):
                path.write_bytes(content)  # renaming would replace the device
                continue
            if path.exists() and not os.access(path, os.W_OK):
                raise PermissionError("it is read-only")
            real = path.resolve()
            temporaries[path] = real.with_name(f".{real.name[:50]}.{os.urandom(4).hex()}.tmp")
            with temporaries[path].open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if real.is_file():
                temporaries[path].chmod(real.stat().st_mode)
        for path, temporary in temporaries.items():
            temporary.replace(path.resolve())
    except BrokenPipeError:
        raise
    except (OSError, ValueError, RuntimeError) as error:
        raise DataError(f"{path} cannot be written: {_reason(error)}") from None
    finally:
        for temporary in temporaries.values():
            with suppress(OSError, ValueError):
                temporary.unlink()


def is_device(path: Path) -> bool:
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


def make_folder(folder: Path, hint: str = "") -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise DataError(f"the folder {folder} cannot be made: {_reason(error)}", hint) from None


def _reason(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()


def optional(module: str, purpose: str) -> Any:
    """Import a package that an extra brings, or say how to get it."""
    try:
        return import_module(module)
    except ImportError:
        package = module.partition(".")[0]
        raise RatsError(f"{purpose} needs {package}", f"run: pip install {package}") from None


@contextmanager
def reading_as(file: str, kind: str) -> Iterator[None]:
    """Turns whatever a library makes of a bad file into one plain error."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except (RatsError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a Rust reader's panic is not an Exception
        raise DataError(f"{file} is damaged, or is not {kind}: {str(error)[:100]}") from None
