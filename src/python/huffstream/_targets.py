"""Where a writer's frames go."""

from __future__ import annotations

import builtins
import io
import os
import stat
from typing import TYPE_CHECKING, Protocol, cast

from huffstream import _native
from huffstream._error import Error, warn
from huffstream._types import Path, Writable, name_of

if TYPE_CHECKING:
    from _typeshed import HasFileno


class Target(Protocol):
    def write(self, frames: bytes) -> None: ...

    def flush(self) -> None: ...

    def fileno(self) -> int: ...

    def close(self, *, is_whole: bool) -> None: ...


class FileTarget:
    def __init__(self, file: Writable, owned: io.IOBase | None = None) -> None:
        self._file = file
        self._owned = owned

    def write(self, frames: bytes) -> None:
        while frames:
            count = self._file.write(frames)
            if count is None and not isinstance(self._file, io.RawIOBase):
                return  # Many file-like objects take it all, and return nothing.
            if not count:
                raise BlockingIOError("the file took none of the bytes that it was given")
            frames = frames[count:]

    def flush(self) -> None:
        getattr(self._file, "flush", lambda: None)()

    def fileno(self) -> int:
        if not hasattr(self._file, "fileno"):
            raise io.UnsupportedOperation("fileno")
        return cast("HasFileno", self._file).fileno()

    def close(self, *, is_whole: bool) -> None:
        if self._owned is not None:
            self._owned.close()


class AppendTarget:
    """Keeps other writers out, and first mends what a writer that died has left."""

    def __init__(self, path: Path) -> None:
        self._name = os.fspath(path)
        # This raises FileNotFoundError and its kin, as Python's users expect.
        builtins.open(path, "ab").close()
        self._appender: _native.Appender | None = _native.Appender(os.fsencode(path))
        self._pass_on_warnings()

    def write(self, frames: bytes) -> None:
        if self._appender is not None:
            self._appender.write(frames)
            self._pass_on_warnings()

    def flush(self) -> None:
        pass

    def fileno(self) -> int:
        if self._appender is None:
            raise ValueError("I/O operation on closed file")
        return self._appender.fileno()

    def close(self, *, is_whole: bool) -> None:
        appender, self._appender = self._appender, None
        # Its `close` would end the stream. Dropping it only lets the next writer in.
        if appender is not None and is_whole:
            appender.close()

    def _pass_on_warnings(self) -> None:
        if self._appender is not None:
            warn(self._name, self._appender.take_warnings())


def target_at(path: Path, letter: str) -> Target:
    """`letter` is the mode's: w, x or a."""
    if letter == "a" and (os.path.isfile(path) or not os.path.exists(path)):
        return AppendTarget(path)
    file = builtins.open(path, letter + "b", buffering=0)  # noqa: SIM115
    return FileTarget(file, cast(io.FileIO, file))


def check_can_append(file: Writable) -> None:
    """A stream after an unfinished one would look like damage. Only a local file is checked."""
    try:
        status = os.fstat(cast("HasFileno", file).fileno())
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
