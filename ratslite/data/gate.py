"""The one way by which files are written. It knows what has been read, so that none is lost."""

import os
from contextlib import suppress
from pathlib import Path

from ratslite.data.disk import is_device, read_bytes, write_atomically
from ratslite.errors import DataError


class Gate:
    """A draft of a new file goes to the disk at once. That of an old one waits for `commit`."""

    def __init__(self) -> None:
        self._inputs: set[Path] = set()
        self._ever_written: set[Path] = set()
        self._unfinished: set[Path] = set()  # new files, which their next draft may replace
        self._waiting: dict[Path, bytes] = {}
        self._held_back: dict[Path, bytes] = {}  # the drafts of a run that failed
        self._reserved: dict[Path, str] = {}
        self._refused: set[Path] = set()
        self._spellings: dict[str, Path] = {}

    # Reading

    def read(self, path: Path) -> bytes:
        self.note_input(path)
        return self.current(path)

    def current(self, path: Path) -> bytes:
        """The file as the program has left it so far."""
        waiting = self._waiting.get(self.identity(path))
        return read_bytes(path) if waiting is None else waiting

    def note_input(self, path: Path) -> None:
        self._inputs.add(self.identity(path))
        self.check_not_reserved(path, "an input of this run")

    def is_users_input(self, path: Path) -> bool:
        """Whether the file has been read, and was not written here first."""
        identity = self.identity(path)
        return identity in self._inputs and identity not in self._ever_written

    # The outputs that the command line names

    def reserve(self, path: Path, flag: str) -> None:
        """From here on, it is an error for a program to read or write this file."""
        if not is_device(path):
            self._reserved[path] = flag

    def is_refused(self, output: Path) -> bool:
        """Whether a reserved file turned out to be the program's."""
        return output in self._refused

    def write_outputs(self, contents: dict[Path, bytes]) -> None:
        """Write whole files now, all or none. An input is never replaced."""
        for path in contents:
            if self.identity(path) in self._inputs and not is_device(path):
                raise DataError(f"{path} is an input, and is not replaced", "choose another name")
        write_atomically(contents)

    # The files that a program writes

    def check_target(self, path: Path) -> None:
        self.check_not_reserved(path, "written by the program itself")
        if os.path.isdir(path):
            raise DataError(f"{path} cannot be written: it is a folder")

    def draft(self, path: Path, content: bytes) -> None:
        self.check_target(path)
        identity = self.identity(path)
        self._ever_written.add(identity)
        self._held_back.pop(identity, None)
        if os.path.isfile(path) and identity not in self._unfinished:
            self._waiting[identity] = content
        else:
            write_atomically({path: content})
            self._unfinished.add(identity)

    def commit(self, path: Path) -> None:
        """The program says that this file is complete."""
        identity = self.identity(path)
        self._unfinished.discard(identity)
        if identity in self._waiting:
            self._held_back[identity] = self._waiting.pop(identity)
        if identity in self._held_back:
            write_atomically({path: self._held_back[identity]})
            del self._held_back[identity]

    def commit_all(self) -> None:
        """The run has ended well."""
        waiting = self._waiting
        self.hold_back()  # in case the disk is full
        write_atomically(waiting)
        for identity in waiting:
            del self._held_back[identity]

    def hold_back(self) -> list[Path]:
        """The run has failed. Returns the old files that it would have replaced."""
        waiting, self._waiting = self._waiting, {}
        self._held_back |= waiting
        self._unfinished.clear()
        return list(waiting)

    def identity(self, path: Path) -> Path:
        """One path for a file, whatever links or letter case led to it."""
        try:
            real = Path(os.path.realpath(path))
        except ValueError:  # a name with a null character, which reading or writing reports
            return path
        earlier = self._spellings.setdefault(str(real).casefold(), real)
        return earlier if earlier == real or _same_file(earlier, real) else real

    def check_not_reserved(self, path: Path, role: str) -> None:
        for output, flag in self._reserved.items():
            if self.identity(output) == self.identity(path) or _same_file(output, path):
                self._refused.add(output)
                raise DataError(
                    f"{path.name} is {role}, so {flag} may not replace it",
                    f"give {flag} another file name",
                )


def _same_file(one: Path, other: Path) -> bool:
    with suppress(OSError, ValueError):
        return one.samefile(other)
    return False
