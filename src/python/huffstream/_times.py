"""Ranges of time."""

import datetime
import time
from dataclasses import dataclass
from typing import TypeAlias

from huffstream import _native

Time: TypeAlias = str | datetime.datetime | datetime.date


def _as_text(name: str, value: Time | None) -> str | None:
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, datetime.date):
        return value.isoformat()
    raise TypeError(f"{name} must be a str, a datetime or a date, not {type(value).__name__}")


@dataclass(frozen=True)
class Times:
    """It holds the moment that "-2h" counts from, so every worker reads the same range."""

    since: str | None
    until: str | None
    format: str | None
    now_in_microseconds: int

    def native(self) -> _native.TimeRange:
        return _native.TimeRange(self.since, self.until, self.format, self.now_in_microseconds)


def times_of(since: Time | None, until: Time | None, time_format: str | None) -> Times | None:
    """Nothing if neither end is given. A mistake is a ValueError."""
    if since is None and until is None:
        if time_format is not None:
            raise ValueError("time_format needs since or until")
        return None
    now = time.time_ns() // 1000
    times = Times(_as_text("since", since), _as_text("until", until), time_format, now)
    times.native()
    return times
