"""The standard streams, which may be closed, full or unable to show a letter."""

import io
import os
import sys
from importlib import import_module
from typing import Any

from ratslite.errors import InternalError, OutputError, RatsError


class _Outlet(io.RawIOBase):
    """The bytes' way out, below Python's buffers. After a failure it swallows what is left."""

    def __init__(self, raw: Any, may_fail: bool) -> None:
        self._raw, self._may_fail, self._has_failed = raw, may_fail, False

    def writable(self) -> bool:
        return True

    def write(self, content: Any) -> int:
        if self._has_failed:
            return len(content)
        try:
            if self._raw is None:
                raise OSError(0, "it is closed")
            return self._raw.write(content)
        except OSError as error:
            self._has_failed = True
            if self._may_fail:
                return len(content)
            if isinstance(error, BrokenPipeError):
                raise
            reason = str(error.strerror).lower()
            raise OutputError(f"standard output cannot be written: {reason}") from None

    def fileno(self) -> int:
        return super().fileno() if self._raw is None else self._raw.fileno()


def prepare() -> None:
    sys.stdin = sys.stdin or io.TextIOWrapper(io.BytesIO())
    if sys.stdout is sys.__stdout__:
        sys.stdout = _guarded(sys.stdout, may_fail=False)
    if sys.stderr is sys.__stderr__:
        sys.stderr = _guarded(sys.stderr, may_fail=True)  # a lost warning does not stop a run


def _guarded(stream: Any, may_fail: bool) -> Any:
    if stream is not None and stream.isatty():
        stream.reconfigure(errors="backslashreplace")
        return stream
    raw = stream and getattr(stream.buffer, "raw", stream.buffer)
    return io.TextIOWrapper(
        io.BufferedWriter(_Outlet(raw, may_fail)),
        encoding=stream and stream.encoding,
        errors="backslashreplace",
        line_buffering=may_fail or bool(stream and stream.write_through),
    )


def report(error: RatsError) -> None:
    if isinstance(error, InternalError) and os.environ.get("RATSLITE_DEBUG"):
        import_module("traceback").print_exception(error.__cause__)
    try:
        sys.stdout.flush()
    finally:
        print(error, file=sys.stderr)
