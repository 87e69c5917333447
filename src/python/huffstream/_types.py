"""What the functions accept."""

import io
import os
from typing import Protocol, TypeAlias, TypeGuard

Path: TypeAlias = "str | bytes | os.PathLike[str] | os.PathLike[bytes]"


class Readable(Protocol):
    def read(self, size: int, /) -> bytes | None: ...


class Seekable(Readable, Protocol):
    def seek(self, offset: int, whence: int = ..., /) -> object: ...

    def tell(self) -> int: ...


class Writable(Protocol):
    def write(self, data: bytes, /) -> int | None: ...


def is_path(file: object) -> TypeGuard[Path]:
    # Some file objects, such as fsspec's local ones, also have __fspath__.
    is_open = hasattr(file, "read") or hasattr(file, "write")
    return isinstance(file, str | bytes | os.PathLike) and not is_open


def name_of(file: object) -> str | bytes:
    """Empty if it has none."""
    name = os.fspath(file) if is_path(file) else getattr(file, "name", getattr(file, "path", ""))
    return name if isinstance(name, str | bytes) else ""


def fileno_of(file: object) -> int:
    if not hasattr(file, "fileno"):
        raise io.UnsupportedOperation("fileno")
    return int(file.fileno())


def checked_count(name: str, value: int) -> int:
    """Counts beyond any archive's are all alike, so they are cut to what C++ can hold."""
    if value < 0:
        raise ValueError(f"{name} must not be negative, but is {value}")
    return min(value, 2**64 - 1)
