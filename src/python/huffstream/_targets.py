"""Where a writer's frames go."""

from __future__ import annotations

import builtins
import contextlib
import io
import os
import stat
from collections.abc import Callable
from typing import Protocol, cast

from huffstream import _native
from huffstream._error import Error, warn
from huffstream._types import Path, Writable, fileno_of, name_of


class Target(Protocol):
    @property
    def send(self) -> Callable[[bytes], object]:
        """Returns how many bytes it took. If it can, it runs no Python, where Ctrl-C could come."""

    def flush(self) -> None: ...

    def fileno(self) -> int: ...

    def close(self, *, is_whole: bool) -> None: ...


class FileTarget:
    def __init__(self, file: Writable, owned: io.IOBase | None = None) -> None:
        self._file = file
        self._owned = owned
        is_builtin = type(file) in (io.BufferedWriter, io.BufferedRandom, io.BytesIO)
        self.send: Callable[[bytes], object] = file.write if is_builtin or owned else self._send

    def _send(self, frames: bytes) -> int:
        count = self._file.write(frames)
        if count is None:
            # A raw file would have blocked. Many other objects take it all, and return nothing.
            return 0 if isinstance(self._file, io.RawIOBase) else len(frames)
        return count

    def flush(self) -> None:
        getattr(self._file, "flush", lambda: None)()

    def fileno(self) -> int:
        return fileno_of(self._file)

    def close(self, *, is_whole: bool) -> None:
        if self._owned is not None:
            self._owned.close()


class AppendTarget:
    """Keeps other writers out, and first mends what a writer that died has left."""

    def __init__(self, path: Path) -> None:
        self._name = os.fspath(path)
        # This raises FileNotFoundError and its kin, as Python's users expect.
        builtins.open(path, "ab").close()
        self._appender = _native.Appender(os.fsencode(path))
        self.flush()

    @property
    def send(self) -> Callable[[bytes], object]:
        return self._appender.write

    def flush(self) -> None:
        warn(self._name, self._appender.take_warnings())

    def fileno(self) -> int:
        return self._appender.fileno()

    def close(self, *, is_whole: bool) -> None:
        try:
            # This would end the stream. Dropping the appender only lets the next writer in.
            if is_whole:
                self._appender.close()
            self.flush()
        finally:
            del self._appender


def _check_has_no_writer(path: Path) -> None:
    with contextlib.suppress(PermissionError), builtins.open(path, "rb", buffering=0) as file:
        if _native.is_live(file.fileno()):
            raise Error("another writer is adding to it, so it is not emptied")


def target_at(path: Path, letter: str) -> Target:
    """`letter` is the mode's: w, x or a."""
    if letter == "a" and (os.path.isfile(path) or not os.path.exists(path)):
        return AppendTarget(path)
    if letter == "w" and os.path.isfile(path):
        _check_has_no_writer(path)
    file = builtins.open(path, letter + "b", buffering=0)  # noqa: SIM115
    return FileTarget(file, cast(io.FileIO, file))


def check_can_append(file: Writable) -> None:
    """A stream after an unfinished one would look like damage. Only a local file is checked."""
    try:
        status = os.fstat(fileno_of(file))
        if not stat.S_ISREG(status.st_mode) or status.st_size == 0:
            return
        readable = builtins.open(name_of(file), "rb", buffering=0)  # noqa: SIM115
    except (AttributeError, OSError):
        return
    with readable:
        is_same_file = os.path.samestat(status, os.fstat(readable.fileno()))
        if is_same_file and not _native.Archive(readable.fileno()).finished:
            message = "the archive is unfinished; append by its path, which mends that first"
            raise Error(message, "truncated", status.st_size)
