"""Files that are open for writing."""

from __future__ import annotations

import io
import sys
import threading
from collections.abc import Callable
from types import TracebackType
from typing import TYPE_CHECKING

from huffstream import _native
from huffstream._error import Error, naming
from huffstream._targets import Target

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer


class Writer(io.BufferedIOBase):
    """Only `close` finishes the archive, and only if every write has succeeded."""

    # A write is taken this much at a time, which bounds its memory and lets Ctrl-C in.
    _STEP = 1 << 20

    def __init__(
        self, encoder: _native.Encoder, target: Target, name: str | bytes, mode: str
    ) -> None:
        self.name = name
        self.mode = mode
        self._encoder: _native.Encoder | None = encoder
        self._target = target
        self._lock = threading.RLock()
        self._is_coding = False
        self._position = 0
        self._failure: BaseException | None = None
        self._is_abandoned = False

    def writable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def fileno(self) -> int:
        return self._target.fileno()

    def tell(self) -> int:
        self._open_encoder()
        return self._position

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        """As with gzip, it can only go forward, by writing zeros."""
        if whence not in (io.SEEK_SET, io.SEEK_CUR):
            raise ValueError("cannot seek from the end while writing")
        gap = offset - (self.tell() if whence == io.SEEK_SET else 0)
        if gap < 0:
            raise io.UnsupportedOperation("cannot seek backward while writing")
        for done in range(0, gap, self._STEP):
            self.write(bytes(min(self._STEP, gap - done)))
        return self._position

    def write(self, data: ReadableBuffer, /) -> int:
        view = memoryview(data)
        plain = view.cast("B") if view.c_contiguous and view.nbytes else memoryview(view.tobytes())

        def write_all(encoder: _native.Encoder) -> None:
            for start in range(0, len(plain), self._STEP):
                self._send(encoder.write(plain[start : start + self._STEP]))
            self._position += len(plain)

        self._code(write_all)
        return len(plain)

    def flush(self) -> None:
        """Ends the block early, so that all so far can be read. Small blocks cost size."""

        def flush_all(encoder: _native.Encoder) -> None:
            self._send(encoder.flush())
            self._target.flush()

        self._code(flush_all)

    def abandon(self) -> None:
        """Makes `close` write what it has, but leave the archive unfinished."""
        self._is_abandoned = True

    def close(self) -> None:
        with self._lock:
            if self._encoder is None:
                return
            is_whole = False
            try:
                if not self._is_abandoned:
                    self._code(lambda encoder: self._send(encoder.finish()))
                    is_whole = True
                # A failure that has ended a `with` block need not be raised twice.
                if not self._is_abandoned or self._failure is None:
                    self.flush()
            finally:
                self._encoder = None
                with naming(self.name):
                    self._target.close(is_whole=is_whole)

    @property
    def closed(self) -> bool:
        return self._encoder is None

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        if kind is not None:
            self.abandon()
        self.close()

    def _send(self, frames: bytes) -> None:
        if frames:
            self._target.write(frames)

    def _open_encoder(self) -> _native.Encoder:
        if self._encoder is None:
            raise ValueError("I/O operation on closed file")
        return self._encoder

    def _code(self, action: Callable[[_native.Encoder], None]) -> None:
        with self._lock:
            encoder = self._open_encoder()
            if self._is_coding:
                raise RuntimeError("reentrant call, as from a signal handler")
            if self._failure is not None:
                error = Error(f"the archive is left unfinished, after {self._failure!r}")
                error.errno = getattr(self._failure, "errno", None)
                with naming(self.name):
                    raise error from self._failure
            try:
                self._is_coding = True
                action(encoder)
            except BaseException as failure:
                # Frames may be lost, and an archive with a hole must not be added to.
                self._failure = failure
                with naming(self.name):
                    raise
            finally:
                self._is_coding = False


class UnmanagedWriter(Writer):
    """For fsspec, whose `with` block calls `close` however it is left."""

    def __init__(
        self, encoder: _native.Encoder, target: Target, name: str | bytes, mode: str
    ) -> None:
        super().__init__(encoder, target, name, mode)
        self._handled_at_open = sys.exc_info()[1]

    def close(self) -> None:
        if sys.exc_info()[1] not in (None, self._handled_at_open):
            self.abandon()
        super().close()


class TextWriter(io.TextIOWrapper):
    def __init__(
        self, writer: Writer, encoding: str | None, errors: str | None, newline: str | None
    ) -> None:
        super().__init__(writer, encoding, errors, newline)
        self._writer = writer

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        if kind is not None:
            self._writer.abandon()
            if self._writer._failure is not None:
                # Flushing the text would only raise again, and hide the cause.
                self._writer.close()
        self.close()
