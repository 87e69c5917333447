"""Reads archives with Dask, in partitions of whole lines. It needs the extra huffstream[dask].

Each function takes a path, a glob, a URL that fsspec opens with `storage_options`, or a list of
those. `blocksize` is about how many plain bytes a partition has, or None for one per archive. A
worker fetches only its partition's frames. `since`, `until` and `time_format` are as for
`huffstream --since`.
"""

from __future__ import annotations

import codecs
import io
from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, cast

import dask
import dask.bag
from dask.delayed import delayed

from huffstream._partitions import Partition, Paths, divide
from huffstream._times import Time, times_of

if TYPE_CHECKING:
    import dask.dataframe as dd
    import pandas as pd

    from huffstream._tables import Table

__all__ = ["read_csv", "read_json", "read_text"]

# These count rows from a file's start or end, or end them elsewhere than partitions do.
_WHOLE_FILE_OPTIONS = {
    "chunksize",
    "index_col",
    "iterator",
    "lineterminator",
    "nrows",
    "skipfooter",
    "skiprows",
}


def _check_encoding(encoding: object) -> None:
    if isinstance(encoding, str) and codecs.lookup(encoding).name.startswith(("utf-16", "utf-32")):
        raise ValueError(f"{encoding} cannot be divided at newline bytes; use huffstream.open")


def _read_lines(
    partition: Partition, encoding: str, errors: str, include_path: bool
) -> list[str] | list[tuple[str, str]]:
    lines = list(io.TextIOWrapper(io.BytesIO(partition.read()), encoding, errors, newline="\n"))
    return [(line, partition.path) for line in lines] if include_path else lines


def read_text(
    urlpath: Paths,
    blocksize: int | str | None = "64MiB",
    *,
    since: Time | None = None,
    until: Time | None = None,
    time_format: str | None = None,
    encoding: str = "utf-8",
    errors: str = "strict",
    include_path: bool = False,
    storage_options: Mapping[str, object] | None = None,
) -> dask.bag.Bag:
    """A bag of the lines, each with its line end as it stands, or of (line, path)."""
    _check_encoding(encoding)
    partitions = divide(urlpath, blocksize, times_of(since, until, time_format), storage_options)
    read = partial(_read_lines, encoding=encoding, errors=errors, include_path=include_path)
    # Dask would take a dataclass among the arguments apart, so each task holds its own.
    tasks = [delayed(partial(read, each), traverse=False)() for each in partitions]
    return cast(Callable[[object], dask.bag.Bag], dask.bag.from_delayed)(tasks)


def _for_dask(meta: pd.DataFrame | None) -> object:
    """Dask would take a column with no categories for one that is known to have none."""
    from dask.dataframe.utils import clear_known_categories

    columns = [] if meta is None else meta.select_dtypes("category").items()
    unknown = [name for name, column in columns if column.cat.categories.empty]
    return cast(Callable[..., object], clear_known_categories)(meta, cols=unknown)


def _read_table(table: Table, partitions: list[Partition]) -> dd.DataFrame:
    import dask.dataframe as dd

    _check_encoding(table.options.get("encoding"))
    if refused := sorted(_WHOLE_FILE_OPTIONS & table.options.keys()):
        raise ValueError(f"{', '.join(refused)} cannot be used on partitions")
    table = table.fitted_to(partitions)
    tasks = [delayed(partial(table.read, each), traverse=False)() for each in partitions]
    # Dask would otherwise turn nested lists and objects into their text.
    with dask.config.set({"dataframe.convert-string": False}):
        return cast(Callable[..., dd.DataFrame], dd.from_delayed)(tasks, meta=_for_dask(table.meta))


def _empty_frame(meta: pd.DataFrame | Mapping[str, object] | None) -> pd.DataFrame | None:
    import pandas as pd

    if meta is None or isinstance(meta, pd.DataFrame):
        return None if meta is None else meta.iloc[:0]
    return pd.DataFrame(columns=list(meta)).astype(cast(Mapping[str, str], meta))


def read_json(
    urlpath: Paths,
    blocksize: int | str | None = "64MiB",
    *,
    since: Time | None = None,
    until: Time | None = None,
    time_format: str | None = None,
    meta: pd.DataFrame | Mapping[str, object] | None = None,
    storage_options: Mapping[str, object] | None = None,
    **options: object,
) -> dd.DataFrame:
    """A data frame of JSON lines. `options` go to pandas.read_json.

    `meta` gives the columns that are wanted, and their types. Without it they are those of the
    first mebibyte, and a partition that does not fit them fails.
    """
    from huffstream._tables import Table

    if not options.pop("lines", True) or options.pop("orient", "records") != "records":
        raise ValueError("only JSON lines can be divided into partitions")
    partitions = divide(urlpath, blocksize, times_of(since, until, time_format), storage_options)
    return _read_table(Table(options, _empty_frame(meta), meta is not None), partitions)


def read_csv(
    urlpath: Paths,
    blocksize: int | str | None = "64MiB",
    *,
    since: Time | None = None,
    until: Time | None = None,
    time_format: str | None = None,
    meta: pd.DataFrame | Mapping[str, object] | None = None,
    storage_options: Mapping[str, object] | None = None,
    **options: object,
) -> dd.DataFrame:
    """A data frame of CSV. `options` go to pandas.read_csv, and `meta` is as for read_json.

    A header must be each archive's first line. Quoted newlines need `blocksize=None`.
    """
    from huffstream._tables import CsvTable

    if options.get("header", 0) not in (0, None, "infer"):
        raise ValueError("header must be 0 or None")
    partitions = divide(urlpath, blocksize, times_of(since, until, time_format), storage_options)
    return _read_table(CsvTable(options, _empty_frame(meta), meta is not None), partitions)
