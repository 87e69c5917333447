"""Parses a partition into a pandas frame, with the same columns and types as every other."""

from __future__ import annotations

import csv
import io
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import cast

import pandas as pd

from huffstream._archive import Archive
from huffstream._partitions import Partition

# The columns and their types are told from about this much of the start.
_SAMPLE_SIZE = 1 << 20
_QUOTED_NEWLINE_HINT = (
    "a quoted field seems to have a newline, at which a partition ends; pass blocksize=None"
)

_Parser = Callable[..., pd.DataFrame]


def _start_of(archive: Archive) -> bytes:
    start = archive.read(0, _SAMPLE_SIZE)
    if len(start) == archive.size:
        return start
    return start[: start.rfind(b"\n") + 1] or archive.lines(1, 1)


def _converted(column: pd.Series, like: pd.Series) -> pd.Series | None:
    """Nothing if that would change a value."""
    try:
        result = column.astype(like.dtype)
        is_same = result.isna().equals(column.isna()) and (result == column)[column.notna()].all()
    except (TypeError, ValueError):
        return None
    return result if is_same else None


@dataclass(frozen=True)
class Table:
    """JSON lines."""

    options: Mapping[str, object]
    # An empty frame that has the columns and types.
    meta: pd.DataFrame | None = None
    # A column that the user's own `meta` lacks was left out on purpose.
    is_meta_given: bool = False

    def with_meta_from(self, partitions: list[Partition]) -> Table:
        for partition in partitions:
            if partition.number == 1 and partition.totals[0] != 0:
                with partition.archive() as archive:
                    sample = self._whole_records(_start_of(archive))
                return replace(self, meta=self._parse(sample).iloc[:0])
        return replace(self, meta=pd.DataFrame())

    def read(self, partition: Partition) -> pd.DataFrame:
        meta = cast(pd.DataFrame, self.meta)
        text = self._text_of(partition)
        if not text or text.isspace():
            return meta.copy()
        frame = self._parse(text)
        place = f"partition {partition.number} of {partition.path!r}"
        extra = [name for name in frame.columns if name not in meta.columns]
        if extra and not self.is_meta_given:
            raise ValueError(f"{place} has the new columns {extra}; list those you want in meta=")
        frame = frame.reindex(columns=meta.columns)
        for name in meta.columns:
            if frame[name].dtype != meta[name].dtype:
                column = _converted(frame[name], meta[name])
                if column is None:
                    raise ValueError(
                        f"{place} has {frame[name].dtype} in the column {name!r}, which was taken"
                        f" for {meta[name].dtype}; give its type in dtype= or meta="
                    )
                frame[name] = column
        return frame

    def _options(self) -> dict[str, object]:
        """A column of text stays text where it happens to hold only digits."""
        options = dict(self.options)
        given = options.get("dtype", {})
        if self.meta is not None and isinstance(given, Mapping):
            types = self.meta.dtypes.items()
            as_text = {name: each for name, each in types if isinstance(each, pd.StringDtype)}
            if as_text or given:
                options["dtype"] = {**as_text, **given}
        return options

    def _whole_records(self, text: bytes) -> bytes:
        return text

    def _text_of(self, partition: Partition) -> bytes:
        return partition.read()

    def _parse(self, text: bytes) -> pd.DataFrame:
        return cast(_Parser, pd.read_json)(io.BytesIO(text), lines=True, **self._options())


class CsvTable(Table):
    def _has_header(self) -> bool:
        header = self.options.get("header", "infer")
        return self.options.get("names") is None if header == "infer" else header is not None

    def _has_open_quote(self, text: bytes) -> bool:
        if self.options.get("quoting") == csv.QUOTE_NONE or self.options.get("escapechar"):
            return False
        return text.count(str(self.options.get("quotechar", '"')).encode()) % 2 == 1

    def _whole_records(self, text: bytes) -> bytes:
        quote = str(self.options.get("quotechar", '"')).encode()
        whole = text
        while self._has_open_quote(whole):
            whole = whole[: whole.rfind(b"\n", 0, whole.rfind(quote)) + 1]
        return whole or text

    def _text_of(self, partition: Partition) -> bytes:
        text = partition.read()
        if partition.count > 1 and self._has_open_quote(text):
            raise ValueError(f"{partition.path!r}: {_QUOTED_NEWLINE_HINT}")
        # A header has no time, so a range of times never holds it.
        if text and self._has_header() and (partition.number > 1 or partition.times is not None):
            with partition.archive() as archive:
                return archive.lines(1, 1) + text
        return text

    def _parse(self, text: bytes) -> pd.DataFrame:
        return cast(_Parser, pd.read_csv)(io.BytesIO(text), **self._options())
