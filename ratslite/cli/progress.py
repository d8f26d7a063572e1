"""A line of progress on the terminal, for statements that take more than two seconds."""

from collections.abc import Iterable, Iterator, Sized
from time import monotonic
from typing import TextIO, TypeVar

Item = TypeVar("Item")
_PATIENCE = 2.0
_REFRESH = 0.2
_BAR = 24


class TerminalProgress:
    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._visible = False
        self.clear()

    def clear(self) -> None:
        """Start afresh, for the next statement."""
        self.erase()
        self._began = monotonic()
        self._due = self._began + _PATIENCE
        self._outermost: tuple[str, int, int | None] | None = None
        self._announced: tuple[str, int, int | None] | None = None

    def erase(self) -> None:
        if self._visible:
            self._stream.write("\r\x1b[K")
            self._stream.flush()
            self._visible = False

    def track(self, items: Iterable[Item], label: str) -> Iterator[Item]:
        leads = self._outermost is None
        total = len(items) if isinstance(items, Sized) else None
        try:
            for done, item in enumerate(items):
                if leads:
                    self._outermost = label, done + getattr(items, "skipped", 0), total
                if monotonic() > self._due:
                    self.pulse()
                yield item
        finally:
            if leads:
                self._outermost = None

    def show(self, label: str, done: int, total: int | None) -> None:
        """INFOBOX: the program's own account of its progress, shown from the start."""
        if self._announced is None:
            self._due = 0.0
        self._announced = label, done, total
        self.pulse()

    def pulse(self) -> None:
        if (now := monotonic()) <= self._due:
            return
        self._due = now + _REFRESH
        label, done, total = self._announced or self._outermost or ("Estimating", 0, None)
        state = f"{done:,} passes " if done else ""
        if total:
            share = min(max(done / total, 0), 1)
            state = f"[{'#' * int(share * _BAR):-<{_BAR}}] {share:4.0%} "
        shown = "".join(char for char in label[:30] if char.isprintable())
        self._stream.write(f"\r{shown} {state}{now - self._began:.0f}s\x1b[K")
        self._stream.flush()
        self._visible = True
