"""The one exception, and how it and warnings come to name a file."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Literal

Cause = Literal[
    "truncated", "corrupt", "not_an_archive", "too_new", "over_limit", "io", "unreadable_time"
]


class Error(OSError):
    """A fault in an archive, or in reaching it.

    `cause` says which. `offset` is the byte of the archive where the faulty frame or the junk
    starts, or where a truncated archive stops; 0 if the fault has no place.
    """

    __module__ = "huffstream"

    def __init__(
        self, message: str, cause: Cause = "io", offset: int = 0, errno: int | None = None
    ) -> None:
        super().__init__(message)
        self.errno = errno
        self.cause = cause
        self.offset = offset

    def __str__(self) -> str:
        message = str(self.args[0])
        return f"{self.filename!r}: {message}" if self.filename else message

    def __reduce__(self) -> tuple[object, ...]:
        # A Dask worker sends its failure to the client.
        return (
            type(self),
            (self.args[0], self.cause, self.offset, self.errno),
            {"filename": self.filename},
        )


@contextmanager
def naming(name: object) -> Iterator[None]:
    """Puts a file's name into the errors that lack one."""
    try:
        yield
    except Error as error:
        if error.filename is None and isinstance(name, str | bytes):
            error.filename = name
        raise


def warn(name: object, messages: Iterable[bytes]) -> None:
    for message in messages:
        text = message.decode(errors="replace")
        warnings.warn(f"{name!r}: {text}" if name else text, RuntimeWarning, stacklevel=4)
