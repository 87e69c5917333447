"""Reads ranges of a file object for the native Archive."""

import io
import sys
import threading
from collections.abc import Callable

from huffstream._error import Error
from huffstream._types import Readable, Seekable


def read_some(file: Readable, size: int) -> bytes:
    """No bytes means the end."""
    data = file.read(size)
    if data is None:
        raise BlockingIOError("huffstream cannot read from a file that does not block")
    if isinstance(data, str):
        raise TypeError("huffstream needs a file that was opened in binary mode")
    return bytes(data)


def _remote_fetcher(file: object) -> Callable[[int, int], bytes] | None:
    """fsspec's files read megabytes ahead at every seek. This fetches just what is asked."""
    spec = sys.modules.get("fsspec.spec")
    if spec is None or not isinstance(file, spec.AbstractBufferedFile):
        return None
    return getattr(getattr(file, "cache", None), "fetcher", None)


class Ranges:
    """The bytes of `file` from `start` on. Any thread may read them."""

    # Each read may be a request to a server, so a run of them reads ahead. It does so by an eighth
    # of the run so far, which bounds what is fetched in vain.
    _AHEAD_DIVISOR = 8
    _MOST_AHEAD = 8 << 20

    def __init__(self, file: Seekable, start: int) -> None:
        self._file = file
        self._start = start
        self._fetcher = _remote_fetcher(file)
        self._lock = threading.Lock()
        self._held = b""
        self._held_start = 0
        self._run_start = 0
        file.seek(0, io.SEEK_END)
        self.size = max(file.tell() - start, 0)

    def read_at(self, position: int, size: int) -> bytes:
        """At least one byte, unless they have run out."""
        with self._lock:
            held_end = self._held_start + len(self._held)
            if not self._held_start <= position < held_end:
                # A reader hops over the few bytes of an index frame or a record.
                is_in_run = held_end <= position <= held_end + size
                self._run_start = self._run_start if is_in_run else position
                ahead = min((position - self._run_start) // self._AHEAD_DIVISOR, self._MOST_AHEAD)
                end = min(position + max(size, ahead), self.size)
                self._held, self._held_start = self._fetch(position, end), position
            offset = position - self._held_start
            return self._held[offset : offset + size]

    def _fetch(self, begin: int, end: int) -> bytes:
        if begin >= end:
            return b""
        if self._fetcher is None:
            self._file.seek(self._start + begin)
            data = read_some(self._file, end - begin)
        else:
            data = self._fetcher(self._start + begin, self._start + end)
        if len(data) > end - begin:
            raise Error("it gave more than the range of bytes that was asked for")
        return data
