"""Any part of an archive, without decoding the rest."""

from __future__ import annotations

import builtins
import importlib
import os
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from types import TracebackType
from typing import cast

from huffstream import _native
from huffstream._error import naming, warn
from huffstream._ranges import Ranges
from huffstream._times import Time, Times, times_of
from huffstream._types import Path, Seekable, checked_count, is_path, name_of

_TO_END = 2**64 - 1


def _open_native(
    file: Path | Seekable, storage_options: Mapping[str, object], owned: ExitStack
) -> _native.Archive:
    if isinstance(file, str) and "://" in file:
        opener = importlib.import_module("fsspec").open(file, "rb", **storage_options)
        file = cast(Seekable, owned.enter_context(opener))
    elif storage_options:
        raise ValueError("storage_options are for a URL")
    if is_path(file):
        # Opening a FIFO would wait for a writer, only for it to be refused.
        local = builtins.open(  # noqa: SIM115
            file, "rb", buffering=0, opener=lambda path, flags: os.open(path, flags | os.O_NONBLOCK)
        )
        return _native.Archive(owned.enter_context(local).fileno())
    if not hasattr(file, "read") or not hasattr(file, "seek"):
        raise TypeError(f"expected a path or a file that can seek, not {type(file).__name__}")
    seekable = cast(Seekable, file)
    ranges = Ranges(seekable, seekable.tell())
    return _native.Archive(ranges.read_at, ranges.size)


class Archive:
    """Reads ranges of an archive, which may be several joined. Every answer is bytes.

    `file` is a path, a URL that fsspec opens with `storage_options`, or a binary file that can
    seek. That is read from its present position on, and stays open. Only the frames that an answer
    needs are fetched. Any number of threads may read at once.

    An answer that reaches the end of an unfinished archive raises Error. To read a live log as far
    as it had come when it was opened, pass `allow_unfinished=True`.
    """

    __module__ = "huffstream"

    def __init__(
        self,
        file: Path | Seekable,
        *,
        allow_unfinished: bool = False,
        storage_options: Mapping[str, object] | None = None,
    ) -> None:
        self._name = name_of(file)
        self._allows_unfinished = allow_unfinished
        with ExitStack() as owned, naming(self._name):
            self._native: _native.Archive | None = _open_native(file, storage_options or {}, owned)
            self._owned = owned.pop_all()

    @property
    def size(self) -> int:
        """The size of the contents."""
        return self._opened().size

    @property
    def compressed_size(self) -> int:
        """The size of the archive itself."""
        return self._opened().compressed_size

    @property
    def newlines(self) -> int:
        """The newlines in the contents, which is what `wc -l` counts."""
        return self._opened().newlines

    @property
    def finished(self) -> bool:
        """Whether the archive has its end. If not, it is being written or was cut short."""
        return self._opened().finished

    def read(self, offset: int = 0, size: int | None = None) -> bytes:
        """Up to `size` bytes from `offset` on; all the rest if it is None or negative."""
        begin = checked_count("offset", offset)
        end = _TO_END if size is None or size < 0 else min(begin + size, _TO_END)
        return self._read(begin, end)

    def lines(self, first: int = 1, last: int | None = None) -> bytes:
        """The lines from `first` to `last` inclusive, counted from 1, with their newlines."""
        if first < 1 or (last is not None and last < first):
            raise ValueError(
                f"lines count from 1, and upward: there are none from {first} to {last}"
            )
        with self._reading() as native:
            # One more than there may be: the last line need have no newline.
            starts = native.newlines + 1
            begin = native.line_offset(first) if first <= starts else _TO_END
            end = native.line_offset(last + 1) if last is not None and last < starts else _TO_END
        return self._read(begin, end) if begin != _TO_END else self._read(self.size, _TO_END)

    def tail(self, count: int = 10) -> bytes:
        """The last lines, as `tail -n`."""
        with self._reading() as native:
            begin = native.tail_offset(checked_count("count", count))
        return self._read(begin, _TO_END)

    def between(
        self,
        since: Time | None = None,
        until: Time | None = None,
        *,
        time_format: str | None = None,
    ) -> bytes:
        """The lines from `since` on and before `until`, as for `huffstream --since`."""
        times = times_of(since, until, time_format)
        return self.read() if times is None else self._read_times(times, None)

    def part(
        self,
        number: int,
        count: int,
        *,
        since: Time | None = None,
        until: Time | None = None,
        time_format: str | None = None,
    ) -> bytes:
        """One of `count` near-equal parts in whole lines, counted from 1.

        In order they make the whole, or with `since` or `until` what `between` gives. Only a
        finished archive has parts.
        """
        return self._part(number, count, times_of(since, until, time_format))

    def close(self) -> None:
        self._native = None
        self._owned.close()

    def __enter__(self) -> Archive:
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        self.close()

    def _part(self, number: int, count: int, times: Times | None) -> bytes:
        part = checked_count("number", number), checked_count("count", count)
        if times is not None:
            return self._read_times(times, part)
        with self._reading() as native:
            return native.read_bytes(*native.part_offsets(*part))

    def _read(self, begin: int, end: int) -> bytes:
        with self._reading() as native:
            if self._allows_unfinished:
                begin, end = min(begin, native.size), min(end, native.size)
            return native.read_bytes(begin, end)

    def _read_times(self, times: Times, part: tuple[int, int] | None) -> bytes:
        with self._reading() as native:
            lines, warnings = native.read_times(times.native(), part, self._allows_unfinished)
        warn(self._name, warnings)
        return lines

    def _opened(self) -> _native.Archive:
        if self._native is None:
            raise ValueError("the archive is closed")
        return self._native

    @contextmanager
    def _reading(self) -> Iterator[_native.Archive]:
        with naming(self._name):
            yield self._opened()
