"""Registers .hfs with fsspec and smart_open.

Neither looks for plug-ins that add a compression, and importing them takes long. So each is told
when the program has imported it, be that before huffstream or after.
"""

from __future__ import annotations

import importlib.util
import io
import sys
from collections.abc import Callable, Sequence
from importlib.abc import Loader
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import cast

from huffstream._open import open, open_reader, open_writer
from huffstream._types import Readable, Writable
from huffstream._writer import UnmanagedWriter


def _open_for_fsspec(
    file: Readable | Writable, mode: str = "r", level: int = 1
) -> io.BufferedIOBase:
    if "r" in mode:
        return open_reader(cast(Readable, file))
    return open_writer(cast(Writable, file), mode[0], (level, 0, 1), UnmanagedWriter)


def _register_with_fsspec(module: ModuleType) -> None:
    module.register_compression("huffstream", _open_for_fsspec, "hfs", force=True)


def _register_with_smart_open(module: ModuleType) -> None:
    module.register_compressor(".hfs", open)


_REGISTRARS: dict[str, Callable[[ModuleType], None]] = {
    "fsspec.compression": _register_with_fsspec,
    "smart_open.compression": _register_with_smart_open,
}


class _Watcher:
    """A finder that lets the others find a module, and registers with it once it has run."""

    def __init__(self, names: set[str]) -> None:
        self._awaited = names

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in self._awaited:
            return None
        self._awaited.remove(name)
        try:
            spec = importlib.util.find_spec(name)
        finally:
            self._awaited.add(name)
        if spec is not None and spec.loader is not None:
            spec.loader = cast(Loader, _RegisteringLoader(spec.loader))
        return spec


class _RegisteringLoader:
    def __init__(self, loader: Loader) -> None:
        self._loader = loader

    def __getattr__(self, name: str) -> object:
        return getattr(self._loader, name)

    def exec_module(self, module: ModuleType) -> None:
        self._loader.exec_module(module)
        _REGISTRARS[module.__name__](module)


def install() -> None:
    for name, register in _REGISTRARS.items():
        if name in sys.modules:
            register(sys.modules[name])
    if awaited := _REGISTRARS.keys() - sys.modules.keys():
        sys.meta_path.insert(0, _Watcher(awaited))
