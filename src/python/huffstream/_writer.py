"""Files that are open for writing."""

from __future__ import annotations

import io
import os
import sys
import threading
import weakref
from collections.abc import Callable
from types import TracebackType
from typing import TYPE_CHECKING, BinaryIO, cast

from huffstream import _native
from huffstream._error import Error, naming
from huffstream._targets import Target

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

# In a cycle of garbage, a writer's file could be closed before the writer is. This keeps it alive.
_open_targets: dict[int, Target] = {}
_writers: weakref.WeakSet[Writer] = weakref.WeakSet()


class Writer(io.BufferedIOBase):
    """Only `close` finishes the archive, and only if every frame has been written."""

    _ZEROS_AT_ONCE = 1 << 20

    def __init__(
        self, encoder: _native.Encoder, target: Target, name: str | bytes, mode: str
    ) -> None:
        self.name = name
        self.mode = mode
        self._encoder: _native.Encoder | None = encoder
        self._target = target
        self._lock = threading.RLock()
        self._failure: BaseException | None = None
        self._is_abandoned = False
        self._has_text_layer = False
        _open_targets[id(target)] = target
        _writers.add(self)

    def writable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def fileno(self) -> int:
        self._open_encoder()
        return self._target.fileno()

    def tell(self) -> int:
        return self._open_encoder().position

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        """As with gzip, it can only go forward, by writing zeros."""
        if whence not in (io.SEEK_SET, io.SEEK_CUR):
            raise ValueError("cannot seek from the end while writing")
        gap = offset - (self.tell() if whence == io.SEEK_SET else 0)
        if gap < 0:
            raise io.UnsupportedOperation("cannot seek backward while writing")
        for done in range(0, gap, self._ZEROS_AT_ONCE):
            self.write(bytes(min(self._ZEROS_AT_ONCE, gap - done)))
        return self.tell()

    def write(self, data: ReadableBuffer, /) -> int:
        view = memoryview(data)
        plain = view if view.c_contiguous else view.tobytes()
        self._code(lambda encoder: encoder.write(plain, self._target.send))
        return view.nbytes

    def flush(self) -> None:
        """Ends the block early, so that all so far can be read. Small blocks cost size."""
        self._code(lambda encoder: encoder.flush(self._target.send))
        self._target.flush()

    def close(self) -> None:
        with self._lock:
            if self._encoder is None:
                return
            is_whole = False
            try:
                if not self._is_abandoned:
                    self._code(lambda encoder: encoder.finish(self._target.send))
                    is_whole = True
                # A failure that has ended a `with` block need not be raised twice.
                if not self._encoder.is_unsound:
                    self.flush()
            finally:
                self._encoder = None
                del _open_targets[id(self._target)]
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
        self._is_abandoned |= kind is not None
        self.close()

    def __del__(self) -> None:
        # A text layer may still hold text, and closes this once it has passed that on.
        if not self._has_text_layer:
            self.close()

    def _leave_to_parent(self) -> None:
        """The child of a fork would write the parent's waiting bytes again, and end its archive."""
        self._lock = threading.RLock()
        if self._encoder is not None:
            self._encoder.leak()
            self._encoder = None

    def _open_encoder(self) -> _native.Encoder:
        if self._encoder is None:
            raise ValueError("I/O operation on closed file")
        return self._encoder

    def _code(self, action: Callable[[_native.Encoder], None]) -> None:
        with self._lock:
            encoder = self._open_encoder()
            try:
                if self._failure is not None:
                    message = f"the archive is left unfinished, after {self._failure!r}"
                    raise Error(message, errno=getattr(self._failure, "errno", None))
                action(encoder)
            except BaseException as failure:
                if encoder.is_unsound and self._failure is None:
                    self._failure = failure
                with naming(self.name):
                    raise


def _leave_writers_to_parent() -> None:
    for writer in _writers:
        writer._leave_to_parent()


os.register_at_fork(after_in_child=_leave_writers_to_parent)


class UnmanagedWriter(Writer):
    """For fsspec, whose `with` block calls `close` however it is left."""

    def __init__(
        self, encoder: _native.Encoder, target: Target, name: str | bytes, mode: str
    ) -> None:
        super().__init__(encoder, target, name, mode)
        self._handled_at_open = sys.exc_info()[1]

    def close(self) -> None:
        self._is_abandoned |= sys.exc_info()[1] not in (None, self._handled_at_open)
        super().close()


class TextWriter(io.TextIOWrapper):
    def __init__(
        self, writer: Writer, encoding: str | None, errors: str | None, newline: str | None
    ) -> None:
        super().__init__(writer, encoding, errors, newline)
        self._writer = writer
        writer._has_text_layer = True

    def detach(self) -> BinaryIO:
        self._writer._has_text_layer = False
        return cast(BinaryIO, super().detach())

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        if kind is not None:
            self._writer._is_abandoned = True
            if self._writer._failure is not None:
                # Flushing the text would only raise again, and hide the cause.
                self._writer.close()
        self.close()
