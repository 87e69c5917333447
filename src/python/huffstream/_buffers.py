"""Whole buffers."""

from __future__ import annotations

from typing import TYPE_CHECKING

from huffstream import _native
from huffstream._types import checked_count

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer


def _frozen(data: ReadableBuffer) -> bytes:
    # Another thread could change any other buffer while it is being coded.
    return data if isinstance(data, bytes) else memoryview(data).tobytes()


def checked_settings(level: int, block_size: int, threads: int) -> tuple[int, int, int]:
    if not 1 <= level <= 9:
        raise ValueError(f"level must be from 1 to 9, but is {level}")
    most_threads = 2**16
    threads = min(checked_count("threads", threads), most_threads)
    return level, checked_count("block_size", block_size), threads


def compress(
    data: ReadableBuffer, level: int = 1, *, block_size: int = 0, threads: int = 1
) -> bytes:
    """Returns a whole archive of `data`.

    Level 1 is the fastest; take 6 for logs that you keep. A `block_size` of 0 takes the level's
    own, and 0 `threads` take every core.
    """
    return _native.compress(_frozen(data), *checked_settings(level, block_size, threads))


def decompress(data: ReadableBuffer, max_size: int | None = _native.DEFAULT_MAX_SIZE) -> bytes:
    """Returns the contents of an archive, which may be several joined.

    Contents larger than `max_size`, 1 GiB by default, raise Error before they take any memory.
    None lifts the cap.
    """
    return _native.decompress(
        _frozen(data), checked_count("max_size", 2**64 if max_size is None else max_size)
    )
