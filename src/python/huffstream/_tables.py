"""Parses a partition into a pandas frame, with the same columns and types as every other."""

from __future__ import annotations

import codecs
import csv
import io
import json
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

_GUESSED_DATES = "each partition could guess another form for the dates in"

_Parser = Callable[..., pd.DataFrame]


def _start_of(archive: Archive) -> bytes:
    start = archive.read(0, _SAMPLE_SIZE)
    if len(start) == archive.size:
        return start
    return start[: start.rfind(b"\n") + 1] or archive.lines(1, 1)


def _converted(column: pd.Series, like: pd.Series) -> pd.Series | None:
    """Nothing if that would change a value."""
    if isinstance(like.dtype, pd.CategoricalDtype) and like.cat.categories.empty:
        return column.astype("category")
    # From here up a float may not be the whole number that was written.
    if column.dtype.kind == "f" and like.dtype.kind in "iu" and (column.abs() >= 2**53).any():
        return None
    try:
        result = column.astype(like.dtype)
        is_same = result.isna().equals(column.isna()) and (result == column)[column.notna()].all()
    except (TypeError, ValueError):
        return None
    return result if is_same else None


def _lists_categories(types: object, name: object) -> bool:
    kind = types.get(name) if isinstance(types, Mapping) else types
    return isinstance(kind, pd.CategoricalDtype) and kind.categories is not None


def _is_text(kind: object) -> bool:
    return isinstance(kind, pd.StringDtype) or kind == object  # noqa: E721


@dataclass(frozen=True)
class Table:
    """JSON lines."""

    options: Mapping[str, object]
    # An empty frame that has the columns and types.
    meta: pd.DataFrame | None = None
    # A column that the user's own `meta` lacks was left out on purpose.
    is_meta_given: bool = False

    def fitted_to(self, partitions: list[Partition]) -> Table:
        """Checks that they can be parsed apart, and gives `meta` if there is none."""
        first = next((each for each in partitions if each.totals[0] != 0), None)
        if first is None:
            return self if self.is_meta_given else replace(self, meta=pd.DataFrame())
        with first.archive() as archive:
            text = self._whole_records(_start_of(archive))
        sample = self._parse(text)
        self._check_sample(text, sample)
        if self.is_meta_given:
            return self
        given = self.options.get("dtype")
        for name in sample.columns:
            is_typed = name in given if isinstance(given, Mapping) else given is not None
            if isinstance(sample[name].dtype, pd.CategoricalDtype) and not _lists_categories(
                given, name
            ):
                sample[name] = pd.Categorical([None] * len(sample))
            elif not is_typed and sample[name].isna().all():
                sample[name] = sample[name].astype(object)  # It may hold anything later.
        return replace(self, meta=sample.iloc[:0])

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
        """The parser must know the types, or it would first make 7 of "007"."""
        options = dict(self.options)
        given = options.get("dtype", {})
        if self.meta is not None and isinstance(given, Mapping):
            kinds = {name: self._parsed_as(kind) for name, kind in self.meta.dtypes.items()}
            if types := {name: kind for name, kind in kinds.items() if kind is not None} | dict(
                given
            ):
                options["dtype"] = types
        return options

    def _parsed_as(self, kind: object) -> object | None:
        # Asking for text would turn any other value into its text.
        return object if _is_text(kind) else None

    def _check_sample(self, text: bytes, sample: pd.DataFrame) -> None:
        dates = [name for name in sample.columns if sample[name].dtype.kind == "M"]
        lines = text.decode(errors="replace").split("\n") if dates else []
        for name in dates:
            values = [json.loads(line).get(name) for line in lines if line.startswith("{")]
            try:
                pd.to_datetime(
                    [each for each in values if isinstance(each, str)], format="ISO8601", utc=True
                )
            except ValueError:
                raise ValueError(f"{_GUESSED_DATES} {name!r}; dtype=False keeps the text") from None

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

    def _options(self) -> dict[str, object]:
        return (
            {"date_format": "ISO8601"} if self.options.get("parse_dates") else {}
        ) | super()._options()

    def _parsed_as(self, kind: object) -> object | None:
        is_nullable = isinstance(kind, pd.api.extensions.ExtensionDtype) and kind.kind in "iub"
        return kind if _is_text(kind) or is_nullable else None

    def _check_sample(self, text: bytes, sample: pd.DataFrame) -> None:
        if self.meta is not None and (
            missing := [n for n in self.meta.columns if n not in sample.columns]
        ):
            raise ValueError(f"meta has the columns {missing}, which the CSV lacks")
        dates = self.options.get("parse_dates")
        for each in dates if isinstance(dates, list | tuple) else ():
            column = sample[each] if each in sample.columns else sample.iloc[:, each]
            if column.dtype.kind != "M" and column.notna().any():
                raise ValueError(f"{_GUESSED_DATES} {each!r}; give it in date_format=")

    def _header_of(self, partition: Partition, archive: Archive) -> bytes:
        header = archive.lines(1, 1)
        comment = str(self.options.get("comment") or "\n").encode()
        start = header.removeprefix(codecs.BOM_UTF8).strip()
        if not start or start.startswith(comment) or self._has_open_quote(header):
            raise ValueError(f"{partition.path!r}: the header must be the whole first line")
        return header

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
        with partition.archive() as archive:
            text = partition.read_from(archive)
            if partition.count > 1 and self._has_open_quote(text):
                raise ValueError(f"{partition.path!r}: {_QUOTED_NEWLINE_HINT}")
            # A header has no time, so a range of times never holds it.
            lacks_header = partition.number > 1 or partition.times is not None
            if text and self._has_header() and lacks_header:
                return self._header_of(partition, archive) + text
            return text

    def _parse(self, text: bytes) -> pd.DataFrame:
        try:
            return cast(_Parser, pd.read_csv)(io.BytesIO(text), **self._options())
        except pd.errors.ParserError as error:
            if "EOF inside string" in str(error):
                raise ValueError(_QUOTED_NEWLINE_HINT) from error
            raise
