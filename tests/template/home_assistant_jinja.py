"""Jinja2 with stand-ins for Home Assistant's additions, on Python's datetime, re, json and html.

They follow its manual, for good input only. The clock is that of fixture.h.
"""

import html
import json
import math
import re
from collections.abc import Callable
from datetime import datetime, time, timedelta, timezone
from typing import Any
from zoneinfo import ZoneInfo

import jinja2

ZONE = ZoneInfo("Europe/Berlin")
NOW = datetime(2025, 3, 14, 15, 9, 26, tzinfo=ZONE)


def as_datetime(value: str | float) -> datetime:
    if isinstance(value, str):
        return datetime.fromisoformat(value)
    return datetime.fromtimestamp(value, timezone.utc)


def as_local(date: datetime) -> datetime:
    return date.astimezone(ZONE) if date.tzinfo else date.replace(tzinfo=ZONE)


def relative_time(date: datetime) -> str | datetime:
    age = NOW.timestamp() - date.timestamp()
    if age < 0:
        return date
    units = {"year": 365 * 86400, "month": 30 * 86400, "day": 86400, "hour": 3600, "minute": 60}
    name, size = next(((name, size) for name, size in units.items() if age >= size), ("second", 1))
    count = round(age / size)
    return f"{count} {name}{'' if count == 1 else 's'}"


def pattern(find: str, ignorecase: bool) -> re.Pattern[str]:
    return re.compile(find, re.IGNORECASE if ignorecase else 0)


class Now:
    """now() prints without its offset, so the grammar only asks for this method."""

    def astimezone(self) -> datetime:
        return NOW


FUNCTIONS: dict[str, Callable[..., Any]] = {
    "now": Now,
    "utcnow": lambda: NOW.astimezone(timezone.utc),
    "today_at": lambda at: datetime.combine(NOW, time.fromisoformat(at), ZONE),
    "as_datetime": as_datetime,
    "as_local": as_local,
    "as_timestamp": datetime.timestamp,
    "strptime": datetime.strptime,
    "timedelta": timedelta,
    "relative_time": relative_time,
    "log": math.log,
    "iif": lambda condition, if_true, if_false: if_true if condition else if_false,
}
FILTERS: dict[str, Callable[..., Any]] = {
    "average": lambda numbers: sum(numbers) / len(numbers),
    "sqrt": math.sqrt,
    "multiply": lambda number, factor: float(number) * factor,
    "bitwise_and": lambda bits, mask: bits & mask,
    "unescape": html.unescape,
    "from_json": json.loads,
    "to_json": lambda value: json.dumps(value, ensure_ascii=False, separators=(",", ":")),
    "timestamp_custom": lambda seconds, form, local: datetime.fromtimestamp(
        seconds, ZONE if local else timezone.utc).strftime(form),
    "timestamp_local": lambda seconds: datetime.fromtimestamp(seconds, ZONE).isoformat(),
    "regex_replace": lambda text, find, replace="", ignorecase=False: pattern(
        find, ignorecase).sub(replace, text),
    "regex_findall": lambda text, find: re.findall(find, text),
    "regex_findall_index": lambda text, find, index: re.findall(find, text)[index],
}
TESTS: dict[str, Callable[..., Any]] = {
    "search": lambda text, find, ignorecase=False: bool(pattern(find, ignorecase).search(text)),
    "match": lambda text, find, ignorecase=False: bool(pattern(find, ignorecase).match(text)),
}


def environment(finalize: Callable[[object], object]) -> jinja2.Environment:
    jinja = jinja2.Environment(finalize=finalize, optimized=False,
                               extensions=["jinja2.ext.loopcontrols"])
    jinja.globals.update(FUNCTIONS)
    jinja.filters.update(FILTERS)
    jinja.tests.update(TESTS)
    return jinja
