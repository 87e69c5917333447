"""Divides archives into partitions of whole lines, which any machine can then read alone."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Protocol, TypeAlias, cast

from dask.utils import parse_bytes
from fsspec.core import get_fs_token_paths
from fsspec.implementations.local import LocalFileSystem

from huffstream._archive import Archive
from huffstream._error import Error, naming
from huffstream._times import Times
from huffstream._types import Seekable

Paths: TypeAlias = "str | os.PathLike[str] | Sequence[str | os.PathLike[str]]"


class _OpenFile(Seekable, Protocol):
    def close(self) -> None: ...


class FileSystem(Protocol):
    def open(self, path: str, mode: str, /) -> _OpenFile: ...


@contextmanager
def _open_archive(system: FileSystem, path: str) -> Iterator[Archive]:
    with naming(path):
        if isinstance(system, LocalFileSystem):
            with Archive(path) as archive:
                yield archive
            return
        file = system.open(path, "rb")
        try:
            yield Archive(file)
        finally:
            file.close()


@dataclass(frozen=True)
class Partition:
    system: FileSystem
    path: str
    number: int
    count: int
    times: Times | None
    # The contents' size and newlines when they were divided.
    totals: tuple[int, int]

    @contextmanager
    def archive(self) -> Iterator[Archive]:
        with _open_archive(self.system, self.path) as archive:
            # The parts of other contents would not fit with those that have been read.
            if (archive.size, archive.newlines) != self.totals and archive.finished:
                raise Error("the archive has changed since it was divided into partitions")
            yield archive

    def read(self) -> bytes:
        with self.archive() as archive:
            return self.read_from(archive)

    def read_from(self, archive: Archive) -> bytes:
        return archive._part(self.number, self.count, self.times)


def divide(
    urlpath: Paths,
    blocksize: int | str | None,
    times: Times | None,
    storage_options: Mapping[str, object] | None,
) -> list[Partition]:
    """Reads only each archive's index."""
    size = parse_bytes(blocksize) if isinstance(blocksize, str) else blocksize
    if size is not None and size < 1:
        raise ValueError(f"blocksize must be positive or None, but is {blocksize!r}")
    found, _, paths = get_fs_token_paths(urlpath, storage_options=dict(storage_options or {}))
    if not paths:
        raise FileNotFoundError(f"no file matches {urlpath!r}")
    system = cast(FileSystem, found)
    partitions: list[Partition] = []
    for path in paths:
        with _open_archive(system, path) as archive:
            archive.read(archive.size)  # This raises if it is unfinished.
            totals = archive.size, archive.newlines
        count = 1 if size is None else max(-(-totals[0] // size), 1)
        partitions += (Partition(system, path, n + 1, count, times, totals) for n in range(count))
    return partitions
