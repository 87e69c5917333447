"""The raw stream under a file that is open for reading."""

from __future__ import annotations

import errno
import io
from typing import TYPE_CHECKING, cast

from huffstream import _native
from huffstream._error import Error, naming
from huffstream._ranges import Ranges, read_some
from huffstream._types import Readable, Seekable, fileno_of, name_of

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer


def _start_of(file: Readable) -> int | None:
    """Nothing if the file cannot seek."""
    if not hasattr(file, "seek") or not getattr(file, "seekable", lambda: True)():
        return None
    try:
        return cast(Seekable, file).tell()
    except OSError:
        return None


class Reader(io.RawIOBase):
    """Decodes in order, which verifies every byte, until a seek makes it turn to the index."""

    mode = "rb"
    # Every line that is read asks for this, and the inherited property is slow.
    closed = False

    # After a seek, reads grow from the first size to the second.
    _FIRST_JUMP_READ = 64 << 10
    _LARGEST_JUMP_READ = 4 << 20

    def __init__(self, file: Readable, owned: io.IOBase | None) -> None:
        self._owned = owned
        self._file = file
        self.name = name_of(file)
        self._start = _start_of(file)
        self._decoder = _native.Decoder()
        self._archive: _native.Archive | None = None
        self._jump_read = self._FIRST_JUMP_READ
        self._block = memoryview(b"")
        self._block_start = 0
        self._position = 0
        # Ctrl-C can come anywhere, and cost bytes that were taken but not yet returned.
        self._is_midway = False

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        # As with gzip, even a pipe can seek forward.
        return True

    def fileno(self) -> int:
        return fileno_of(self._file)

    def tell(self) -> int:
        return self._position

    def readinto(self, buffer: WriteableBuffer, /) -> int:
        self._begin()
        with memoryview(buffer) as view, view.cast("B") as out:
            data = self._take(len(out))
            count = len(data)
            out[:count] = data
        self._is_midway = False
        return count

    def readall(self) -> bytes:
        self._begin()
        # It grows in place, and gives its bytes away without a copy.
        contents = io.BytesIO()
        while contents.write(self._take(self._LARGEST_JUMP_READ)):
            pass
        whole = contents.getvalue()
        self._is_midway = False
        return whole

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        if whence not in (io.SEEK_SET, io.SEEK_CUR, io.SEEK_END):
            raise ValueError(f"invalid whence: {whence}")
        if self._is_midway and self._start is not None and whence == io.SEEK_SET:
            self._jump(max(offset, 0))
            self._is_midway = False
        self._begin()
        if whence == io.SEEK_CUR:
            offset += self._position
        elif whence == io.SEEK_END:
            offset += self._size()
        offset = max(offset, 0)
        if 0 <= offset - self._block_start <= len(self._block):
            self._position = offset
        elif self._start is not None:
            self._jump(offset)
        elif offset < self._position:
            self._is_midway = False
            raise io.UnsupportedOperation(errno.ESPIPE, "cannot seek backward in a stream")
        else:
            while self._position < offset and self._take(offset - self._position):
                pass
        self._is_midway = False
        return self._position

    def close(self) -> None:
        try:
            if self._owned is not None:
                self._owned.close()
        finally:
            self.closed = True
            self._block = memoryview(b"")

    def _begin(self) -> None:
        if self._is_midway:
            with naming(self.name):
                raise Error("an earlier read was interrupted; seek, or open the archive again")
        self._is_midway = True

    def _take(self, size: int) -> memoryview:
        if size != 0 and self._position == self._block_start + len(self._block):
            try:
                block = self._decode_next() if self._archive is None else self._read_after_jump()
            except Error as error:
                # A fault of the archive's own comes again by itself.
                self._is_midway = error.cause == "io"
                with naming(self.name):
                    raise
            if block:
                self._block, self._block_start = memoryview(block), self._position
        start = self._position - self._block_start
        data = self._block[start : start + size]
        self._position += len(data)
        return data

    def _decode_next(self) -> bytes:
        while data := read_some(self._file, self._decoder.needed()):
            if block := self._decoder.write(data):
                return block
        self._decoder.finish()
        return b""

    def _read_after_jump(self) -> bytes:
        archive = self._indexed()
        size, self._jump_read = self._jump_read, min(2 * self._jump_read, self._LARGEST_JUMP_READ)
        end = min(self._position + size, archive.size)
        # Asking for more than there is raises if the archive is unfinished.
        return archive.read_bytes(self._position, max(end, self._position + 1))

    def _indexed(self) -> _native.Archive:
        if self._archive is None:
            ranges = Ranges(cast(Seekable, self._file), self._start or 0)
            with naming(self.name):
                self._archive = _native.Archive(ranges.read_at, ranges.size)
        return self._archive

    def _size(self) -> int:
        if self._start is None:
            while self._take(self._LARGEST_JUMP_READ):
                pass
            return self._position
        return self._within(2**63)

    def _within(self, offset: int) -> int:
        archive = self._indexed()
        if offset > archive.size:
            with naming(self.name):
                archive.read_bytes(archive.size, archive.size + 1)
        return min(offset, archive.size)

    def _jump(self, offset: int) -> None:
        self._position = self._block_start = self._within(offset)
        self._block = memoryview(b"")
        self._jump_read = self._FIRST_JUMP_READ
