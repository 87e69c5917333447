"""Read and write huffstream archives: small logs that can be read in place.

Importing this also teaches fsspec and smart_open the suffix .hfs. For Dask, see huffstream.dask.
"""

from huffstream import _hooks, _native
from huffstream._archive import Archive
from huffstream._buffers import compress, decompress
from huffstream._error import Error
from huffstream._open import open

__all__ = ["Archive", "Error", "compress", "decompress", "open"]
__version__: str = _native.version()

_hooks.install()
