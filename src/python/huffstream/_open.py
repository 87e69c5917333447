"""huffstream.open."""

from __future__ import annotations

import builtins
import codecs
import io
from typing import IO, Literal, cast, overload

from huffstream import _native
from huffstream._buffers import checked_settings
from huffstream._error import naming
from huffstream._reader import Reader
from huffstream._targets import FileTarget, Target, check_can_append, target_at
from huffstream._types import Path, Readable, Writable, is_path, name_of
from huffstream._writer import TextWriter, Writer

_MODES = {letter + kind for letter in "rwxa" for kind in ("", "b", "t")}
# Large enough that a call into Python is rare, and small enough to stay in the cache.
_READ_BUFFER_SIZE = 128 << 10


def open_reader(file: Path | Readable) -> io.BufferedReader:
    # A subclass would lose the quick way in which this class gives lines.
    if is_path(file):
        opened = builtins.open(file, "rb")  # noqa: SIM115
        return io.BufferedReader(Reader(opened, opened), _READ_BUFFER_SIZE)
    return io.BufferedReader(Reader(cast(Readable, file), None), _READ_BUFFER_SIZE)


def open_writer(
    file: Path | Writable,
    letter: str,
    settings: tuple[int, int, int],
    kind: type[Writer] = Writer,
) -> Writer:
    # This refuses bad settings before the file is touched.
    encoder = _native.Encoder(*checked_settings(*settings))
    name = name_of(file)
    target: Target
    with naming(name):
        if is_path(file):
            target = target_at(file, letter)
        else:
            target = FileTarget(cast(Writable, file))
            if letter == "a":
                check_can_append(cast(Writable, file))
    return kind(encoder, target, name, letter + "b")


@overload
def open(
    filename: Path | Readable,
    mode: Literal["r", "rb"] = "rb",
    level: int = 1,
    encoding: None = None,
    errors: None = None,
    newline: None = None,
) -> io.BufferedReader: ...


@overload
def open(
    filename: Path | Writable,
    mode: Literal["w", "wb", "x", "xb", "a", "ab"],
    level: int = 1,
    encoding: None = None,
    errors: None = None,
    newline: None = None,
    *,
    compresslevel: int | None = None,
    block_size: int = 0,
    threads: int = 1,
) -> io.BufferedIOBase: ...


@overload
def open(
    filename: Path | Readable | Writable,
    mode: Literal["rt", "wt", "xt", "at"],
    level: int = 1,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    *,
    compresslevel: int | None = None,
    block_size: int = 0,
    threads: int = 1,
) -> io.TextIOWrapper: ...


@overload
def open(
    filename: Path | Readable | Writable,
    mode: str,
    level: int = 1,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    *,
    compresslevel: int | None = None,
    block_size: int = 0,
    threads: int = 1,
) -> io.BufferedIOBase | io.TextIOWrapper: ...


def open(
    filename: Path | Readable | Writable,
    mode: str = "rb",
    level: int = 1,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    *,
    compresslevel: int | None = None,
    block_size: int = 0,
    threads: int = 1,
) -> io.BufferedIOBase | io.TextIOWrapper:
    """Opens an archive as gzip.open does, by its path or on a binary file, which stays open.

    `mode` is r, w, x or a, and binary unless it has t. `compresslevel` is gzip's name for `level`.
    Reading seeks at once if the file can. A `with` block that an exception ends keeps what was
    written, but leaves the archive unfinished.
    """
    ordered_mode = "".join(sorted(mode, key=lambda letter: letter in "bt"))
    if ordered_mode not in _MODES:
        raise ValueError(f"invalid mode: {mode!r}")
    letter, is_text = ordered_mode[0], "t" in mode
    if is_text:
        encoding = io.text_encoding(encoding)
        # A mistake in these must not cost the file that "w" would empty.
        io.TextIOWrapper(io.BytesIO(), encoding, errors, newline)
        codecs.lookup_error(errors or "strict")
    else:
        for name, value in {"encoding": encoding, "errors": errors, "newline": newline}.items():
            if value is not None:
                raise ValueError(f"argument {name!r} is not supported in binary mode")
    if not is_path(filename) and not hasattr(filename, "read" if letter == "r" else "write"):
        raise TypeError(f"expected a path or a binary file, not {type(filename).__name__}")

    if letter == "r":
        reader = open_reader(cast("Path | Readable", filename))
        if not is_text:
            return reader
        text = io.TextIOWrapper(cast(IO[bytes], reader), encoding, errors, newline)
        text._CHUNK_SIZE = _READ_BUFFER_SIZE  # type: ignore[attr-defined]
        return text
    settings = (level if compresslevel is None else compresslevel, block_size, threads)
    writer = open_writer(cast("Path | Writable", filename), letter, settings)
    return TextWriter(writer, encoding, errors, newline) if is_text else writer
